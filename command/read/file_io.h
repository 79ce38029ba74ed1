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

#ifndef COMMAND_READ_FILE_IO_H
#define COMMAND_READ_FILE_IO_H

#include <libavformat/avio.h>

/** A file behind an AVIOContext, whose bytes a callback may change. */
typedef struct FileIO {
    /**
     * Set by the caller. May change the bytes that were read at pos.
     *
     * @return how many of them to hand out, at least 1; the others are read again
     */
    int (*edit)(void *opaque, uint8_t *data, int size);
    void *opaque;

    AVIOContext *io;
    int fd;
    int64_t pos;       ///< file position of the next read
    int64_t run_start; ///< where the reading has begun since the last seek
} FileIO;

/** Open a file for a demuxer. Call file_io_close() in any case. */
int file_io_open(FileIO *file, const char *path);

void file_io_close(FileIO *file);

#endif /* COMMAND_READ_FILE_IO_H */
