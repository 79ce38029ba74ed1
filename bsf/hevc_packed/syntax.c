/*
 * Predefined and modified HEVC reference picture sets: the syntax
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

#include <stdlib.h>
#include <string.h>

#include "libavcodec/golomb.h"

#include "syntax.h"

static void put_poc(HEVCBits *w, int32_t poc, const HEVCSPS *sps)
{
    hevc_put_se(w, poc >> sps->log2_max_poc_lsb);
    hevc_put_u(w, sps->log2_max_poc_lsb, poc);
}

static int read_poc(GetBitContext *gb, int32_t *poc, const HEVCSPS *sps)
{
    int64_t value = get_se_golomb_long(gb) * (1LL << sps->log2_max_poc_lsb);

    value += get_bits(gb, sps->log2_max_poc_lsb);
    *poc   = value;
    return *poc == value ? 0 : AVERROR_INVALIDDATA;
}

static void put_entry(HEVCBits *w, RPSEntry entry, int group, int32_t previous, const HEVCSPS *sps)
{
    if (group == RPS_LONG_TERM)
        put_poc(w, entry.poc, sps);
    else
        hevc_put_ue(w, llabs((int64_t)entry.poc - previous) - 1);
    hevc_put_u(w, 1, entry.used);
}

static int read_entry(GetBitContext *gb, RPSEntry *entry, int group, int32_t previous,
                      const HEVCSPS *sps)
{
    int ret;

    if (group == RPS_LONG_TERM) {
        ret = read_poc(gb, &entry->poc, sps);
    } else {
        int64_t step  = get_ue_golomb_long(gb) + 1LL;
        int64_t delta = group == RPS_NEGATIVE ? previous - step : previous + step;

        entry->poc = delta;
        ret        = llabs(delta) <= INT32_MAX ? 0 : AVERROR_INVALIDDATA;
    }
    entry->used = get_bits1(gb);
    return ret;
}

static int nb_groups(const HEVCSPS *sps)
{
    return sps->long_term_ref_pics_present ? RPS_NB_GROUPS : RPS_LONG_TERM;
}

void ff_hevc_rps_put_set(HEVCBits *w, const RPSSet *set, const HEVCSPS *sps)
{
    for (int group = 0; group < nb_groups(sps); group++) {
        const RPSEntry *entries = set->entry[group];

        hevc_put_ue(w, set->nb[group]);
        for (int i = 0; i < set->nb[group]; i++)
            put_entry(w, entries[i], group, i ? entries[i - 1].poc : 0, sps);
    }
}

int ff_hevc_rps_read_set(GetBitContext *gb, RPSSet *set, const HEVCSPS *sps)
{
    memset(set, 0, sizeof(*set));
    for (int group = 0; group < nb_groups(sps); group++) {
        RPSEntry entry = { 0 };

        for (unsigned left = get_ue_golomb_long(gb); left; left--)
            if (read_entry(gb, &entry, group, entry.poc, sps) < 0 ||
                ff_hevc_rps_insert(set, group, entry) < 0)
                return AVERROR_INVALIDDATA;
    }
    return 0;
}

/* Count an operation's bits of ref_pic_set_subgroup or positive_st_subgroup_flag. */
static int group_bits(enum RPSOpType type, const HEVCSPS *sps)
{
    if (type == RPS_OP_REMOVE || type == RPS_OP_INVERT)
        return 1 + sps->long_term_ref_pics_present;
    return type == RPS_OP_ADD_SHORT_TERM || type == RPS_OP_TO_LONG_TERM;
}

static int is_addition(enum RPSOpType type)
{
    return type == RPS_OP_ADD_SHORT_TERM || type == RPS_OP_ADD_LONG_TERM;
}

void ff_hevc_rps_put_ops(HEVCBits *w, const RPSOps *ops, const HEVCSPS *sps, int in_slice)
{
    for (int i = 0; i < ops->nb; i++) {
        const RPSOp *op = &ops->op[i];
        int group = op->type == RPS_OP_ADD_LONG_TERM  ? RPS_LONG_TERM     :
                    op->type == RPS_OP_ADD_SHORT_TERM ? op->added.poc > 0 : op->group;

        hevc_put_ue(w, op->type);
        hevc_put_u(w, group_bits(op->type, sps), group);
        if (is_addition(op->type))
            put_entry(w, op->added, group, 0, sps);
        else
            hevc_put_ue(w, op->index);
        if (op->type >= RPS_OP_TO_LONG_TERM && !in_slice)
            put_poc(w, op->base_poc, sps);
    }
    hevc_put_ue(w, RPS_OP_END);
}

int ff_hevc_rps_read_ops(GetBitContext *gb, RPSOps *ops, const HEVCSPS *sps,
                         const int64_t *slice_poc)
{
    unsigned type;

    for (ops->nb = 0; (type = get_ue_golomb_long(gb)) != RPS_OP_END; ops->nb++) {
        RPSOp op = { type, RPS_LONG_TERM };
        int32_t base_poc = 0;

        if (ops->nb == RPS_MAX_OPS ||
            type > (sps->long_term_ref_pics_present ? RPS_OP_TO_SHORT_TERM : RPS_OP_ADD_SHORT_TERM))
            return AVERROR_INVALIDDATA;

        if (group_bits(type, sps))
            op.group = get_bits(gb, group_bits(type, sps));
        if (!is_addition(type))
            op.index = get_ue_golomb_long(gb);
        else if (read_entry(gb, &op.added, op.group, 0, sps) < 0)
            return AVERROR_INVALIDDATA;
        if (type >= RPS_OP_TO_LONG_TERM && !slice_poc && read_poc(gb, &base_poc, sps) < 0)
            return AVERROR_INVALIDDATA;

        op.base_poc      = slice_poc ? *slice_poc : base_poc;
        ops->op[ops->nb] = op;
    }
    return 0;
}

void ff_hevc_rps_put_reorder(HEVCBits *w, const RPSReorder *reorder, int nb_lists)
{
    for (int l = 0; l < nb_lists; l++) {
        hevc_put_u(w, 1, !!reorder->nb[l]);
        for (int i = 0; i < reorder->nb[l]; i++) {
            hevc_put_ue(w, reorder->command[l][i].source);
            hevc_put_ue(w, reorder->command[l][i].index);
        }
        if (reorder->nb[l])
            hevc_put_ue(w, RPS_LIST_END);
    }
}

int ff_hevc_rps_read_reorder(GetBitContext *gb, RPSReorder *reorder, int nb_lists)
{
    memset(reorder, 0, sizeof(*reorder));
    for (int l = 0; l < nb_lists; l++) {
        unsigned source;

        if (!get_bits1(gb))
            continue;
        while ((source = get_ue_golomb_long(gb)) != RPS_LIST_END) {
            unsigned index = get_ue_golomb_long(gb);

            if (source > RPS_LIST_END || index > UINT8_MAX || reorder->nb[l] == RPS_MAX_COMMANDS)
                return AVERROR_INVALIDDATA;
            reorder->command[l][reorder->nb[l]].source  = source;
            reorder->command[l][reorder->nb[l]++].index = index;
        }
    }
    return 0;
}

void ff_hevc_rps_put_table(HEVCBits *w, const RPSTable *table, int first, const HEVCSPS *sps)
{
    hevc_put_ue(w, table->nb - first);
    for (int i = first; i < table->nb; i++) {
        ff_hevc_rps_put_set(w, &table->item[i].set, sps);
        ff_hevc_rps_put_reorder(w, &table->item[i].sps_reorder, 2);
    }
}

int ff_hevc_rps_read_table(GetBitContext *gb, RPSTable *table, const HEVCSPS *sps)
{
    unsigned nb_sets = get_ue_golomb_long(gb);

    if (nb_sets > RPS_MAX_SETS - table->nb)
        return AVERROR_INVALIDDATA;
    for (; nb_sets--; table->nb++) {
        RPSPredefined *item = &table->item[table->nb];

        memset(&item->pps_reorder, 0, sizeof(item->pps_reorder));
        if (ff_hevc_rps_read_set(gb, &item->set, sps) < 0 ||
            ff_hevc_rps_read_reorder(gb, &item->sps_reorder, 2) < 0)
            return AVERROR_INVALIDDATA;
    }
    return 0;
}

void ff_hevc_rps_put_change(HEVCBits *w, const RPSChange *change, int nb_sets, const HEVCSPS *sps)
{
    hevc_put_ue(w, change->index);
    if (change->index < nb_sets)
        ff_hevc_rps_put_ops(w, &change->ops, sps, 0);
    else
        ff_hevc_rps_put_set(w, &change->set, sps);
    ff_hevc_rps_put_reorder(w, &change->reorder, 2);
}

int ff_hevc_rps_read_changes(GetBitContext *gb, RPSTable *table, const HEVCSPS *sps)
{
    unsigned nb_changes = get_ue_golomb_long(gb);
    RPSChange change;

    if (nb_changes > RPS_MAX_SETS)
        return AVERROR_INVALIDDATA;
    while (nb_changes--) {
        change.index = get_ue_golomb_long(gb);
        if ((change.index < table->nb ? ff_hevc_rps_read_ops(gb, &change.ops, sps, NULL)
                                      : ff_hevc_rps_read_set(gb, &change.set, sps)) < 0 ||
            ff_hevc_rps_read_reorder(gb, &change.reorder, 2) < 0 ||
            ff_hevc_rps_change(table, &change) < 0)
            return AVERROR_INVALIDDATA;
    }
    return 0;
}
