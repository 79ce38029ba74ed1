/*
 * Timestamps as a player has them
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

#include "strays.h"

/** From one packet on, the times of a track have another offset. */
typedef struct Move {
    int stream;
    int64_t packet;
    int64_t offset; ///< in AV_TIME_BASE, as all times here
    int is_alone;   ///< the track has stepped back while others ran on
} Move;

typedef struct StreamClock {
    Pulse pulse;
    Strays strays;
    int64_t offset;
    int jumps;      ///< of the file, that this track has followed
    int steps_back; ///< on its own
} StreamClock;

/** Broadcast formats may restart their clock, as where two files were appended. */
typedef struct Clock {
    /* Set by the caller. */
    const AVFormatContext *format;
    Lookahead ahead;

    StreamClock *streams;
    int nb_streams;
    int jumps;
    int64_t offset; ///< since the last jump
    Move *moves;
    int nb_moves;
} Clock;

/**
 * Takes every packet, in order. Closes the jumps that all tracks make, by the same amount in
 * each, and mends spoilt timestamps.
 */
int clock_follow(Clock *c, AVPacket *pkt);

/** @return how far the tracks have come, with the offsets */
int64_t clock_now(const Clock *c);

/** @return that of a stream, which may have had no packet */
const StreamClock *clock_of(const Clock *c, int stream);

void clock_free(Clock *c);

#endif /* COMMAND_READ_CLOCK_H */
