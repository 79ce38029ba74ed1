/*
 * HEVC: putting the slice segments of a picture in order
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

#ifndef AVCODEC_HEVC_SLICE_ORDER_H
#define AVCODEC_HEVC_SLICE_ORDER_H

#include "libavcodec/h2645_parse.h"
#include "libavcodec/hevc/ps.h"

/** The most bytes of a NAL unit that are read through H2645NAL.gb. */
#define HEVC_SEGMENT_PEEK_SIZE 24

/** What a network has done to the slice segments of a picture, as flags. */
enum HEVCDisorder {
    HEVC_DISORDER_MOVED   = 1, ///< segments have changed places
    HEVC_DISORDER_COPY    = 2, ///< one has come twice
    HEVC_DISORDER_FOREIGN = 4, ///< one names another picture, or differs from one at its address
};

/** What becomes of the segments of a later picture that has lost its first one. */
enum HEVCRemains {
    HEVC_REMAINS_STAY,        ///< they stay at the end, and count as no disorder
    HEVC_REMAINS_ARE_FOREIGN,
};

/** Read slice_segment_address in tile scan, or -1 if the header does not give a valid one. */
int ff_hevc_peek_segment_address(const H2645NAL *nal, const HEVCPPS *pps);

/**
 * Move the segments of a picture behind its first one, by rising address (7.4.2.4.5). A surplus
 * segment becomes filler data with a raw_size of 0.
 *
 * @param nals    the NAL units of a packet, from the picture's first segment on
 * @param allowed flags of HEVCDisorder; if any other is found, nothing is changed
 * @return the flags that were found
 */
int ff_hevc_order_segments(H2645NAL *nals, int nb_nals, const HEVCPPS *pps, int allowed,
                           enum HEVCRemains remains);

#endif /* AVCODEC_HEVC_SLICE_ORDER_H */
