/*
 * Order of HEVC long-term entries that lets their MSB cycles be coded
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

#include "lt_layout.h"

enum UnusedGroup {
    UNUSED_STAY,
    UNUSED_TO_SLICE,
    UNUSED_TO_SPS,
    NB_UNUSED_GROUPS
};

uint32_t ff_hevc_find_gaps(const HEVCLongTermSet *set)
{
    uint32_t gaps = 0, open_gaps = 0, sum = 0;

    for (int i = 0; i < set->nb; i++) {
        if (i == set->nb_sps)
            open_gaps = 0;
        if (set->entry[i].msb_present) {
            gaps |= open_gaps;
            sum   = set->entry[i].cycle;
        } else {
            open_gaps |= (uint32_t)(sum > 0) << i;
            if (i == set->nb_sps)
                sum = 0;
        }
    }
    return gaps;
}

int ff_hevc_cycles_rise(const HEVCLongTermSet *set)
{
    uint32_t sum = 0;

    for (int i = 0; i < set->nb; i++) {
        if (i == set->nb_sps)
            sum = 0;
        if (!set->entry[i].msb_present)
            continue;
        if (set->entry[i].cycle < sum)
            return 0;
        sum = set->entry[i].cycle;
    }
    return 1;
}

static void set_flag(HEVCLayout *layout, const HEVCLayoutRequest *req, int pos)
{
    int source = layout->source[pos];

    layout->set.entry[pos].msb_present = 1;
    layout->set.entry[pos].cycle       = req->cycle[source];
    layout->flagged                   |= 1U << source;
}

/* Whether LSB-only entries with one LSB keep their order, in which they take their pictures. */
static int keeps_turns(const HEVCLayout *layout)
{
    const HEVCLongTermEntry *entry = layout->set.entry;

    for (int i = 1; i < layout->set.nb; i++)
        for (int j = 0; j < i; j++)
            if (!entry[i].msb_present && !entry[j].msb_present &&
                entry[i].lsb == entry[j].lsb && layout->source[j] > layout->source[i])
                return 0;
    return 1;
}

static int complete(HEVCLayout *layout, const HEVCLayoutRequest *req)
{
    uint32_t gaps;

    while (req->close_gaps && (gaps = ff_hevc_find_gaps(&layout->set))) {
        int pos = ff_ctz(gaps);

        if (!(req->may_flag >> layout->source[pos] & 1))
            return 0;
        set_flag(layout, req, pos);
    }
    return ff_hevc_cycles_rise(&layout->set) && keeps_turns(layout);
}

static void start_layout(HEVCLayout *layout, enum HEVCLayoutMethod method)
{
    layout->set.nb  = layout->set.nb_sps = 0;
    layout->flagged = 0;
    layout->method  = method;
}

static void place(HEVCLayout *layout, const HEVCLayoutRequest *req, int source, int pos)
{
    HEVCLongTermSet *set = &layout->set;

    for (int i = set->nb++; i > pos; i--) {
        set->entry[i]     = set->entry[i - 1];
        layout->source[i] = layout->source[i - 1];
    }
    set->entry[pos]     = req->set->entry[source];
    layout->source[pos] = source;
    if (req->must_flag >> source & 1)
        set_flag(layout, req, pos);
}

/* Insert an entry into a layout. Flagged entries go next to each other, by rising cycle; others go
 * last. */
static void place_sorted(HEVCLayout *layout, const HEVCLayoutRequest *req, int source)
{
    const HEVCLongTermEntry *entry = &req->set->entry[source];
    const HEVCLongTermSet *set     = &layout->set;
    uint32_t cycle = entry->msb_present ? entry->cycle : 0;
    int pos        = set->nb_sps;

    if (req->must_flag >> source & 1) {
        cycle = req->cycle[source];
    } else if (!entry->msb_present) {
        place(layout, req, source, set->nb);
        return;
    }

    for (int i = set->nb_sps; i < set->nb; i++) {
        if (!set->entry[i].msb_present)
            continue;
        pos = i + (set->entry[i].cycle <= cycle);
        if (pos == i)
            break;
    }
    place(layout, req, source, pos);
}

/* Lay out the entries of in_sps, then the rest. Those of movable are sorted
 * in among the others, which keep their order. */
static int arrange(HEVCLayout *layout, const HEVCLayoutRequest *req,
                   uint32_t in_sps, uint32_t movable, enum HEVCLayoutMethod method)
{
    const HEVCLongTermSet *set = req->set;

    start_layout(layout, method);
    for (int group = 1; group >= 0; group--) {
        layout->set.nb_sps = layout->set.nb;
        for (int i = 0; i < set->nb; i++)
            if ((in_sps >> i & 1) == group && !(movable >> i & 1))
                place(layout, req, i, layout->set.nb);
        for (int i = 0; i < set->nb; i++)
            if ((in_sps >> i & 1) == group && movable >> i & 1)
                place_sorted(layout, req, i);
    }

    if (layout->set.nb_sps > req->table.nb)
        return 0;
    for (int i = 0; i < layout->set.nb_sps; i++) {
        HEVCLongTermEntry *entry = &layout->set.entry[i];
        int idx = layout->source[i] < set->nb_sps ? entry->sps_idx
                                                  : ff_hevc_find_candidate(&req->table, entry);
        if (idx < 0)
            return 0;
        entry->sps_idx = idx;
    }
    return complete(layout, req);
}

/* Try layouts that move entries between the SPS and the slice group. Used entries keep their order
 * if the SPS group takes the first few of them. */
static int regroup(HEVCLayout *layout, const HEVCLayoutRequest *req,
                   uint32_t in_sps, uint32_t unused)
{
    const HEVCLongTermSet *set = req->set;
    uint32_t unused_in_sps[NB_UNUSED_GROUPS] = { [UNUSED_STAY] = unused & in_sps };

    for (int i = 0; i < set->nb; i++)
        if (ff_hevc_find_candidate(&req->table, &set->entry[i]) >= 0)
            unused_in_sps[UNUSED_TO_SPS] |= unused & 1U << i;

    for (int choice = 0; choice < NB_UNUSED_GROUPS; choice++)
        for (int split = set->nb; split >= 0; split--) {
            uint32_t used_in_sps = ((1ULL << split) - 1) & ~unused;

            if (arrange(layout, req, used_in_sps | unused_in_sps[choice], unused,
                        HEVC_LAYOUT_MOVE_GROUP))
                return 1;
        }
    return 0;
}

static int reorder_used(HEVCLayout *layout, const HEVCLayoutRequest *req, uint32_t in_sps)
{
    /* Another PPS id would shift the index. */
    if (hevc_has_lone_candidate(&req->table))
        in_sps = 0;
    return arrange(layout, req, in_sps, UINT32_MAX, HEVC_LAYOUT_REORDER_USED);
}

int ff_hevc_find_layout(HEVCLayout *layout, const HEVCLayoutRequest *req)
{
    uint32_t in_sps = (1ULL << req->set->nb_sps) - 1;
    uint32_t unused = 0;

    if (arrange(layout, req, in_sps, 0, HEVC_LAYOUT_IN_PLACE))
        return 1;

    for (int i = 0; i < req->set->nb; i++)
        unused |= (uint32_t)!req->set->entry[i].used << i;

    return arrange(layout, req, in_sps, unused, HEVC_LAYOUT_MOVE_UNUSED) ||
           (req->table.nb && regroup(layout, req, in_sps, unused))       ||
           (req->may_reorder_used && reorder_used(layout, req, in_sps));
}
