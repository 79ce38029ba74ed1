/*
 * The reference pictures that the output of hevc_mend has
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

#include "refs.h"

/* Append RefPicSetStCurrBefore or RefPicSetStCurrAfter. Returns the new count. */
static int add_short_term(uint8_t *ids, int nb, const HEVCShortTermSet *st, int after)
{
    for (int i = 0; i < st->nb; i++)
        if (st->used >> i & 1 && (i >= st->nb_negative) == after)
            ids[nb++] = i;
    return nb;
}

void ff_hevc_mend_initial_list(uint8_t *ids, const HEVCSlice *slice, int list)
{
    int nb;

    memset(ids, HEVC_NB_ENTRY_IDS, slice->lists.nb_pictures);
    nb = add_short_term(ids, 0, &slice->st, list);
    /* The base layer's picture comes next in list 0, and last in list 1. */
    if (!list)
        nb += slice->inter_layer;
    nb = add_short_term(ids, nb, &slice->st, !list);
    for (int i = 0; i < slice->lt.nb; i++)
        if (slice->lt.entry[i].used)
            ids[nb++] = HEVC_FIRST_LONG_TERM + i;
}

void ff_hevc_mend_final_list(uint8_t *ids, const HEVCSlice *slice, int list)
{
    uint8_t initial[HEVC_NB_ENTRY_IDS + 2];

    if (!slice->lists.nb_active[list])
        return;
    ff_hevc_mend_initial_list(initial, slice, list);
    for (int i = 0; i < slice->lists.nb_active[list]; i++)
        ids[i] = initial[ff_hevc_list_entry(slice, list, i)];
}

int ff_hevc_mend_collocated(const HEVCSlice *slice)
{
    uint8_t ids[HEVC_MAX_REFS] = { 0 };

    ff_hevc_mend_final_list(ids, slice, slice->collocated_list);
    return ids[slice->collocated_idx];
}

static uint64_t listed_by(const HEVCSlice *slice)
{
    uint64_t listed = 0;

    for (int l = 0; l < 2; l++) {
        uint8_t ids[HEVC_MAX_REFS];

        ff_hevc_mend_final_list(ids, slice, l);
        for (int i = 0; i < slice->lists.nb_active[l]; i++)
            if (ids[i] < HEVC_NB_ENTRY_IDS)
                listed |= 1ULL << ids[i];
    }
    return listed;
}

uint64_t ff_hevc_mend_listed(const HEVCPicture *pic)
{
    uint64_t listed = 0;

    for (int i = 0; i < pic->nb_slices; i++)
        if (hevc_carries_rps(&pic->slices[i]))
            listed |= listed_by(&pic->slices[i]);
    return listed;
}

const HEVCSlice *ff_hevc_mend_inter_slice(const HEVCPicture *pic)
{
    for (int i = 0; i < pic->nb_slices; i++)
        if (hevc_carries_rps(&pic->slices[i]) && pic->slices[i].slice_type != HEVC_SLICE_I)
            return &pic->slices[i];
    return NULL;
}

static int find_ref(const HEVCMendRefs *refs, int64_t poc)
{
    for (int i = 0; i < refs->nb; i++)
        if (refs->ref[i].poc == poc && refs->ref[i].state != HEVC_REF_STALE)
            return i;
    return -1;
}

/* Whether a picture with the entry's input POC can serve it. */
static int serves_entry(const HEVCMendRef *ref, int id, int64_t offset, int absent)
{
    /* Motion vectors are scaled by short-term distances, which therefore have to stay. */
    if (id < HEVC_FIRST_LONG_TERM)
        return ref->new_poc == ref->poc + offset;
    /* The input may have released a picture that the output still has. */
    return !absent || ref->stands_in;
}

static void look_at_entry(HEVCMendView *view, const HEVCMendRefs *refs, int id, int64_t poc,
                          int absent)
{
    int found    = find_ref(refs, poc);
    uint64_t bit = 1ULL << id;

    view->poc[id]  = poc;
    view->entries |= bit;
    if (found < 0 || !serves_entry(&refs->ref[found], id, view->offset, absent)) {
        view->gone   |= bit;
        view->harmed |= bit;
        if (absent)
            view->absent |= bit;
        return;
    }

    view->ref[id] = found;
    if (refs->ref[found].marking == HEVC_MARKED_UNUSED)
        view->revived |= bit;
    if (refs->ref[found].state == HEVC_REF_CONCEALED)
        view->concealed |= bit;
    if (refs->ref[found].state == HEVC_REF_DAMAGED)
        view->harmed |= bit;
}

void ff_hevc_mend_look(HEVCMendView *view, const HEVCMendRefs *refs, const HEVCPicture *pic,
                       int64_t offset)
{
    const HEVCTrackedPicture *tracked = &pic->tracked;

    view->offset  = offset;
    view->entries = view->gone = view->absent = view->harmed = view->concealed = view->revived = 0;
    for (int i = 0; i < pic->head->st.nb; i++)
        look_at_entry(view, refs, i, tracked->poc + pic->head->st.delta[i],
                      tracked->st_unseen >> i & 1);
    for (int i = 0; i < pic->head->lt.nb; i++)
        look_at_entry(view, refs, HEVC_FIRST_LONG_TERM + i, tracked->lt[i].poc,
                      tracked->lt[i].presence >= HEVC_PICTURE_UNSURE);
    view->listed = view->harmed || view->concealed ? ff_hevc_mend_listed(pic) : 0;
}

int ff_hevc_mend_holds_poc(const HEVCMendRefs *refs, int64_t new_poc)
{
    for (const HEVCMendRef *ref = refs->ref; ref < refs->ref + refs->nb; ref++) {
        int is_held = ref->marking != HEVC_MARKED_UNUSED && ref->state != HEVC_REF_STALE;

        if (is_held && !ref->stands_in && ref->new_poc == new_poc)
            return 1;
    }
    return 0;
}

void ff_hevc_mend_forget(HEVCMendRefs *refs)
{
    for (int i = 0; i < refs->nb; i++)
        refs->ref[i].state = HEVC_REF_STALE;
    refs->unplaced          = 1;
    refs->has_dropped_intra = 0;
}

void ff_hevc_mend_spoil(HEVCMendRefs *refs, int64_t poc)
{
    int found = find_ref(refs, poc);

    if (found >= 0) {
        refs->ref[found].state         = HEVC_REF_DAMAGED;
        refs->ref[found].may_be_copied = 0;
    }
}

void ff_hevc_mend_heal(HEVCMendRefs *refs)
{
    for (int i = 0; i < refs->nb; i++)
        if (refs->ref[i].state != HEVC_REF_STALE)
            refs->ref[i].state = HEVC_REF_INTACT;
}

/* Whether a reference has overtaken the picture with new_poc. It then waits for output, even if
 * that picture releases it. */
static int waits_for_output(const HEVCMendRef *ref, int64_t new_poc)
{
    return ref->new_poc > new_poc && ref->state != HEVC_REF_STALE &&
           ref->marking != HEVC_MARKED_LONG_TERM;
}

/* 8.3.2. The RPS of a late picture has been given those that wait, so they keep their marking. */
static void apply_rps(HEVCMendRefs *refs, const HEVCPicture *pic, const HEVCMendView *view,
                      int late)
{
    uint8_t marking[HEVC_MAX_MARKED_PICTURES] = { HEVC_MARKED_UNUSED };
    int nb_entries = av_popcount64(view->entries);
    /* C.5.2.2: in a full DPB, those that wait are output at once, and are gone. */
    int dpb_room   = hevc_dpb_size(pic->head->sps) - nb_entries - 1;
    int nb         = 0;

    for (uint64_t left = view->entries & ~view->gone; left; left &= left - 1) {
        int id        = ff_ctzll(left);
        int long_term = id >= HEVC_FIRST_LONG_TERM;

        marking[view->ref[id]] = long_term ? HEVC_MARKED_LONG_TERM : HEVC_MARKED_SHORT_TERM;
    }
    for (int i = 0; i < refs->nb; i++) {
        HEVCMendRef ref = refs->ref[i];
        int named       = marking[i] != HEVC_MARKED_UNUSED;
        int has_room    = (dpb_room > 0 || late) && nb + nb_entries < HEVC_NB_ENTRY_IDS;
        int waits       = has_room && waits_for_output(&ref, pic->tracked.poc + view->offset);
        int replaced    = ref.poc == pic->tracked.poc;

        if (replaced || !(named || waits))
            continue;
        if (named || !late)
            ref.marking = marking[i];
        dpb_room       -= !named;
        refs->ref[nb++] = ref;
    }
    refs->nb = nb;
}

static void follow_pocs(HEVCMendRefs *refs, const HEVCSlice *head, int64_t new_poc)
{
    int opens = !refs->started || refs->unplaced;
    int irap  = hevc_is_irap(head->nal.type);

    if (!refs->started)
        refs->first_lsb = head->poc_lsb;
    if (opens)
        refs->highest = refs->prev_tid0 = new_poc;
    if (opens || irap)
        refs->irap_poc = irap && head->output ? new_poc : INT64_MIN;
    if (ff_hevc_is_tid0_picture(&head->nal)) {
        refs->prev_tid0 = new_poc;
        refs->gap       = 0;
    }
    refs->highest  = FFMAX(refs->highest, new_poc);
    refs->started  = 1;
    refs->unplaced = 0;
}

void ff_hevc_mend_keep(HEVCMendRefs *refs, const HEVCPicture *pic, const HEVCMendView *view,
                       enum HEVCRefState state, int late)
{
    const HEVCNal *nal = &pic->head->nal;
    int64_t new_poc    = pic->tracked.poc + view->offset;

    apply_rps(refs, pic, view, late);
    refs->ref[refs->nb++] = (HEVCMendRef) {
        .poc           = pic->tracked.poc,
        .new_poc       = new_poc,
        .marking       = HEVC_MARKED_SHORT_TERM,
        .state         = state,
        .temporal_id   = nal->temporal_id,
        .may_be_copied = state != HEVC_REF_DAMAGED && hevc_is_sub_layer_reference(nal->type),
    };
    follow_pocs(refs, pic->head, new_poc);
}

void ff_hevc_mend_drop(HEVCMendRefs *refs, const HEVCPicture *pic)
{
    int found = pic->head ? find_ref(refs, pic->tracked.poc) : -1;

    /* A picture that comes after its stand-in leaves that one in its place. */
    if (found >= 0 && !refs->ref[found].stands_in)
        refs->ref[found].state = HEVC_REF_STALE;
    if (pic->head && !ff_hevc_mend_inter_slice(pic)) {
        refs->has_dropped_intra = 1;
        refs->dropped_intra     = pic->tracked.poc;
    }
    /* 8.3.1: no POC is derived from that of a RASL picture */
    refs->gap |= !hevc_is_rasl(pic->slices[0].nal.type);
}
