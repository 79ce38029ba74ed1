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

#ifndef COMMAND_READ_MP4_LAYOUT_H
#define COMMAND_READ_MP4_LAYOUT_H

#include <libavformat/avformat.h>

#include "file_io.h"

typedef struct ByteRange {
    int64_t start, end;
} ByteRange;

/** The data boxes and the holes of an MP4 file, each in rising order. Zeroed at the start. */
typedef struct Mp4Layout {
    FileIO file;      ///< its io shows each hole as a box of free space
    ByteRange *holes; ///< from a damaged box up to the next intact moof box
    int nb_holes;
    ByteRange *data;  ///< all that is no structure: media data, holes, and bytes behind the boxes
    int nb_data;
} Mp4Layout;

/**
 * Walk the boxes. FFmpeg's demuxer stops at a damaged fragment without a word, so it should read
 * from layout->file.io. Needs mp4_layout_close() in any case.
 */
int mp4_layout_open(Mp4Layout *layout, const char *path);

/**
 * Count the bytes of data that are in no sample of the demuxer, zeros aside. May return an error.
 */
int64_t mp4_count_unread(const Mp4Layout *layout, const AVFormatContext *format);

void mp4_layout_close(Mp4Layout *layout);

#endif /* COMMAND_READ_MP4_LAYOUT_H */
