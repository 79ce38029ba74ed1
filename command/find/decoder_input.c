/*
 * Choosing and cutting the NAL units that the decoder gets of a packet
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

#include <libavutil/intreadwrite.h>

#include "common/array.h"

#include "decoder_input.h"
#include "hash.h"

/* Some muxers and encoders pad each unit with a few zeros. */
#define LEAST_PADDING 8

int count_trailing_zeros(const NalReader *unit)
{
    int count = 0;

    while (count < unit->size && !unit->data[unit->size - 1 - count])
        count++;
    return count;
}

/* Find the first known damage in a NAL unit. Returns the size of the part that precedes it. */
static int find_damage(const NalReader *unit, const AVPacket *pkt, const Losses *losses)
{
    int start = unit->data - pkt->data, size = unit->size;

    for (int i = losses->nb - 1; i >= 0; i--)
        if (losses->offsets[i] >= start && losses->offsets[i] < start + size)
            size = losses->offsets[i] - start;
    /* 7.4.2: no unit holds these */
    for (int i = 0; i + 3 <= size; i++)
        if (AV_RB24(unit->data + i) <= 2)
            return i;
    return size;
}

static NalReader without_padding(const DecoderInput *input, NalReader unit)
{
    int nb_zeros = count_trailing_zeros(&unit);

    if (nb_zeros <= FFMAX(input->padding, LEAST_PADDING))
        unit.size -= nb_zeros;
    return unit;
}

/* Append the zeros that decoders read behind a slice that is cut short, so that ours tells how far
 * it has read. */
static int append_zeros(AVPacket *units)
{
    static const uint8_t zeros_and_stop_bit[] = { 0, 0, 3, 0, 0, 0x80 };
    int ret = av_grow_packet(units, sizeof(zeros_and_stop_bit));

    if (ret >= 0)
        memcpy(units->data + units->size - sizeof(zeros_and_stop_bit), zeros_and_stop_bit,
               sizeof(zeros_and_stop_bit));
    return ret;
}

static int add_damaged_slice(DecoderInput *input, NalReader unit, const AVPacket *pkt)
{
    int size      = find_damage(&unit, pkt, input->losses);
    int end       = unit.data + unit.size - pkt->data;
    Segment slice = { .offset = input->units->size + 4, .size = size };
    int ret;

    slice.ends_at_damage = size < unit.size || unit.odd;
    for (int i = 0; i < input->losses->nb; i++)
        slice.ends_at_damage |= input->losses->offsets[i] == end;
    if (!is_known_nal(&unit) || size < 3)
        return 0;
    unit.size = size;
    ret       = ARRAY_ADD(input->slices, input->nb_slices, slice);
    if (ret >= 0)
        ret = append_nal(input->units, &unit, 0);
    return ret < 0 || slice.ends_at_damage ? ret : append_zeros(input->units);
}

int decoder_input_add(DecoderInput *input, NalReader units, const AVPacket *pkt)
{
    const uint8_t *own = input->losses ? find_own_slices(units) : units.pos;
    int ret            = 0;

    while (ret >= 0 && next_nal(&units)) {
        int is_slice = units.type < NAL_VPS;
        int start    = input->units->size;

        input->nb_hashes += has_hash(&units);
        if (units.layer || (is_slice && (!pkt || units.data < own)))
            continue;
        if (is_slice && input->losses)
            ret = add_damaged_slice(input, without_padding(input, units), pkt);
        else if (is_slice || is_parameter_set(units.type) || units.type == NAL_END)
            ret = append_nal(input->units, &units, 0);
        /* Alone, a RASL picture would be skipped. */
        if (ret >= 0 && input->units->size > start && input->is_alone)
            make_trailing(input->units->data + start + 4);
    }
    return ret;
}
