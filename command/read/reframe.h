/*
 * Making each sample of a track one picture, with length fields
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

#ifndef COMMAND_READ_REFRAME_H
#define COMMAND_READ_REFRAME_H

#include <libavformat/avformat.h>

#include "flaw.h"

/** Zeroed at the start. It holds one sample back, which the next may continue. */
typedef struct Reframer {
    AVPacket *held;
    int is_holding;
    int length_size;
    int64_t nb_samples; ///< after reframing
    int64_t end;        ///< of the latest picture so far
    int64_t duration;   ///< of a picture, as last known

    Flaw start_codes; ///< samples that have those in place of length fields
    Flaw split;       ///< samples that continue the picture of the one before
    Flaw gap;         ///< places at which the demuxer has lost its way, and pictures with it
} Reframer;

/** Other tracks have been through a parser, which has framed them. */
int needs_reframer(const AVStream *st);

/**
 * @param stumbled the demuxer has met an error since the last sample of this track
 * @return 1 if pkt is now the sample before, 0 if it is empty, or an error
 */
int reframer_swap(Reframer *r, const AVStream *st, AVPacket *pkt, int stumbled);

/** @return whether there was a last sample */
int reframer_flush(Reframer *r, AVPacket *pkt);

void reframer_free(Reframer *r);

#endif /* COMMAND_READ_REFRAME_H */
