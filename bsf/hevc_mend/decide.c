/*
 * Deciding what hevc_mend does with each picture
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

#include "decide.h"
#include "output_poc.h"

/* Whether every slice of a picture is whole, and has a header that can be parsed. */
static int is_readable(const HEVCPicture *pic)
{
    for (int i = 0; i < pic->nb_slices; i++)
        if (hevc_is_unreadable(&pic->slices[i]) || pic->slices[i].nal.cut_short)
            return 0;
    return 1;
}

static int has_bad_header(const HEVCSlice *slice)
{
    int unparsed = slice->status == HEVC_SLICE_NO_PPS || slice->status == HEVC_SLICE_DAMAGED;

    return unparsed && !slice->nal.cut_short;
}

static int is_flagged_corrupt(const HEVCMendStream *s, const HEVCPicture *pic)
{
    if (s->base_is_intact && !pic->slices[0].nal.layer_id)
        return 0;
    return s->options.trusts_flags && s->reader->editor->flags & AV_PKT_FLAG_CORRUPT;
}

/* Name what a picture without its references is put down to, by the phase of the stream. */
static enum HEVCFault fault_of(const HEVCMendStream *s, int nal_type)
{
    if (s->phase == HEVC_PHASE_START)
        return HEVC_FAULT_START;
    if (s->phase == HEVC_PHASE_OPENING && hevc_is_rasl(nal_type))
        return HEVC_FAULT_START;
    if (s->phase == HEVC_PHASE_JOINED && hevc_is_rasl(nal_type))
        return HEVC_FAULT_JOIN;
    return HEVC_FAULT_DAMAGE;
}

static int is_to_be_dropped(const HEVCMendStream *s, const HEVCMendDecision *d, int nal_type,
                            int is_intact)
{
    int orphaned = hevc_is_rasl(nal_type) && d->is_reference && hevc_mend_lists_gone(&d->view);
    /* It gets a stand-in once a later picture names it. In an intra profile, none does. */
    int replaced = !is_intact && (hevc_mend_can_conceal(s) || s->concealer.can_hold);

    if (d->fault == HEVC_FAULT_JOIN)
        return 1;
    if (d->fault == HEVC_FAULT_DAMAGE && (orphaned || replaced))
        return 1;
    /* Where damage fades without a key picture, the fading needs every picture. */
    return d->fault <= s->options.drop && !s->refresh.gops;
}

/* Name the fault of a picture that cannot be shown right. is_intact means that only its references
 * are at fault. */
static void assign_fault(const HEVCMendStream *s, HEVCMendDecision *d, const HEVCNal *nal,
                         int is_intact)
{
    d->fault = fault_of(s, nal->type);
    /* The base layer decides for its access unit. */
    if (!nal->layer_id && is_to_be_dropped(s, d, nal->type, is_intact))
        d->action = HEVC_MEND_DROP;
}

/* Whether the pictures that an RPS names in vain were lost, and not dropped with a sub-layer. Only
 * a lower sub-layer names dropped ones, or the picture at which theirs resumes, and none uses
 * them. */
static int proves_loss(const HEVCPicture *pic, const HEVCMendView *view)
{
    int type    = pic->head->nal.type;
    int resumes = type == HEVC_NAL_STSA_N || type == HEVC_NAL_STSA_R;

    return (hevc_is_in_top_sub_layer(pic) && !resumes) || hevc_mend_lists_gone(view);
}

/* Whether what a picture lacks was cut off and not lost: at a join, or as a RASL picture at the
 * start. */
static int follows_cut(const HEVCMendStream *s, const HEVCMendDecision *d, const HEVCPicture *pic)
{
    if (d->boundary != HEVC_FAULT_NONE || pic->tracked.new_sequence)
        return 1;
    return hevc_is_rasl(pic->head->nal.type) && s->phase != HEVC_PHASE_RUNNING;
}

/* Plan stand-ins for the references that a picture lacks. Returns their number, or -1 if they do
 * not fit in. */
static int add_stand_ins(HEVCMendStream *s, HEVCMendDecision *d, const HEVCPicture *pic)
{
    int64_t old_delay = s->concealer.timeline.delay;
    int nb;

    /* A stand-in is a packet of its own, so it can only go ahead of a whole one. */
    if (!d->view.gone || s->nb_kept)
        return 0;
    nb = ff_hevc_conceal(&s->concealer, &s->refs[0], pic, &d->view, &s->reader->editor->place,
                         proves_loss(pic, &d->view));
    if (nb <= 0)
        return nb;

    d->nb_stand_ins = nb;
    d->stand_ins    = s->concealer.stand_ins;
    d->delay        = s->concealer.timeline.delay - old_delay;
    s->has_cut      = 1;
    ff_hevc_mend_look(&d->view, &s->refs[0], pic, d->view.offset);
    return nb;
}

/* Conceal the loss ahead of a picture. Returns whether it has a place after the stand-ins, its own
 * or earlier ones. */
static int conceal(HEVCMendStream *s, HEVCMendDecision *d, const HEVCPicture *pic)
{
    const HEVCTimeline *timeline = &s->concealer.timeline;
    int nb                       = add_stand_ins(s, d, pic);
    int64_t poc                  = pic->tracked.poc + d->view.offset;
    int key_picture_is_gone      = s->has_cut && poc > s->refs[0].irap_poc;

    /* A stand-in is no key picture, so it has no leading pictures. */
    d->plan.to_trailing = hevc_is_leading(pic->head->nal.type) && key_picture_is_gone;
    /* A picture whose stand-ins do not fit has come too late, and gives way. But a long-term
     * picture that is gone would be missed by all pictures, which cannot all give way. */
    if (nb < 0)
        return !hevc_short_term_entries(d->view.gone);
    if (!ff_hevc_timeline_invented_from(timeline, poc))
        return 1;
    return ff_hevc_timeline_admits(timeline, poc, hevc_max_reorder(pic->head->sps));
}

/* Whether a picture's stream can have no stand-ins: its profile is intra only, or screen content
 * coding lets a picture refer to itself. */
static int rules_out_copies(const HEVCPicture *pic)
{
    return pic->head->pps->pps_curr_pic_ref_enabled_flag || !hevc_allows_inter(pic->head->sps);
}

/* Note what later stand-ins need to know of a base layer picture that goes out. */
static void prepare_for_losses(HEVCMendStream *s, const HEVCMendDecision *d,
                               const HEVCPicture *pic, int intact)
{
    const HEVCMendRefs *refs = &s->refs[0];
    int stays_unplaced       = refs->unplaced && !refs->gap &&
                               d->boundary_action == HEVC_BOUNDARY_LEAVE;

    /* Its POC cannot be compared with those before it. */
    if (pic->tracked.new_sequence || d->plan.to_bla || stays_unplaced)
        s->concealer.timeline.nb = 0;
    if (pic->head->output)
        ff_hevc_timeline_add(&s->concealer.timeline, pic->tracked.poc + d->view.offset,
                             &s->reader->editor->place);
    s->concealer.has_source |= intact && !rules_out_copies(pic);
    s->concealer.can_hold    = !hevc_allows_inter(pic->head->sps);
}

static enum HEVCRefState state_of(const HEVCMendDecision *d, int intact)
{
    if (!intact)
        return HEVC_REF_DAMAGED;
    return d->uses_stand_in || d->is_stand_in || d->share ? HEVC_REF_CONCEALED : HEVC_REF_INTACT;
}

static void keep_reference(HEVCMendStream *s, HEVCMendDecision *d, const HEVCPicture *pic,
                           int intact)
{
    HEVCMendRefs *refs = &s->refs[pic->head->layer];
    int late           = ff_hevc_mend_plan_late(&d->plan, refs, pic, &d->view);

    /* Packets have changed places. Some decoders show this picture right, so it stays. */
    if (intact && (late || d->view.revived))
        d->fault = HEVC_FAULT_DAMAGE;
    d->is_late       = late;
    d->is_stand_in   = s->marked;
    d->uses_stand_in = !!(d->view.concealed & d->view.listed);

    if (s->options.conceals && !pic->head->layer) {
        if (d->uses_stand_in)
            ff_hevc_mend_plan_motion(&d->plan, refs, pic, &d->view);
        prepare_for_losses(s, d, pic, intact);
    }
    s->offset = d->view.offset;
    ff_hevc_mend_keep(refs, pic, &d->view, state_of(d, intact), late);
    /* The fill of a picture with I slices may have motion. */
    refs->ref[refs->nb - 1].was_intra = hevc_mend_fills(d) && !ff_hevc_mend_inter_slice(pic);
}

/* Make a damaged key picture an inter picture, so that its gaps can be copied from an earlier one.
 * Returns whether that was done. */
static int make_ordinary(HEVCMendStream *s, HEVCMendDecision *d, const HEVCPicture *pic)
{
    int type      = pic->head->nal.type;
    int continues = hevc_is_idr(type) || (type == HEVC_NAL_CRA_NUT && !pic->tracked.new_sequence);

    if (!hevc_mend_fills(d) || d->hints->scene_changes)
        return 0;
    if (!continues || d->boundary != HEVC_FAULT_NONE)
        return 0;
    if (!hevc_mend_can_conceal(s))
        return 0;
    if (!ff_hevc_make_ordinary(&s->concealer, &s->refs[0], pic, &d->view))
        return 0;

    d->ordinary = &s->concealer.ordinary;
    s->offset   = d->view.offset;
    s->has_cut  = 1;
    prepare_for_losses(s, d, pic, 1);
    return 1;
}

/* Choose the output POC of a base layer picture. Returns whether decoders can derive it. */
static int enter_base_picture(HEVCMendStream *s, HEVCMendDecision *d, const HEVCPicture *pic,
                              int is_intact, int64_t *offset)
{
    int placed;

    ff_hevc_mend_enter_picture(s, pic, is_intact);
    placed = ff_hevc_mend_place_picture(s, d, pic, offset);
    if (pic->tracked.new_sps || rules_out_copies(pic))
        s->concealer.has_source = 0;
    /* The other layers show again in this access unit, if they go on. */
    if (hevc_is_irap(pic->head->nal.type))
        s->has_unread_layer = s->has_second_layer = 0;
    return placed;
}

/* Decide about a picture that decoders take in, and that later ones may therefore predict from. */
static void decide_reference(HEVCMendStream *s, HEVCMendDecision *d, const HEVCPicture *pic)
{
    HEVCMendRefs *refs = &s->refs[pic->head->layer];
    int is_base        = !pic->head->layer;
    int is_intact      = s->hints || (pic->head->first && is_readable(pic) && !d->corrupt);
    int64_t offset     = s->offset;
    int placed         = 1;
    int keeps_meaning, intact;

    if (is_base)
        placed = enter_base_picture(s, d, pic, is_intact, &offset);
    else if (pic->tracked.new_sequence)
        ff_hevc_mend_forget(refs);
    if (s->phase == HEVC_PHASE_UNKNOWN)
        return;

    d->is_reference = 1;
    d->share        = s->marked_share;
    d->hints        = s->hints;
    if (hevc_mend_fills(d))
        d->share = s->hints->share;
    d->plan.to_radl = s->phase != HEVC_PHASE_START && ff_hevc_mend_mends_leading(s);
    s->has_cut     |= d->boundary_action == HEVC_BOUNDARY_CONTINUE;
    ff_hevc_mend_look(&d->view, refs, pic, offset);
    if (is_base && ff_hevc_refresh_follow(&s->refresh, pic, &d->view, is_intact && placed)) {
        d->ends_refresh = 1;
        ff_hevc_mend_heal(refs);
        ff_hevc_mend_look(&d->view, refs, pic, offset);
    }
    if (is_base && is_intact && hevc_mend_can_conceal(s) && !follows_cut(s, d, pic))
        is_intact = conceal(s, d, pic);
    placed |= d->nb_stand_ins > 0;
    /* Only dropped pictures have released the one with its POC, so decoders would refuse it. */
    if (is_base && ff_hevc_mend_holds_poc(refs, pic->tracked.poc + d->view.offset))
        is_intact = 0;
    if (is_intact && placed && make_ordinary(s, d, pic))
        return;

    keeps_meaning = ff_hevc_mend_plan(&d->plan, refs, pic, &d->view, ff_hevc_mend_prunes_rps(s));
    intact        = is_intact && placed && keeps_meaning && !hevc_mend_lists_harmed(&d->view);
    if (!intact)
        assign_fault(s, d, &pic->head->nal, is_intact);
    else if (is_base && s->phase == HEVC_PHASE_START)
        s->phase = HEVC_PHASE_RUNNING;

    /* Its stand-ins are among the references already, and cannot go out without it. */
    if (d->nb_stand_ins)
        d->action = HEVC_MEND_KEEP;
    if (d->action != HEVC_MEND_DROP)
        keep_reference(s, d, pic, intact);
}

/* Decide about a picture that decoders leave out, and that therefore changes no reference. */
static void decide_skipped(HEVCMendStream *s, HEVCMendDecision *d, const HEVCPicture *pic)
{
    HEVCMendRefs *refs = &s->refs[pic->head->layer];
    int clashes        = pic->tracked.continuity == HEVC_CLASHES;
    int is_too_late    = pic->tracked.continuity == HEVC_COMES_TOO_LATE;

    if (pic->tracked.continuity == HEVC_REPEATS) {
        d->fault  = HEVC_FAULT_REPEAT;
        d->action = HEVC_MEND_DROP;
        return;
    }
    /* Either of the two may be the one that later pictures mean. */
    if (clashes && !hevc_mend_can_conceal(s))
        ff_hevc_mend_spoil(refs, pic->tracked.poc);
    /* A skipped RASL picture is no fault, unless its CRA picture is mended. */
    if (clashes || is_too_late || ff_hevc_mend_mends_leading(s))
        assign_fault(s, d, &pic->head->nal, 0);
    if (s->offset) {
        ff_hevc_mend_look(&d->view, refs, pic, s->offset);
        ff_hevc_mend_plan(&d->plan, refs, pic, &d->view, 0);
    }
}

static void decide_picture(HEVCMendStream *s, HEVCMendDecision *d, const HEVCPicture *pic)
{
    /* Even after an encrypted packet, a picture may be the key picture that ends the doubt. */
    if (pic->head && !pic->tracked.skipped) {
        decide_reference(s, d, pic);
        return;
    }
    if (s->phase == HEVC_PHASE_UNKNOWN)
        return;
    if (pic->head)
        decide_skipped(s, d, pic);
    else
        assign_fault(s, d, &pic->slices[0].nal, 0);
}

/* Reset a decision. Its view and most of its plan are large, and are valid only where a flag says
 * so. */
static void start_decision(HEVCMendDecision *d, const HEVCMendDecision *base)
{
    d->action          = base && base->action == HEVC_MEND_DROP ? HEVC_MEND_DROP : HEVC_MEND_KEEP;
    d->fault           = HEVC_FAULT_NONE;
    d->boundary        = HEVC_FAULT_NONE;
    d->boundary_action = HEVC_BOUNDARY_LEAVE;
    d->bad_header      = 0;
    d->new_sps         = 0;
    d->corrupt         = 0;
    d->is_reference    = 0;
    d->uses_stand_in   = 0;
    d->is_stand_in     = 0;
    d->is_late         = 0;
    d->ends_refresh    = 0;
    d->nb_stand_ins    = 0;
    d->delay           = 0;
    d->share           = 0;
    d->hints           = NULL;
    d->ordinary        = NULL;

    hevc_mend_plan_nothing(&d->plan);
    d->plan.to_trailing = 0;
    d->plan.to_bla      = base && base->plan.to_bla;
    d->plan.to_radl     = base && base->plan.to_radl;
}

static void note_dropped(HEVCMendStream *s, const HEVCPicture *pic, enum HEVCFault base_fault)
{
    int clashes = pic->head && pic->tracked.continuity == HEVC_CLASHES;

    /* In these two cases, the picture with its POC stays a reference. */
    if (base_fault == HEVC_FAULT_REPEAT)
        return;
    if (!clashes)
        ff_hevc_mend_drop(&s->refs[!!pic->slices[0].nal.layer_id], pic);
    s->has_cut = 1;
}

/* Note whether a packet's PTS differs from its DTS. A dropped one shows that as well as any. */
static void note_offsets(HEVCMendStream *s)
{
    const HEVCPlace *place = &s->reader->editor->place;

    s->concealer.timeline.has_offsets |= place->pts != place->dts;
}

void ff_hevc_mend_decide(HEVCMendStream *s, HEVCMendDecision *d, const HEVCPicture *pic,
                         const HEVCMendDecision *base)
{
    int unread = pic->slices[0].status == HEVC_SLICE_OTHER_LAYER;

    start_decision(d, base);
    d->new_sps           = pic->head && pic->tracked.new_sps;
    d->corrupt           = !s->hints && is_flagged_corrupt(s, pic);
    d->bad_header        = !s->hints && has_bad_header(&pic->slices[0]);
    s->has_unread_layer |= unread;
    s->has_second_layer |= pic->head && pic->head->layer;
    note_offsets(s);

    if (!unread && d->action != HEVC_MEND_DROP)
        decide_picture(s, d, pic);
    /* The SEI messages were about this picture. */
    s->refresh.recovery_cnt = 0;
    s->marked               = 0;
    s->marked_share         = 0;
    s->hints                = NULL;

    if (d->action == HEVC_MEND_DROP)
        note_dropped(s, pic, base ? base->fault : d->fault);
    else if (hevc_mend_plans_any(&d->plan))
        d->action = HEVC_MEND_REWRITE;
}

void ff_hevc_mend_decide_garbage(HEVCMendStream *s, HEVCMendDecision *d)
{
    static const HEVCNal unknown = { .type = HEVC_NAL_TRAIL_N };

    start_decision(d, NULL);
    note_offsets(s);
    if (s->phase != HEVC_PHASE_UNKNOWN)
        assign_fault(s, d, &unknown, 0);
}

int ff_hevc_mend_rest_is_damaged(HEVCMendStream *s, const HEVCMendDecision *d,
                                 const HEVCPicture *pic)
{
    int was_intact = d->is_reference && d->fault == HEVC_FAULT_NONE;
    int is_intact, lists_harmed;

    if (d->action == HEVC_MEND_DROP || !was_intact)
        return 0;
    is_intact    = is_readable(pic) && !is_flagged_corrupt(s, pic);
    lists_harmed = d->view.harmed && d->view.harmed & ff_hevc_mend_listed(pic);
    if (is_intact && !lists_harmed)
        return 0;
    ff_hevc_mend_spoil(&s->refs[!!pic->slices[0].nal.layer_id], pic->tracked.poc);
    return 1;
}
