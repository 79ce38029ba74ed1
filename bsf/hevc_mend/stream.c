/*
 * What hevc_mend knows of the stream so far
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

#include "stream.h"

void ff_hevc_mend_reset_stream(HEVCMendStream *s, enum HEVCMendPhase phase)
{
    *s = (HEVCMendStream) {
        .options = s->options,
        .reader  = s->reader,
        .phase   = phase,
    };
}

int ff_hevc_mend_mends_leading(const HEVCMendStream *s)
{
    int at_start = s->phase == HEVC_PHASE_START || s->phase == HEVC_PHASE_OPENING;

    return s->phase == HEVC_PHASE_JOINED || (at_start && s->options.drop >= HEVC_FAULT_START);
}

int ff_hevc_mend_prunes_rps(const HEVCMendStream *s)
{
    /* A healthy stream may name pictures of a dropped sub-layer, or for skipped RASL pictures. */
    int absent_means_lost = s->top_layer_gops && !s->reader->tracker[0].skip_rasl;

    return s->has_cut || (s->options.drop == HEVC_FAULT_DAMAGE && absent_means_lost);
}

static enum HEVCMendPhase phase_at_irap(const HEVCMendStream *s, const HEVCPicture *pic,
                                        int is_intact)
{
    if (pic->tracked.continuity == HEVC_STARTS_OVER)
        return HEVC_PHASE_JOINED;
    if (s->phase != HEVC_PHASE_START)
        return HEVC_PHASE_RUNNING;
    /* A key picture whose beginning is there was not cut off, but damaged. */
    if (!is_intact && !pic->slices[0].first)
        return HEVC_PHASE_START;
    return hevc_is_idr(pic->head->nal.type) ? HEVC_PHASE_RUNNING : HEVC_PHASE_OPENING;
}

static void enter_irap(HEVCMendStream *s, const HEVCPicture *pic, int is_intact)
{
    /* A long-term entry may name a dropped picture up to the end of the sequence. */
    int cut_lasts = s->has_cut && s->options.drop == HEVC_FAULT_DAMAGE &&
                    !pic->tracked.new_sequence;

    s->phase   = phase_at_irap(s, pic, is_intact);
    s->has_cut = cut_lasts || ff_hevc_mend_mends_leading(s);
    if (s->top_layer_gops)
        s->top_layer_gops--;
}

void ff_hevc_mend_enter_picture(HEVCMendStream *s, const HEVCPicture *pic, int is_intact)
{
    int among_leading = s->phase == HEVC_PHASE_OPENING || s->phase == HEVC_PHASE_JOINED;

    if (hevc_is_irap(pic->head->nal.type))
        enter_irap(s, pic, is_intact);
    else if (hevc_is_trailing(pic->head->nal.type) && among_leading)
        s->phase = HEVC_PHASE_RUNNING;
    if (hevc_is_in_top_sub_layer(pic))
        s->top_layer_gops = HEVC_EVIDENCE_GOPS;
}
