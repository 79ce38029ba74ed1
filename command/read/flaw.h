/*
 * Something that is wrong with the container of a track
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

#ifndef COMMAND_READ_FLAW_H
#define COMMAND_READ_FLAW_H

#include <libavcodec/packet.h>

/** How often one flaw occurs in a track, and where first. Zeroed at the start. */
typedef struct Flaw {
    int64_t count;
    int64_t packet, pts; ///< where it was first seen
    int64_t duration;    ///< length of all that is missing, in the time base of the track
} Flaw;

/**
 * Get a packet's number in its track. The input counts from 0, and the filters hand that on.
 *
 * @return -1 for a packet that was not in the input
 */
static inline int64_t number_of_packet(const AVPacket *pkt)
{
    return (intptr_t)pkt->opaque - 1;
}

static inline void set_number_of_packet(AVPacket *pkt, int64_t number)
{
    pkt->opaque = (void *)(intptr_t)(number + 1);
}

/** Count one more occurrence of a flaw, and keep the place of the first. */
static inline void flaw_note(Flaw *flaw, int64_t packet, int64_t pts)
{
    if (flaw->count++)
        return;
    flaw->packet = packet;
    flaw->pts    = pts;
}

#endif /* COMMAND_READ_FLAW_H */
