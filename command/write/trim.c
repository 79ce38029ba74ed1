/*
 * Ending an MP4 track's edit ahead of its hidden packets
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
#include <unistd.h>

#include <libavutil/intreadwrite.h>

#include "read/box.h"

#include "trim.h"

static int write_number(const Box *box, int64_t offset, int size, int64_t value)
{
    uint8_t bytes[8];

    AV_WB64(bytes, value);
    if (box->start + offset + size > box->end)
        return AVERROR_INVALIDDATA;
    return pwrite(box->fd, bytes + 8 - size, size, box->start + offset) == size ? 0 : AVERROR(EIO);
}

/* 8.6.6. The muxer writes one edit, which an empty one may precede. */
static int end_track_at(const Box *track, int64_t end)
{
    Box header = find_box(track, "tkhd", 0);
    Box edits  = find_box(track, "edts", 0);
    Box list   = find_box(&edits, "elst", 0);
    int size   = time_size(&list);
    int count  = read_number(&list, 4, 4);
    int last   = 8 + (count - 1) * (2 * size + 4);
    int64_t length;
    int ret;

    if (count < 1 || count > 2)
        return 0;
    length = end - (count == 2 ? read_number(&list, 8, size) : 0);
    if (length <= 0 || length >= read_number(&list, last, size))
        return 0;
    ret = write_number(&list, last, size, length);
    return ret < 0 ? ret : write_number(&header, TRACK_DURATION(&header), time_size(&header), end);
}

static int update_movie_duration(const Box *movie, const Box *header)
{
    int64_t longest = 0;
    Box track;

    for (int i = 0; (track = find_box(movie, "trak", i)).end; i++) {
        Box its = find_box(&track, "tkhd", 0);

        longest = FFMAX(longest, read_number(&its, TRACK_DURATION(&its), time_size(&its)));
    }
    return write_number(header, MOVIE_DURATION(header), time_size(header), longest);
}

/* Find the time of the first hidden packet after all shown ones, or INT64_MAX. */
static int64_t find_end(const OutputStream *os)
{
    int64_t end = INT64_MAX;

    for (int i = 0; i < os->nb_hidden; i++)
        if (os->hidden_times[i] > os->last_shown)
            end = FFMIN(end, os->hidden_times[i]);
    return end;
}

static int trim_tracks(const Output *out, const Box *file)
{
    Box movie       = find_box(file, "moov", 0);
    Box header      = find_box(&movie, "mvhd", 0);
    AVRational unit = { 1, read_number(&header, MOVIE_TIMESCALE(&header), 4) };
    int number = 0, trimmed = 0, ret = 0;

    for (unsigned i = 0; ret >= 0 && unit.den > 0 && i < out->plan->nb_streams; i++) {
        const AVStream *from = out->input->format->streams[i];
        int64_t end          = find_end(&out->streams[i]);
        Box track;

        if (!out->streams[i].nb_written || is_cover(from))
            continue;
        track = find_box(&movie, "trak", number++);
        if (end == INT64_MAX)
            continue;
        ret     = end_track_at(&track, av_rescale_q_rnd(end, from->time_base, unit, AV_ROUND_DOWN));
        trimmed = 1;
    }
    return ret >= 0 && trimmed ? update_movie_duration(&movie, &header) : ret;
}

int trim_edit_lists(const Output *out)
{
    Box file = { 0 };
    int ret;

    if (!container_is(out->plan, MP4_MUXERS))
        return 0;
    file.fd = open(out->plan->temp_path, O_RDWR);
    if (file.fd < 0)
        return AVERROR(errno);
    file.end = lseek(file.fd, 0, SEEK_END);
    ret      = trim_tracks(out, &file);
    return close(file.fd) ? AVERROR(errno) : ret;
}
