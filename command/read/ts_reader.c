/*
 * Reading a transport stream packet by packet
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
#include <libavutil/mem.h>

#include "ts_reader.h"

/* Make sure that the buffer has two packets, if the file has. */
static int refill(TsReader *r)
{
    int size;

    if (r->end - r->start >= 2 * MAX_TS_PACKET_SIZE)
        return 0;
    memmove(r->buffer, r->buffer + r->start, r->end - r->start);
    r->end  -= r->start;
    r->start = 0;
    size     = avio_read(repeats_io(r->filter), r->buffer + r->end, sizeof(r->buffer) - r->end);
    if (size < 0)
        return size == AVERROR_EOF ? 0 : size;
    r->end += size;
    return 0;
}

/* Move to the next sync byte. Once the reader has lost its place, that takes two in a row. */
static int find_packet(TsReader *r, int is_due)
{
    for (;; is_due = 0, r->start++, r->pos++) {
        int ret  = refill(r);
        int left = r->end - r->start;

        r->ts_packet = ret < 0 || left < r->size ? NULL : r->buffer + r->start + r->prefix;
        if (!r->ts_packet)
            return ret;
        if (*r->ts_packet != SYNC_BYTE)
            continue;
        if (is_due || left <= r->size + r->prefix || r->ts_packet[r->size] == SYNC_BYTE)
            return 0;
    }
}

int ts_reader_open(TsReader **reader, const char *path, int size, const uint8_t *pids)
{
    TsReader *r = *reader = av_mallocz(sizeof(*r));
    int ret     = r ? repeats_open(&r->filter, path, pids) : AVERROR(ENOMEM);

    if (ret < 0)
        return ret;
    r->size   = size;
    r->prefix = size == TS_PREFIX_SIZE + TS_PACKET_SIZE ? TS_PREFIX_SIZE : 0;
    return find_packet(r, 0);
}

int ts_reader_next(TsReader *r)
{
    r->start += r->size;
    r->pos   += r->size;
    return find_packet(r, 1);
}

void ts_reader_close(TsReader **reader)
{
    if (*reader)
        repeats_close(&(*reader)->filter);
    av_freep(reader);
}
