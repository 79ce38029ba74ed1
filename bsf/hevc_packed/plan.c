/*
 * Choice of predefined sets for the packed format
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

#include "libavutil/mem.h"

#include "plan.h"

#define IMPOSSIBLE (1 << 20)

typedef struct Candidate {
    RPSPredefined item;
    int32_t poc;
    int bits[RPS_MAX_ITEMS]; ///< cost of each item, without the set's index
    int append_bits;         ///< cost of defining the set, likewise
    int nearest;             ///< the set of the SPS that is the cheapest to modify into it
    int modify_bits;
} Candidate;

typedef struct Planner {
    const RPSPlanRequest *req;
    RPSTable *table;
    int nb_items;
    int nb_candidates;
    Candidate candidates[2 * RPS_MAX_ITEMS];
    /* Bits for each item with each set of the table; the last row is for none. */
    int bits[RPS_MAX_SETS + 1][RPS_MAX_ITEMS];
    int best[RPS_MAX_ITEMS], runner_up[RPS_MAX_ITEMS];
    uint64_t modified;
    RPSChange change;
} Planner;

static int ue_bits(unsigned value)
{
    return 2 * av_log2(value + 1) + 1;
}

void ff_hevc_rps_put_choice(HEVCBits *w, const RPSChoice *choice, const RPSSet *set,
                            const HEVCSPS *sps)
{
    hevc_put_u(w, 1, choice->index >= 0);
    if (choice->index < 0) {
        ff_hevc_rps_put_set(w, set, sps);
    } else {
        hevc_put_ue(w, choice->index);
        ff_hevc_rps_put_ops(w, &choice->ops, sps, 1);
    }
}

static int same_lists(const RPSReorder *a, const RPSReorder *b, int nb_lists)
{
    for (int l = 0; l < nb_lists; l++)
        if (a->nb[l] != b->nb[l] || memcmp(a->command[l], b->command[l], sizeof(a->command[l])))
            return 0;
    return 1;
}

static int uses_any(const RPSSet *set, enum RPSGroup group)
{
    for (int i = 0; i < set->nb[group]; i++)
        if (set->entry[group][i].used)
            return 1;
    return 0;
}

void ff_hevc_rps_put_lists(HEVCBits *w, const RPSReorder *wanted, int nb_lists,
                           const RPSPredefined *predefined, const RPSSet *set)
{
    RPSReorder own = { 0 };

    if (same_lists(wanted, ff_hevc_rps_pick_reorder(&own, predefined, nb_lists), nb_lists)) {
        wanted = &own;
    } else if (same_lists(wanted, &own, nb_lists)) {
        /* Naming the first picture overrides the predefined order and moves nothing. */
        own.nb[0] = 1;
        own.command[0][0].source = uses_any(set, RPS_NEGATIVE) ? RPS_FROM_NEAR :
                                   uses_any(set, RPS_POSITIVE) ? RPS_FROM_FAR  : RPS_FROM_LONG_TERM;
        wanted = &own;
    }
    ff_hevc_rps_put_reorder(w, wanted, nb_lists);
}

/* Count the bits of an item that is coded from the set predefined, with the index in choice. */
static int price(RPSChoice *choice, const RPSItem *item, const RPSPredefined *predefined,
                 const HEVCSPS *sps)
{
    HEVCBits w = { 0 };

    if (predefined && ff_hevc_rps_diff(&choice->ops, &predefined->set, &item->set, item->poc) < 0)
        return IMPOSSIBLE;
    ff_hevc_rps_put_choice(&w, choice, &item->set, sps);
    ff_hevc_rps_put_lists(&w, &item->reorder, item->nb_lists, predefined, &item->set);
    return w.count;
}

static int price_in_table(RPSChoice *choice, const RPSItem *item, const RPSTable *table,
                          int index, const HEVCSPS *sps)
{
    choice->index = index;
    return price(choice, item, index < 0 ? NULL : &table->item[index], sps);
}

int ff_hevc_rps_choose(RPSChoice *choice, const RPSItem *item, const RPSTable *table,
                       const HEVCSPS *sps)
{
    int best = -1, least = IMPOSSIBLE;

    for (int i = -1; i < table->nb; i++) {
        int bits = price_in_table(choice, item, table, i, sps);

        if (bits < least) {
            least = bits;
            best  = i;
        }
    }
    return price_in_table(choice, item, table, best, sps);
}

int64_t ff_hevc_rps_total_bits(const RPSTally *items, const RPSTable *table, const HEVCSPS *sps)
{
    int64_t total = 0;
    RPSChoice choice;

    for (int i = 0; i < items->nb; i++)
        total += items->weight[i] *
                 ff_hevc_rps_choose(&choice, hevc_rps_tally_value(items, i), table, sps);
    return total;
}

static void price_row(Planner *p, int index)
{
    RPSChoice choice;

    for (int i = 0; i < p->nb_items; i++)
        p->bits[index < 0 ? RPS_MAX_SETS : index][i] = price_in_table(
            &choice, hevc_rps_tally_value(p->req->items, i), p->table, index, p->req->sps);
}

/* Fill p->change to put the candidate at index, and return its size. */
static int make_change(Planner *p, const Candidate *c, int index)
{
    HEVCBits w = { 0 };

    p->change.index   = index;
    p->change.set     = c->item.set;
    p->change.reorder = c->item.pps_reorder;
    if (index < p->table->nb &&
        ff_hevc_rps_diff(&p->change.ops, &p->table->item[index].set, &c->item.set, c->poc) < 0)
        return IMPOSSIBLE;
    ff_hevc_rps_put_change(&w, &p->change, p->table->nb, p->req->sps);
    return w.count;
}

static void add_candidate(Planner *p, const RPSItem *item)
{
    Candidate *c = &p->candidates[p->nb_candidates];
    RPSChoice choice;

    c->item = (RPSPredefined) { .set = item->set, .pps_reorder = item->reorder };
    c->poc  = item->poc;
    for (int i = 0; i < p->nb_candidates; i++)
        if (!memcmp(&p->candidates[i].item, &c->item, sizeof(c->item)))
            return;
    p->nb_candidates++;

    choice.index = 0;
    for (int i = 0; i < p->nb_items; i++)
        c->bits[i] = price(&choice, hevc_rps_tally_value(p->req->items, i), &c->item, p->req->sps) -
                     ue_bits(0);

    c->append_bits = make_change(p, c, p->table->nb) - ue_bits(p->table->nb);
    c->modify_bits = IMPOSSIBLE;
    c->nearest     = -1;
    for (int i = 0; p->req->in_pps && i < p->table->nb; i++) {
        int bits = make_change(p, c, i);

        if (bits < c->modify_bits) {
            c->modify_bits = bits;
            c->nearest     = i;
        }
    }
}

/* List as candidates each item's own set, and that without its long-term pictures, which may change
 * often. */
static void gather_candidates(Planner *p)
{
    const RPSSet *live = p->req->live;

    for (int i = 0; i < p->nb_items; i++) {
        RPSItem item = *(const RPSItem *)hevc_rps_tally_value(p->req->items, i);
        int is_live  = 1;

        for (int j = 0; live && j < item.set.nb[RPS_LONG_TERM]; j++)
            is_live &= ff_hevc_rps_find(live, RPS_LONG_TERM,
                                        item.set.entry[RPS_LONG_TERM][j].poc) >= 0;
        if (is_live)
            add_candidate(p, &item);
        hevc_rps_drop_long_term(&item.set);
        add_candidate(p, &item);
    }
}

static void rank_sets(Planner *p)
{
    for (int i = 0; i < p->nb_items; i++) {
        p->best[i] = p->runner_up[i] = p->bits[RPS_MAX_SETS][i];
        for (int set = 0; set < p->table->nb; set++) {
            p->runner_up[i] = FFMIN(p->runner_up[i], FFMAX(p->best[i], p->bits[set][i]));
            p->best[i]      = FFMIN(p->best[i], p->bits[set][i]);
        }
    }
}

static int64_t saving(const Planner *p, const Candidate *c, int index)
{
    int replaces  = index < p->table->nb;
    int defining  = replaces     ? c->modify_bits :
                    p->req->in_pps ? c->append_bits + ue_bits(index) : c->append_bits;
    int64_t saved = -defining * p->req->nb_repeats;

    if (index < 0 || index == RPS_MAX_SETS || p->modified >> index & 1)
        return 0;
    for (int i = 0; i < p->nb_items; i++) {
        int without = replaces && p->bits[index][i] == p->best[i] ? p->runner_up[i] : p->best[i];

        saved += p->req->items->weight[i] *
                 (p->best[i] - FFMIN(without, c->bits[i] + ue_bits(index)));
    }
    return saved;
}

static int take_best_step(Planner *p, HEVCBits *changes)
{
    const Candidate *best = NULL;
    int64_t most = 0;
    int index    = 0;

    rank_sets(p);
    for (int i = 0; i < 2 * p->nb_candidates; i++) {
        const Candidate *c = &p->candidates[i >> 1];
        int place          = i & 1 ? c->nearest : p->table->nb;
        int64_t saved      = saving(p, c, place);

        if (saved > most) {
            most  = saved;
            best  = c;
            index = place;
        }
    }
    if (!best)
        return 0;

    make_change(p, best, index);
    if (p->req->in_pps)
        ff_hevc_rps_put_change(changes, &p->change, p->table->nb, p->req->sps);
    ff_hevc_rps_change(p->table, &p->change);
    if (!p->req->in_pps)
        FFSWAP(RPSReorder, p->table->item[index].sps_reorder, p->table->item[index].pps_reorder);
    p->modified |= 1ULL << index;
    price_row(p, index);
    return 1;
}

int ff_hevc_rps_plan(RPSTable *table, HEVCBits *changes, const RPSPlanRequest *req)
{
    Planner *p = av_malloc(sizeof(*p));
    int nb_steps = 0;

    if (!p)
        return AVERROR(ENOMEM);
    p->req           = req;
    p->table         = table;
    p->nb_items      = req->items->nb;
    p->nb_candidates = 0;
    p->modified      = 0;

    for (int i = -1; i < table->nb; i++)
        price_row(p, i);
    gather_candidates(p);

    while (take_best_step(p, changes))
        nb_steps++;
    av_free(p);
    return nb_steps;
}
