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
    nb = add_short_term(ids, 0, &slice->st, list) + (list ? 0 : slice->inter_layer);
    nb = add_short_term(ids, nb, &slice->st, !list);
    for (int i = 0; i < slice->lt.nb; i++)
        if (slice->lt.entry[i].used)
            ids[nb++] = HEVC_FIRST_LONG_TERM + i;
}

uint64_t ff_hevc_mend_listed(const HEVCPicture *pic)
{
    uint64_t listed = 0;

    for (const HEVCSlice *slice = pic->slices; slice < pic->slices + pic->nb_slices; slice++)
        for (int l = 0; l < 2 && hevc_carries_rps(slice) && slice->lists.nb_active[l]; l++) {
            uint8_t ids[HEVC_NB_ENTRY_IDS + 2];

            ff_hevc_mend_initial_list(ids, slice, l);
            for (int i = 0; i < slice->lists.nb_active[l]; i++) {
                int id = ids[ff_hevc_list_entry(slice, l, i)];

                listed |= id < HEVC_NB_ENTRY_IDS ? 1ULL << id : 0;
            }
        }
    return listed;
}

static int find_ref(const HEVCMendRefs *refs, int64_t poc)
{
    for (int i = 0; i < refs->nb; i++)
        if (refs->ref[i].poc == poc && refs->ref[i].state != HEVC_REF_STALE)
            return i;
    return -1;
}

static void look_at_entry(HEVCMendView *view, const HEVCMendRefs *refs, int id, int64_t poc, int absent)
{
    /* The input may have released a picture that the output still has. */
    int found    = find_ref(refs, poc);
    uint64_t bit = 1ULL << id;

    if (found >= 0 && absent && id >= HEVC_FIRST_LONG_TERM && !refs->ref[found].stands_in)
        found = -1;
    /* Motion vectors are scaled by short-term distances, which therefore have to stay. */
    if (found >= 0 && id < HEVC_FIRST_LONG_TERM && refs->ref[found].new_poc != poc + view->offset)
        found = -1;

    view->poc[id]  = poc;
    view->ref[id]  = found;
    view->entries |= bit;
    view->revived |= found >= 0 && refs->ref[found].marking == HEVC_MARKED_UNUSED ? bit : 0;
    view->concealed |= found >= 0 && refs->ref[found].state == HEVC_REF_CONCEALED ? bit : 0;
    if (found >= 0 && refs->ref[found].state < HEVC_REF_DAMAGED)
        return;
    view->harmed |= bit;
    view->gone   |= found < 0 ? bit : 0;
    view->absent |= absent && found < 0 ? bit : 0;
}

void ff_hevc_mend_look(HEVCMendView *view, const HEVCMendRefs *refs, const HEVCPicture *pic,
                       int64_t offset)
{
    const HEVCTrackedPicture *tracked = &pic->tracked;

    view->offset  = offset;
    view->entries = view->gone = view->absent = view->harmed = view->concealed = view->revived = 0;
    for (int i = 0; i < pic->head->st.nb; i++)
        look_at_entry(view, refs, i, tracked->poc + pic->head->st.delta[i], tracked->st_unseen >> i & 1);
    for (int i = 0; i < pic->head->lt.nb; i++)
        look_at_entry(view, refs, HEVC_FIRST_LONG_TERM + i, tracked->lt[i].poc,
                      tracked->lt[i].presence >= HEVC_PICTURE_UNSURE);
    view->listed = view->harmed || view->concealed ? ff_hevc_mend_listed(pic) : 0;
}

/* 8.3.1: the highest POC that the next picture can have */
static int64_t reach_of(const HEVCMendRefs *refs, const HEVCSPS *sps)
{
    return refs->prev_tid0 + (1 << sps->log2_max_poc_lsb) / 2;
}

int ff_hevc_mend_run_on(const HEVCMendRefs *refs, const HEVCPicture *pic, int64_t *offset)
{
    const HEVCShortTermSet *st = &pic->head->st;
    int64_t reach              = reach_of(refs, pic->head->sps);
    int64_t poc                = refs->highest + 1;

    if (!refs->started)
        return 1;
    /* Leading pictures that stay lie above all pictures of its set (7.4.2.2), and need that room. */
    if (hevc_max_reorder(pic->head->sps))
        poc = st->nb_negative ? refs->highest - st->delta[0] : FFMAX(poc, reach - 1);
    if (poc > reach)
        return 0;
    *offset = poc - pic->tracked.poc;
    return 1;
}

int ff_hevc_mend_place(const HEVCMendRefs *refs, const HEVCPicture *pic, int64_t *offset)
{
    const HEVCSPS *sps = pic->head->sps;
    int reorders       = hevc_max_reorder(sps);
    int64_t reach      = reach_of(refs, sps);
    int64_t poc        = pic->tracked.poc + *offset;

    if (!refs->started || (ff_hevc_derive_poc(sps, refs->prev_tid0, hevc_lsb_of(sps, poc)) == poc &&
                           (poc > refs->highest || (reorders && !refs->unplaced))))
        return 1;

    /* Pictures that follow it may precede it in output order, and need room. */
    poc      = FFMAX(refs->highest + 1, reorders ? reach - 1 : refs->prev_tid0);
    *offset  = poc - pic->tracked.poc;
    return poc <= reach;
}

/* FFmpeg 7.1 to 9.0 take a BLA picture with the POC of a reference for a duplicate.
 * After a seek they have other MSBs than we do, so only the LSB counts. */
int ff_hevc_mend_lsb_is_taken(const HEVCMendRefs *refs, const HEVCPicture *pic, int64_t poc,
                              int64_t old_offset)
{
    const HEVCMarking *before = &pic->tracked.before;

    /* A new SPS ends the references in FFmpeg too. */
    if (!refs->started || pic->tracked.new_sps)
        return 0;
    for (int i = 0; i < refs->nb; i++)
        if (refs->ref[i].marking && !hevc_lsb_of(pic->head->sps, refs->ref[i].new_poc - poc))
            return 1;
    for (int i = 0; i < before->nb; i++)
        if (!hevc_lsb_of(pic->head->sps, before->picture[i].poc + old_offset - poc))
            return 1;
    return 0;
}

int ff_hevc_mend_free_offset(const HEVCMendRefs *refs, const HEVCPicture *pic, int64_t old_offset)
{
    const HEVCSPS *sps = pic->head->sps;

    /* HM crashes on a POC below that of a CRA picture that starts the stream. */
    for (int lowest = refs->first_lsb; lowest >= 0; lowest = lowest ? 0 : -1)
        for (int offset = 0; offset < 1 << sps->log2_max_poc_lsb; offset++) {
            int64_t poc = pic->tracked.poc + offset;

            if (hevc_lsb_of(sps, poc) >= lowest && !ff_hevc_mend_lsb_is_taken(refs, pic, poc, old_offset))
                return offset;
        }
    return 0;
}

void ff_hevc_mend_forget(HEVCMendRefs *refs)
{
    for (int i = 0; i < refs->nb; i++)
        refs->ref[i].state = HEVC_REF_STALE;
    refs->unplaced = 1;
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

void ff_hevc_mend_keep(HEVCMendRefs *refs, const HEVCPicture *pic, const HEVCMendView *view,
                       enum HEVCRefState state, int late)
{
    uint8_t marking[HEVC_MAX_MARKED_PICTURES] = { HEVC_MARKED_UNUSED };
    int64_t poc = pic->tracked.poc + view->offset;
    int nb      = 0;
    /* C.5.2.2: in a full DPB they are output at once, and are gone. */
    int room    = hevc_dpb_size(pic->head->sps) - av_popcount64(view->entries) - 1;

    for (uint64_t left = view->entries & ~view->gone; left; left &= left - 1) {
        int id = ff_ctzll(left);

        marking[view->ref[id]] = id < HEVC_FIRST_LONG_TERM ? HEVC_MARKED_SHORT_TERM : HEVC_MARKED_LONG_TERM;
    }
    for (int i = 0; i < refs->nb; i++) {
        /* A picture that arrives late releases those that overtook it, but they wait for output. */
        int waits = refs->ref[i].new_poc > poc && refs->ref[i].state != HEVC_REF_STALE &&
                    refs->ref[i].marking != HEVC_MARKED_LONG_TERM && (room > 0 || late) &&
                    nb + av_popcount64(view->entries) < HEVC_NB_ENTRY_IDS;

        if (!(marking[i] || waits) || refs->ref[i].poc == pic->tracked.poc)
            continue;
        room         -= !marking[i];
        refs->ref[nb] = refs->ref[i];
        if (marking[i] || !late)
            refs->ref[nb].marking = marking[i];
        nb++;
    }
    refs->ref[nb] = (HEVCMendRef) {
        pic->tracked.poc, poc, HEVC_MARKED_SHORT_TERM, state, pic->head->nal.temporal_id,
        .may_be_copied = state != HEVC_REF_DAMAGED && (pic->head->nal.type & 1 || hevc_is_irap(pic->head->nal.type)),
    };
    refs->nb = nb + 1;

    if (!refs->started)
        refs->first_lsb = pic->head->poc_lsb;
    if (!refs->started || refs->unplaced)
        refs->highest = refs->prev_tid0 = poc;
    if (!refs->started || refs->unplaced || hevc_is_irap(pic->head->nal.type))
        refs->irap_poc = hevc_is_irap(pic->head->nal.type) && pic->head->output ? poc : INT64_MIN;
    refs->highest  = FFMAX(refs->highest, poc);
    refs->started  = 1;
    refs->unplaced = 0;
    if (ff_hevc_is_tid0_picture(&pic->head->nal)) {
        refs->prev_tid0 = poc;
        refs->gap       = 0;
    }
}

void ff_hevc_mend_drop(HEVCMendRefs *refs, const HEVCPicture *pic)
{
    int found = pic->head ? find_ref(refs, pic->tracked.poc) : -1;

    /* A picture that comes after its stand-in leaves that one in its place. */
    if (found >= 0 && !refs->ref[found].stands_in)
        refs->ref[found].state = HEVC_REF_STALE;
    refs->gap |= !hevc_is_rasl(pic->slices[0].nal.type);
}
