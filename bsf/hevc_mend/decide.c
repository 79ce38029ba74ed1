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

static int is_readable(const HEVCPicture *pic)
{
    for (int i = 0; i < pic->nb_slices; i++)
        if (hevc_is_unreadable(&pic->slices[i]) || pic->slices[i].nal.cut_short)
            return 0;
    return 1;
}

static int is_corrupt(const HEVCMendStream *j)
{
    return j->trusts_flags && j->reader->editor->flags & AV_PKT_FLAG_CORRUPT;
}

/* A layer that we cannot read could not follow. */
static int may_renumber(const HEVCMendStream *j)
{
    return !j->has_unread_layer;
}

/* Whether RASL pictures are ours to drop or keep. Decoders might skip even those that have all they need. */
static int mends_leading(const HEVCMendStream *j)
{
    return j->phase == HEVC_PHASE_JOINED || (j->phase <= HEVC_PHASE_OPENING && j->drop >= HEVC_FAULT_START);
}

/* The sets of a healthy stream may name dropped sub-layers, and pictures for skipped RASL pictures. */
static int prunes_rps(const HEVCMendStream *j)
{
    return j->has_cut || (j->drop == HEVC_FAULT_DAMAGE && j->top_layer_life && !j->reader->tracker[0].skip_rasl);
}

/* Another layer would need a stand-in too. */
static int can_conceal(const HEVCMendStream *j)
{
    return j->concealer.has_source && may_renumber(j) && !j->has_second_layer;
}

/* A replaceable picture gets a stand-in once a later one names it. */
static void assign_fault(const HEVCMendStream *j, HEVCMendDecision *d, const HEVCNal *nal, int replaceable)
{
    int rasl     = hevc_is_rasl(nal->type);
    int orphaned = rasl && d->is_reference && d->view.gone & d->view.listed;

    d->fault = rasl && j->phase == HEVC_PHASE_JOINED                                    ? HEVC_FAULT_JOIN  :
               j->phase == HEVC_PHASE_START || (rasl && j->phase == HEVC_PHASE_OPENING) ? HEVC_FAULT_START :
                                                                                          HEVC_FAULT_DAMAGE;
    if (nal->layer_id)
        return;
    /* Where damage fades without a key picture, the fading needs every picture. */
    if (d->fault == HEVC_FAULT_JOIN || (d->fault == HEVC_FAULT_DAMAGE && (orphaned || (replaceable && can_conceal(j)))) ||
        (d->fault <= j->drop && !j->refresh.life))
        d->action = HEVC_MEND_DROP;
}

/* Many tools stumble over a BLA picture, so it is the last resort. */
static int64_t mend_join(const HEVCMendStream *j, HEVCMendDecision *d, const HEVCPicture *pic)
{
    int64_t offset = 0;

    d->seam = HEVC_FAULT_JOIN;
    if (may_renumber(j) && !pic->tracked.new_sps && ff_hevc_mend_run_on(&j->refs[0], pic, &offset)) {
        d->seam_action = HEVC_SEAM_CONTINUE;
    } else if (hevc_is_irap(pic->head->nal.type)) {
        offset         = may_renumber(j) ? ff_hevc_mend_free_offset(&j->refs[0], pic, j->offset) : 0;
        d->seam_action = offset ? HEVC_SEAM_RENUMBER : HEVC_SEAM_BLA;
        d->plan.to_bla = 1;
    }
    return offset;
}

static int64_t mend_bla(const HEVCMendStream *j, HEVCMendDecision *d, const HEVCPicture *pic)
{
    int64_t offset;

    if (!ff_hevc_mend_lsb_is_taken(&j->refs[0], pic, pic->tracked.poc, j->offset))
        return 0;
    offset         = may_renumber(j) ? ff_hevc_mend_free_offset(&j->refs[0], pic, j->offset) : 0;
    d->seam        = HEVC_FAULT_MISREAD;
    d->seam_action = offset ? HEVC_SEAM_RENUMBER : HEVC_SEAM_LEAVE;
    return offset;
}

/* Choose the POC of a base layer picture. Returns whether decoders can derive it. */
static int place_picture(HEVCMendStream *j, HEVCMendDecision *d, const HEVCPicture *pic, int64_t *offset)
{
    const HEVCSlice *head = pic->head;
    int irap              = hevc_is_irap(head->nal.type);
    int starts_over       = pic->tracked.continuity == HEVC_STARTS_OVER;

    /* Any other picture that starts over lacks its references, and so is damaged. */
    if (starts_over && (irap || (!ff_hevc_mend_listed(pic) && !pic->tracked.new_sps)))
        *offset = mend_join(j, d, pic);
    else if (pic->tracked.new_sequence)
        *offset = irap && head->nal.type <= HEVC_NAL_BLA_N_LP ? mend_bla(j, d, pic) : 0;

    j->concealer.has_source &= !pic->tracked.new_sps && !head->pps->pps_curr_pic_ref_enabled_flag;
    if (starts_over || pic->tracked.new_sequence) {
        ff_hevc_mend_forget(&j->refs[0]);
        ff_hevc_mend_forget(&j->refs[1]);
    }
    if (d->seam_action || (irap && pic->tracked.new_sequence) || !j->refs[0].gap || !may_renumber(j))
        return 1;
    return ff_hevc_mend_place(&j->refs[0], pic, offset);
}

static int is_in_top_sub_layer(const HEVCPicture *pic)
{
    return pic->head->nal.temporal_id >= pic->head->sps->max_sub_layers - 1;
}

static void enter_phase(HEVCMendStream *j, const HEVCPicture *pic, int readable)
{
    const HEVCTrackedPicture *tracked = &pic->tracked;
    int type                          = pic->head->nal.type;

    if (hevc_is_irap(type)) {
        if (tracked->continuity == HEVC_STARTS_OVER)
            j->phase = HEVC_PHASE_JOINED;
        else if (j->phase != HEVC_PHASE_START)
            j->phase = HEVC_PHASE_RUNNING;
        else if (readable)
            j->phase = hevc_is_idr(type) ? HEVC_PHASE_RUNNING : HEVC_PHASE_OPENING;
        j->has_cut = mends_leading(j) || (j->has_cut && j->drop == HEVC_FAULT_DAMAGE && !tracked->new_sequence);
    } else if (hevc_is_trailing(type) && (j->phase == HEVC_PHASE_OPENING || j->phase == HEVC_PHASE_JOINED)) {
        j->phase = HEVC_PHASE_RUNNING;
    }

    if (hevc_is_irap(type) && j->top_layer_life)
        j->top_layer_life--;
    if (is_in_top_sub_layer(pic))
        j->top_layer_life = HEVC_EVIDENCE_LIFE;
}

/* A set may name pictures of a sub-layer that was dropped, but then its picture is of a lower
 * one, or is where the higher one resumes. Nor does any picture use them. */
static int proves_loss(const HEVCPicture *pic, const HEVCMendView *view)
{
    int type    = pic->head->nal.type;
    int resumes = type == HEVC_NAL_STSA_N || type == HEVC_NAL_STSA_R;

    return (is_in_top_sub_layer(pic) && !resumes) || view->gone & view->listed;
}

/* Returns whether the picture has a place after the stand-ins. */
static int conceal(HEVCMendStream *j, HEVCMendDecision *d, const HEVCPicture *pic)
{
    const HEVCTimeline *timeline = &j->concealer.timeline;
    int type                     = pic->head->nal.type, nb = 0;
    int64_t delay                = timeline->delay, poc;

    if (d->seam != HEVC_FAULT_NONE || pic->tracked.new_sequence || (hevc_is_rasl(type) && j->phase != HEVC_PHASE_RUNNING))
        return 1;
    /* A stand-in is a packet of its own, so it can only go ahead of a whole one. */
    if (d->view.gone && !j->nb_kept)
        nb = ff_hevc_conceal(&j->concealer, &j->refs[0], pic, &d->view, &j->reader->editor->place,
                             proves_loss(pic, &d->view));
    if (nb > 0) {
        d->delay        = timeline->delay - delay;
        d->nb_stand_ins = nb;
        d->stand_ins    = j->concealer.stand_ins;
        j->has_cut      = 1;
        ff_hevc_mend_look(&d->view, &j->refs[0], pic, d->view.offset);
    }

    /* A stand-in is no key picture, so it has no leading pictures. */
    poc                 = pic->tracked.poc + d->view.offset;
    d->plan.to_trailing = hevc_is_leading(type) && poc > j->refs[0].irap_poc && j->has_cut;
    /* What fails here has come too late. A long-term entry would fail for good. */
    if (nb < 0)
        return !(uint32_t)d->view.gone;
    return !ff_hevc_timeline_invented_from(timeline, poc) ||
           ff_hevc_timeline_admits(timeline, poc, hevc_max_reorder(pic->head->sps));
}

static void keep_reference(HEVCMendStream *j, HEVCMendDecision *d, const HEVCPicture *pic, int intact)
{
    const HEVCSlice *head  = pic->head;
    const HEVCPlace *place = &j->reader->editor->place;
    HEVCMendRefs *refs     = &j->refs[head->layer];
    int late               = ff_hevc_mend_plan_late(&d->plan, refs, pic, &d->view);

    /* Packets have changed places. Some decoders show this picture right, so it stays. */
    if (intact && (late || d->view.revived))
        d->fault = HEVC_FAULT_DAMAGE;
    d->is_stand_in = j->marked;
    d->uses_stand_in       = !!(d->view.concealed & d->view.listed);

    if (j->conceals && !head->layer) {
        if (d->uses_stand_in)
            ff_hevc_mend_plan_motion(&d->plan, refs, pic, &d->view);
        if (pic->tracked.new_sequence || d->plan.to_bla || (refs->unplaced && !d->seam_action && !refs->gap))
            j->concealer.timeline.nb = 0;
        if (head->output)
            ff_hevc_timeline_add(&j->concealer.timeline, pic->tracked.poc + d->view.offset, place);
        j->concealer.has_source |= intact && !head->pps->pps_curr_pic_ref_enabled_flag;
    }
    j->offset = d->view.offset;
    ff_hevc_mend_keep(refs, pic, &d->view,
                      !intact ? HEVC_REF_DAMAGED : d->uses_stand_in || d->is_stand_in ? HEVC_REF_CONCEALED : HEVC_REF_INTACT, late);
}

static void decide_reference(HEVCMendStream *j, HEVCMendDecision *d, const HEVCPicture *pic)
{
    const HEVCSlice *head = pic->head;
    HEVCMendRefs *refs    = &j->refs[head->layer];
    int64_t offset        = j->offset;
    int sound             = head->first && is_readable(pic) && !d->corrupt; // whatever it predicts from
    int placed            = 1, intact;

    if (!head->layer) {
        enter_phase(j, pic, sound);
        placed = place_picture(j, d, pic, &offset);
        /* The other layers show again in this access unit, if they go on. */
        if (hevc_is_irap(head->nal.type))
            j->has_unread_layer = j->has_second_layer = 0;
    } else if (pic->tracked.new_sequence) {
        ff_hevc_mend_forget(refs);
    }
    if (j->phase == HEVC_PHASE_BLIND)
        return;

    d->is_reference = 1;
    d->plan.to_radl = j->phase != HEVC_PHASE_START && mends_leading(j);
    j->has_cut     |= d->seam_action == HEVC_SEAM_CONTINUE;
    ff_hevc_mend_look(&d->view, refs, pic, offset);
    if (!head->layer && ff_hevc_refresh_follow(&j->refresh, pic, &d->view, sound && placed)) {
        ff_hevc_mend_heal(refs);
        ff_hevc_mend_look(&d->view, refs, pic, offset);
    }
    if (sound && !head->layer && can_conceal(j))
        sound = conceal(j, d, pic);

    intact  = sound && (placed || d->nb_stand_ins) && !(d->view.harmed & d->view.listed);
    intact &= ff_hevc_mend_plan(&d->plan, refs, pic, &d->view, prunes_rps(j));
    if (!intact)
        assign_fault(j, d, &head->nal, !sound);
    else if (!head->layer && j->phase == HEVC_PHASE_START)
        j->phase = HEVC_PHASE_RUNNING;

    /* Its stand-ins are in the references already. */
    if (d->nb_stand_ins)
        d->action = HEVC_MEND_KEEP;
    if (d->action != HEVC_MEND_DROP)
        keep_reference(j, d, pic, intact);
}

/* Decoders leave such a picture out, so it changes no reference. */
static void decide_skipped(HEVCMendStream *j, HEVCMendDecision *d, const HEVCPicture *pic)
{
    HEVCMendRefs *refs = &j->refs[pic->head->layer];

    if (pic->tracked.continuity == HEVC_REPEATS) {
        d->fault  = HEVC_FAULT_REPEAT;
        d->action = HEVC_MEND_DROP;
        return;
    }
    if (pic->tracked.continuity == HEVC_CLASHES && !can_conceal(j))
        ff_hevc_mend_spoil(refs, pic->tracked.poc);
    /* A skipped RASL picture is no fault, unless its CRA picture is mended. */
    if (pic->tracked.continuity == HEVC_CLASHES || mends_leading(j))
        assign_fault(j, d, &pic->head->nal, 1);
    if (j->offset) {
        ff_hevc_mend_look(&d->view, refs, pic, j->offset);
        ff_hevc_mend_plan(&d->plan, refs, pic, &d->view, 0);
    }
}

static void start_decision(HEVCMendDecision *d, const HEVCMendDecision *base)
{
    d->action       = base && base->action == HEVC_MEND_DROP ? HEVC_MEND_DROP : HEVC_MEND_KEEP;
    d->fault        = d->seam = HEVC_FAULT_NONE;
    d->seam_action  = HEVC_SEAM_LEAVE;
    d->new_sps      = d->delay = 0;
    d->is_reference = d->bad_header = d->corrupt = d->uses_stand_in = d->is_stand_in = d->nb_stand_ins = 0;
    hevc_mend_plan_nothing(&d->plan);
    d->plan.to_trailing = 0;
    d->plan.to_bla  = base && base->plan.to_bla;
    d->plan.to_radl = base && base->plan.to_radl;
}

void ff_hevc_mend_decide_garbage(HEVCMendStream *j, HEVCMendDecision *d)
{
    start_decision(d, NULL);
    if (j->phase != HEVC_PHASE_BLIND)
        assign_fault(j, d, &(HEVCNal) { 0 }, 1);
}

void ff_hevc_mend_decide(HEVCMendStream *j, HEVCMendDecision *d, const HEVCPicture *pic,
                        const HEVCMendDecision *base)
{
    const HEVCSlice *first = &pic->slices[0];

    start_decision(d, base);
    j->has_unread_layer |= first->status == HEVC_SLICE_OTHER_LAYER;
    j->has_second_layer |= pic->head && pic->head->layer;
    d->new_sps    = pic->head && pic->tracked.new_sps;
    d->corrupt    = is_corrupt(j);
    d->bad_header = (first->status == HEVC_SLICE_NO_PPS || first->status == HEVC_SLICE_DAMAGED) && !first->nal.cut_short;

    if (first->status != HEVC_SLICE_OTHER_LAYER && d->action != HEVC_MEND_DROP) {
        if (pic->head && !pic->tracked.skipped)
            decide_reference(j, d, pic);
        else if (j->phase != HEVC_PHASE_BLIND && pic->head)
            decide_skipped(j, d, pic);
        else if (j->phase != HEVC_PHASE_BLIND)
            assign_fault(j, d, &first->nal, 1);
    }
    j->refresh.recovery_cnt = j->marked = 0;

    if (d->action != HEVC_MEND_DROP) {
        d->action = hevc_mend_plans_any(&d->plan) ? HEVC_MEND_REWRITE : HEVC_MEND_KEEP;
    } else if (pic->head && pic->tracked.continuity == HEVC_CLASHES) {
        j->has_cut = 1; // the picture with its POC stays a reference
    } else if ((base ? base : d)->fault != HEVC_FAULT_REPEAT) {
        ff_hevc_mend_drop(&j->refs[!!first->nal.layer_id], pic);
        j->has_cut = 1;
    }
}

int ff_hevc_mend_rest_is_damaged(HEVCMendStream *j, const HEVCMendDecision *d, const HEVCPicture *pic)
{
    if (d->action == HEVC_MEND_DROP || !d->is_reference || d->fault != HEVC_FAULT_NONE ||
        (is_readable(pic) && !is_corrupt(j) && !(d->view.harmed && d->view.harmed & ff_hevc_mend_listed(pic))))
        return 0;
    ff_hevc_mend_spoil(&j->refs[!!pic->slices[0].nal.layer_id], pic->tracked.poc);
    return 1;
}

void ff_hevc_mend_reset_stream(HEVCMendStream *j, enum HEVCMendPhase phase)
{
    *j = (HEVCMendStream) { j->drop, j->trusts_flags, j->conceals, j->reader, phase };
}
