/*
 * Search for an HEVC SEI message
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

#include "libavutil/error.h"

#include "libavcodec/bytestream.h"

#include "sei.h"

static int64_t read_sum(GetByteContext *gb)
{
    int64_t sum = 0;
    int byte;

    do {
        sum += byte = bytestream2_get_byte(gb);
    } while (byte == 0xFF);
    return sum;
}

/* Unescape an SEI NAL unit, and point gb at its messages. gb is empty if it cannot be read. */
static int open_messages(GetByteContext *gb, HEVCScratch *scratch, const HEVCNal *nal)
{
    const uint8_t *rbsp = nal->data;
    int size            = ff_hevc_unescape(scratch, nal, ff_hevc_trimmed_size(nal), &rbsp);

    bytestream2_init(gb, rbsp, FFMAX(size, 0));
    bytestream2_skip(gb, HEVC_NAL_HEADER_SIZE);
    return size == AVERROR(ENOMEM) ? size : 0;
}

int ff_hevc_find_sei(HEVCScratch *scratch, const HEVCNal *nal, int type, const uint8_t **payload)
{
    GetByteContext gb;

    if (nal->type != HEVC_NAL_SEI_PREFIX)
        return 0;
    if (open_messages(&gb, scratch, nal) < 0)
        return AVERROR(ENOMEM);

    while (bytestream2_get_bytes_left(&gb) > 2) {
        int64_t found = read_sum(&gb);
        int64_t size  = read_sum(&gb);

        if (size > bytestream2_get_bytes_left(&gb))
            break;
        if (found == type) {
            *payload = gb.buffer;
            return size;
        }
        bytestream2_skip(&gb, size);
    }
    return 0;
}

int ff_hevc_sei_is_whole(HEVCScratch *scratch, const HEVCNal *nal)
{
    GetByteContext gb;

    if (open_messages(&gb, scratch, nal) < 0)
        return AVERROR(ENOMEM);

    while (bytestream2_get_bytes_left(&gb) > 2) {
        int64_t size;

        read_sum(&gb); // the type
        size = read_sum(&gb);
        bytestream2_skip(&gb, FFMIN(size, INT_MAX));
    }
    return bytestream2_get_bytes_left(&gb) == 1 && bytestream2_get_byte(&gb) == 0x80;
}
