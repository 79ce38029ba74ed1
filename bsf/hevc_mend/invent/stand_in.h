/*
 * Writing a picture that stands in for a lost one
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

#ifndef AVCODEC_BSF_HEVC_MEND_INVENT_STAND_IN_H
#define AVCODEC_BSF_HEVC_MEND_INVENT_STAND_IN_H

#include <stdint.h>

#include "libavcodec/bsf/hevc_common/slice_header.h"
#include "libavcodec/packet.h"

#include "extras.h"
#include "fill.h"

/** A picture that takes the place of a lost one. It copies the one used entry of its RPS. */
typedef struct HEVCStandIn {
    int64_t poc;      ///< POC of the lost picture in the input
    int64_t new_poc;  ///< its POC in the output
    int64_t pts, dts;
    int nal_type, temporal_id;
    int temporal_mvp;
    int64_t distance; ///< POC distance back to the picture that it copies
    HEVCShortTermSet st;
    HEVCLongTermSet lt;
} HEVCStandIn;

/** What a stand-in takes over from its stream. */
typedef struct HEVCStandInStyle {
    const HEVCSlice *model;   ///< a slice whose parameter sets it uses
    const HEVCStoredPPS *pps; ///< the PPS of model
    const HEVCExtras *extras;
    const HEVCVelocities *velocities;
    HEVCTiming timing;
    int length_size;
} HEVCStandInStyle;

/**
 * Append the access unit of a stand-in to a packet.
 *
 * @return 0, AVERROR(ENOMEM), or AVERROR(ERANGE) if it does not fit the length field
 */
int ff_hevc_write_stand_in(AVPacket *pkt, const HEVCStandIn *s, const HEVCStandInStyle *style);

/** Write a stand-in's slice_pic_order_cnt_lsb, its RPS and its slice_temporal_mvp_enabled_flag. */
void ff_hevc_put_stand_in_refs(HEVCBits *w, const HEVCStandIn *s, const HEVCSPS *sps);

/** Append the SEI message that marks a picture of which 1 to 99 percent were recorded. */
int ff_hevc_append_share_mark(AVPacket *pkt, int share, int temporal_id, int length_size);

/** Get the recorded percentage from the mark of a partly invented picture; 0 for any other unit. */
int ff_hevc_marked_share(const HEVCNal *nal);

/** Whether a NAL unit is the SEI message that marks a stand-in. */
int ff_hevc_marks_stand_in(const HEVCNal *nal);

#endif /* AVCODEC_BSF_HEVC_MEND_INVENT_STAND_IN_H */
