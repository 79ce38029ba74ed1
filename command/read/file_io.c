/*
 * Reading a file for a demuxer, with changes on the way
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

#include <libavutil/error.h>
#include <libavutil/mem.h>

#include "file_io.h"

#define BUFFER_SIZE 65536

static int read_bytes(void *opaque, uint8_t *data, int capacity)
{
    FileIO *f = opaque;
    int size  = pread(f->fd, data, capacity, f->pos);

    if (size <= 0)
        return size ? AVERROR(errno) : AVERROR_EOF;
    size    = f->edit(f->opaque, data, size);
    f->pos += size;
    return size;
}

static int64_t seek(void *opaque, int64_t offset, int whence)
{
    FileIO *f = opaque;

    if (whence & AVSEEK_SIZE)
        return lseek(f->fd, 0, SEEK_END);
    if ((whence & ~AVSEEK_FORCE) != SEEK_SET || offset < 0)
        return AVERROR(EINVAL);
    f->pos = f->run_start = offset;
    return offset;
}

int file_io_open(FileIO *file, const char *path)
{
    uint8_t *buffer;

    file->fd = open(path, O_RDONLY);
    if (file->fd < 0)
        return AVERROR(errno);
    buffer = av_malloc(BUFFER_SIZE);
    if (buffer)
        file->io = avio_alloc_context(buffer, BUFFER_SIZE, 0, file, read_bytes, NULL, seek);
    if (file->io)
        return 0;
    av_free(buffer);
    return AVERROR(ENOMEM);
}

void file_io_close(FileIO *file)
{
    if (file->io)
        av_freep(&file->io->buffer);
    avio_context_free(&file->io);
    if (file->fd >= 0)
        close(file->fd);
    file->fd = -1;
}
