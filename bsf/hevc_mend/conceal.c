/*
 * Planning the stand-ins that a picture needs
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

#include "libavcodec/bsf/hevc_common/short_term.h"

#include "conceal.h"

#define MAX_TRIAL_REFS 64 // the bits of a mask

/** The output as it would be after the stand-ins so far. Masks index refs. */
typedef struct Trial {
    const HEVCPicture *pic;
    HEVCMendRefs refs;
    HEVCTimeline timeline;
    uint64_t needed; ///< the references that the picture names
    uint64_t held;   ///< the references that decoders hold
} Trial;

/** The picture that stand-ins are planned for. */
typedef struct Request {
    const HEVCPicture *pic;
    const HEVCMendView *view;
    const HEVCPlace *place;
    uint64_t entries; ///< mask of the RPS entries that are to get a stand-in
} Request;

/* Get the full POC of a lost picture. One that is known by its LSB alone was lost just now. */
static int64_t lost_poc(const HEVCPicture *pic, int64_t poc)
{
    const HEVCSPS *sps = pic->head->sps;

    if (hevc_msb_is_known(poc))
        return poc;
    return ff_hevc_derive_poc(sps, pic->tracked.poc, hevc_lsb_of(sps, poc));
}

static int can_follow(const Trial *t, int64_t poc)
{
    const HEVCSPS *sps = t->pic->head->sps;

    return hevc_mend_can_derive(&t->refs, sps, poc) &&
           ff_hevc_timeline_admits(&t->timeline, poc, hevc_max_reorder(sps));
}

static int can_copy(const Trial *t, const HEVCStandIn *s, const HEVCMendRef *ref)
{
    /* 8.3.2: only a RASL picture may predict from before its key picture */
    int in_reach = s->nal_type == HEVC_NAL_RASL_R || ref->new_poc >= t->refs.irap_poc;

    return ref->may_be_copied && ref->marking != HEVC_MARKED_UNUSED && in_reach;
}

/* Whether a stand-in had better copy ref than best. Any sub-layer may have used the lost picture,
 * so the lowest goes before the nearest (8.3.2). */
static int is_better_source(const HEVCMendRef *ref, const HEVCMendRef *best, int64_t poc)
{
    if (ref->temporal_id != best->temporal_id)
        return ref->temporal_id < best->temporal_id;
    return FFABS(ref->new_poc - poc) < FFABS(best->new_poc - poc);
}

/* Find the picture that a stand-in copies. Returns its index, or -1. */
static int find_source(const Trial *t, const HEVCStandIn *s)
{
    int best = -1;

    for (uint64_t left = t->held; left; left &= left - 1) {
        const HEVCMendRef *ref = &t->refs.ref[ff_ctzll(left)];

        if (!can_copy(t, s, ref))
            continue;
        if (best < 0 || is_better_source(ref, &t->refs.ref[best], s->new_poc))
            best = ff_ctzll(left);
    }
    return best;
}

/* Add a long-term entry, keeping the cycles rising (7-52). A picture with a higher MSB goes first,
 * by its LSB alone. */
static void add_long_term(HEVCLongTermSet *set, const HEVCSPS *sps, int64_t poc, int64_t target,
                          int used)
{
    int64_t cycle = (poc >> sps->log2_max_poc_lsb) - (target >> sps->log2_max_poc_lsb);
    int at        = set->nb++;

    for (; at && set->entry[at - 1].msb_present && set->entry[at - 1].cycle > cycle; at--)
        set->entry[at] = set->entry[at - 1];
    set->entry[at] = (HEVCLongTermEntry) {
        .cycle       = FFMAX(cycle, 0),
        .lsb         = hevc_lsb_of(sps, target),
        .used        = used,
        .msb_present = cycle >= 0,
    };
}

/* Give a stand-in an RPS that names all held references. Returns whether the syntax can code it. */
static int build_rps(HEVCStandIn *s, const Trial *t, int source)
{
    s->st = (HEVCShortTermSet) { 0 };
    s->lt = (HEVCLongTermSet) { 0 };
    if (av_popcount64(t->held) >= HEVC_MAX_DPB_SIZE)
        return 0;
    for (uint64_t left = t->held; left; left &= left - 1) {
        const HEVCMendRef *ref = &t->refs.ref[ff_ctzll(left)];
        int64_t distance       = ref->new_poc - s->new_poc;
        int used               = ff_ctzll(left) == source;

        if (FFABS(distance) >= INT_MAX)
            return 0;
        if (ref->marking == HEVC_MARKED_LONG_TERM)
            add_long_term(&s->lt, t->pic->head->sps, s->new_poc, ref->new_poc, used);
        else if (!ff_hevc_add_short_term(&s->st, distance, used))
            return 0;
    }
    return 1;
}

/* 7.4.2.2: below its IRAP picture, a stand-in has to be a leading picture, which cannot follow
 * a trailing one. Returns -1 then. */
static int choose_nal_type(const Trial *t, int64_t poc)
{
    int next_type = t->pic->head->nal.type;

    if (poc > t->refs.irap_poc)
        return HEVC_NAL_TRAIL_R;
    if (!hevc_is_leading(next_type))
        return -1;
    return hevc_is_rasl(next_type) ? HEVC_NAL_RASL_R : HEVC_NAL_RADL_R;
}

/* Whether the picture that a stand-in replaces had only I slices. */
static int was_intra(const Trial *t, const HEVCStandIn *s)
{
    const HEVCPicture *pic = t->pic;
    int lost_idr           = pic->tracked.continuity == HEVC_STARTS_OVER;

    if (t->refs.has_dropped_intra && s->poc == t->refs.dropped_intra)
        return 1;
    if (lost_idr && !hevc_lsb_of(pic->head->sps, s->poc))
        return 1;
    /* The first leading picture of a lost key picture has no other above it. */
    return hevc_is_leading(pic->head->nal.type) && s->poc > pic->tracked.poc &&
           pic->head->st.nb == pic->head->st.nb_negative + 1;
}

/* Complete a stand-in whose POCs are set. Returns whether it fits in. */
static int add_stand_in(Trial *t, HEVCStandIn *s)
{
    int source;

    s->nal_type = choose_nal_type(t, s->new_poc);
    if (s->nal_type < 0 || !can_follow(t, s->new_poc))
        return 0;
    source = find_source(t, s);
    if (source < 0)
        return 0;
    s->temporal_id = t->refs.ref[source].temporal_id;
    s->distance    = s->new_poc - t->refs.ref[source].new_poc;
    t->held        = t->needed | 1ULL << source;
    if (!build_rps(s, t, source))
        return 0;

    t->held   |= 1ULL << t->refs.nb;
    t->needed |= 1ULL << t->refs.nb;
    t->refs.ref[t->refs.nb++] = (HEVCMendRef) {
        .poc           = s->poc,
        .new_poc       = s->new_poc,
        .marking       = HEVC_MARKED_SHORT_TERM,
        .state         = HEVC_REF_CONCEALED,
        .temporal_id   = s->temporal_id,
        .may_be_copied = 1,
        .stands_in     = 1,
        .was_intra     = was_intra(t, s),
    };
    t->refs.highest = FFMAX(t->refs.highest, s->new_poc);
    if (s->nal_type == HEVC_NAL_TRAIL_R && !s->temporal_id)
        t->refs.prev_tid0 = s->new_poc;
    return 1;
}

/* List the POCs of the stand-ins in rising order, which needs the least reordering. Returns their
 * number, or -1 if there are too many. */
static int list_lost(HEVCStandIn *list, const Trial *t, const Request *r, int64_t offset)
{
    uint64_t used = hevc_used_entries(r->pic->head);
    int nb        = 0;

    for (uint64_t left = r->entries; left; left &= left - 1) {
        int id          = ff_ctzll(left);
        int64_t new_poc = lost_poc(r->pic, r->view->poc[id]) + offset;
        int before_key  = new_poc < t->refs.irap_poc && !hevc_is_leading(r->pic->head->nal.type);
        int at;

        /* An RPS may go on naming pictures that are too old for a stand-in, but uses none. */
        if (!(used >> id & 1) && (before_key || !can_follow(t, new_poc)))
            continue;
        if (nb == HEVC_MAX_DPB_SIZE || t->refs.nb + nb >= MAX_TRIAL_REFS)
            return -1;
        for (at = nb++; at && list[at - 1].new_poc > new_poc; at--)
            list[at] = list[at - 1];
        list[at].poc     = r->view->poc[id];
        list[at].new_poc = new_poc;
    }
    return nb;
}

static void adopt_trial(HEVCConcealer *c, HEVCMendRefs *refs, const Trial *t)
{
    c->timeline    = t->timeline;
    *refs          = t->refs;
    refs->unplaced = 0;
    refs->nb       = 0;
    for (uint64_t left = t->held; left; left &= left - 1)
        refs->ref[refs->nb++] = t->refs.ref[ff_ctzll(left)];
}

static void hold_references(Trial *t, const HEVCMendView *view)
{
    t->held = (1ULL << t->refs.nb) - 1;
    for (uint64_t left = view->entries & ~view->gone; left; left &= left - 1)
        t->needed |= 1ULL << view->ref[ff_ctzll(left)];
}

/* Plan the stand-ins with one POC offset. Returns as ff_hevc_conceal() does. */
static int try_offset(HEVCConcealer *c, HEVCMendRefs *refs, const Request *r, int64_t offset)
{
    Trial t     = { .pic = r->pic, .refs = *refs, .timeline = c->timeline };
    int64_t poc = r->pic->tracked.poc + offset;
    int nb      = list_lost(c->stand_ins, &t, r, offset);
    HEVCGap gap;

    if (nb <= 0)
        return nb;
    gap = ff_hevc_timeline_open_gap(&t.timeline, poc, r->place,
                                    hevc_max_reorder(r->pic->head->sps), nb);

    hold_references(&t, r->view);
    for (int i = 0; i < nb; i++) {
        if (!add_stand_in(&t, &c->stand_ins[i]))
            return -1;
        ff_hevc_timeline_stamp(&t.timeline, &c->stand_ins[i], &gap, nb - i);
    }
    if (!can_follow(&t, poc))
        return -1;

    adopt_trial(c, refs, &t);
    return nb;
}

/* Find the POC offset at which the lost pictures follow all that have gone out. */
static int64_t offset_to_run_on(const HEVCMendRefs *refs, const Request *r)
{
    int64_t lowest = r->pic->tracked.poc;

    for (uint64_t left = r->view->gone & hevc_used_entries(r->pic->head); left; left &= left - 1)
        lowest = FFMIN(lowest, lost_poc(r->pic, r->view->poc[ff_ctzll(left)]));
    return refs->highest + 1 - lowest;
}

/* Whether the picture and its stand-ins would leave no place in output order for a picture that is
 * still to come. Then it has overtaken that one, and what it lacks may not be lost at all. */
static int has_overtaken(const HEVCConcealer *c, const Request *r)
{
    int max_reorder    = hevc_max_reorder(r->pic->head->sps);
    int64_t offset     = r->view->offset;
    int64_t poc        = r->pic->tracked.poc + offset;
    HEVCTimeline after = c->timeline;

    for (uint64_t left = r->entries; left; left &= left - 1)
        ff_hevc_timeline_add(&after, lost_poc(r->pic, r->view->poc[ff_ctzll(left)]) + offset,
                             r->place);
    ff_hevc_timeline_add(&after, poc, r->place);

    for (int i = 0; i < c->next.nb; i++) {
        int64_t next_poc = poc + c->next.delta_poc[i];
        int had_place    = ff_hevc_timeline_admits(&c->timeline, next_poc, max_reorder);

        if (had_place && next_poc != poc && !ff_hevc_timeline_admits(&after, next_poc, max_reorder))
            return 1;
    }
    return 0;
}

int ff_hevc_conceal(HEVCConcealer *c, HEVCMendRefs *refs, const HEVCPicture *pic,
                    HEVCMendView *view, const HEVCPlace *place, int unused_too)
{
    Request r = {
        .pic     = pic,
        .view    = view,
        .place   = place,
        .entries = unused_too ? view->gone : view->gone & hevc_used_entries(pic->head),
    };
    int64_t offset = view->offset;
    int nb;

    /* It gives way to the late picture, unless it is right without any stand-in. */
    if (!refs->unplaced && r.entries && has_overtaken(c, &r))
        return hevc_mend_lists_gone(view) ? -1 : 0;
    nb = refs->unplaced ? -1 : try_offset(c, refs, &r, offset);

    /* A picture that has come late is no reason to renumber all that follow. */
    if (nb < 0 && hevc_mend_comes_late(refs, pic, offset))
        return nb;
    /* As after a lost key picture. Another offset would change the distance to any short-term
     * picture that is still there, and so there must be none. */
    if (nb < 0 && !hevc_short_term_entries(view->entries & ~view->gone)) {
        offset = offset_to_run_on(refs, &r);
        nb     = try_offset(c, refs, &r, offset);
    }
    if (nb > 0)
        view->offset = offset;
    return nb;
}

int ff_hevc_make_ordinary(HEVCConcealer *c, HEVCMendRefs *refs, const HEVCPicture *pic,
                          HEVCMendView *view)
{
    const HEVCSPS *sps = pic->head->sps;
    Trial t            = { .pic = pic, .refs = *refs, .timeline = c->timeline };
    HEVCStandIn *s     = &c->ordinary;

    s->poc          = pic->tracked.poc;
    s->new_poc      = pic->tracked.poc + view->offset;
    s->temporal_mvp = sps->temporal_mvp_enabled;
    if (pic->tracked.new_sequence) {
        int may_lead = pic->head->nal.type == HEVC_NAL_IDR_W_RADL && hevc_max_reorder(sps);

        /* Its leading pictures need room below it. */
        s->new_poc = refs->highest + 1;
        for (int i = 0; may_lead && i < HEVC_MAX_DPB_SIZE; i++)
            s->new_poc += hevc_mend_can_derive(refs, sps, s->new_poc + 1);
    }
    if (refs->nb >= MAX_TRIAL_REFS)
        return 0;
    hold_references(&t, view);
    /* Pictures of any sub-layer predict from it. */
    if (!add_stand_in(&t, s) || s->temporal_id)
        return 0;

    /* Most IDR pictures have no leading ones, whatever room was left for those. */
    if (pic->tracked.new_sequence)
        s->distance -= s->new_poc - (refs->highest + 1);
    t.refs.ref[t.refs.nb - 1].stands_in = 0;
    t.refs.ref[t.refs.nb - 1].was_intra = 1;
    adopt_trial(c, refs, &t);
    view->offset = s->new_poc - s->poc;
    return 1;
}
