/*
 * Decides which pictures hevc_mend keeps, changes and drops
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

#define UNCHECKED_BITSTREAM_READER 0

#include <string.h>

#include "libavcodec/bsf/hevc_common/sei.h"
#include "libavcodec/golomb.h"

#include "mender.h"

static void fail(HEVCMender *m, const char *reason)
{
    ff_hevc_editor_log(&m->filter->editor, AV_LOG_ERROR, &m->logged,
                       "it goes out unchanged, and does not fit the mended stream: %s.", reason);
    m->filter->editor.late_error = AVERROR_INVALIDDATA;
}

static int remove_unit(HEVCMender *m, const HEVCNal *nal)
{
    m->nb_removed++;
    return ff_hevc_splice_remove(&m->filter->editor.splicer, nal);
}

/* Do to the slices what was decided for their picture. */
static int carry_out(HEVCMender *m, const HEVCPicture *pic)
{
    int ret = 0;

    if (m->dropping) {
        for (int i = 0; ret >= 0 && i < pic->nb_slices; i++)
            ret = remove_unit(m, &pic->slices[i].nal);
        return ret;
    }

    m->nb_kept++;
    ret = ff_hevc_mend_rewrite(&m->filter->reader, &m->plan, pic);
    if (ret != AVERROR(ERANGE))
        return ret;
    fail(m, "a slice would outgrow its length field, or its picture began in an earlier packet");
    return 0;
}

static int is_readable(const HEVCPicture *pic)
{
    for (int i = 0; i < pic->nb_slices; i++)
        if (hevc_is_unreadable(&pic->slices[i]) || pic->slices[i].nal.cut_short)
            return 0;
    return 1;
}

static enum HEVCFault fault_of(const HEVCMender *m, const HEVCNal *nal)
{
    int rasl = hevc_is_rasl(nal->type);

    return rasl && m->joined                       ? HEVC_FAULT_JOIN  :
           !m->seen_intact || (rasl && m->opening) ? HEVC_FAULT_START : HEVC_FAULT_DAMAGE;
}

/* Report a picture that cannot be shown right. The base layer decides for its access unit. */
static void suffer(HEVCMender *m, const HEVCPicture *pic, const HEVCMendView *view)
{
    const HEVCNal *nal   = &pic->slices[0].nal;
    enum HEVCFault fault = fault_of(m, nal);

    /* Where damage fades without a key picture, the fading needs every picture. */
    if (!nal->layer_id)
        m->dropping = fault == HEVC_FAULT_JOIN || (fault <= m->drop && !m->refreshes);
    ff_hevc_mend_report_harm(&m->report, fault, nal->layer_id, view, m->dropping);
}

/* Returns whether the picture starts a sequence in the output too. */
static int enter_picture(HEVCMender *m, const HEVCPicture *pic, int64_t *offset)
{
    const HEVCTrackedPicture *tracked = &pic->tracked;
    int irap = hevc_is_irap(pic->head->nal.type);

    if (tracked->new_sequence || tracked->join) {
        /* A layer that we cannot read could not follow. */
        int renumbers = tracked->join && !m->filter->reader.other_layers;

        *offset = renumbers ? ff_hevc_mend_free_offset(&m->refs[0], pic, m->offset) : 0;
        ff_hevc_mend_forget(&m->refs[0]);
        ff_hevc_mend_forget(&m->refs[1]);
    }
    if (irap) {
        int cuts_start = !m->seen_intact && m->drop >= HEVC_FAULT_START;

        m->opening  = !m->seen_intact;
        m->joined   = m->plan.to_bla = !!tracked->join;
        m->blind    = m->healing = 0;
        m->cleaning = m->joined || (cuts_start && !hevc_is_idr(pic->head->nal.type)) ||
                      (m->cleaning && m->drop == HEVC_FAULT_DAMAGE && !tracked->new_sequence);
        /* Decoders would skip even those RASL pictures that have all they need. */
        m->plan.to_radl = m->joined || cuts_start;
    }
    if (hevc_is_trailing(pic->head->nal.type) || hevc_is_idr(pic->head->nal.type))
        m->opening = m->joined = m->plan.to_radl = 0;
    m->has_top_layer |= !hevc_is_thinned(&m->filter->reader.tracker[0], pic->head->sps);
    return irap && (tracked->new_sequence || tracked->join);
}

static int interrupts_refresh(const HEVCMender *m, const HEVCMendView *view)
{
    for (uint64_t left = view->gone & view->listed; left; left &= left - 1)
        if (view->poc[ff_ctzll(left)] >= m->healing_from)
            return 1;
    return 0;
}

/* D.3.8: from a recovery point on, pictures get better until they are right. */
static void follow_refresh(HEVCMender *m, const HEVCPicture *pic, HEVCMendView *view, int readable)
{
    int64_t poc = pic->tracked.poc;

    m->healing &= readable && !interrupts_refresh(m, view);
    if (m->healing && poc >= m->healed_at) {
        m->healing = 0;
        ff_hevc_mend_heal(&m->refs[0]);
        ff_hevc_mend_look(view, &m->refs[0], pic, view->offset);
    }
    if (m->recovery_cnt && !m->healing && !hevc_is_irap(pic->head->nal.type)) {
        m->refreshes    = m->healing = 1;
        m->healing_from = poc;
        m->healed_at    = poc + m->recovery_cnt;
    }
}

static int should_clean(const HEVCMender *m)
{
    /* The sets of a healthy stream may name dropped sub-layers, and pictures for skipped RASL pictures. */
    return m->cleaning || (m->drop == HEVC_FAULT_DAMAGE && m->has_top_layer &&
                           !m->filter->reader.tracker[0].skip_rasl);
}

static void judge_picture(HEVCMender *m, const HEVCPicture *pic)
{
    const HEVCSlice *head = pic->head;
    HEVCMendRefs *refs    = &m->refs[head->layer];
    int64_t offset        = m->offset;
    int intact            = head->first && is_readable(pic);
    HEVCMendView view;

    if (head->layer) {
        if (pic->tracked.new_sequence)
            ff_hevc_mend_forget(refs);
    } else if (!enter_picture(m, pic, &offset) && refs->gap && !m->filter->reader.other_layers) {
        intact &= ff_hevc_mend_place(refs, pic, &offset);
    }
    if (m->blind)
        return;

    ff_hevc_mend_look(&view, refs, pic, offset);
    if (pic->tracked.join)
        ff_hevc_mend_report_join(&m->report, &view);

    if (!head->layer && (m->healing || m->recovery_cnt))
        follow_refresh(m, pic, &view, intact);

    intact &= !(view.harmed & view.listed);
    intact &= ff_hevc_mend_plan(&m->plan, refs, pic, &view, should_clean(m));
    if (intact) {
        m->seen_intact |= !head->layer;
        ff_hevc_mend_report_intact(&m->report, pic, &view);
    } else if (!m->headless) {
        suffer(m, pic, &view);
    }
    if (m->dropping)
        return;

    m->offset = offset;
    ff_hevc_mend_keep(refs, pic, &view, intact ? HEVC_REF_INTACT : HEVC_REF_DAMAGED);
}

static void start_picture(HEVCMender *m, const HEVCPicture *pic)
{
    const HEVCSlice *first = &pic->slices[0];
    int layer_id           = first->nal.layer_id;

    /* The readable slices after an unreadable first one come as a picture of their own. */
    m->headless &= !first->first && pic->head && !layer_id;
    hevc_mend_plan_nothing(&m->plan);
    if (!layer_id && !m->headless)
        m->dropping = m->plan.to_bla = 0;

    if (first->status != HEVC_SLICE_OTHER_LAYER && !(layer_id && m->dropping)) {
        /* A RASL picture that decoders skip is no fault, unless its CRA picture is mended. */
        if (pic->head && !pic->tracked.skipped)
            judge_picture(m, pic);
        else if (pic->head ? m->plan.to_radl : !m->blind)
            suffer(m, pic, NULL);
    }

    if (m->dropping) {
        ff_hevc_mend_drop(&m->refs[!!layer_id], pic);
        m->report.nb_dropped += !m->headless;
        m->cleaning           = 1;
    }
    m->headless     = !pic->head && !layer_id && first->first;
    m->recovery_cnt = 0;
}

/* Slices that come after the first part of their picture has gone out. */
static void continue_picture(HEVCMender *m, const HEVCPicture *pic)
{
    HEVCMendRefs *refs = &m->refs[!!pic->slices[0].nal.layer_id];
    uint64_t harmed    = m->plan.harmed;

    if (m->dropping || m->blind || pic->tracked.skipped || !refs->nb ||
        refs->ref[refs->nb - 1].state != HEVC_REF_INTACT ||
        (is_readable(pic) && !(harmed && harmed & ff_hevc_mend_listed(pic))))
        return;
    refs->ref[refs->nb - 1].state = HEVC_REF_DAMAGED;
    ff_hevc_mend_report_harm(&m->report, HEVC_FAULT_DAMAGE, pic->slices[0].nal.layer_id, NULL, 0);
}

/* Stray slices at the end are the remains of a later picture. */
static int count_own_slices(const HEVCPicture *pic)
{
    int nb = pic->nb_slices;

    for (int i = pic->nb_slices - 1; i >= 0 && !hevc_carries_sets(&pic->slices[i]); i--)
        if (pic->slices[i].status == HEVC_SLICE_STRAY)
            nb = i;
    return nb;
}

static int mend_group(HEVCMender *m, const HEVCPicture *pic)
{
    if (pic->continued && pic->slices[0].status != HEVC_SLICE_STRAY)
        continue_picture(m, pic);
    else
        start_picture(m, pic);
    return carry_out(m, pic);
}

int ff_hevc_mend_picture(HEVCMender *m, const HEVCPicture *pic)
{
    int nb = count_own_slices(pic);
    HEVCPicture part;
    int ret;

    if (!nb || nb == pic->nb_slices)
        return mend_group(m, pic);

    part           = *pic;
    part.nb_slices = nb;
    if ((ret = mend_group(m, &part)) < 0)
        return ret;
    part.slices   += nb;
    part.nb_slices = pic->nb_slices - nb;
    part.head      = NULL;
    return mend_group(m, &part);
}

static int read_recovery_point(HEVCMender *m, const HEVCNal *nal)
{
    HEVCPictureReader *reader = &m->filter->reader;
    const uint8_t *payload;
    GetBitContext gb;
    int count, ret = ff_hevc_find_sei(&reader->parser.scratch, nal, SEI_TYPE_RECOVERY_POINT, &payload);

    if (ret <= 0)
        return ret;
    init_get_bits8(&gb, payload, ret);
    count = get_se_golomb_long(&gb);

    /* The message is about the picture after it. */
    ret             = ff_hevc_reader_deliver(reader);
    m->recovery_cnt = av_clip(count, 0, INT16_MAX);
    return ret;
}

int ff_hevc_mend_unit(HEVCMender *m, const HEVCNal *nal)
{
    HEVCPictureReader *reader = &m->filter->reader;
    int ret;

    if (m->filter->editor.in_extradata)
        return ff_hevc_reader_unit(reader, nal);
    if (nal->type == HEVC_NAL_SEI_PREFIX && !nal->layer_id)
        return read_recovery_point(m, nal);
    if (nal->type != HEVC_NAL_SEI_SUFFIX)
        return ff_hevc_reader_unit(reader, nal);

    /* Such as the checksum of a picture, which goes with it. */
    ret = ff_hevc_reader_deliver(reader);
    return ret >= 0 && m->dropping ? remove_unit(m, nal) : ret;
}

void ff_hevc_mend_lose_sight(HEVCMender *m)
{
    if (m->offset)
        fail(m, "it is encrypted, so its POC cannot be renumbered");
    ff_hevc_reader_flush(&m->filter->reader);
    ff_hevc_mend_restart(m);
    m->blind = m->seen_intact = 1;
}

void ff_hevc_mend_restart(HEVCMender *m)
{
    ff_hevc_mend_report_end(&m->report);
    memset(m->refs, 0, sizeof(*m) - offsetof(HEVCMender, refs));
}
