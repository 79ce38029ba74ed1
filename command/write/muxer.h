/*
 * Writing a recording with one of FFmpeg's muxers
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

#ifndef COMMAND_WRITE_MUXER_H
#define COMMAND_WRITE_MUXER_H

#include "output.h"

/**
 * Describe the copied tracks to the muxer, and write the header.
 *
 * @param scan has the parameters of the filtered tracks; may be NULL
 */
int muxer_open(Output *out, const Scan *scan);

/** Write a packet that has the time base and the stream index of the input. */
int muxer_write(Output *out, AVPacket *pkt);

/** Write the trailer, and close the file. */
int muxer_finish(Output *out);

void muxer_free(Output *out);

#endif /* COMMAND_WRITE_MUXER_H */
