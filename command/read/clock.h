/*
 * Closing the jumps of a recording's clock, as a player does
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

#ifndef COMMAND_READ_CLOCK_H
#define COMMAND_READ_CLOCK_H

#include "dts_outliers.h"

/** From one packet on, the times of a track have another offset. */
typedef struct Move {
    int stream;
    int64_t packet;
    int64_t offset; ///< added to its times, in AV_TIME_BASE as all times here
    int is_alone;   ///< the track has stepped back while others ran on
} Move;

/** All tracks of a program jump, and the jump is closed. */
typedef struct Restart {
    int program;     ///< see clock_of_stream()
    int stream;      ///< the stream that has met it first
    int64_t pos;     ///< file position of that stream's first packet after the jump
    int64_t landing; ///< the DTS of that packet, without any offset
    int64_t length;  ///< length of the jump; negative if it goes back
    int64_t offset;  ///< added to the program's times from here on
} Restart;

/** The times of one track. */
typedef struct StreamClock {
    int program;    ///< see clock_of_stream()
    DtsPredictor predictor;
    DtsOutliers outliers;
    int64_t offset; ///< added to its times now
    int jumps;      ///< restarts of its program that it has followed
    int64_t pos;    ///< file position of its last packet that has one
    int steps_back; ///< steps back that it has made alone
} StreamClock;

/**
 * The clocks of all tracks. Broadcast formats may restart theirs, as where two files were appended.
 */
typedef struct Clock {
    /* Set by the caller. */
    const AVFormatContext *format;
    Lookahead ahead;

    StreamClock *streams;
    int nb_streams;
    Restart *restarts;
    int nb_restarts;
    Move *moves;
    int nb_moves;
} Clock;

/**
 * Close the jumps that all tracks of a program make, by the same amount in each, and mend spoilt
 * timestamps. Call it for every packet, in order.
 */
int clock_follow(Clock *c, AVPacket *pkt);

/** Get a time, with the offsets, after which no picture that has come in a track is shown. */
int64_t clock_latest(const Clock *c, int stream);

/** Get the clock of a stream, which may have had no packet. */
const StreamClock *clock_of(const Clock *c, int stream);

void clock_free(Clock *c);

#endif /* COMMAND_READ_CLOCK_H */
