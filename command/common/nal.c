/*
 * The NAL units of a packet or of extradata, as far as hevc-refs needs them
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

#include <string.h>

#include <libavutil/common.h>
#include <libavutil/error.h>
#include <libavutil/intreadwrite.h>

#include "nal.h"

#define HVCC_HEADER_SIZE 23

/* Find the next start code. Returns the byte after it, or the end. */
static const uint8_t *pass_start_code(const uint8_t *pos, const uint8_t *end)
{
    while (end - pos > 2) {
        const uint8_t *one = memchr(pos + 2, 1, end - pos - 2);

        if (!one)
            break;
        if (!one[-1] && !one[-2])
            return one + 1;
        pos = one - 1;
    }
    return end;
}

NalReader nals_of_packet(const uint8_t *data, int size, int length_size)
{
    const uint8_t *end = size ? data + size : data;
    NalReader units = { .pos = data, .end = end, .run_end = data, .length_size = length_size };

    units.units_left = -1;
    if (!length_size && size) {
        units.pos     = pass_start_code(data, end);
        units.run_end = end;
    }
    return units;
}

int length_size_of(const uint8_t *extradata, int size)
{
    int is_hvcc = size >= HVCC_HEADER_SIZE && AV_RB24(extradata) > 1;

    return is_hvcc ? (extradata[HVCC_HEADER_SIZE - 2] & 3) + 1 : 0;
}

const uint8_t *new_extradata_of(const AVPacket *pkt, size_t *size)
{
    const uint8_t *extradata = av_packet_get_side_data(pkt, AV_PKT_DATA_NEW_EXTRADATA, size);

    return extradata && *size ? extradata : NULL;
}

NalReader nals_of_extradata(const uint8_t *data, int size)
{
    if (!length_size_of(data, size))
        return nals_of_packet(data, size, 0);
    return (NalReader) {
        .pos         = data + HVCC_HEADER_SIZE,
        .end         = data + size,
        .run_end     = data,
        .length_size = 2,
        .arrays_left = data[HVCC_HEADER_SIZE - 1],
    };
}

static void read_to_start_code(NalReader *u)
{
    u->data = u->pos;
    u->pos  = pass_start_code(u->data, u->run_end);
    u->size = u->pos - u->data - (u->pos < u->run_end ? 3 : 0);
    while (u->size && !u->data[u->size - 1] && (u->pos < u->run_end || !u->length_size))
        u->size--;
}

static int read_field(NalReader *u)
{
    uint32_t length = 0;

    while (!u->units_left) {
        if (!u->arrays_left-- || u->end - u->pos < 3)
            return 0;
        u->units_left = AV_RB16(u->pos + 1);
        u->pos       += 3;
    }
    if (!u->length_size || u->end - u->pos <= u->length_size)
        return 0;
    u->units_left -= u->units_left > 0;

    for (int i = 0; i < u->length_size; i++)
        length = length << 8 | *u->pos++;
    u->odd    |= !length || length > u->end - u->pos;
    u->data    = u->pos;
    u->size    = FFMIN(length, (uint32_t)(u->end - u->pos));
    u->run_end = u->data + u->size;

    /* Some muxers put a whole access unit under one length. Slices are not searched for that. */
    if (u->size && u->data[0] >> 1 >= NAL_VPS)
        read_to_start_code(u);
    else
        u->pos = u->run_end;
    return 1;
}

int next_nal(NalReader *units)
{
    do {
        if (units->pos < units->run_end)
            read_to_start_code(units);
        else if (!read_field(units))
            return 0;
    } while (!units->size);

    units->type  = units->data[0] >> 1 & 63;
    units->layer = units->size > 1 ? AV_RB16(units->data) >> 3 & 63 : 0;
    return 1;
}

int next_byte(const NalReader *unit, int *pos)
{
    if (*pos < unit->size && AV_RB24(unit->data + *pos - 2) == 3)
        ++*pos;
    return *pos < unit->size ? unit->data[(*pos)++] : -1;
}

int first_slice_type(NalReader units)
{
    while (!at_slice(&units)) {
        if (!next_nal(&units))
            return -1;
        if (units.type < NAL_VPS)
            return units.type;
    }
    return units.pos[0] >> 1;
}

const uint8_t *find_own_slices(NalReader units)
{
    const uint8_t *start = units.pos;

    while (!at_first_slice(&units)) {
        if (!next_nal(&units))
            return start;
        if (starts_picture(&units))
            return units.data;
    }
    return units.pos;
}

int is_known_nal(const NalReader *unit)
{
    int type = unit->type;

    /* 7.4.2.2: forbidden_zero_bit is 0 and nuh_temporal_id_plus1 is not */
    if (unit->size < 2 || unit->data[0] & 0x80 || !(unit->data[1] & 7))
        return 0;
    return type <= NAL_RASL_R || (type >= NAL_FIRST_IRAP && type <= NAL_CRA) ||
           (type >= NAL_VPS && type <= NAL_SUFFIX_SEI) || type >= NAL_DOLBY_RPU;
}

/* Whether a unit is one of hevc_mend's two SEI marks, which differ in the size of their message. */
static int is_mark(const NalReader *unit, int size)
{
    /* The type and size of the message, and the start of its UUID. */
    const uint8_t mark[] = { 5, size, 0x7B, 0x1F, 0xC6, 0x52, 0x9E, 0x34, 0x4D, 0x8A };

    return unit->type == NAL_PREFIX_SEI && unit->size > 2 + sizeof(mark) &&
           !memcmp(unit->data + 2, mark, sizeof(mark));
}

int is_stand_in_mark(const NalReader *unit)
{
    return is_mark(unit, 41);
}

int is_share_mark(const NalReader *unit)
{
    return is_mark(unit, 45);
}

int append_nal(AVPacket *pkt, const NalReader *unit, int length_size)
{
    int prefix_size = length_size ? length_size : 4, start = pkt->size;
    uint8_t prefix[4];
    int ret;

    if (length_size && (int64_t)unit->size >> 8 * length_size)
        return AVERROR(ERANGE);
    if ((ret = av_grow_packet(pkt, prefix_size + unit->size)) < 0)
        return ret;
    AV_WB32(prefix, length_size ? unit->size : 1);
    memcpy(pkt->data + start, prefix + 4 - prefix_size, prefix_size);
    memcpy(pkt->data + start + prefix_size, unit->data, unit->size);
    return 0;
}

void swap_data(AVPacket *a, AVPacket *b)
{
    FFSWAP(AVBufferRef *, a->buf, b->buf);
    FFSWAP(uint8_t *, a->data, b->data);
    FFSWAP(int, a->size, b->size);
}
