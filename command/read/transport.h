/*
 * Where in a picture a transport stream has lost something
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

#ifndef COMMAND_READ_TRANSPORT_H
#define COMMAND_READ_TRANSPORT_H

#include "input.h"

#define MAX_LOSSES 64

/** Get the size of a transport packet with its framing: 188, 192 or 204 bytes. */
int transport_packet_size(const Input *in);

/** The places at which a packet has lost bytes. */
typedef struct Losses {
    int offsets[MAX_LOSSES]; ///< the first byte after each loss, rising
    int nb;
} Losses;

/**
 * Find where a picture has lost transport packets, by reading them again. The demuxer only tells
 * that some are missing. In other containers this finds none.
 *
 * @param pos of a transport packet at or ahead of the picture's first
 */
void find_transport_losses(Losses *losses, const Input *in, const AVPacket *pkt, int64_t pos);

/**
 * Give an HEVC packet of a transport stream the times of its own picture. A parser leaves the
 * remains of a lost picture with the next one, and gives that their times.
 */
void restore_own_times(Input *in, AVPacket *pkt);

/** Whether a packet has lost transport packets well inside a slice of the base layer. */
int has_gap_in_slice(const Input *in, const AVPacket *pkt);

#endif /* COMMAND_READ_TRANSPORT_H */
