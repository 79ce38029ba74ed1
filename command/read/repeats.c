/*
 * Reading a transport stream without the packets that it repeats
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

#include <string.h>
#include <unistd.h>

#include <libavutil/error.h>
#include <libavutil/intreadwrite.h>
#include <libavutil/mem.h>

#include "file_io.h"
#include "repeats.h"
#include "ts_packet.h"

/** The last packet with a payload, of one PID. */
typedef struct LastTsPacket {
    int64_t end;       ///< where it ends in the file; 0 if there is none
    int64_t nb_bytes;  ///< in the PES packets of this PID, without their headers
    uint32_t nb_repeats;
    uint8_t counter;
    uint8_t counts;    ///< the counter has risen to that. Some muxers never raise it.
} LastTsPacket;

struct RepeatFilter {
    FileIO file;
    const uint8_t *pids;
    int64_t counted;   ///< the bytes up to here are in the counts
    int64_t nb_junk;
    int64_t next;      ///< where the next packet is due
    int stride;        ///< bytes from one transport packet to the next
    LastTsPacket last[NULL_PID];
};

static int read_earlier(const RepeatFilter *f, const LastTsPacket *last, uint8_t *ts_packet)
{
    return pread(f->file.fd, ts_packet, TS_PACKET_SIZE,
                 last->end - TS_PACKET_SIZE) == TS_PACKET_SIZE;
}

static int repeats_last(const RepeatFilter *f, const LastTsPacket *last, const uint8_t *ts_packet)
{
    uint8_t earlier[TS_PACKET_SIZE];

    if (!last->counts || !read_earlier(f, last, earlier))
        return 0;
    return ts_packet_repeats(earlier, ts_packet);
}

/* Count the bytes of a transport packet that a PES packet carries. What precedes the first PES
 * header of a PID is the end of something that the file lacks. */
static int count_pes_payload(const uint8_t *ts_packet, int has_begun)
{
    int start = ts_packet_payload(ts_packet);

    if (ts_packet_starts_unit(ts_packet) && start + PES_PTS <= TS_PACKET_SIZE)
        start += PES_PTS + ts_packet[start + PES_HEADER_LENGTH];
    else if (!has_begun)
        return 0;
    return FFMAX(TS_PACKET_SIZE - start, 0);
}

static void take_ts_packet(RepeatFilter *f, uint8_t *ts_packet, int64_t end)
{
    int pid     = ts_packet_pid(ts_packet);
    int counter = ts_packet[3] & 15;
    LastTsPacket *last;
    int is_known;

    if (pid == NULL_PID || !(ts_packet[3] & 0x10))
        return;
    if (f->pids && !f->pids[pid])
        return;
    last     = &f->last[pid];
    is_known = last->end > f->file.run_start && last->end < end;
    if (is_known && counter == last->counter && repeats_last(f, last, ts_packet)) {
        last->nb_repeats += end > f->counted;
        f->counted        = FFMAX(f->counted, end);
        AV_WB16(ts_packet + 1, NULL_PID);
        return;
    }
    last->counts  = !is_known || counter != last->counter;
    last->counter = counter;
    last->end     = end;
    if (end > f->counted)
        last->nb_bytes += count_pes_payload(ts_packet, last->nb_bytes > 0);
    f->counted = FFMAX(f->counted, end);
}

/* Whether a packet starts here, as far as the sync bytes of the next ones can tell. */
static int is_in_sync(RepeatFilter *f, const uint8_t *data, int size)
{
    const int strides[] = { f->stride, TS_PACKET_SIZE, TS_PREFIX_SIZE + TS_PACKET_SIZE,
                            MAX_TS_PACKET_SIZE };

    for (int i = 0; data[0] == SYNC_BYTE && i < FF_ARRAY_ELEMS(strides); i++)
        if (strides[i] >= size || data[strides[i]] == SYNC_BYTE) {
            f->stride = strides[i];
            return 1;
        }
    return 0;
}

/* Count a byte at which no packet starts as junk, unless it is in the time code of a long
 * packet. */
static void count_junk(RepeatFilter *f, int64_t pos)
{
    if (pos >= f->counted && pos >= TS_PREFIX_SIZE) {
        f->nb_junk++;
        f->counted = pos + 1;
    }
}

static int edit_ts_packets(void *opaque, uint8_t *data, int size)
{
    RepeatFilter *f = opaque;
    int done        = 0;

    /* The last call may have ended in the bytes between two packets. */
    if (f->next > f->file.pos && f->next - f->file.pos <= MAX_TS_PACKET_SIZE - TS_PACKET_SIZE)
        done = FFMIN(f->next - f->file.pos, size);
    while (size - done >= TS_PACKET_SIZE) {
        int64_t pos = f->file.pos + done;
        int is_due  = pos == f->next && data[done] == SYNC_BYTE;

        if (!is_in_sync(f, data + done, size - done) && !is_due) {
            count_junk(f, pos);
            done++;
            continue;
        }
        take_ts_packet(f, data + done, pos + TS_PACKET_SIZE);
        f->next = pos + f->stride;
        done    = FFMIN(done + f->stride, size);
    }
    /* A packet that is not all there comes with the next call. */
    return done ? done : size;
}

int repeats_open(RepeatFilter **filter, const char *path, const uint8_t *pids)
{
    RepeatFilter *f = *filter = av_mallocz(sizeof(*f));

    if (!f)
        return AVERROR(ENOMEM);
    f->stride = TS_PACKET_SIZE;
    f->pids   = pids;
    f->file   = (FileIO) { .edit = edit_ts_packets, .opaque = f };
    return file_io_open(&f->file, path);
}

AVIOContext *repeats_io(const RepeatFilter *f)
{
    return f->file.io;
}

int64_t repeats_count(const RepeatFilter *f, int pid)
{
    return f && pid >= 0 && pid < NULL_PID ? f->last[pid].nb_repeats : 0;
}

int64_t repeats_payload(const RepeatFilter *f, int pid)
{
    return f && pid >= 0 && pid < NULL_PID ? f->last[pid].nb_bytes : 0;
}

int64_t repeats_junk(const RepeatFilter *f)
{
    return f ? f->nb_junk : 0;
}

void repeats_close(RepeatFilter **filter)
{
    if (*filter)
        file_io_close(&(*filter)->file);
    av_freep(filter);
}
