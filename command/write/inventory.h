/*
 * What a copy lacks, beside its pictures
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

/** The MP4 muxer makes such tracks from the chapters and the timecode tag. */
int is_made_by_muxer(const AVFormatContext *format, const AVStream *st);

/** @return the copy's stream for one of the input, or NULL. Muxers may reorder them. */
AVStream *find_copy(const Plan *plan, const AVFormatContext *from, const AVFormatContext *to,
                    unsigned index);

/** Whether it is the same kind of track, under a tag that fits. */
int is_faithful(const AVStream *original, const AVStream *copy);

/** Name a stream for the user. */
const char *describe_stream(char text[REASON_SIZE], const AVStream *st);

/** But for those that a muxer writes afresh. */
int copy_tags(AVDictionary **dst, const AVDictionary *src);

/** @return how many are lost */
int compare_tags(Warnings *warnings, const char *owner, const AVDictionary *from,
                 const AVDictionary *to);

/** Compare the tags, side data, dispositions, programs and chapters. */
void compare_inventories(Warnings *warnings, const Plan *plan, const Input *from, const Input *to);

#endif /* COMMAND_WRITE_INVENTORY_H */
