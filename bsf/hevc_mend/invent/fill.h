/*
 * A range of CTUs that hevc_mend invents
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

#ifndef AVCODEC_BSF_HEVC_MEND_INVENT_FILL_H
#define AVCODEC_BSF_HEVC_MEND_INVENT_FILL_H

#include <stdint.h>

#include "libavcodec/bsf/hevc_common/slice_header.h"

#include "cabac_enc.h"

/** The width in luma samples of the strips that an intra fill has one colour for. */
#define HEVC_STRIP_WIDTH 32
#define HEVC_MAX_STRIPS  ((HEVC_MAX_WIDTH + HEVC_STRIP_WIDTH - 1) / HEVC_STRIP_WIDTH)

/** A velocity for each block, row by row. See libavcodec/hevc/cuts.h. */
typedef struct HEVCVelocities {
    int16_t (*blocks)[2];
    unsigned capacity;
    int count; ///< blocks that have a velocity; the others stand still
} HEVCVelocities;

enum HEVCFillMethod {
    HEVC_FILL_SKIP,  ///< skipped units, which copy where there is no temporal candidate
    HEVC_FILL_COPY,  ///< units that predict from the first reference, by their velocity
    HEVC_FILL_INTRA, ///< upright strips of one colour each
};

/** One slice of invented CTUs. If it starts inside a row, it ends in that row. */
typedef struct HEVCFill {
    const HEVCSPS *sps;
    const HEVCPPS *pps;
    enum HEVCFillMethod method;
    int start, end; ///< CTU addresses in tile scan

    /** As in the picture's other slices. Where they differ, FFmpeg filters unlike others. */
    HEVCLoopFilters filters;

    int nb_pictures;             ///< NumPicTotalCurr
    int nb_refs;                 ///< the length of list 0, which ends with any collocated picture
    int temporal_mvp;
    const HEVCVelocities *velocities;
    int distance;                ///< POC distance back to the first reference
    const uint8_t (*colours)[3]; ///< Y, Cb and Cr of each strip, at 8 bits
} HEVCFill;

/** The state while the slice data of a fill is written. */
typedef struct HEVCFillCoder {
    HEVCCabacEnc cabac;
    const HEVCFill *fill;
    int left, top;       ///< the corner in samples; beyond it lies another slice or tile (6.4.1)
    int qp_delta_is_due; ///< IsCuQpDeltaCoded is 0
} HEVCFillCoder;

/** How the slices of a method are coded. */
typedef struct HEVCFillSyntax {
    int qp;                     ///< SliceQpY
    const uint8_t *init_values; ///< initValue of its contexts, which begin with those below
    int nb_contexts;
    /** Writes a coding unit (7.3.8.5), after cu_transquant_bypass_flag. */
    void (*put_unit)(HEVCFillCoder *c, int x, int y, int log2_size);
} HEVCFillSyntax;

enum { HEVC_FILL_SPLIT_FLAG, HEVC_FILL_BYPASS_FLAG = 3, HEVC_FILL_FIRST_OWN_CONTEXT };

extern const HEVCFillSyntax ff_hevc_skip_fill, ff_hevc_copy_fill, ff_hevc_intra_fill;

/**
 * Whether an SPS allows inter pictures. Some profiles have no room for a reference (A.3.4, A.3.5).
 */
static inline int hevc_allows_inter(const HEVCSPS *sps)
{
    const PTLCommon *ptl = &sps->ptl.general_ptl;

    return ptl->profile_idc != 3 && !ptl->intra_constraint_flag &&
           !ptl->one_picture_only_constraint_flag &&
           sps->temporal_layer[sps->max_sub_layers - 1].max_dec_pic_buffering > 1;
}

/** Whether an SPS allows an intra fill, whose coding units have one transform block each. */
static inline int hevc_can_fill_intra(const HEVCSPS *sps)
{
    return sps->log2_min_cb_size <= sps->log2_max_trafo_size;
}

/** Count the available blocks among those left of and above a position (6.4.1). */
static inline int hevc_count_neighbours(const HEVCFillCoder *c, int x, int y)
{
    return (x > c->left) + (y > c->top);
}

#endif /* AVCODEC_BSF_HEVC_MEND_INVENT_FILL_H */
