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

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include <libavutil/error.h>
#include <libavutil/intreadwrite.h>
#include <libavutil/mem.h>

#include "cell.h"
#include "repeats.h"

#define BUFFER_SIZE 65536

/** The last packet with a payload, of one PID. */
typedef struct LastCell {
    int64_t end;       ///< in the file; 0 if there is none
    uint32_t nb_repeats;
    uint8_t counter;
    uint8_t counts;    ///< the counter has risen to that. Some muxers never raise it.
} LastCell;

struct RepeatFilter {
    AVIOContext *io;
    int fd;
    int64_t pos;
    int64_t run_start; ///< of the reading since the last seek
    int64_t counted;   ///< repeats up to here are in the counts
    int stride;        ///< from one packet to the next
    LastCell last[NULL_PID];
};

static int repeats_last(const RepeatFilter *f, const LastCell *last, const uint8_t *cell)
{
    uint8_t earlier[CELL_SIZE];

    if (!last->counts || pread(f->fd, earlier, CELL_SIZE, last->end - CELL_SIZE) != CELL_SIZE)
        return 0;
    return cell_repeats(earlier, cell);
}

static void take_cell(RepeatFilter *f, uint8_t *cell, int64_t end)
{
    int pid     = cell_pid(cell);
    int counter = cell[3] & 15;
    LastCell *last;
    int is_known;

    if (pid == NULL_PID || !(cell[3] & 0x10))
        return;
    last     = &f->last[pid];
    is_known = last->end > f->run_start && last->end < end;
    if (is_known && counter == last->counter && repeats_last(f, last, cell)) {
        last->nb_repeats += end > f->counted;
        f->counted        = FFMAX(f->counted, end);
        AV_WB16(cell + 1, NULL_PID);
        return;
    }
    last->counts  = !is_known || counter != last->counter;
    last->counter = counter;
    last->end     = end;
}

/* Whether a packet starts here, as far as the sync bytes of the next ones can tell. */
static int is_in_sync(RepeatFilter *f, const uint8_t *data, int size)
{
    const int strides[] = { f->stride, CELL_SIZE, CELL_SIZE + 4, MAX_CELL_SIZE };

    for (int i = 0; data[0] == SYNC_BYTE && i < FF_ARRAY_ELEMS(strides); i++)
        if (strides[i] >= size || data[strides[i]] == SYNC_BYTE) {
            f->stride = strides[i];
            return 1;
        }
    return 0;
}

static int read_cells(void *opaque, uint8_t *data, int capacity)
{
    RepeatFilter *f = opaque;
    int size        = pread(f->fd, data, capacity, f->pos);
    int done        = 0;

    if (size <= 0)
        return size ? AVERROR(errno) : AVERROR_EOF;
    while (size - done >= CELL_SIZE) {
        if (!is_in_sync(f, data + done, size - done)) {
            done++;
            continue;
        }
        take_cell(f, data + done, f->pos + done + CELL_SIZE);
        done = FFMIN(done + f->stride, size);
    }
    /* A packet that is not all there comes with the next call. */
    size    = done ? done : size;
    f->pos += size;
    return size;
}

static int64_t seek(void *opaque, int64_t offset, int whence)
{
    RepeatFilter *f = opaque;

    if (whence & AVSEEK_SIZE)
        return lseek(f->fd, 0, SEEK_END);
    if ((whence & ~AVSEEK_FORCE) != SEEK_SET || offset < 0)
        return AVERROR(EINVAL);
    f->pos = f->run_start = offset;
    return offset;
}

int repeats_open(RepeatFilter **filter, const char *path)
{
    RepeatFilter *f = *filter = av_mallocz(sizeof(*f));
    uint8_t *buffer;

    if (!f)
        return AVERROR(ENOMEM);
    f->stride = CELL_SIZE;
    f->fd     = open(path, O_RDONLY);
    if (f->fd < 0)
        return AVERROR(errno);
    buffer = av_malloc(BUFFER_SIZE);
    if (buffer)
        f->io = avio_alloc_context(buffer, BUFFER_SIZE, 0, f, read_cells, NULL, seek);
    if (f->io)
        return 0;
    av_free(buffer);
    return AVERROR(ENOMEM);
}

AVIOContext *repeats_io(const RepeatFilter *f)
{
    return f->io;
}

int64_t repeats_count(const RepeatFilter *f, int pid)
{
    return f && pid >= 0 && pid < NULL_PID ? f->last[pid].nb_repeats : 0;
}

void repeats_close(RepeatFilter **filter)
{
    RepeatFilter *f = *filter;

    if (!f)
        return;
    if (f->io)
        av_freep(&f->io->buffer);
    avio_context_free(&f->io);
    if (f->fd >= 0)
        close(f->fd);
    av_freep(filter);
}
