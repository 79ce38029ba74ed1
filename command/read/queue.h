/*
 * Packets that wait for their turn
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

#ifndef COMMAND_READ_QUEUE_H
#define COMMAND_READ_QUEUE_H

#include <libavcodec/packet.h>
#include <libavutil/fifo.h>

/** Packets, first in and first out. Zeroed at the start. */
typedef struct Queue {
    AVFifo *packets;
    AVPacket *spare; ///< an empty one, so that most packets need no allocation
    int64_t nb_bytes;
} Queue;

/** Take the packet's contents over. After an error, they are gone. */
int queue_push(Queue *q, AVPacket *pkt);

/** Take the first packet out of a queue. @return whether there was one */
int queue_pop(Queue *q, AVPacket *pkt);

/** Free the first packet, which must be there. */
void queue_drop(Queue *q);

int queue_length(const Queue *q);

/** Look at a packet in a queue. @param index below queue_length() */
AVPacket *queue_at(const Queue *q, int index);

void queue_free(Queue *q);

#endif /* COMMAND_READ_QUEUE_H */
