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

#include "cell.h"
#include "file_io.h"
#include "repeats.h"

/** The last packet with a payload, of one PID. */
typedef struct LastCell {
    int64_t end;       ///< in the file; 0 if there is none
    int64_t nb_bytes;  ///< in the PES packets of this PID, without their headers
    uint32_t nb_repeats;
    uint8_t counter;
    uint8_t counts;    ///< the counter has risen to that. Some muxers never raise it.
} LastCell;

struct RepeatFilter {
    FileIO file;
    const uint8_t *pids;
    int64_t counted;   ///< the bytes up to here are in the counts
    int64_t nb_junk;
    int64_t next;      ///< where the next packet is due
    int stride;        ///< from one packet to the next
    LastCell last[NULL_PID];
};

static int read_earlier(const RepeatFilter *f, const LastCell *last, uint8_t *cell)
{
    return pread(f->file.fd, cell, CELL_SIZE, last->end - CELL_SIZE) == CELL_SIZE;
}

static int repeats_last(const RepeatFilter *f, const LastCell *last, const uint8_t *cell)
{
    uint8_t earlier[CELL_SIZE];

    if (!last->counts || !read_earlier(f, last, earlier))
        return 0;
    return cell_repeats(earlier, cell);
}

/* What precedes the first PES header of a PID is the end of something that the file lacks. */
static int count_pes_payload(const uint8_t *cell, int has_begun)
{
    int start = cell_payload(cell);

    if (cell_starts_unit(cell) && start + PES_PTS <= CELL_SIZE)
        start += PES_PTS + cell[start + PES_HEADER_LENGTH];
    else if (!has_begun)
        return 0;
    return FFMAX(CELL_SIZE - start, 0);
}

static void take_cell(RepeatFilter *f, uint8_t *cell, int64_t end)
{
    int pid     = cell_pid(cell);
    int counter = cell[3] & 15;
    LastCell *last;
    int is_known;

    if (pid == NULL_PID || !(cell[3] & 0x10))
        return;
    if (f->pids && !f->pids[pid])
        return;
    last     = &f->last[pid];
    is_known = last->end > f->file.run_start && last->end < end;
    if (is_known && counter == last->counter && repeats_last(f, last, cell)) {
        last->nb_repeats += end > f->counted;
        f->counted        = FFMAX(f->counted, end);
        AV_WB16(cell + 1, NULL_PID);
        return;
    }
    last->counts  = !is_known || counter != last->counter;
    last->counter = counter;
    last->end     = end;
    if (end > f->counted)
        last->nb_bytes += count_pes_payload(cell, last->nb_bytes > 0);
    f->counted = FFMAX(f->counted, end);
}

/* Whether a packet starts here, as far as the sync bytes of the next ones can tell. */
static int is_in_sync(RepeatFilter *f, const uint8_t *data, int size)
{
    const int strides[] = { f->stride, CELL_SIZE, CELL_PREFIX_SIZE + CELL_SIZE, MAX_CELL_SIZE };

    for (int i = 0; data[0] == SYNC_BYTE && i < FF_ARRAY_ELEMS(strides); i++)
        if (strides[i] >= size || data[strides[i]] == SYNC_BYTE) {
            f->stride = strides[i];
            return 1;
        }
    return 0;
}

/* Due for each byte at which no packet starts. The time code of a long packet is no junk. */
static void count_junk(RepeatFilter *f, int64_t pos)
{
    if (pos >= f->counted && pos >= CELL_PREFIX_SIZE) {
        f->nb_junk++;
        f->counted = pos + 1;
    }
}

static int edit_cells(void *opaque, uint8_t *data, int size)
{
    RepeatFilter *f = opaque;
    int done        = 0;

    /* The last call may have ended in the bytes between two packets. */
    if (f->next > f->file.pos && f->next - f->file.pos <= MAX_CELL_SIZE - CELL_SIZE)
        done = FFMIN(f->next - f->file.pos, size);
    while (size - done >= CELL_SIZE) {
        int64_t pos = f->file.pos + done;
        int is_due  = pos == f->next && data[done] == SYNC_BYTE;

        if (!is_in_sync(f, data + done, size - done) && !is_due) {
            count_junk(f, pos);
            done++;
            continue;
        }
        take_cell(f, data + done, pos + CELL_SIZE);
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
    f->stride = CELL_SIZE;
    f->pids   = pids;
    f->file   = (FileIO) { .edit = edit_cells, .opaque = f };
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
