/*
 * Writer of HEVC short-term reference picture sets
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

#include <stdlib.h>

#include "short_term.h"

#define MAX_DELTA_STEP (1 << 15) // 7.4.8

typedef struct Prediction {
    const HEVCShortTermSet *base; ///< NULL for the explicit form
    int delta_idx;                ///< 0 in an SPS, where it is not coded
    int delta_rps;
} Prediction;

void ff_hevc_import_short_term_table(HEVCShortTermTable *table, const HEVCSPS *sps)
{
    table->nb = sps->nb_st_rps;
    for (int i = 0; i < table->nb; i++)
        ff_hevc_import_short_term(&table->set[i], &sps->st_rps[i]);
}

static int64_t step_to(const HEVCShortTermSet *set, int i)
{
    int64_t step = (int64_t)set->delta[i] - (i && i != set->nb_negative ? set->delta[i - 1] : 0);

    return i < set->nb_negative ? -step : step;
}

int ff_hevc_short_term_is_regular(const HEVCShortTermSet *set)
{
    for (int i = 0; i < set->nb; i++)
        if (step_to(set, i) < 1 || step_to(set, i) > MAX_DELTA_STEP)
            return 0;
    return set->nb < HEVC_MAX_REFS;
}

int ff_hevc_remove_short_term(HEVCShortTermSet *dst, const HEVCShortTermSet *src, uint32_t removed)
{
    dst->nb = dst->nb_negative = dst->used = 0;
    for (int i = 0; i < src->nb; i++) {
        if (removed >> i & 1)
            continue;
        dst->nb_negative     += i < src->nb_negative;
        dst->used            |= (src->used >> i & 1) << dst->nb;
        dst->delta[dst->nb++] = src->delta[i];
    }
    return ff_hevc_short_term_is_regular(dst);
}

int ff_hevc_add_short_term(HEVCShortTermSet *set, int64_t delta, int used)
{
    HEVCShortTermSet grown = *set;
    int at  = delta < 0 ? 0 : set->nb_negative;
    int end = delta < 0 ? set->nb_negative : set->nb;

    if (set->nb >= HEVC_MAX_REFS || FFABS(delta) > INT16_MAX)
        return 0;
    while (at < end && FFABS(set->delta[at]) < FFABS(delta))
        at++;
    for (int i = at; i < set->nb; i++)
        grown.delta[i + 1] = set->delta[i];
    grown.delta[at]    = delta;
    grown.used         = (set->used & ((1U << at) - 1)) | (set->used >> at << 1 | used) << at;
    grown.nb_negative += delta < 0;
    grown.nb++;

    if (!ff_hevc_short_term_is_regular(&grown))
        return 0;
    *set = grown;
    return 1;
}

static int find_delta(const HEVCShortTermSet *set, int delta)
{
    for (int i = 0; i < set->nb; i++)
        if (set->delta[i] == delta)
            return i;
    return -1;
}

/* Write a short-term set in one form. Returns whether that form gives every entry of the set. */
static int put_set(HEVCBits *w, const HEVCShortTermSet *set, Prediction p, int has_flag)
{
    int nb_given = 0;

    hevc_put_u(w, has_flag, !!p.base); // inter_ref_pic_set_prediction_flag
    if (!p.base) {
        hevc_put_ue(w, set->nb_negative);
        hevc_put_ue(w, set->nb - set->nb_negative);
        for (int i = 0; i < set->nb; i++) {
            hevc_put_ue(w, step_to(set, i) - 1);
            hevc_put_u(w, 1, set->used >> i);
        }
        return 1;
    }

    if (p.delta_idx)
        hevc_put_ue(w, p.delta_idx - 1);
    hevc_put_u(w, 1, p.delta_rps < 0);
    hevc_put_ue(w, abs(p.delta_rps) - 1);
    for (int i = 0; i <= p.base->nb; i++) {
        int found = find_delta(set, p.delta_rps + (i < p.base->nb ? p.base->delta[i] : 0));
        int used  = found >= 0 && set->used >> found & 1;

        hevc_put_u(w, 1, used);
        hevc_put_u(w, !used, found >= 0); // use_delta_flag
        nb_given += found >= 0;
    }
    return nb_given == set->nb;
}

/* Write the shortest form, given the nb_bases sets that precede index. */
static void put_shortest(HEVCBits *w, const HEVCShortTermSet *set, const HEVCShortTermTable *table,
                         int index, int nb_bases)
{
    Prediction best = { NULL };
    HEVCBits least  = { 0 };

    put_set(&least, set, best, index > 0);
    for (int distance = 1; set->nb && distance <= nb_bases; distance++) {
        const HEVCShortTermSet *base = &table->set[index - distance];

        if (!ff_hevc_short_term_is_regular(base))
            continue;
        /* Some entry of the base, or its own picture, has to give the first. */
        for (int i = 0; i <= base->nb; i++) {
            Prediction p  = { base, index == table->nb ? distance : 0,
                              set->delta[0] - (i < base->nb ? base->delta[i] : 0) };
            HEVCBits size = { 0 };

            if (p.delta_rps && abs(p.delta_rps) <= MAX_DELTA_STEP &&
                put_set(&size, set, p, 1) && size.count < least.count) {
                least = size;
                best  = p;
            }
        }
    }
    put_set(w, set, best, index > 0);
}

void ff_hevc_put_short_term_table(HEVCBits *w, const HEVCShortTermTable *table)
{
    hevc_put_ue(w, table->nb);
    for (int i = 0; i < table->nb; i++)
        put_shortest(w, &table->set[i], table, i, i > 0);
}

void ff_hevc_put_short_term(HEVCBits *w, const HEVCShortTermSet *set,
                            const HEVCShortTermTable *table, int may_predict)
{
    int index = 0;

    while (index < table->nb && !ff_hevc_same_short_term(set, &table->set[index]))
        index++;

    hevc_put_u(w, 1, index < table->nb); // short_term_ref_pic_set_sps_flag
    if (index < table->nb)
        hevc_put_u(w, hevc_index_bits(table->nb), index);
    else
        put_shortest(w, set, table, index, may_predict ? table->nb : 0);
}
