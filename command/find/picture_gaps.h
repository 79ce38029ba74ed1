/*
 * Whether a picture is missing near another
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

#ifndef COMMAND_FIND_PICTURE_GAPS_H
#define COMMAND_FIND_PICTURE_GAPS_H

#include "common/param_sets.h"
#include "read/dts_predictor.h"

#define GAP_REACH 24 // pictures on either side that are looked at

/** Where a picture lies in output order. */
typedef struct PicturePlace {
    int64_t pts;
    int64_t poc; ///< its POC, plus an unknown multiple of the LSB range
    int period;  ///< the number of IDR pictures so far
} PicturePlace;

/** The POCs and times of a track's recent pictures. Zeroed at the start. */
typedef struct PictureGaps {
    ParamSets sets;
    int length_size;
    PicturePlace past[GAP_REACH]; ///< in decoding order, up to the current picture
    int nb_past;
} PictureGaps;

/** Take note of a packet. Call it for every packet of the track, in order. */
int picture_gaps_follow(PictureGaps *h, const AVStream *st, const AVPacket *pkt);

/** Whether the times or the POCs leave out a picture close to the one that came last. */
int picture_gaps_find(const PictureGaps *h, int stream, Lookahead ahead);

void picture_gaps_free(PictureGaps *h);

#endif /* COMMAND_FIND_PICTURE_GAPS_H */
