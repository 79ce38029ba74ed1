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

#include <string.h>

#include "libavutil/error.h"
#include "libavutil/intreadwrite.h"
#include "libavutil/macros.h"

#include "append.h"

int ff_hevc_append_bytes(AVPacket *dst, const uint8_t *data, int size)
{
    int ret = size ? av_grow_packet(dst, size) : 0;

    if (size && ret >= 0)
        memcpy(dst->data + dst->size - size, data, size);
    return ret;
}

int ff_hevc_append_unit(AVPacket *dst, const uint8_t *data, int size, int length_size)
{
    int prefix_size = length_size ? length_size : 4;
    uint8_t prefix[4];
    int ret;

    if (length_size && (int64_t)size >> 8 * length_size)
        return AVERROR(ERANGE);
    AV_WB32(prefix, length_size ? size : 1);
    ret = ff_hevc_append_bytes(dst, prefix + sizeof(prefix) - prefix_size, prefix_size);
    return ret < 0 ? ret : ff_hevc_append_bytes(dst, data, size);
}

void ff_hevc_take_data(AVPacket *dst, AVPacket *src)
{
    FFSWAP(AVBufferRef *, dst->buf, src->buf);
    dst->data = src->data;
    dst->size = src->size;
}
