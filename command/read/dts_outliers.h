/*
 * Mending a DTS that is far from those before and after it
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

#ifndef COMMAND_READ_DTS_OUTLIERS_H
#define COMMAND_READ_DTS_OUTLIERS_H

#include "dts_predictor.h"
#include "flaw.h"

/** The outliers of one track so far. Zeroed at the start. */
typedef struct DtsOutliers {
    int nb_left;   ///< packets that have their time from the same spoilt timestamp
    int64_t shift; ///< what puts them back, in the time base of the track
    Flaw found;
    int *packets;  ///< the number_of_packet() of each that was put back
    int nb_packets;
} DtsOutliers;

/** What is known around a packet. */
typedef struct Surroundings {
    const AVFormatContext *format;
    const DtsPredictor *predictor; ///< that of the packet's track, as it was ahead of the packet
    Lookahead ahead;
} Surroundings;

/**
 * Put a packet back between its neighbours if its DTS is spoilt. That shows in a step against
 * the order, after which the track goes on as if nothing had happened.
 */
int dts_outliers_mend(DtsOutliers *s, const Surroundings *around, AVPacket *pkt);

#endif /* COMMAND_READ_DTS_OUTLIERS_H */
