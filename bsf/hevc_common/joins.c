/*
 * Following a stream as a decoder does that detects joins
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

#include "ref_tracker.h"

enum HEVCContinuity ff_hevc_track_continuity(HEVCRefTracker *t, const HEVCTrackedPicture *pic,
                                             const HEVCSlice *slice)
{
    HEVCLongTermMatch match[HEVC_MAX_SET_ENTRIES];
    HEVCArrival arrival = {
        .poc              = pic->poc,
        .nal_type         = slice->nal.type,
        .output           = slice->output,
        .new_sps          = pic->new_sps,
        .max_sub_layers   = slice->sps->max_sub_layers,
        .max_reorder      = hevc_max_reorder(slice->sps),
        .log2_max_poc_lsb = slice->sps->log2_max_poc_lsb,
        .pts              = pic->identity.pts,
        .duration         = pic->identity.duration,
        .lacks_start      = !slice->first,
        .can_shift        = t->follows_outages,
        .discarded        = pic->identity.discarded,
        .st_delta         = slice->st.delta,
        .nb_st            = slice->st.nb,
        .st_used          = slice->st.used,
        .lt               = match,
        .nb_lt            = slice->lt.nb,
        .marked           = t->marking.picture,
        .nb_marked        = t->marking.nb,
    };

    for (int i = 0; i < pic->identity.nb_slices; i++) {
        const HEVCNal *nal = &pic->identity.slices[i].nal;

        ff_hevc_fingerprint_slice(&arrival.fingerprint, nal->data, nal->size);
    }
    ff_hevc_list_long_term(slice, pic->poc, match);
    for (int i = 0; i < slice->lt.nb; i++)
        arrival.lt_used |= (uint32_t)slice->lt.entry[i].used << i;

    if (!t->started || slice->poc_reset)
        hevc_history_restart(&t->history);
    return ff_hevc_classify_arrival(&t->history, &arrival);
}
