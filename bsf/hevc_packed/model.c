/*
 * Predefined and modified HEVC reference picture sets: the model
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

#include "model.h"

int ff_hevc_rps_insert(RPSSet *set, enum RPSGroup group, RPSEntry entry)
{
    RPSEntry *entries = set->entry[group];
    int pos           = set->nb[group];

    if (pos == RPS_MAX_ENTRIES)
        return AVERROR_INVALIDDATA;

    for (; pos && (group == RPS_POSITIVE ? entries[pos - 1].poc > entry.poc
                                         : entries[pos - 1].poc < entry.poc); pos--)
        entries[pos] = entries[pos - 1];
    entries[pos] = entry;
    set->nb[group]++;
    return 0;
}

static RPSEntry take_out(RPSSet *set, enum RPSGroup group, int index)
{
    RPSEntry *entries = set->entry[group];
    RPSEntry taken    = entries[index];

    for (set->nb[group]--; index < set->nb[group]; index++)
        entries[index] = entries[index + 1];
    entries[index] = (RPSEntry) { 0 };
    return taken;
}

static int add_long_term(RPSSet *set, int64_t poc, int used)
{
    if (poc != (int32_t)poc)
        return AVERROR_INVALIDDATA;
    return ff_hevc_rps_insert(set, RPS_LONG_TERM, (RPSEntry) { poc, used });
}

static int add_short_term(RPSSet *set, int64_t delta, int used)
{
    if (!delta || delta != (int32_t)delta)
        return AVERROR_INVALIDDATA;
    return ff_hevc_rps_insert(set, delta < 0 ? RPS_NEGATIVE : RPS_POSITIVE,
                              (RPSEntry) { delta, used });
}

int ff_hevc_rps_apply(RPSSet *set, const RPSOp *op)
{
    RPSEntry entry;

    if (op->type == RPS_OP_ADD_SHORT_TERM)
        return add_short_term(set, op->added.poc, op->added.used);
    if (op->type == RPS_OP_ADD_LONG_TERM)
        return add_long_term(set, op->added.poc, op->added.used);

    if (op->group >= RPS_NB_GROUPS || op->index >= set->nb[op->group])
        return AVERROR_INVALIDDATA;
    if (op->type == RPS_OP_INVERT) {
        set->entry[op->group][op->index].used ^= 1;
        return 0;
    }

    entry = take_out(set, op->group, op->index);
    if (op->type == RPS_OP_TO_LONG_TERM)
        return add_long_term(set, op->base_poc + entry.poc, entry.used);
    if (op->type == RPS_OP_TO_SHORT_TERM)
        return add_short_term(set, entry.poc - op->base_poc, entry.used);
    return 0;
}

int ff_hevc_rps_apply_all(RPSSet *set, const RPSOps *ops)
{
    int ret = 0;

    for (int i = 0; i < ops->nb && ret >= 0; i++)
        ret = ff_hevc_rps_apply(set, &ops->op[i]);
    return ret;
}

int ff_hevc_rps_change(RPSTable *table, const RPSChange *change)
{
    RPSPredefined *item;

    if (change->index > table->nb || change->index == RPS_MAX_SETS)
        return AVERROR_INVALIDDATA;

    item = &table->item[change->index];
    if (change->index == table->nb) {
        *item = (RPSPredefined) { .set = change->set, .pps_reorder = change->reorder };
        table->nb++;
        return 0;
    }
    item->pps_reorder = change->reorder;
    return ff_hevc_rps_apply_all(&item->set, &change->ops);
}

int ff_hevc_rps_find(const RPSSet *set, enum RPSGroup group, int64_t poc)
{
    for (int i = 0; i < set->nb[group]; i++)
        if (set->entry[group][i].poc == poc)
            return i;
    return -1;
}

/* Whether the picture of an entry is wanted in the other kind of subgroup. */
static int changes_kind(const RPSSet *set, const RPSSet *to, enum RPSGroup group,
                        int64_t poc, int64_t base_poc)
{
    enum RPSGroup other = group != RPS_LONG_TERM ? RPS_LONG_TERM :
                          poc < base_poc         ? RPS_NEGATIVE  : RPS_POSITIVE;

    poc += group == RPS_LONG_TERM ? -base_poc : base_poc;
    return ff_hevc_rps_find(to, other, poc) >= 0 && ff_hevc_rps_find(set, other, poc) < 0;
}

static int record(RPSOps *ops, RPSSet *set, RPSOp op)
{
    ops->op[ops->nb++] = op;
    return ff_hevc_rps_apply(set, &op);
}

/* Find the operations. Each old and each new entry takes one at most, hence RPS_MAX_OPS. */
int ff_hevc_rps_diff(RPSOps *ops, const RPSSet *from, const RPSSet *to, int64_t base_poc)
{
    RPSSet set = *from;
    int ret    = 0;

    ops->nb = 0;
    for (int group = 0; group < RPS_NB_GROUPS; group++)
        for (int i = 0; i < set.nb[group] && ret >= 0; ) {
            int32_t poc = set.entry[group][i].poc;
            RPSOp op    = { RPS_OP_REMOVE, group, i, .base_poc = base_poc };

            if (ff_hevc_rps_find(to, group, poc) >= 0) {
                i++;
                continue;
            }
            if (changes_kind(&set, to, group, poc, base_poc))
                op.type = group == RPS_LONG_TERM ? RPS_OP_TO_SHORT_TERM : RPS_OP_TO_LONG_TERM;
            ret = record(ops, &set, op);
        }

    for (int group = 0; group < RPS_NB_GROUPS; group++)
        for (int i = 0; i < to->nb[group] && ret >= 0; i++) {
            RPSEntry wanted = to->entry[group][i];
            int found       = ff_hevc_rps_find(&set, group, wanted.poc);

            if (found < 0)
                ret = record(ops, &set, (RPSOp) { group == RPS_LONG_TERM ? RPS_OP_ADD_LONG_TERM
                                                                         : RPS_OP_ADD_SHORT_TERM,
                                                  .added = wanted });
            else if (set.entry[group][found].used != wanted.used)
                ret = record(ops, &set, (RPSOp) { RPS_OP_INVERT, group, found });
        }
    return ret;
}

static int reorders(const RPSReorder *reorder, int nb_lists)
{
    return reorder->nb[0] || (nb_lists > 1 && reorder->nb[1]);
}

const RPSReorder *ff_hevc_rps_pick_reorder(const RPSReorder *slice,
                                           const RPSPredefined *predefined, int nb_lists)
{
    if (!predefined || reorders(slice, nb_lists))
        return slice;
    return reorders(&predefined->pps_reorder, nb_lists) ? &predefined->pps_reorder
                                                        : &predefined->sps_reorder;
}
