/*
 * The top-level boxes of an MP4 file, and the holes between its fragments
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

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <libavutil/intreadwrite.h>

#include "common/array.h"

#include "box.h"
#include "mp4_layout.h"

/* ISO/IEC 14496-12, 4.2 */
#define HEADER_SIZE       8
#define LARGE_HEADER_SIZE 16

#define BLOCK_SIZE 65536

typedef struct BoxHeader {
    uint32_t type;
    int size;    ///< bytes of the box header; 0 if there is no valid one
    int64_t end; ///< of the box, which may lie beyond its parent's
} BoxHeader;

static BoxHeader read_header(const Box *parent, int64_t pos)
{
    int64_t offset = pos - parent->start;
    uint64_t head  = read_number(parent, offset, HEADER_SIZE);
    int64_t length = head >> 32;
    BoxHeader h    = { .type = (uint32_t)head, .size = HEADER_SIZE };

    if (length == 1) {
        h.size = LARGE_HEADER_SIZE;
        length = read_number(parent, offset + HEADER_SIZE, 8);
    }
    h.end = length ? av_sat_add64(pos, length) : parent->end;
    for (int shift = 0; shift < 32; shift += 8)
        if ((h.type >> shift & 0xFF) < ' ')
            h.size = 0;
    if (h.end < pos + h.size)
        h.size = 0;
    return h;
}

static int is_type(const BoxHeader *h, const char *type)
{
    return h->size && h->type == AV_RB32(type);
}

/* Whether boxes fill a moof box, and each of its traf boxes. */
static int has_whole_children(const Box *box, int is_moof)
{
    for (int64_t pos = box->start; pos < box->end;) {
        BoxHeader h = read_header(box, pos);

        if (!h.size || h.end > box->end)
            return 0;
        if (is_moof && is_type(&h, "traf") &&
            !has_whole_children(&(Box) { box->fd, pos + h.size, h.end }, 0))
            return 0;
        pos = h.end;
    }
    return box->end > box->start;
}

static int is_intact(const Box *file, const BoxHeader *h, int64_t pos)
{
    if (!h->size || h->end > file->end)
        return 0;
    return !is_type(h, "moof") || has_whole_children(&(Box) { file->fd, pos + h->size, h->end }, 1);
}

/* Find the first intact moof box from a position on, or else the end of the file. */
static int64_t find_fragment(const Box *file, int64_t pos)
{
    uint8_t block[BLOCK_SIZE];

    for (int size; (size = pread(file->fd, block, sizeof(block), pos)) >= HEADER_SIZE;) {
        for (int i = 0; i + HEADER_SIZE <= size; i++) {
            BoxHeader h;

            if (memcmp(block + i + 4, "moof", 4))
                continue;
            h = read_header(file, pos + i);
            if (is_intact(file, &h, pos + i))
                return pos + i;
        }
        pos += size - HEADER_SIZE + 1;
    }
    return file->end;
}

static int has_only_zeros(int fd, ByteRange range)
{
    uint8_t block[BLOCK_SIZE];

    for (int size; range.start < range.end; range.start += size) {
        size = pread(fd, block, FFMIN(BLOCK_SIZE, range.end - range.start), range.start);
        if (size <= 0)
            break;
        if (block[0] || memcmp(block, block + 1, size - 1))
            return 0;
    }
    return 1;
}

/* Whether a range behind a bad box header is a hole. A file may be cut short inside its last box,
 * or end with room that was set aside. */
static int is_hole(const Box *file, const BoxHeader *h, ByteRange range)
{
    if (range.end - range.start < LARGE_HEADER_SIZE)
        return 0;
    if (range.end < file->end)
        return 1;
    return (!h->size || h->end <= file->end) && !has_only_zeros(file->fd, range);
}

static int walk_boxes(Mp4Layout *layout, const Box *file)
{
    int is_fragmented = 0, ret = 0;

    for (int64_t pos = 0; ret >= 0 && pos < file->end;) {
        BoxHeader h     = read_header(file, pos);
        ByteRange range = { pos + h.size, h.end };
        int is_data     = is_type(&h, "mdat");

        if (!is_intact(file, &h, pos)) {
            range.end = is_fragmented ? find_fragment(file, pos + 1) : file->end;
            is_data   = 1;
            if (is_fragmented && is_hole(file, &h, (ByteRange) { pos, range.end })) {
                range.start = pos;
                ret         = ARRAY_ADD(layout->holes, layout->nb_holes, range);
            }
        } else if (is_type(&h, "moov")) {
            is_fragmented = !!find_box(&(Box) { file->fd, range.start, range.end }, "mvex", 0).end;
        }
        if (ret >= 0 && is_data)
            ret = ARRAY_ADD(layout->data, layout->nb_data, range);
        pos = range.end;
    }
    return ret;
}

static int cover_holes(void *opaque, uint8_t *data, int size)
{
    const Mp4Layout *layout = opaque;

    for (const ByteRange *hole = layout->holes; hole < layout->holes + layout->nb_holes; hole++) {
        uint8_t header[LARGE_HEADER_SIZE] = { 0, 0, 0, 1, 'f', 'r', 'e', 'e' };
        int64_t offset = hole->start - layout->file.pos;
        int64_t length = hole->end - hole->start;

        /* The short header spares the samples behind a damaged mdat header. */
        AV_WB64(header + HEADER_SIZE, length);
        if (length <= UINT32_MAX)
            AV_WB32(header, length);
        for (int i = 0; i < (length <= UINT32_MAX ? HEADER_SIZE : LARGE_HEADER_SIZE); i++)
            if (offset + i >= 0 && offset + i < size)
                data[offset + i] = header[i];
    }
    return size;
}

int mp4_layout_open(Mp4Layout *layout, const char *path)
{
    Box file;
    int ret;

    layout->file = (FileIO) { .edit = cover_holes, .opaque = layout };
    ret          = file_io_open(&layout->file, path);
    if (ret < 0)
        return ret;
    file = (Box) { .fd = layout->file.fd, .end = lseek(layout->file.fd, 0, SEEK_END) };
    return walk_boxes(layout, &file);
}

static int compare_starts(const void *a, const void *b)
{
    return FFDIFFSIGN(((const ByteRange *)a)->start, ((const ByteRange *)b)->start);
}

/* List the samples of all tracks by their positions. Returns their number, or an error. */
static int list_samples(ByteRange **samples, const AVFormatContext *format)
{
    int nb = 0;

    for (unsigned i = 0; i < format->nb_streams; i++)
        for (int j = 0; j < avformat_index_get_entries_count(format->streams[i]); j++) {
            const AVIndexEntry *entry = avformat_index_get_entry(format->streams[i], j);
            ByteRange sample          = { entry->pos, av_sat_add64(entry->pos, entry->size) };

            if (ARRAY_ADD(*samples, nb, sample) < 0)
                return AVERROR(ENOMEM);
        }
    if (nb)
        qsort(*samples, nb, sizeof(**samples), compare_starts);
    return nb;
}

/* Count the bytes between two samples, unless they are zeros or few. Some writers leave the header
 * of a box between two chunks. */
static int64_t count_gap(const Mp4Layout *layout, ByteRange gap)
{
    if (gap.end - gap.start <= LARGE_HEADER_SIZE || has_only_zeros(layout->file.fd, gap))
        return 0;
    return gap.end - gap.start;
}

int64_t mp4_count_unread(const Mp4Layout *layout, const AVFormatContext *format)
{
    ByteRange *samples = NULL;
    int nb_samples     = layout->nb_data ? list_samples(&samples, format) : 0;
    int64_t nb_unread  = 0, pos = 0;
    int next           = 0;

    for (const ByteRange *data = layout->data; data < layout->data + layout->nb_data; data++) {
        pos = FFMAX(pos, data->start);
        for (; next < nb_samples && samples[next].start < data->end; next++) {
            nb_unread += count_gap(layout, (ByteRange) { pos, samples[next].start });
            pos        = FFMAX(pos, samples[next].end);
        }
        nb_unread += count_gap(layout, (ByteRange) { pos, data->end });
    }
    av_free(samples);
    return nb_samples < 0 ? nb_samples : nb_unread;
}

void mp4_layout_close(Mp4Layout *layout)
{
    if (layout->file.edit)
        file_io_close(&layout->file);
    av_freep(&layout->holes);
    av_freep(&layout->data);
    *layout = (Mp4Layout) { 0 };
}
