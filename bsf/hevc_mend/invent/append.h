/*
 * Putting a packet together from units
 *
 * This file is part of FFmpeg.
 *
 * FFmpeg is free software; you can redistribute it and/or
 * modify it under the terms of the GNU Lesser General Public
 * License as published by the Free Software Foundation; either
 * version 2.1 of the License, or (at your option) any later version.
 *
 * FFmpeg is distributed in the hope that it will be useful,
 * but WITHOUT ANY WARRANTY; without even the implied warranty of
 * MERCHANTABILITY or FITNESS FOR A PARTICULAR PURPOSE.  See the GNU
 * Lesser General Public License for more details.
 *
 * You should have received a copy of the GNU Lesser General Public
 * License along with FFmpeg; if not, write to the Free Software
 * Foundation, Inc., 51 Franklin Street, Fifth Floor, Boston, MA 02110-1301 USA
 */

#ifndef AVCODEC_BSF_HEVC_MEND_INVENT_APPEND_H
#define AVCODEC_BSF_HEVC_MEND_INVENT_APPEND_H

#include "libavcodec/packet.h"

/** Append bytes to a packet. @return 0 or AVERROR(ENOMEM) */
int ff_hevc_append_bytes(AVPacket *dst, const uint8_t *data, int size);

/** Replace the data of dst, and nothing else. src can then only be freed. */
void ff_hevc_take_data(AVPacket *dst, AVPacket *src);

/** Add an escaped unit, with a length field or else a start code. AVERROR(ERANGE) if too long. */
int ff_hevc_append_unit(AVPacket *dst, const uint8_t *data, int size, int length_size);

#endif /* AVCODEC_BSF_HEVC_MEND_INVENT_APPEND_H */
