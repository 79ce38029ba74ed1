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
 * A transport packet may be sent twice (ISO/IEC 13818-1, 2.4.3.3). FFmpeg's demuxer takes the
 * copy for data, so this gives it a null packet there. All positions stay.
 *
 * Needs repeats_close() in any case.
 *
 * @param pids a flag for each PID that is to be filtered; NULL for all
 */
int repeats_open(RepeatFilter **filter, const char *path, const uint8_t *pids);

AVIOContext *repeats_io(const RepeatFilter *f);

/** @return how many packets of this PID were repeats; 0 without a filter */
int64_t repeats_count(const RepeatFilter *f, int pid);

/** @return how many bytes the PES packets of this PID have carried; 0 without a filter */
int64_t repeats_payload(const RepeatFilter *f, int pid);

/** @return how many bytes have belonged to no transport packet; 0 without a filter */
int64_t repeats_junk(const RepeatFilter *f);

void repeats_close(RepeatFilter **filter);

#endif /* COMMAND_READ_REPEATS_H */
