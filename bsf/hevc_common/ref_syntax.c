/*
 * HEVC reference picture set and list syntax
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

#define UNCHECKED_BITSTREAM_READER 0

#include <string.h>

#include "libavcodec/golomb.h"

#include "ref_syntax.h"

void ff_hevc_import_short_term(HEVCShortTermSet *set, const ShortTermRPS *rps)
{
    set->nb          = rps->num_delta_pocs;
    set->nb_negative = rps->num_negative_pics;
    set->used        = 0;
    for (int i = 0; i < set->nb; i++) {
        set->delta[i] = rps->delta_poc[i];
        set->used    |= (uint32_t)ff_hevc_rps_is_used(rps, i) << i;
    }
}

int ff_hevc_read_short_term(GetBitContext *gb, HEVCShortTermSet *set,
                            const HEVCSPS *sps, AVCodecContext *logctx)
{
    ShortTermRPS coded;
    const ShortTermRPS *rps = &coded;

    if (get_bits1(gb)) { // short_term_ref_pic_set_sps_flag
        if (!sps->nb_st_rps)
            return AVERROR_INVALIDDATA;
        rps = &sps->st_rps[get_bitsz(gb, hevc_index_bits(sps->nb_st_rps))];
    } else {
        /* The parser cuts delta_idx to 8 bits and does not reject 0. */
        GetBitContext peek = *gb;

        if (sps->nb_st_rps && get_bits1(&peek) && get_ue_golomb_long(&peek) >= sps->nb_st_rps)
            return AVERROR_INVALIDDATA;
        if (ff_hevc_decode_short_term_rps(gb, logctx, &coded, sps, 1) < 0)
            return AVERROR_INVALIDDATA;
    }
    ff_hevc_import_short_term(set, rps);
    return 0;
}

int ff_hevc_same_short_term(const HEVCShortTermSet *a, const HEVCShortTermSet *b)
{
    return a->nb == b->nb && a->used == b->used &&
           !memcmp(a->delta, b->delta, a->nb * sizeof(*a->delta));
}

void ff_hevc_put_candidates(HEVCBits *w, const HEVCLongTermTable *table)
{
    hevc_put_u(w, 1, table->present);
    if (!table->present)
        return;

    hevc_put_ue(w, table->nb);
    for (int i = 0; i < table->nb; i++) {
        hevc_put_u(w, table->lsb_bits, table->lsb[i]);
        hevc_put_u(w, 1, table->used >> i);
    }
}

int ff_hevc_read_long_term(GetBitContext *gb, HEVCLongTermSet *set,
                           const HEVCLongTermTable *table)
{
    unsigned nb_sps, nb_slice;
    uint64_t sum = 0;

    set->nb = set->nb_sps = 0;
    if (!table->present)
        return 0;

    nb_sps   = table->nb ? get_ue_golomb_long(gb) : 0;
    nb_slice = get_ue_golomb_long(gb);
    if (nb_sps > table->nb || nb_slice > HEVC_MAX_SET_ENTRIES - nb_sps)
        return AVERROR_INVALIDDATA;
    set->nb_sps = nb_sps;
    set->nb     = nb_sps + nb_slice;

    for (int i = 0; i < set->nb; i++) {
        HEVCLongTermEntry *entry = &set->entry[i];

        *entry = (HEVCLongTermEntry) { 0 };
        if (i < set->nb_sps) {
            entry->sps_idx = get_bitsz(gb, hevc_index_bits(table->nb));
            entry->lsb     = table->lsb[entry->sps_idx];
            entry->used    = table->used >> entry->sps_idx & 1;
        } else {
            entry->lsb  = get_bits(gb, table->lsb_bits);
            entry->used = get_bits1(gb);
        }

        if (i == set->nb_sps) // 7-52
            sum = 0;
        entry->msb_present = get_bits1(gb);
        if (entry->msb_present) {
            sum += get_ue_golomb_long(gb);
            if (sum > 1U << (32 - table->lsb_bits)) // 7.4.7.1
                return AVERROR_INVALIDDATA;
            entry->cycle = sum;
        }
    }
    return 0;
}

void ff_hevc_put_long_term(HEVCBits *w, const HEVCLongTermSet *set,
                           const HEVCLongTermTable *table)
{
    uint32_t sum = 0;

    if (!table->present)
        return;

    if (table->nb)
        hevc_put_ue(w, set->nb_sps);
    hevc_put_ue(w, set->nb - set->nb_sps);

    for (int i = 0; i < set->nb; i++) {
        const HEVCLongTermEntry *entry = &set->entry[i];

        if (i < set->nb_sps) {
            hevc_put_u(w, hevc_index_bits(table->nb), entry->sps_idx);
        } else {
            hevc_put_u(w, table->lsb_bits, entry->lsb);
            hevc_put_u(w, 1, entry->used);
        }

        if (i == set->nb_sps) // 7-52
            sum = 0;
        hevc_put_u(w, 1, entry->msb_present);
        if (entry->msb_present) {
            hevc_put_ue(w, entry->cycle - sum);
            sum = entry->cycle;
        }
    }
}

int ff_hevc_same_long_term(const HEVCLongTermSet *a, const HEVCLongTermSet *b)
{
    if (a->nb != b->nb)
        return 0;
    for (int i = 0; i < a->nb; i++) {
        const HEVCLongTermEntry *x = &a->entry[i], *y = &b->entry[i];

        if (x->lsb != y->lsb || x->used != y->used ||
            x->msb_present != y->msb_present || x->cycle != y->cycle)
            return 0;
    }
    return 1;
}

int ff_hevc_find_candidate(const HEVCLongTermTable *table, const HEVCLongTermEntry *entry)
{
    for (int i = 0; i < table->nb; i++)
        if (table->lsb[i] == entry->lsb && (table->used >> i & 1) == entry->used)
            return i;
    return -1;
}

void ff_hevc_refit_candidates(HEVCLongTermSet *set, const HEVCLongTermTable *table)
{
    /* The header's fields move, which a lone candidate does not bear. */
    for (int i = 0; i < set->nb_sps; i++) {
        int idx = hevc_has_lone_candidate(table) ? -1
                                                 : ff_hevc_find_candidate(table, &set->entry[i]);

        if (idx < 0)
            set->nb_sps = i;
        else
            set->entry[i].sps_idx = idx;
    }
}

int ff_hevc_count_used(const HEVCLongTermSet *set)
{
    int count = 0;

    for (int i = 0; i < set->nb; i++)
        count += set->entry[i].used;
    return count;
}

int ff_hevc_read_lists(GetBitContext *gb, HEVCRefLists *lists)
{
    for (int l = 0; l < 2 && lists->nb_active[l]; l++) {
        lists->modified[l] = get_bits1(gb);
        for (int i = 0; lists->modified[l] && i < lists->nb_active[l]; i++)
            lists->entry[l][i] = get_bits(gb, hevc_index_bits(lists->nb_pictures));
    }
    return get_bits_left(gb) < 0 ? AVERROR_INVALIDDATA : 0;
}

void ff_hevc_put_lists(HEVCBits *w, const HEVCRefLists *lists)
{
    for (int l = 0; l < 2 && lists->nb_active[l]; l++) {
        hevc_put_u(w, 1, lists->modified[l]);
        for (int i = 0; lists->modified[l] && i < lists->nb_active[l]; i++)
            hevc_put_u(w, hevc_index_bits(lists->nb_pictures), lists->entry[l][i]);
    }
}
