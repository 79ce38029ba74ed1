/*
 * Giving an HEVC stream a wider POC LSB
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

#ifndef AVCODEC_BSF_HEVC_POC_MSB_WIDEN_H
#define AVCODEC_BSF_HEVC_POC_MSB_WIDEN_H

#include <stdint.h>

#include "libavcodec/bsf/hevc_common/filter.h"

/**
 * Rewrites each SPS, and presents each picture under it as if it had been coded
 * with the new width. The rules and the repair then work on that picture.
 */
typedef struct HEVCWidener {
    int lsb_bits; ///< the option; 0 leaves the width alone
    HEVCFilter *filter;

    const char *declined;             ///< why no SPS is widened, as the report names it
    int started;                      ///< an SPS has gone out widened
    int base_is_wide;                 ///< the last SPS of the base layer called for widening
    HEVCSPS *sps[HEVC_MAX_SPS_COUNT]; ///< shallow copies with the new width
    unsigned is_wide;                 ///< bit i: sps[i] is current
    HEVCScratch rbsp;

    HEVCRefTracker tracker[2]; ///< follows each layer as it is with the new width
    int64_t base_poc;
    HEVCPicture picture;       ///< the current picture with the new width, and its slices below
    HEVCSlice *slices;
    unsigned slices_size;
    int poc_lsb;
    HEVCLongTermSet lt;

    int64_t nb_widened;     ///< pictures that were widened
    int64_t nb_unconverted; ///< NAL units under a widened SPS that could not follow it
    int logged, logged_errors;
} HEVCWidener;

/** Widen the LSB in an SPS. This serves HEVCFilterOps.parameter_set. */
int ff_hevc_widen_parameter_set(HEVCWidener *w, const HEVCNal *nal, int id);

/** Look for an SEI message that depends on the width. */
int ff_hevc_widen_check_unit(HEVCWidener *w, const HEVCNal *nal);

/** Take note of a packet that could not be read, and so not be widened. */
void ff_hevc_widen_check_packet(HEVCWidener *w);

/**
 * Present a picture as it is with the wider LSB.
 *
 * @param wide set to that, or to pic if its SPS stays; valid until the next call
 */
int ff_hevc_widen_picture(HEVCWidener *w, const HEVCPicture *pic, const HEVCPicture **wide);

/** Report a unit that goes out under a widened SPS without having been converted. */
void ff_hevc_widen_fail(HEVCWidener *w, int layer_id, const char *reason);

void ff_hevc_widen_free(HEVCWidener *w);

#endif /* AVCODEC_BSF_HEVC_POC_MSB_WIDEN_H */
