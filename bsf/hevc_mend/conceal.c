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

/** The output as it would be after the stand-ins so far. Masks index refs. */
typedef struct Draft {
    const HEVCPicture *pic;
    HEVCMendRefs refs;
    HEVCTimeline timeline;
    uint64_t needed; ///< by the picture
    uint64_t held;   ///< by decoders
} Draft;

static uint64_t used_entries(const HEVCSlice *head)
{
    uint64_t used = hevc_is_irap(head->nal.type) ? 0 : head->st.used;

    for (int i = 0; i < head->lt.nb && !hevc_is_irap(head->nal.type); i++)
        used |= (uint64_t)head->lt.entry[i].used << (HEVC_FIRST_LONG_TERM + i);
    return used;
}

/* A picture that is known by its LSB alone was lost a moment ago. */
static int64_t lost_poc(const HEVCPicture *pic, int64_t poc)
{
    const HEVCSPS *sps = pic->head->sps;

    return hevc_msb_is_known(poc) ? poc : ff_hevc_derive_poc(sps, pic->tracked.poc, hevc_lsb_of(sps, poc));
}

static int can_follow(const Draft *d, int64_t poc)
{
    const HEVCSPS *sps = d->pic->head->sps;

    return ff_hevc_derive_poc(sps, d->refs.prev_tid0, hevc_lsb_of(sps, poc)) == poc &&
           ff_hevc_timeline_admits(&d->timeline, poc, hevc_max_reorder(sps));
}

/* Any sub-layer may have used the lost picture, so the lowest goes before the nearest (8.3.2). */
static int find_source(const Draft *d, const HEVCStandIn *s)
{
    int64_t best_cost = INT64_MAX;
    int best          = -1;

    for (uint64_t left = d->held; left; left &= left - 1) {
        const HEVCMendRef *ref = &d->refs.ref[ff_ctzll(left)];
        int64_t cost           = ((int64_t)ref->temporal_id << 40) + FFABS(ref->new_poc - s->new_poc);

        if (ref->may_be_copied && ref->marking && cost < best_cost &&
            (s->nal_type == HEVC_NAL_RASL_R || ref->new_poc >= d->refs.irap_poc)) {
            best      = ff_ctzll(left);
            best_cost = cost;
        }
    }
    return best;
}

/* 7-52 wants the cycles to rise. A picture with a higher MSB goes first, by its LSB alone. */
static void add_long_term(HEVCLongTermSet *set, const HEVCSPS *sps, int64_t poc, int64_t target, int used)
{
    int64_t cycle = (poc >> sps->log2_max_poc_lsb) - (target >> sps->log2_max_poc_lsb);
    int at        = set->nb++;

    for (; at && set->entry[at - 1].msb_present && set->entry[at - 1].cycle > cycle; at--)
        set->entry[at] = set->entry[at - 1];
    set->entry[at] = (HEVCLongTermEntry) { FFMAX(cycle, 0), hevc_lsb_of(sps, target), used, cycle >= 0 };
}

static int build_rps(HEVCStandIn *s, const Draft *d, int source)
{
    s->st.nb = s->st.nb_negative = s->st.used = s->lt.nb = s->lt.nb_sps = 0;
    if (av_popcount64(d->held) >= HEVC_MAX_DPB_SIZE)
        return 0;
    for (uint64_t left = d->held; left; left &= left - 1) {
        const HEVCMendRef *ref = &d->refs.ref[ff_ctzll(left)];
        int used               = ff_ctzll(left) == source;

        if (ref->marking != HEVC_MARKED_LONG_TERM) {
            if (!ff_hevc_add_short_term(&s->st, ref->new_poc - s->new_poc, used))
                return 0;
        } else if (FFABS(ref->new_poc - s->new_poc) < INT_MAX) {
            add_long_term(&s->lt, d->pic->head->sps, s->new_poc, ref->new_poc, used);
        } else {
            return 0;
        }
    }
    return 1;
}

static int add_stand_in(Draft *d, HEVCStandIn *s)
{
    int type = d->pic->head->nal.type, source;

    /* 7.4.2.2: below its IRAP picture, it has to be a leading picture */
    s->nal_type = s->new_poc > d->refs.irap_poc ? HEVC_NAL_TRAIL_R : hevc_is_rasl(type) ? HEVC_NAL_RASL_R : HEVC_NAL_RADL_R;
    if (s->nal_type != HEVC_NAL_TRAIL_R && !hevc_is_leading(type))
        return 0;
    if (!can_follow(d, s->new_poc) || (source = find_source(d, s)) < 0)
        return 0;
    s->temporal_id = d->refs.ref[source].temporal_id;
    d->held        = d->needed | 1ULL << source;
    if (!build_rps(s, d, source))
        return 0;

    d->held   |= 1ULL << d->refs.nb;
    d->needed |= 1ULL << d->refs.nb;
    d->refs.ref[d->refs.nb++] = (HEVCMendRef) {
        s->poc, s->new_poc, HEVC_MARKED_SHORT_TERM, HEVC_REF_CONCEALED, s->temporal_id, .may_be_copied = 1, .stands_in = 1,
    };
    d->refs.highest = FFMAX(d->refs.highest, s->new_poc);
    if (s->nal_type == HEVC_NAL_TRAIL_R && !s->temporal_id)
        d->refs.prev_tid0 = s->new_poc;
    return 1;
}

/* In rising order, which needs the least reordering. Returns the count, or -1. */
static int list_lost(HEVCStandIn *list, const Draft *d, const HEVCMendView *view, uint64_t entries, int64_t offset)
{
    const HEVCSlice *head = d->pic->head;
    uint64_t used         = used_entries(head);
    int nb                = 0;

    for (; entries; entries &= entries - 1) {
        int id          = ff_ctzll(entries), at;
        int64_t new_poc = lost_poc(d->pic, view->poc[id]) + offset;

        /* Sets may go on naming pictures from before a key picture, or long gone, which nothing uses. */
        if (!(used >> id & 1) && (!can_follow(d, new_poc) || (new_poc < d->refs.irap_poc && !hevc_is_leading(head->nal.type))))
            continue;
        if (nb == HEVC_MAX_DPB_SIZE || d->refs.nb + nb >= 64)
            return -1;
        for (at = nb++; at && list[at - 1].new_poc > new_poc; at--)
            list[at] = list[at - 1];
        list[at].poc     = view->poc[id];
        list[at].new_poc = new_poc;
    }
    return nb;
}

static int try_offset(HEVCConcealer *c, HEVCMendRefs *refs, const HEVCPicture *pic, const HEVCMendView *view,
                      const HEVCPlace *place, uint64_t entries, int64_t offset)
{
    Draft d         = { pic, *refs, c->timeline };
    int nb          = list_lost(c->stand_ins, &d, view, entries, offset);
    HEVCGap gap;

    if (nb <= 0)
        return nb;
    gap    = ff_hevc_timeline_open_gap(&d.timeline, pic->tracked.poc + offset, place,
                                       hevc_max_reorder(pic->head->sps), nb);
    d.held = (1ULL << refs->nb) - 1;
    for (uint64_t left = view->entries & ~view->gone; left; left &= left - 1)
        d.needed |= 1ULL << view->ref[ff_ctzll(left)];
    for (int i = 0; i < nb; i++) {
        if (!add_stand_in(&d, &c->stand_ins[i]))
            return -1;
        ff_hevc_timeline_stamp(&d.timeline, &c->stand_ins[i], &gap, nb - i);
    }
    if (!can_follow(&d, gap.next.poc))
        return -1;

    *refs       = d.refs;
    refs->nb    = refs->unplaced = 0;
    c->timeline = d.timeline;
    for (uint64_t left = d.held; left; left &= left - 1)
        refs->ref[refs->nb++] = d.refs.ref[ff_ctzll(left)];
    return nb;
}

int ff_hevc_conceal(HEVCConcealer *c, HEVCMendRefs *refs, const HEVCPicture *pic, HEVCMendView *view,
                    const HEVCPlace *place, int unused_too)
{
    uint64_t entries = view->gone & (unused_too ? UINT64_MAX : used_entries(pic->head));
    int64_t lowest   = pic->tracked.poc, offset = view->offset;
    int nb           = refs->unplaced ? -1 : try_offset(c, refs, pic, view, place, entries, offset);

    /* After a lost key picture the POCs run on from the last one. That needs no short-term distance to stay. */
    if (nb < 0 && !(uint32_t)(view->entries & ~view->gone)) {
        for (uint64_t left = view->gone & used_entries(pic->head); left; left &= left - 1)
            lowest = FFMIN(lowest, lost_poc(pic, view->poc[ff_ctzll(left)]));
        offset = refs->highest + 1 - lowest;
        nb     = try_offset(c, refs, pic, view, place, entries, offset);
    }
    if (nb > 0)
        view->offset = offset;
    return nb;
}
