/*
 * The tracks and tags of a file, and which of them a copy has
 *
 * This program is free software; you can redistribute it and/or
 * modify it under the terms of the GNU Lesser General Public
 * License as published by the Free Software Foundation; either
 * version 2.1 of the License, or (at your option) any later version.
 *
 * This program is distributed in the hope that it will be useful,
 * but WITHOUT ANY WARRANTY; without even the implied warranty of
 * MERCHANTABILITY or FITNESS FOR A PARTICULAR PURPOSE.  See the GNU
 * Lesser General Public License for more details.
 *
 * You should have received a copy of the GNU Lesser General Public
 * License along with this program; if not, write to the Free Software
 * Foundation, Inc., 51 Franklin Street, Fifth Floor, Boston, MA 02110-1301 USA
 */

#ifndef COMMAND_WRITE_INVENTORY_H
#define COMMAND_WRITE_INVENTORY_H

#include "plan.h"

/**
 * Whether a track is one that the MP4 muxer makes itself, from the chapters or the timecode tag.
 */
int is_made_by_muxer(const AVFormatContext *format, const AVStream *st);

/** Find the copy's stream for one of the input, or NULL. Muxers may reorder them. */
AVStream *find_copy(const Plan *plan, const AVFormatContext *from, const AVFormatContext *to,
                    unsigned index);

/** Whether a copy is the same kind of track as its original, under a tag that fits. */
int is_faithful(const AVStream *original, const AVStream *copy);

/** Name a stream for the user. */
const char *describe_stream(char text[REASON_SIZE], const AVStream *st);

/** Copy tags, but for those that a muxer writes afresh. */
int copy_tags(AVDictionary **dst, const AVDictionary *src);

/** Whether a tag tells only how the file was muxed, as mkvmerge's statistics do. */
int describes_muxing(const AVDictionaryEntry *tag);

/**
 * Find the next tag that a copy lacks, passing over those that say nothing.
 *
 * @param tag the last that was found, or NULL
 */
const AVDictionaryEntry *next_lost_tag(const AVDictionary *from, const AVDictionary *to,
                                       const AVDictionaryEntry *tag);

#endif /* COMMAND_WRITE_INVENTORY_H */
