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

#include "judge.h"

static int is_readable(const HEVCPicture *pic)
{
    for (int i = 0; i < pic->nb_slices; i++)
        if (hevc_is_unreadable(&pic->slices[i]) || pic->slices[i].nal.cut_short)
            return 0;
    return 1;
}

static int is_corrupt(const HEVCMendJudge *j)
{
    return j->trusts_flags && j->reader->editor->flags & AV_PKT_FLAG_CORRUPT;
}

/* A layer that we cannot read could not follow. */
static int may_renumber(const HEVCMendJudge *j)
{
    return !j->reader->other_layers;
}

/* Whether RASL pictures are ours to drop or keep. Decoders might skip even those that have all they need. */
static int mends_leading(const HEVCMendJudge *j)
{
    return j->phase == HEVC_PHASE_JOINED || (j->phase <= HEVC_PHASE_OPENING && j->drop >= HEVC_FAULT_START);
}

/* The sets of a healthy stream may name dropped sub-layers, and pictures for skipped RASL pictures. */
static int cleans_sets(const HEVCMendJudge *j)
{
    return j->has_cut || (j->drop == HEVC_FAULT_DAMAGE && j->has_top_layer && !j->reader->tracker[0].skip_rasl);
}

static void blame(const HEVCMendJudge *j, HEVCMendDecision *d, const HEVCNal *nal)
{
    int rasl     = hevc_is_rasl(nal->type);
    int orphaned = rasl && d->is_reference && d->view.gone & d->view.listed;

    d->fault = rasl && j->phase == HEVC_PHASE_JOINED                                    ? HEVC_FAULT_JOIN  :
               j->phase == HEVC_PHASE_START || (rasl && j->phase == HEVC_PHASE_OPENING) ? HEVC_FAULT_START :
                                                                                          HEVC_FAULT_DAMAGE;
    if (nal->layer_id)
        return;
    /* Where damage fades without a key picture, the fading needs every picture. */
    if (d->fault == HEVC_FAULT_JOIN || (d->fault == HEVC_FAULT_DAMAGE && orphaned) ||
        (d->fault <= j->drop && j->refresh.state == HEVC_REFRESH_UNKNOWN))
        d->action = HEVC_MEND_DROP;
}

/* Many tools stumble over a BLA picture, so it is the last resort. */
static int64_t mend_join(const HEVCMendJudge *j, HEVCMendDecision *d, const HEVCPicture *pic)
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

static int64_t mend_bla(const HEVCMendJudge *j, HEVCMendDecision *d, const HEVCPicture *pic)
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
static int place_picture(HEVCMendJudge *j, HEVCMendDecision *d, const HEVCPicture *pic, int64_t *offset)
{
    const HEVCSlice *head = pic->head;
    int irap              = hevc_is_irap(head->nal.type);
    int starts_over       = pic->tracked.continuity == HEVC_STARTS_OVER;

    /* Any other picture that starts over lacks its references, and so is damaged. */
    if (starts_over && (irap || (!ff_hevc_mend_listed(pic) && !pic->tracked.new_sps)))
        *offset = mend_join(j, d, pic);
    else if (pic->tracked.new_sequence)
        *offset = irap && head->nal.type <= HEVC_NAL_BLA_N_LP ? mend_bla(j, d, pic) : 0;

    if (starts_over || pic->tracked.new_sequence) {
        ff_hevc_mend_forget(&j->refs[0]);
        ff_hevc_mend_forget(&j->refs[1]);
    }
    if (d->seam_action || (irap && pic->tracked.new_sequence) || !j->refs[0].gap || !may_renumber(j))
        return 1;
    return ff_hevc_mend_place(&j->refs[0], pic, offset);
}

static void enter_phase(HEVCMendJudge *j, const HEVCPicture *pic, int readable)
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
    j->has_top_layer |= !hevc_is_thinned(&j->reader->tracker[0].history, pic->head->sps->max_sub_layers);
}

static void judge_reference(HEVCMendJudge *j, HEVCMendDecision *d, const HEVCPicture *pic)
{
    const HEVCSlice *head = pic->head;
    HEVCMendRefs *refs    = &j->refs[head->layer];
    int64_t offset        = j->offset;
    int intact            = head->first && is_readable(pic) && !d->corrupt;
    int late;

    if (!head->layer) {
        enter_phase(j, pic, intact);
        intact &= place_picture(j, d, pic, &offset);
    } else if (pic->tracked.new_sequence) {
        ff_hevc_mend_forget(refs);
    }
    if (j->phase == HEVC_PHASE_BLIND)
        return;

    d->is_reference = 1;
    d->plan.to_radl = j->phase != HEVC_PHASE_START && mends_leading(j);
    j->has_cut     |= d->seam_action == HEVC_SEAM_CONTINUE;
    ff_hevc_mend_look(&d->view, refs, pic, offset);
    if (!head->layer && ff_hevc_refresh_follow(&j->refresh, pic, &d->view, intact)) {
        ff_hevc_mend_heal(refs);
        ff_hevc_mend_look(&d->view, refs, pic, offset);
    }

    intact &= !(d->view.harmed & d->view.listed);
    intact &= ff_hevc_mend_plan(&d->plan, refs, pic, &d->view, cleans_sets(j));
    if (!intact)
        blame(j, d, &head->nal);
    else if (!head->layer && j->phase == HEVC_PHASE_START)
        j->phase = HEVC_PHASE_RUNNING;
    if (d->action == HEVC_MEND_DROP)
        return;

    /* Packets have changed places. Some decoders show this picture right, so it stays. */
    late = ff_hevc_mend_plan_late(&d->plan, refs, pic, &d->view);
    if (intact && (late || d->view.revived))
        d->fault = HEVC_FAULT_DAMAGE;

    j->offset = offset;
    ff_hevc_mend_keep(refs, pic, &d->view, intact ? HEVC_REF_INTACT : HEVC_REF_DAMAGED, late);
}

/* Decoders leave such a picture out, so it changes no reference. */
static void judge_skipped(HEVCMendJudge *j, HEVCMendDecision *d, const HEVCPicture *pic)
{
    HEVCMendRefs *refs = &j->refs[pic->head->layer];

    if (pic->tracked.continuity == HEVC_REPEATS) {
        d->fault  = HEVC_FAULT_REPEAT;
        d->action = HEVC_MEND_DROP;
        return;
    }
    if (pic->tracked.continuity == HEVC_CLASHES)
        ff_hevc_mend_spoil(refs, pic->tracked.poc);
    /* A skipped RASL picture is no fault, unless its CRA picture is mended. */
    if (pic->tracked.continuity == HEVC_CLASHES || mends_leading(j))
        blame(j, d, &pic->head->nal);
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
    d->is_reference = d->bad_header = d->corrupt = 0;
    hevc_mend_plan_nothing(&d->plan);
    d->plan.to_bla  = base && base->plan.to_bla;
    d->plan.to_radl = base && base->plan.to_radl;
}

void ff_hevc_mend_judge_garbage(HEVCMendJudge *j, HEVCMendDecision *d)
{
    start_decision(d, NULL);
    if (j->phase != HEVC_PHASE_BLIND)
        blame(j, d, &(HEVCNal) { 0 });
}

void ff_hevc_mend_judge(HEVCMendJudge *j, HEVCMendDecision *d, const HEVCPicture *pic,
                        const HEVCMendDecision *base)
{
    const HEVCSlice *first = &pic->slices[0];

    start_decision(d, base);
    d->corrupt    = is_corrupt(j);
    d->bad_header = (first->status == HEVC_SLICE_NO_PPS || first->status == HEVC_SLICE_DAMAGED) && !first->nal.cut_short;

    if (first->status != HEVC_SLICE_OTHER_LAYER && d->action != HEVC_MEND_DROP) {
        if (pic->head && !pic->tracked.skipped)
            judge_reference(j, d, pic);
        else if (j->phase != HEVC_PHASE_BLIND && pic->head)
            judge_skipped(j, d, pic);
        else if (j->phase != HEVC_PHASE_BLIND)
            blame(j, d, &first->nal);
    }
    j->refresh.recovery_cnt = 0;

    if (d->action != HEVC_MEND_DROP) {
        d->action = hevc_mend_plans_any(&d->plan) ? HEVC_MEND_REWRITE : HEVC_MEND_KEEP;
    } else if ((base ? base : d)->fault != HEVC_FAULT_REPEAT) {
        ff_hevc_mend_drop(&j->refs[!!first->nal.layer_id], pic);
        j->has_cut = 1;
    }
}

int ff_hevc_mend_judge_rest(HEVCMendJudge *j, const HEVCMendDecision *d, const HEVCPicture *pic)
{
    if (d->action == HEVC_MEND_DROP || !d->is_reference || d->fault != HEVC_FAULT_NONE ||
        (is_readable(pic) && !is_corrupt(j) && !(d->view.harmed && d->view.harmed & ff_hevc_mend_listed(pic))))
        return 0;
    ff_hevc_mend_spoil(&j->refs[!!pic->slices[0].nal.layer_id], pic->tracked.poc);
    return 1;
}

void ff_hevc_mend_reset_judge(HEVCMendJudge *j, enum HEVCMendPhase phase)
{
    *j = (HEVCMendJudge) { .drop = j->drop, .trusts_flags = j->trusts_flags, .reader = j->reader, .phase = phase };
}
