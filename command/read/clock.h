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

#include <libavformat/avformat.h>

/** Broadcast formats may restart their clock, as where two files were appended. */
typedef struct FileClock {
    int jumps;
    int64_t offset; ///< since the last jump, in AV_TIME_BASE
} FileClock;

/** Zeroed at the start. */
typedef struct StreamClock {
    int started, jumps;
    int64_t offset, next_dts;
} StreamClock;

/** Close the jumps, by the same amount in all streams. */
void clock_follow(FileClock *file, StreamClock *clock, const AVStream *st, AVPacket *pkt);

/** Whether it is video or sound, of which one packet follows another without a pause. */
int is_continuous(const AVStream *st);

/** @return the packet's duration, or else a guess */
int64_t duration_of(const AVStream *st, const AVPacket *pkt);

void shift_packet(AVPacket *pkt, int64_t offset);

#endif /* COMMAND_READ_CLOCK_H */
