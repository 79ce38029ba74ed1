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
    int to_bla, to_radl, to_trailing; ///< new types, for every layer of the access unit

    int new_lsb, new_st, new_lt, new_collocated; ///< the sections of the header that change
    int drops_motion;                            ///< slice_temporal_mvp_enabled_flag becomes 0
    int poc_lsb;
    int collocated;                              ///< entry number of the new collocated picture
    uint64_t removed;                            ///< mask of the entries that leave the RPS
    HEVCShortTermSet st;
    HEVCLayout lt;
} HEVCMendPlan;

static inline void hevc_mend_plan_nothing(HEVCMendPlan *plan)
{
    plan->new_lsb = plan->new_st = plan->new_lt = plan->new_collocated = plan->drops_motion = 0;
    plan->removed = 0;
}

static inline int hevc_mend_plans_header(const HEVCMendPlan *plan)
{
    return plan->new_lsb || plan->new_st || plan->new_lt || plan->new_collocated ||
           plan->drops_motion;
}

static inline int hevc_mend_plans_any(const HEVCMendPlan *plan)
{
    return hevc_mend_plans_header(plan) || plan->to_bla || plan->to_radl || plan->to_trailing;
}

/**
 * Plan the POC and the RPS of a picture, as the view has them.
 *
 * @param prune remove the entries that are gone, unless a list has them
 * @return whether every entry that is not gone still names its picture
 */
int ff_hevc_mend_plan(HEVCMendPlan *plan, const HEVCMendRefs *refs, const HEVCPicture *pic,
                      const HEVCMendView *view, int prune);

/**
 * Add to a late picture's RPS the pictures that overtook it, which it would else release. A
 * trailing picture below its IRAP picture is late (7.4.2.2). Call it after ff_hevc_mend_plan().
 *
 * @return whether there were any
 */
int ff_hevc_mend_plan_late(HEVCMendPlan *plan, const HEVCMendRefs *refs, const HEVCPicture *pic,
                           const HEVCMendView *view);

/**
 * Choose another collocated picture (8.5.3.2.8) in place of a stand-in, whose motion is at best a
 * guess: the nearest recorded one. Take no motion from a picture that was recorded without any.
 */
void ff_hevc_mend_plan_motion(HEVCMendPlan *plan, const HEVCMendRefs *refs, const HEVCPicture *pic,
                              const HEVCMendView *view);

/** Get the NAL unit type with which a slice of this type goes out. */
int ff_hevc_mend_new_type(const HEVCMendPlan *plan, int type);

/** Get no_output_of_prior_pics_flag for an IRAP slice that goes out with this type. */
int ff_hevc_mend_discards_prior(const uint8_t *unit, int new_type);

/** Write the sections that the plan changes: the POC and the sets, and then the lists. */
void ff_hevc_mend_put_refs(HEVCRewrite *rw, const HEVCMendPlan *plan);
void ff_hevc_mend_put_lists(HEVCRewrite *rw, const HEVCMendPlan *plan);

/**
 * Rewrite the slice headers of a picture by a plan.
 *
 * @return 0, AVERROR(ENOMEM), or AVERROR(ERANGE) if the slices cannot follow the plan
 */
int ff_hevc_mend_rewrite(HEVCPictureReader *reader, const HEVCMendPlan *plan,
                         const HEVCPicture *pic);

#endif /* AVCODEC_BSF_HEVC_MEND_REWRITE_H */
