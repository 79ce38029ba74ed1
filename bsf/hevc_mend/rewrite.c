/*
 * The slice headers that hevc_mend writes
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

#include "rewrite.h"

#define NO_OUTPUT_OF_PRIOR_PICS 0x40 // in the first byte of an IRAP slice header

static int64_t new_poc_of(const HEVCMendRefs *refs, const HEVCMendView *view, int id)
{
    return view->gone >> id & 1 ? view->poc[id] + view->offset : refs->ref[view->ref[id]].new_poc;
}

/* Whether the long-term syntax could come to mean other pictures if it stayed as it is. */
static int moves_long_term(const HEVCMendRefs *refs, const HEVCPicture *pic,
                           const HEVCMendView *view)
{
    if (pic->head->lt.nb && (view->offset || refs->gap))
        return 1;
    for (int id = HEVC_FIRST_LONG_TERM; id < HEVC_FIRST_LONG_TERM + pic->head->lt.nb; id++)
        if (new_poc_of(refs, view, id) != view->poc[id])
            return 1;
    return 0;
}

/* Whether a decoder of the output resolves each entry to the picture that it means. */
static int keeps_meaning(const HEVCMendPlan *plan, const HEVCMendRefs *refs, const HEVCPicture *pic,
                         const HEVCMendView *view, const uint8_t *ids)
{
    const HEVCShortTermSet *st = plan->new_st ? &plan->st : &pic->head->st;
    const HEVCLongTermSet *set = &plan->lt.set;
    HEVCMarkedPicture pictures[HEVC_MAX_MARKED_PICTURES];
    HEVCLongTermMatch match[HEVC_MAX_SET_ENTRIES];

    for (int i = 0; i < refs->nb; i++)
        pictures[i] = (HEVCMarkedPicture) {
            .poc       = refs->ref[i].new_poc,
            .long_term = refs->ref[i].marking == HEVC_MARKED_LONG_TERM,
        };
    for (int i = 0; i < set->nb; i++) {
        match[i].msb_present = set->entry[i].msb_present;
        match[i].poc = match[i].msb_present ? new_poc_of(refs, view, ids[plan->lt.source[i]])
                                            : set->entry[i].lsb;
    }
    ff_hevc_resolve_long_term(match, set->nb, pictures, refs->nb, st->delta, st->nb,
                              pic->tracked.poc + view->offset, pic->head->sps->log2_max_poc_lsb);

    for (int i = 0; i < set->nb; i++) {
        int id = ids[plan->lt.source[i]];

        if (!(view->gone >> id & 1) && match[i].picture != view->ref[id])
            return 0;
    }
    return 1;
}

/* Add the flags one by one, while the used entries can keep their order. */
static void flag_entries(HEVCLayout *layout, HEVCLayoutRequest *req, uint32_t wanted)
{
    for (; wanted; wanted &= wanted - 1) {
        uint32_t bit = wanted & -wanted;

        req->must_flag |= bit;
        if (!ff_hevc_find_layout(layout, req))
            req->must_flag &= ~bit;
    }
}

static int plan_long_term(HEVCMendPlan *plan, const HEVCMendRefs *refs, const HEVCPicture *pic,
                          const HEVCMendView *view)
{
    const HEVCLongTermSet *found = &pic->head->lt;
    const HEVCSPS *sps           = pic->head->sps;
    int64_t msb                  = (pic->tracked.poc + view->offset) >> sps->log2_max_poc_lsb;
    HEVCLongTermSet set          = { 0 };
    HEVCLayoutRequest req        = {
        .set        = &set,
        .table      = hevc_long_term_table(sps),
        .close_gaps = 1,
    };
    uint32_t had_flag = 0, needs_flag = 0;
    uint8_t ids[HEVC_MAX_SET_ENTRIES] = { 0 };

    for (int i = 0; i < found->nb; i++) {
        int id        = HEVC_FIRST_LONG_TERM + i;
        int64_t poc   = new_poc_of(refs, view, id);
        int64_t cycle = msb - (poc >> sps->log2_max_poc_lsb);
        int codable   = cycle >= 0 && cycle <= 1 << (32 - sps->log2_max_poc_lsb);
        /* Pictures that a dropped one released, or that were renumbered, may share its LSB. */
        int at_risk   = refs->gap || poc != view->poc[id] + view->offset;

        if (plan->removed >> id & 1)
            continue;
        if (codable) {
            req.cycle[set.nb] = cycle;
            req.may_flag     |= 1U << set.nb;
            had_flag         |= (uint32_t)found->entry[i].msb_present << set.nb;
            needs_flag       |= (uint32_t)at_risk << set.nb;
        }
        set.nb_sps         += i < found->nb_sps;
        ids[set.nb]         = id;
        set.entry[set.nb++] = (HEVCLongTermEntry) {
            .lsb  = hevc_lsb_of(sps, poc),
            .used = found->entry[i].used,
        };
    }
    ff_hevc_refit_candidates(&set, &req.table);

    flag_entries(&plan->lt, &req, had_flag);
    flag_entries(&plan->lt, &req, needs_flag & ~had_flag);
    ff_hevc_find_layout(&plan->lt, &req);
    return keeps_meaning(plan, refs, pic, view, ids);
}

int ff_hevc_mend_plan(HEVCMendPlan *plan, const HEVCMendRefs *refs, const HEVCPicture *pic,
                      const HEVCMendView *view, int prune)
{
    const HEVCSlice *head = pic->head;

    plan->removed = prune ? view->gone & ~view->listed : 0;
    plan->poc_lsb = hevc_lsb_of(head->sps, pic->tracked.poc + view->offset);
    plan->new_lsb = plan->poc_lsb != head->poc_lsb;

    plan->new_st = hevc_short_term_entries(plan->removed) &&
                   ff_hevc_remove_short_term(&plan->st, &head->st, plan->removed);
    if (!plan->new_st)
        plan->removed = hevc_long_term_entries(plan->removed);

    plan->new_lt = hevc_long_term_entries(plan->removed) || moves_long_term(refs, pic, view);
    return !plan->new_lt || plan_long_term(plan, refs, pic, view);
}

int ff_hevc_mend_plan_late(HEVCMendPlan *plan, const HEVCMendRefs *refs, const HEVCPicture *pic,
                           const HEVCMendView *view)
{
    int64_t poc = pic->tracked.poc + view->offset;
    int shown   = hevc_is_trailing(pic->head->nal.type) && pic->head->output;
    int added   = 0;

    if (!shown || !refs->started || poc >= refs->irap_poc)
        return 0;
    if (!plan->new_st)
        plan->st = pic->head->st;
    for (int i = 0; i < refs->nb; i++) {
        const HEVCMendRef *ref = &refs->ref[i];
        int in_use = ref->marking == HEVC_MARKED_SHORT_TERM && ref->state != HEVC_REF_STALE;

        /* This adds nothing if the RPS has the entry already. */
        if (in_use && ref->new_poc > poc && ref->poc != pic->tracked.poc)
            added |= ff_hevc_add_short_term(&plan->st, ref->new_poc - poc, 0);
    }
    plan->new_st |= added;
    return added;
}

/* Find an entry's first place in the final lists. Returns list * HEVC_MAX_REFS + index, or -1. */
static int find_in_lists(const HEVCSlice *slice, int id)
{
    for (int l = 0; l < 2; l++) {
        uint8_t ids[HEVC_MAX_REFS];

        ff_hevc_mend_final_list(ids, slice, l);
        for (int i = 0; i < slice->lists.nb_active[l]; i++)
            if (ids[i] == id)
                return l * HEVC_MAX_REFS + i;
    }
    return -1;
}

/* 7.4.7.1: all slices name the same collocated picture */
static int is_in_all_slices(const HEVCPicture *pic, int id)
{
    for (int i = 0; i < pic->nb_slices; i++)
        if (pic->slices[i].lists.nb_active[0] && find_in_lists(&pic->slices[i], id) < 0)
            return 0;
    return 1;
}

static int is_stand_in(const HEVCMendRefs *refs, const HEVCMendView *view, int id)
{
    return !(view->gone >> id & 1) && refs->ref[view->ref[id]].stands_in;
}

void ff_hevc_mend_plan_motion(HEVCMendPlan *plan, const HEVCMendRefs *refs, const HEVCPicture *pic,
                              const HEVCMendView *view)
{
    const HEVCSlice *head = ff_hevc_mend_inter_slice(pic);
    int64_t best          = INT64_MAX;
    int old;

    if (!head || !head->temporal_mvp)
        return;
    old = ff_hevc_mend_collocated(head);
    if (old >= HEVC_NB_ENTRY_IDS || view->gone >> old & 1)
        return;
    /* 8.5.3.2.9: its encoder had no temporal candidate, and any would displace later ones */
    plan->drops_motion = refs->ref[view->ref[old]].was_intra;
    if (plan->drops_motion || old >= HEVC_FIRST_LONG_TERM || !is_stand_in(refs, view, old))
        return;

    for (int id = 0; id < head->st.nb; id++) {
        int64_t distance = FFABS(head->st.delta[id] - head->st.delta[old]);
        int has_motion   = !(view->harmed >> id & 1) && !is_stand_in(refs, view, id);

        if (has_motion && distance < best && is_in_all_slices(pic, id)) {
            best                 = distance;
            plan->collocated     = id;
            plan->new_collocated = 1;
        }
    }
}

static void put_collocated(HEVCRewrite *rw, int place)
{
    int list = place / HEVC_MAX_REFS;

    if (place < 0)
        return;
    ff_hevc_rewrite_section(rw, HEVC_SECTION_COLLOCATED);
    hevc_put_u(&rw->bits, rw->slice->slice_type == HEVC_SLICE_B, !list);
    if (rw->slice->lists.nb_active[list] > 1)
        hevc_put_ue(&rw->bits, place % HEVC_MAX_REFS);
}

/* Write the list modification that keeps the final lists the same once entries are removed. */
static void put_lists(HEVCBits *w, const HEVCSlice *slice, uint64_t removed)
{
    HEVCRefLists lists = slice->lists;

    for (int l = 0; l < 2 && lists.nb_active[l]; l++) {
        uint8_t ids[HEVC_NB_ENTRY_IDS + 2], new_index[HEVC_NB_ENTRY_IDS + 2] = { 0 };

        ff_hevc_mend_initial_list(ids, slice, l);
        lists.nb_pictures = 0;
        for (int i = 0; i < slice->lists.nb_pictures; i++) {
            int is_removed = ids[i] < HEVC_NB_ENTRY_IDS && removed >> ids[i] & 1;

            new_index[i]       = lists.nb_pictures;
            lists.nb_pictures += !is_removed;
        }
        for (int i = 0; i < lists.nb_active[l]; i++)
            lists.entry[l][i] = new_index[ff_hevc_list_entry(slice, l, i)];
    }
    if (lists.nb_pictures > 1)
        ff_hevc_put_lists(w, &lists);
}

int ff_hevc_mend_new_type(const HEVCMendPlan *plan, int type)
{
    int is_reference = hevc_is_sub_layer_reference(type);

    if (plan->to_bla && type == HEVC_NAL_CRA_NUT)
        return HEVC_NAL_BLA_W_RADL;
    if (plan->to_trailing && hevc_is_leading(type))
        return is_reference ? HEVC_NAL_TRAIL_R : HEVC_NAL_TRAIL_N;
    if (plan->to_radl && hevc_is_rasl(type))
        return is_reference ? HEVC_NAL_RADL_R : HEVC_NAL_RADL_N;
    return type;
}

int ff_hevc_mend_discards_prior(const uint8_t *unit, int new_type)
{
    /* The pictures ahead of a join are still to be shown. */
    return unit[0] >> 1 == new_type && unit[2] & NO_OUTPUT_OF_PRIOR_PICS;
}

/* Change the first three bytes of a slice. Returns whether they differ. */
static int change_type(uint8_t *unit, const HEVCMendPlan *plan)
{
    int type     = unit[0] >> 1;
    int new_type = ff_hevc_mend_new_type(plan, type);

    if (new_type == type)
        return 0;
    if (hevc_is_irap(new_type) && !ff_hevc_mend_discards_prior(unit, new_type))
        unit[2] &= ~NO_OUTPUT_OF_PRIOR_PICS;
    unit[0] = new_type << 1 | (unit[0] & 1); // the last bit belongs to nuh_layer_id
    return 1;
}

static int retype_slice(HEVCPictureReader *reader, const HEVCMendPlan *plan, const HEVCNal *nal)
{
    uint8_t start[HEVC_NAL_HEADER_SIZE + 1];

    if (nal->size < sizeof(start))
        return 0;
    memcpy(start, nal->data, sizeof(start));
    if (!change_type(start, plan))
        return 0;
    return ff_hevc_splice_overwrite(&reader->editor->splicer, nal, start, sizeof(start));
}

void ff_hevc_mend_put_refs(HEVCRewrite *rw, const HEVCMendPlan *plan)
{
    const HEVCSPS *sps = rw->slice->sps;

    if (plan->new_lsb && hevc_section_bits(rw->slice, HEVC_SECTION_POC_LSB)) {
        ff_hevc_rewrite_section(rw, HEVC_SECTION_POC_LSB);
        hevc_put_u(&rw->bits, sps->log2_max_poc_lsb, plan->poc_lsb);
    }
    if (plan->new_st) {
        HEVCShortTermTable table;

        ff_hevc_import_short_term_table(&table, sps);
        ff_hevc_rewrite_section(rw, HEVC_SECTION_SHORT_TERM);
        ff_hevc_put_short_term(&rw->bits, &plan->st, &table, 1);
    }
    if (plan->new_lt) {
        HEVCLongTermTable table = hevc_long_term_table(sps);

        ff_hevc_rewrite_section(rw, HEVC_SECTION_LONG_TERM);
        ff_hevc_put_long_term(&rw->bits, &plan->lt.set, &table);
    }
    if (plan->drops_motion && rw->slice->temporal_mvp) {
        int flag = rw->slice->section[HEVC_SECTION_LONG_TERM].end;

        hevc_put_range(&rw->bits, rw->source, rw->pos, flag);
        hevc_put_u(&rw->bits, 1, 0);
        rw->pos = flag + 1;
    }
}

void ff_hevc_mend_put_lists(HEVCRewrite *rw, const HEVCMendPlan *plan)
{
    const HEVCSlice *slice = rw->slice;

    if (plan->removed && hevc_section_bits(slice, HEVC_SECTION_LISTS)) {
        ff_hevc_rewrite_section(rw, HEVC_SECTION_LISTS);
        put_lists(&rw->bits, slice, plan->removed);
    }
    if (plan->drops_motion && hevc_section_bits(slice, HEVC_SECTION_COLLOCATED))
        ff_hevc_rewrite_section(rw, HEVC_SECTION_COLLOCATED);
    if (plan->new_collocated && hevc_section_bits(slice, HEVC_SECTION_COLLOCATED))
        put_collocated(rw, find_in_lists(slice, plan->collocated));
}

static int rewrite_slice(HEVCPictureReader *reader, const HEVCMendPlan *plan,
                         const HEVCSlice *slice)
{
    HEVCRewrite rw;
    int ret = ff_hevc_rewrite_start(&reader->parser, &rw, slice);

    if (ret < 0)
        return ret;
    ff_hevc_mend_put_refs(&rw, plan);
    ff_hevc_mend_put_lists(&rw, plan);

    ret = ff_hevc_rewrite_finish(&rw);
    if (ret < 0)
        return ret;
    change_type(rw.result, plan);
    return ff_hevc_splice_replace(&reader->editor->splicer, &slice->nal, slice->raw_size,
                                  rw.result, ret);
}

int ff_hevc_mend_rewrite(HEVCPictureReader *reader, const HEVCMendPlan *plan,
                         const HEVCPicture *pic)
{
    int new_header = hevc_mend_plans_header(plan);
    int mark       = reader->editor->splicer.nb_edits;
    int ret        = 0;

    /* Only slices in a later packet can bring this about. */
    if (plan->removed && plan->removed & ff_hevc_mend_listed(pic))
        return AVERROR(ERANGE);

    for (int i = 0; ret >= 0 && i < pic->nb_slices; i++) {
        const HEVCSlice *slice = &pic->slices[i];

        if (new_header && hevc_carries_rps(slice))
            ret = rewrite_slice(reader, plan, slice);
        else
            ret = retype_slice(reader, plan, &slice->nal);
    }

    /* All slices or none, as they must carry the same RPS (7.4.7.1). */
    if (ret < 0)
        reader->editor->splicer.nb_edits = mark;
    return ret;
}
