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

#include <libavutil/error.h>

#include "queue.h"

int queue_push(Queue *q, AVPacket *pkt)
{
    AVPacket *kept = q->spare ? q->spare : av_packet_alloc();

    q->spare = NULL;
    if (!q->packets)
        q->packets = av_fifo_alloc2(16, sizeof(AVPacket *), AV_FIFO_FLAG_AUTO_GROW);
    if (!kept || !q->packets || av_fifo_write(q->packets, &kept, 1) < 0) {
        av_packet_free(&kept);
        av_packet_unref(pkt);
        return AVERROR(ENOMEM);
    }
    q->nb_bytes += pkt->size;
    av_packet_move_ref(kept, pkt);
    return 0;
}

int queue_pop(Queue *q, AVPacket *pkt)
{
    AVPacket *kept;

    if (!q->packets || av_fifo_read(q->packets, &kept, 1) < 0)
        return 0;
    q->nb_bytes -= kept->size;
    av_packet_move_ref(pkt, kept);
    av_packet_free(&q->spare);
    q->spare = kept;
    return 1;
}

void queue_drop(Queue *q)
{
    AVPacket *pkt = queue_at(q, 0);

    av_fifo_drain2(q->packets, 1);
    q->nb_bytes -= pkt->size;
    av_packet_free(&pkt);
}

int queue_length(const Queue *q)
{
    return q->packets ? av_fifo_can_read(q->packets) : 0;
}

AVPacket *queue_at(const Queue *q, int index)
{
    AVPacket *pkt = NULL;

    av_fifo_peek(q->packets, &pkt, 1, index);
    return pkt;
}

void queue_free(Queue *q)
{
    AVPacket *kept;

    while (q->packets && av_fifo_read(q->packets, &kept, 1) >= 0)
        av_packet_free(&kept);
    av_packet_free(&q->spare);
    av_fifo_freep2(&q->packets);
    q->nb_bytes = 0;
}
