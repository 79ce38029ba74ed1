/*
 * HEVC NAL unit framing, read without unescaping the payload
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

#include "libavutil/common.h"
#include "libavutil/intreadwrite.h"
#include "libavutil/mem.h"

#include "libavcodec/defs.h"
#include "libavcodec/h2645_parse.h"

#include "nal_framing.h"
#include "scan.h"

#define HVCC_HEADER_SIZE 23
#define START_CODE_SIZE  3
#define RESERVED_LAYER   63 // 7.4.2.2: decoders ignore it

void ff_hevc_read_packet(HEVCNalReader *r, const uint8_t *data, int size, int length_size)
{
    *r = (HEVCNalReader) {
        .start       = data,
        .pos         = data,
        .end         = data + size,
        .field_end   = length_size ? data : data + size,
        .length_size = length_size,
    };
    if (!length_size)
        r->pos = ff_hevc_find_start_code(data, r->end);
}

int ff_hevc_read_extradata(HEVCNalReader *r, const uint8_t *data, int size)
{
    /* As in ff_hevc_decode_extradata(): early muxers wrote version 0. */
    int hvcc = size >= HVCC_HEADER_SIZE &&
               (data[0] == 1 || (!data[0] && (data[1] || data[2] > 1)));

    ff_hevc_read_packet(r, data, size, hvcc ? 2 : 0);
    if (!hvcc)
        return 0;

    r->hvcc        = 1;
    r->arrays_left = data[HVCC_HEADER_SIZE - 1];
    r->field_end   = r->pos += HVCC_HEADER_SIZE;
    return (data[HVCC_HEADER_SIZE - 2] & 3) + 1;
}

/* Read the next length field. Like ff_h2645_packet_split(), ignore one in the last three bytes. */
static int open_field(HEVCNalReader *r)
{
    if (!r->length_size || r->end - r->pos < 4)
        return 0;

    r->field  = r->pos;
    r->length = 0;
    for (int i = 0; i < r->length_size; i++)
        r->length = r->length << 8 | *r->pos++;
    r->field_end = r->pos + FFMIN(r->length, (uint32_t)(r->end - r->pos));
    return 1;
}

static int open_field_in_hvcc(HEVCNalReader *r)
{
    while (!r->units_left) {
        if (!r->arrays_left || r->end - r->pos < 3)
            return 0;
        r->arrays_left--;
        r->counter    = r->pos + 1;
        r->units_left = AV_RB16(r->counter);
        r->pos       += 3;
    }
    r->units_left--;
    return open_field(r);
}

/* Read the bounds of the next unit. r->pos is at a start code, or else at the end of a field. */
static int next_unit(HEVCNalReader *r, HEVCNal *nal)
{
    if (r->pos < r->field_end) {
        const uint8_t *first = r->field ? r->field + r->length_size : r->start;

        nal->prefix = r->pos - (r->pos > first && !r->pos[-1]);
        r->pos     += START_CODE_SIZE;
    } else if (r->hvcc ? open_field_in_hvcc(r) : open_field(r)) {
        nal->prefix = r->field;
    } else {
        return 0;
    }

    nal->data = r->pos;
    r->pos    = r->field && r->whole_fields ? r->field_end
                                            : ff_hevc_find_start_code(r->pos, r->field_end);
    nal->next = r->pos < r->field_end ? r->pos : NULL;
    nal->size = r->pos - nal->data;
    if (nal->next || !r->field)
        nal->size = ff_hevc_trimmed_size(nal);
    return 1;
}

int ff_hevc_next_nal(HEVCNalReader *r, HEVCNal *nal)
{
    while (next_unit(r, nal)) {
        /* 7.4.2.2: forbidden_zero_bit is 0 and nuh_temporal_id_plus1 is not */
        if (nal->size < HEVC_NAL_HEADER_SIZE || nal->data[0] & 0x80 || !(nal->data[1] & 7))
            continue;
        nal->layer_id = AV_RB16(nal->data) >> 3 & 63;
        if (nal->layer_id == RESERVED_LAYER)
            continue;

        nal->field       = r->field;
        nal->length      = r->length;
        nal->cut_short   = r->field && !nal->next && r->length > r->end - r->field - r->length_size;
        nal->counter     = r->counter;
        nal->length_size = r->length_size;
        nal->type        = nal->data[0] >> 1;
        nal->temporal_id = (nal->data[1] & 7) - 1;
        return 1;
    }
    return 0;
}

int ff_hevc_trimmed_size(const HEVCNal *nal)
{
    int size = nal->size;

    while (size && !nal->data[size - 1])
        size--;
    return size;
}

int ff_hevc_unescape(HEVCScratch *scratch, const HEVCNal *nal, int raw_size,
                     const uint8_t **rbsp)
{
    H2645RBSP buffer = { 0 };
    H2645NAL unit    = { 0 };

    if (raw_size > HEVC_MAX_RBSP_SIZE)
        return AVERROR_INVALIDDATA;
    av_fast_malloc(&scratch->data, &scratch->size, raw_size + AV_INPUT_BUFFER_PADDING_SIZE);
    if (!scratch->data)
        return AVERROR(ENOMEM);

    /* Without skipped_bytes_pos this allocates nothing and cannot fail. */
    buffer.rbsp_buffer = scratch->data;
    ff_h2645_extract_rbsp(nal->data, raw_size, &buffer, &unit, 1);
    *rbsp = unit.data;
    return unit.size;
}

int ff_hevc_raw_size(const HEVCNal *nal, int rbsp_size)
{
    int pos = 0, zeros = 0;

    for (; rbsp_size && pos < nal->size; pos++) {
        rbsp_size -= zeros < 2 || nal->data[pos] != 3;
        zeros      = nal->data[pos] ? 0 : zeros + 1;
    }
    return pos;
}

static int needs_escape(int *zeros, uint8_t byte)
{
    int escape = *zeros == 2 && byte <= 3;

    *zeros = byte ? 0 : escape ? 1 : *zeros + 1;
    return escape;
}

int ff_hevc_escape(uint8_t *dst, const uint8_t *rbsp, int size)
{
    int pos = 0, zeros = 0;

    for (int i = 0; i < size; i++) {
        if (needs_escape(&zeros, rbsp[i]))
            dst[pos++] = 3;
        dst[pos++] = rbsp[i];
    }
    return pos;
}

int ff_hevc_escapes_to(const uint8_t *rbsp, int size, const HEVCNal *nal, int raw_size)
{
    int pos = 0, zeros = 0;

    for (int i = 0; i < size; i++) {
        if (needs_escape(&zeros, rbsp[i]) && (pos == raw_size || nal->data[pos++] != 3))
            return 0;
        if (pos == raw_size || nal->data[pos++] != rbsp[i])
            return 0;
    }
    return pos == raw_size;
}
