/*
 * The parameter sets that a decoder holds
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
#include <libavutil/crc.h>
#include <libavutil/error.h>
#include <libavutil/mem.h>

#include "param_sets.h"

#define PROFILE_BITS 88
#define LEVEL_BITS   8
#define MAX_NUMBER   (1 << 16) // more than any field that is read here

/** A reader of a unit's payload. libavcodec's own is not public. */
typedef struct Bits {
    const NalReader *unit;
    int pos, byte, nb_left;
    int failed;
} Bits;

static unsigned read_bits(Bits *b, int count)
{
    unsigned value = 0;

    while (count--) {
        if (!b->nb_left) {
            b->byte    = next_byte(b->unit, &b->pos);
            b->nb_left = 8;
            b->failed |= b->byte < 0;
        }
        value = value << 1 | (b->byte >> --b->nb_left & 1);
    }
    return value;
}

/* 9.2: ue(v), which must be below a limit */
static int read_number(Bits *b, int limit)
{
    int zeros = 0, value;

    while (zeros < 20 && !read_bits(b, 1))
        zeros++;
    value      = (1 << zeros) - 1 + read_bits(b, zeros);
    b->failed |= value >= limit;
    return b->failed ? 0 : value;
}

static void skip_numbers(Bits *b, int count)
{
    while (count--)
        read_number(b, MAX_NUMBER);
}

/* 7.3.3 */
static void skip_profiles(Bits *b, int nb_sub_layers)
{
    int size = 0;

    read_bits(b, PROFILE_BITS + LEVEL_BITS);
    for (int i = 0; nb_sub_layers && i < 8; i++) {
        size += read_bits(b, 1) * PROFILE_BITS;
        size += read_bits(b, 1) * LEVEL_BITS;
    }
    read_bits(b, size);
}

/* 7.3.2.2.1 from chroma_format_idc on */
static void read_geometry(Bits *b, Set *sps, int nb_sub_layers)
{
    int width, height, log2_ctb_size;

    if (read_number(b, 4) == 3)
        sps->plane_bits = 2 * read_bits(b, 1);
    width  = read_number(b, MAX_NUMBER);
    height = read_number(b, MAX_NUMBER);
    if (read_bits(b, 1))
        skip_numbers(b, 4); // the conformance window
    skip_numbers(b, 2);     // the bit depths
    sps->poc_bits = read_number(b, 13) + 4;
    skip_numbers(b, read_bits(b, 1) ? 3 * (nb_sub_layers + 1) : 3);
    log2_ctb_size     = read_number(b, 4) + 3;
    log2_ctb_size    += read_number(b, 4);
    sps->address_bits = av_ceil_log2(FFMAX(AV_CEIL_RSHIFT(width, log2_ctb_size) *
                                           AV_CEIL_RSHIFT(height, log2_ctb_size), 1));
}

static int read_sps(Bits *b, Set *sps)
{
    int nb_sub_layers, id;

    sps->parent   = read_bits(b, 4);
    nb_sub_layers = read_bits(b, 3);
    /* F.7.3.2.2.1: another layer may leave its profile to the VPS */
    if (!b->unit->layer || nb_sub_layers != 7) {
        read_bits(b, 1);
        skip_profiles(b, nb_sub_layers);
    }
    id = read_number(b, FIRST_PPS_SLOT - FIRST_SPS_SLOT);
    if (!b->unit->layer)
        read_geometry(b, sps, nb_sub_layers);
    return FIRST_SPS_SLOT + id;
}

/* 7.3.2.3.1 */
static int read_pps(Bits *b, Set *pps)
{
    int id = read_number(b, NB_SET_SLOTS - FIRST_PPS_SLOT);

    pps->parent          = FIRST_SPS_SLOT + read_number(b, FIRST_PPS_SLOT - FIRST_SPS_SLOT);
    pps->has_dependent   = read_bits(b, 1);
    pps->has_output_flag = read_bits(b, 1);
    pps->extra_bits      = read_bits(b, 3);
    return FIRST_PPS_SLOT + id;
}

/* Parse a parameter set, without copying its data. Returns its slot, or -1. */
static int read_set(Set *set, const NalReader *unit)
{
    Bits b = { .unit = unit, .pos = 2 };
    int slot;

    if (!is_parameter_set(unit->type) || !is_known_nal(unit))
        return -1;
    *set = (Set) { .size = unit->size };
    if (unit->type == NAL_VPS)
        slot = read_bits(&b, 4);
    else
        slot = unit->type == NAL_SPS ? read_sps(&b, set) : read_pps(&b, set);
    /* Zeros after a unit depend on how it is carried. */
    while (!unit->data[set->size - 1])
        set->size--;
    return b.failed ? -1 : slot;
}

int param_sets_find_slot(const NalReader *unit)
{
    Set set;

    return read_set(&set, unit);
}

static int has_payload(const Set *held, const NalReader *unit, int size)
{
    return held->size == size && !memcmp(held->data + 2, unit->data + 2, size - 2);
}

int param_sets_hold(const ParamSets *sets, const NalReader *unit)
{
    Set set;
    int slot = read_set(&set, unit);

    return slot >= 0 && has_payload(&sets->slots[slot], unit, set.size);
}

static void clear_slot(Set *set)
{
    av_free(set->data);
    *set = (Set) { 0 };
}

int param_sets_take(ParamSets *sets, const NalReader *unit)
{
    Set set;
    int slot = read_set(&set, unit);

    if (slot < 0 || has_payload(&sets->slots[slot], unit, set.size))
        return 0;
    set.data = av_memdup(unit->data, set.size);
    if (!set.data)
        return AVERROR(ENOMEM);
    set.digest = av_crc(av_crc_get_table(AV_CRC_32_IEEE), 1, set.data + 2, set.size - 2);
    set.digest = FFMAX(set.digest, 1);

    /* As in FFmpeg, a PPS does not outlive the SPS that it was read under. */
    for (int i = FIRST_PPS_SLOT; sets->slots[slot].data && i < NB_SET_SLOTS; i++)
        if (sets->slots[i].data && sets->slots[i].parent == slot)
            clear_slot(&sets->slots[i]);
    clear_slot(&sets->slots[slot]);
    sets->slots[slot] = set;
    return 1;
}

int param_sets_take_all(ParamSets *sets, NalReader units)
{
    int changed = 0;

    while (next_nal(&units)) {
        int ret = param_sets_take(sets, &units);

        if (ret < 0)
            return ret;
        changed |= ret;
    }
    return changed;
}

int param_sets_read_slice(const ParamSets *sets, const NalReader *unit, SliceStart *start)
{
    Bits b = { .unit = unit, .pos = 2 };
    const Set *pps, *sps;
    int is_first;

    if (!is_base_slice(unit))
        return 0;
    *start   = (SliceStart) { 0 };
    is_first = read_bits(&b, 1);
    read_bits(&b, is_irap(unit->type));
    start->slots[2] = FIRST_PPS_SLOT + read_number(&b, NB_SET_SLOTS - FIRST_PPS_SLOT);
    pps             = &sets->slots[start->slots[2]];
    sps             = &sets->slots[pps->parent];
    start->slots[1] = pps->parent;
    start->slots[0] = sps->parent;
    if (!pps->data || !sps->data)
        return 0;

    if (!is_first) {
        start->is_dependent = read_bits(&b, pps->has_dependent);
        start->address      = read_bits(&b, sps->address_bits);
    }
    if (!start->is_dependent && unit->type != NAL_IDR_W_RADL && unit->type != NAL_IDR_N_LP) {
        read_bits(&b, pps->extra_bits);
        skip_numbers(&b, 1); // slice_type
        read_bits(&b, pps->has_output_flag + sps->plane_bits);
        start->poc_lsb = read_bits(&b, sps->poc_bits);
    }
    return !b.failed;
}

void param_sets_free(ParamSets *sets)
{
    for (int i = 0; i < NB_SET_SLOTS; i++)
        clear_slot(&sets->slots[i]);
}
