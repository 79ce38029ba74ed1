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

#ifndef COMMAND_READ_REPEATS_H
#define COMMAND_READ_REPEATS_H

#include <libavformat/avio.h>

typedef struct RepeatFilter RepeatFilter;

/**
 * Open a transport stream for the demuxer, with a null packet in place of each that is sent twice
 * (ISO/IEC 13818-1, 2.4.3.3). FFmpeg would take the copy for data. All positions stay. Call
 * repeats_close() in any case.
 *
 * @param pids a flag for each PID that is to be filtered; NULL for all
 */
int repeats_open(RepeatFilter **filter, const char *path, const uint8_t *pids);

/** Get the context from which the filtered bytes are read. */
AVIOContext *repeats_io(const RepeatFilter *f);

/** Count the packets of a PID that were repeats; 0 without a filter. */
int64_t repeats_count(const RepeatFilter *f, int pid);

/** Count the bytes that the PES packets of a PID have carried; 0 without a filter. */
int64_t repeats_payload(const RepeatFilter *f, int pid);

/** Count the bytes that have belonged to no transport packet; 0 without a filter. */
int64_t repeats_junk(const RepeatFilter *f);

void repeats_close(RepeatFilter **filter);

#endif /* COMMAND_READ_REPEATS_H */
