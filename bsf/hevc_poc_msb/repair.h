/*
 * Rewriting an HEVC picture with the MSB flags that it needs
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

#ifndef AVCODEC_BSF_HEVC_POC_MSB_REPAIR_H
#define AVCODEC_BSF_HEVC_POC_MSB_REPAIR_H

#include "extra_pps.h"
#include "libavcodec/bsf/hevc_common/lt_layout.h"
#include "rules.h"

/** The repair of the current picture. It outlives a packet, as a picture may. */
typedef struct HEVCMsbRepair {
    HEVCPictureReader *reader;
    HEVCExtraPPS extra_pps;

    int widened;        ///< set by the filter: every header has to be rewritten
    int active;         ///< the picture is being rewritten
    HEVCLayout layout;
    int source_pps_id;  ///< the PPS that the picture has named
    int extra_pps_id;   ///< the PPS that its slices move to, or -1
    int split_pictures; ///< the stream has pictures that span packets
    int logged;         ///< counter for ff_hevc_log_at()
} HEVCMsbRepair;

/**
 * Repair a picture as far as possible. In the verdicts, this adds the rule of
 * entries that concern the cycle sum, and leaves an obstacle wherever a rule
 * is still broken.
 */
int ff_hevc_msb_repair(HEVCMsbRepair *r, const HEVCPicture *pic,
                       enum HEVCMsbMode mode, HEVCMsbVerdict *verdicts);

/**
 * Carry the repair on to a later group of the same picture.
 *
 * @return 0, 1 if the slices had to stay as they are, or a negative error code
 */
int ff_hevc_msb_continue(HEVCMsbRepair *r, const HEVCPicture *pic);

#endif /* AVCODEC_BSF_HEVC_POC_MSB_REPAIR_H */
