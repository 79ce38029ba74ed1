/*
 * The slice headers that hevc_mend writes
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

#ifndef AVCODEC_BSF_HEVC_MEND_REWRITE_H
#define AVCODEC_BSF_HEVC_MEND_REWRITE_H

#include <stdint.h>

#include "libavcodec/bsf/hevc_common/short_term.h"

#include "refs.h"

/** The changes to one picture. They outlive a packet, as a picture may. */
typedef struct HEVCMendPlan {
    int to_bla, to_radl; ///< set by the filter, for every layer of the access unit

    int new_lsb, new_st, new_lt;
    int poc_lsb;
    uint64_t harmed, removed; ///< entries
    HEVCShortTermSet st;
    HEVCLayout lt;
} HEVCMendPlan;

static inline void hevc_mend_plan_nothing(HEVCMendPlan *plan)
{
    plan->new_lsb = plan->new_st = plan->new_lt = 0;
    plan->harmed  = plan->removed = 0;
}

/**
 * @param clean remove the entries that are gone, unless a list has them
 * @return whether every entry that is not gone still names its picture
 */
int ff_hevc_mend_plan(HEVCMendPlan *plan, const HEVCMendRefs *refs, const HEVCPicture *pic,
                      const HEVCMendView *view, int clean);

/** @return 0, AVERROR(ENOMEM), or AVERROR(ERANGE) if the slices cannot follow the plan */
int ff_hevc_mend_rewrite(HEVCPictureReader *reader, const HEVCMendPlan *plan, const HEVCPicture *pic);

#endif /* AVCODEC_BSF_HEVC_MEND_REWRITE_H */
