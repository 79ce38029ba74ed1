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

#include "common/param_sets.h"

#include "flaw.h"
#include "queue.h"

/**
 * Makes each sample one picture. It holds one back, which the next may continue. Zeroed at the
 * start.
 */
typedef struct Reframer {
    AVPacket *held;     ///< the last sample, if is_holding is set
    int is_holding;
    int length_size;
    ParamSets sets;
    int64_t nb_samples; ///< samples that have gone out
    int64_t end;        ///< where the latest picture so far ends
    int64_t duration;   ///< length of a picture, as last known

    Flaw start_codes; ///< samples that have start codes in place of length fields
    Flaw split;       ///< samples that continue the picture of the one before
    Flaw shared;      ///< pictures that follow another in its sample
    Flaw late_end;    ///< ends of sequence that follow the first units of the next picture
    Flaw gap;         ///< places at which the demuxer has skipped unreadable data with pictures
} Reframer;

/**
 * Take a packet of an HEVC track over, and queue those that are complete.
 *
 * @param stumbled the demuxer has met an error since the last sample of this track
 */
int reframer_take(Reframer *r, const AVStream *st, AVPacket *pkt, int stumbled, Queue *out);

/** Hand out the sample that is held back. Call it at the end of the file. */
int reframer_flush(Reframer *r, Queue *out);

void reframer_free(Reframer *r);

#endif /* COMMAND_READ_REFRAME_H */
