/*
 * Order of HEVC long-term entries that lets their MSB cycles be coded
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

#ifndef AVCODEC_BSF_HEVC_COMMON_LT_LAYOUT_H
#define AVCODEC_BSF_HEVC_COMMON_LT_LAYOUT_H

#include <stdint.h>

#include "ref_syntax.h"

/** libhevc overflows above this DeltaPocMsbCycleLt; Intel VPL above 255. */
#define HEVC_MAX_SAFE_CYCLE 127

/** How far the entries have to move, from the cheapest way to the dearest. */
enum HEVCLayoutMethod {
    HEVC_LAYOUT_IN_PLACE,
    HEVC_LAYOUT_MOVE_UNUSED,
    HEVC_LAYOUT_MOVE_GROUP,
    HEVC_LAYOUT_REORDER_USED, ///< RefPicSetLtCurr changes, so the lists need restoring
};

/** Which entries of a set are to get their MSB. Masks have one bit for each entry. */
typedef struct HEVCLayoutRequest {
    const HEVCLongTermSet *set;
    HEVCLongTermTable table;
    uint32_t must_flag;                   ///< entries that need delta_poc_msb_present_flag
    uint32_t may_flag;                    ///< entries that may get it to close a gap
    uint32_t cycle[HEVC_MAX_SET_ENTRIES]; ///< MSB cycle of each entry that is in either mask
    int close_gaps;                       ///< leave none of the gaps that ff_hevc_find_gaps() finds
    int may_reorder_used;                 ///< RefPicSetLtCurr may change its order
} HEVCLayoutRequest;

/** A long-term set with its new flags and order. */
typedef struct HEVCLayout {
    HEVCLongTermSet set;
    uint8_t source[HEVC_MAX_SET_ENTRIES]; ///< where each entry stood before
    /** Mask of the entries that get the flag, by their old positions */
    uint32_t flagged;
    enum HEVCLayoutMethod method;
} HEVCLayout;

/**
 * Find the gaps: unflagged entries that make a deployed decoder misread the
 * cycle sum of a later entry. FFmpeg and Rockchip MPP carry the sum of the SPS
 * group past an unflagged first entry of the slice group. Chromium zeroes the
 * sum at any unflagged entry.
 */
uint32_t ff_hevc_find_gaps(const HEVCLongTermSet *set);

/** Whether 7-52 can code the set: no flagged cycle falls within a group. */
int ff_hevc_cycles_rise(const HEVCLongTermSet *set);

/**
 * Find an order of the entries in which 7-52 can code their cycles.
 *
 * @return 1 with the cheapest layout; always if may_reorder_used is set
 */
int ff_hevc_find_layout(HEVCLayout *layout, const HEVCLayoutRequest *req);

#endif /* AVCODEC_BSF_HEVC_COMMON_LT_LAYOUT_H */
