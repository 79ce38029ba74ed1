/*
 * POC and reference marking of one HEVC layer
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

#include "ref_tracker.h"

int64_t ff_hevc_derive_poc(const HEVCSPS *sps, int64_t prev_tid0, int poc_lsb)
{
    int prev_lsb = hevc_lsb_of(sps, prev_tid0);

    return prev_tid0 - prev_lsb + ff_hevc_compute_poc(sps, prev_lsb, poc_lsb, HEVC_NAL_TRAIL_R);
}

int ff_hevc_is_tid0_picture(const HEVCNal *nal)
{
    return !nal->temporal_id &&
           (hevc_is_irap(nal->type) || (hevc_is_trailing(nal->type) && nal->type & 1));
}

static int find_picture(const HEVCMarking *m, int64_t poc)
{
    for (int i = 0; i < m->nb; i++)
        if (m->picture[i].poc == poc)
            return i;
    return -1;
}

static void mark(HEVCMarking *m, int64_t poc, int long_term, enum HEVCPresence presence)
{
    int i = find_picture(m, poc);

    if (i < 0)
        i = m->nb++;
    m->picture[i]  = (HEVCMarkedPicture) { poc, long_term };
    m->presence[i] = presence;
}

static void copy_marking(HEVCMarking *dst, const HEVCMarking *src)
{
    dst->nb = src->nb;
    for (int i = 0; i < src->nb; i++) {
        dst->picture[i]  = src->picture[i];
        dst->presence[i] = src->presence[i];
    }
}

static void append_marked(HEVCPocList *list, const HEVCMarking *m)
{
    for (int i = 0; i < m->nb; i++)
        list->poc[list->nb++] = m->picture[i].poc;
}

/* Judge whether decoders have the picture with this POC, which is not marked as a reference. */
static enum HEVCPresence presence_of_unmarked(const HEVCRefTracker *t, int64_t poc)
{
    for (int i = 0; i < t->lingering.nb; i++)
        if (t->lingering.poc[i] == poc)
            return HEVC_PICTURE_UNSURE;
    return t->unread ? HEVC_PICTURE_UNSURE : HEVC_PICTURE_ABSENT;
}

static int prev_poc_vals_differ(const HEVCRefTracker *t, const HEVCSPS *sps, int lsb)
{
    int found     = t->since_tid0[lsb >> 3] >> (lsb & 7) & 1;
    int64_t value = found ? ff_hevc_derive_poc(sps, t->prev_tid0, lsb) : 0;

    for (int i = 0; i < t->tid0_pocs.nb; i++) {
        if (hevc_lsb_of(sps, t->tid0_pocs.poc[i]) != lsb)
            continue;
        if (found && value != t->tid0_pocs.poc[i])
            return 1;
        found = 1;
        value = t->tid0_pocs.poc[i];
    }
    return 0;
}

static int other_picture_lingers(const HEVCRefTracker *t, const HEVCSPS *sps, int64_t poc)
{
    for (int i = 0; i < t->lingering.nb; i++)
        if (t->lingering.poc[i] != poc && !hevc_lsb_of(sps, t->lingering.poc[i] - poc))
            return 1;
    return 0;
}

/* 8-5: the POC of a long-term entry, or only its LSB */
static int64_t coded_poc(const HEVCSlice *slice, int64_t poc, int i)
{
    const HEVCLongTermEntry *entry = &slice->lt.entry[i];

    if (!entry->msb_present)
        return entry->lsb;
    return entry->lsb + poc - slice->poc_lsb -
           ((int64_t)entry->cycle << slice->sps->log2_max_poc_lsb);
}

void ff_hevc_list_long_term(const HEVCSlice *slice, int64_t poc, HEVCLongTermMatch *match)
{
    for (int i = 0; i < slice->lt.nb; i++) {
        match[i].msb_present = slice->lt.entry[i].msb_present;
        match[i].poc         = coded_poc(slice, poc, i);
    }
}

static void match_long_term(const HEVCRefTracker *t, const HEVCSlice *slice, int64_t poc,
                            HEVCLongTermMatch *match)
{
    ff_hevc_list_long_term(slice, poc, match);
    ff_hevc_resolve_long_term(match, slice->lt.nb, t->marking.picture, t->marking.nb,
                              slice->st.delta, slice->st.nb, poc, slice->sps->log2_max_poc_lsb);
}

static void resolve_long_term(const HEVCRefTracker *t, HEVCTrackedPicture *pic,
                              const HEVCSlice *slice)
{
    HEVCLongTermMatch match[HEVC_MAX_SET_ENTRIES];

    match_long_term(t, slice, pic->poc, match);
    if (!hevc_is_irap(slice->nal.type))
        copy_marking(&pic->before, &t->marking);

    for (int i = 0; i < slice->lt.nb; i++) {
        HEVCTrackedEntry *entry = &pic->lt[i];
        int found = match[i].picture;

        *entry = (HEVCTrackedEntry) { .nb_candidates = match[i].nb_candidates };
        if (found >= 0) {
            entry->poc           = t->marking.picture[found].poc;
            entry->was_long_term = t->marking.picture[found].long_term;
            entry->presence      = t->marking.presence[found];
        } else {
            entry->poc      = match[i].poc + (match[i].msb_present ? 0 : HEVC_UNKNOWN_MSB);
            entry->presence = presence_of_unmarked(t, entry->poc);
        }
        if (!match[i].msb_present) {
            entry->prev_poc_vals_differ = prev_poc_vals_differ(t, slice->sps, match[i].poc);
            entry->lingering            = other_picture_lingers(t, slice->sps, entry->poc);
        }
    }
}

int ff_hevc_tracker_accepts(const HEVCRefTracker *t, const HEVCSlice *slice)
{
    int64_t poc = ff_hevc_derive_poc(slice->sps, t->prev_tid0, slice->poc_lsb);
    HEVCLongTermMatch match[HEVC_MAX_SET_ENTRIES];

    if (!t->started || hevc_is_irap(slice->nal.type))
        return 1;
    if (find_picture(&t->marking, poc) >= 0)
        return 0;

    for (int i = 0; i < slice->st.nb; i++)
        if (find_picture(&t->marking, poc + slice->st.delta[i]) < 0)
            return 0;
    match_long_term(t, slice, poc, match);
    for (int i = 0; i < slice->lt.nb; i++)
        if (match[i].picture < 0)
            return 0;
    return 1;
}

static void apply_rps(HEVCRefTracker *t, HEVCTrackedPicture *pic, const HEVCSlice *slice)
{
    HEVCMarking next;

    next.nb = 0;
    for (int i = 0; i < slice->st.nb; i++) {
        int64_t poc = pic->poc + slice->st.delta[i];
        int found   = find_picture(&t->marking, poc);
        enum HEVCPresence presence = found >= 0 ? t->marking.presence[found]
                                                : presence_of_unmarked(t, poc);

        pic->st_absent |= (uint32_t)(presence == HEVC_PICTURE_ABSENT) << i;
        pic->st_unseen |= (uint32_t)(presence >= HEVC_PICTURE_UNSURE) << i;
        mark(&next, poc, 0, presence);
    }
    for (int i = 0; i < slice->lt.nb; i++)
        mark(&next, pic->lt[i].poc, 1, pic->lt[i].presence);

    mark(&next, pic->poc, 0, t->anchored ? HEVC_PICTURE_SEEN : HEVC_PICTURE_UNANCHORED);
    copy_marking(&t->marking, &next);
}

/* C.5.2 with the reorder limit alone, as the other limits only hasten output.
 * A picture lingers one step past its output, as some decoders free it late. */
static void model_output(HEVCRefTracker *t, const HEVCSlice *slice, int64_t poc)
{
    HEVCPocList *waiting = &t->waiting;

    /* A backlog from an earlier sequence keeps FFmpeg 5.1 as far behind. */
    t->max_reorder = av_clip(hevc_max_reorder(slice->sps), t->max_reorder, HEVC_MAX_DPB_SIZE - 1);

    if (slice->output)
        waiting->poc[waiting->nb++] = poc;
    t->lingering.nb = waiting->nb;
    for (int i = 0; i < waiting->nb; i++)
        t->lingering.poc[i] = waiting->poc[i];

    if (waiting->nb > t->max_reorder) {
        int first = 0;

        for (int i = 1; i < waiting->nb; i++)
            if (waiting->poc[i] < waiting->poc[first])
                first = i;
        waiting->poc[first] = waiting->poc[--waiting->nb];
    }
}

static void forget_prev_poc_vals(HEVCRefTracker *t)
{
    memset(t->since_tid0, 0, t->since_tid0_size);
    t->since_tid0_size = t->tid0_pocs.nb = 0;
}

static void add_prev_poc_val(HEVCRefTracker *t, int lsb)
{
    t->since_tid0[lsb >> 3] |= 1 << (lsb & 7);
    t->since_tid0_size       = FFMAX(t->since_tid0_size, (lsb >> 3) + 1);
}

static void start_sequence(HEVCRefTracker *t, const HEVCSlice *slice, uint64_t sps_serial)
{
    t->started    = 1;
    t->anchored   = t->unread = 0;
    t->marking.nb = t->waiting.nb = t->lingering.nb = 0;
    t->sps_serial = sps_serial;
    t->prev_tid0  = slice->poc_lsb;
    forget_prev_poc_vals(t);
}

/* Take the POCs of the marked pictures as unsure: after an outage, decoders disagree about them. */
static void unanchor_marked(HEVCMarking *m)
{
    for (int i = 0; i < m->nb; i++)
        m->presence[i] = FFMAX(m->presence[i], HEVC_PICTURE_UNANCHORED);
}

static int is_left_out(enum HEVCContinuity continuity)
{
    return continuity == HEVC_REPEATS || continuity == HEVC_CLASHES ||
           continuity == HEVC_COMES_TOO_LATE;
}

/* Forget what the picture cuts off. */
static void enter_picture(HEVCRefTracker layers[2], const HEVCTrackedPicture *pic,
                          const HEVCSlice *slice, uint64_t sps_serial)
{
    HEVCRefTracker *t = &layers[slice->layer];
    int irap          = hevc_is_irap(slice->nal.type);

    if (irap && !slice->layer)
        layers[0].skip_rasl = layers[1].skip_rasl = 0;
    if (pic->new_sequence) {
        /* Only an intact IRAP picture proves that earlier ones are gone. */
        int unread = t->started && !(irap && slice->first);

        start_sequence(t, slice, sps_serial);
        t->unread    = unread;
        t->skip_rasl = irap && !layers[0].history.joined; // NoRaslOutputFlag
    }
    /* As in the decoder, the POC goes on across a missing start. */
    if (pic->continuity == HEVC_STARTS_OVER)
        for (int layer = 0; layer < 2; layer++) {
            layers[layer].marking.nb = 0;
            layers[layer].unread    |= !irap;
        }
    /* 7.4.2.2: a later RASL picture belongs to a CRA picture that was lost */
    t->skip_rasl &= !hevc_is_trailing(slice->nal.type) && !hevc_is_idr(slice->nal.type);
}

void ff_hevc_track_picture(HEVCRefTracker layers[2], HEVCTrackedPicture *pic,
                           const HEVCSlice *slice, uint64_t sps_serial)
{
    HEVCRefTracker *t = &layers[slice->layer];
    int type = slice->nal.type;
    int tid0 = ff_hevc_is_tid0_picture(&slice->nal);
    HEVCPocList previous;

    pic->new_sps      = t->sps_serial != sps_serial;
    pic->new_sequence = !t->started || pic->new_sps || slice->poc_reset ||
                        (hevc_is_irap(type) && type != HEVC_NAL_CRA_NUT);
    pic->poc          = pic->new_sequence ? slice->poc_lsb :
                        ff_hevc_derive_poc(slice->sps, t->prev_tid0, slice->poc_lsb);
    pic->st_absent    = pic->st_unseen = 0;
    pic->skipped      = !pic->new_sequence && t->skip_rasl && hevc_is_rasl(type);
    pic->continuity   = HEVC_CONTINUES;
    if (!slice->layer && !pic->skipped)
        pic->continuity = ff_hevc_track_continuity(t, pic, slice);
    if (pic->continuity == HEVC_FOLLOWS_OUTAGE) {
        pic->poc += t->history.poc_shift;
        for (int layer = 0; layer < 2; layer++) {
            layers[layer].prev_tid0 += t->history.poc_shift;
            forget_prev_poc_vals(&layers[layer]);
            unanchor_marked(&layers[layer].marking);
        }
    }
    if (hevc_is_irap(type))
        copy_marking(&pic->before, &t->marking);

    if (!pic->skipped && t->started && is_left_out(layers[0].history.last)) {
        pic->skipped      = 1;
        pic->new_sequence = 0;
    } else {
        enter_picture(layers, pic, slice, sps_serial);
    }

    if (slice->lt.nb)
        resolve_long_term(t, pic, slice);
    if (pic->skipped) {
        add_prev_poc_val(t, slice->poc_lsb);
        return;
    }

    /* FFmpeg drops a picture without its first slice, so what that picture
     * would have released stays in the DPB. */
    previous.nb = 0;
    if (!slice->first)
        append_marked(&previous, &t->marking);

    t->anchored |= tid0;
    apply_rps(t, pic, slice);
    model_output(t, slice, pic->poc);
    for (int i = 0; i < previous.nb; i++)
        t->lingering.poc[t->lingering.nb++] = previous.poc[i];

    if (tid0) {
        t->prev_tid0 = pic->poc;
        forget_prev_poc_vals(t);
        append_marked(&t->tid0_pocs, &t->marking);
    } else {
        add_prev_poc_val(t, slice->poc_lsb);
    }
}
