/*
 * Copying a transport stream, with new packets for its HEVC tracks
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

#ifndef COMMAND_WRITE_TS_WRITER_H
#define COMMAND_WRITE_TS_WRITER_H

#include "plan.h"

/**
 * It reads IN for itself. Each packet of a rewritten PID is a slot, which keeps its place and its
 * adaptation field, and gets the next bytes of the filtered track. A picture starts in the slot
 * where it did. If the one before needs more room, packets are added ahead of that slot.
 */
typedef struct TsWriter TsWriter;

/** Open IN for a copy of its transport packets. Call ts_writer_close() in any case. */
int ts_writer_open(TsWriter **writer, const Plan *plan, const char *in_path);

/**
 * Take a picture of a rewritten PID over. Its pos tells where it was in IN.
 *
 * @param is_last the track has no more
 */
int ts_writer_add(TsWriter *w, int pid, AVPacket *pkt, int is_last);

/** Copy the rest of IN, and close the file. */
int ts_writer_finish(TsWriter *w);

void ts_writer_close(TsWriter **writer);

#endif /* COMMAND_WRITE_TS_WRITER_H */
