/*
 * Reading a transport stream packet by packet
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

#ifndef COMMAND_READ_TS_READER_H
#define COMMAND_READ_TS_READER_H

#include "repeats.h"
#include "ts_packet.h"

#define TS_READER_BUFFER (1 << 16)

typedef struct TsReader {
    RepeatFilter *filter;
    int size;   ///< bytes of a packet with its framing: 188, 192 or 204
    int prefix; ///< the bytes of that ahead of the sync byte

    uint8_t *ts_packet;  ///< the sync byte of the current packet; NULL at the end of the file
    int64_t pos;         ///< where its framing starts in the file

    uint8_t buffer[TS_READER_BUFFER];
    int start, end; ///< the unread part of buffer, which begins at pos
} TsReader;

/**
 * Open a transport stream at its first packet. Call ts_reader_close() in any case.
 *
 * @param pids as for repeats_open()
 */
int ts_reader_open(TsReader **reader, const char *path, int size, const uint8_t *pids);

/** Move to the next packet, past any bytes that belong to none. */
int ts_reader_next(TsReader *r);

void ts_reader_close(TsReader **reader);

#endif /* COMMAND_READ_TS_READER_H */
