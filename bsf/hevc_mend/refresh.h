/*
 * Following an intra refresh in hevc_mend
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

#ifndef AVCODEC_BSF_HEVC_MEND_REFRESH_H
#define AVCODEC_BSF_HEVC_MEND_REFRESH_H

#include <stdint.h>

#include "refs.h"

/**
 * What is seen of a stream's habits counts down from here at each key picture. So it holds for
 * the next group of pictures too, where it could not have been seen again yet, and no longer.
 */
#define HEVC_EVIDENCE_GOPS 2

enum HEVCRefreshState {
    HEVC_REFRESH_IDLE,
    HEVC_REFRESH_HEALING,
};

/** An intra refresh (D.3.8): from a recovery point on, pictures get better until they are right. */
typedef struct HEVCRefresh {
    enum HEVCRefreshState state;
    int gops;         ///< key pictures until the last recovery point no longer counts
    int recovery_cnt; ///< recovery_poc_cnt for the next picture, or 0
    int64_t from, to; ///< POCs of the first and the last picture of a running refresh
} HEVCRefresh;

/** Look for a recovery point in a prefix SEI unit, which is about the picture after it. */
int ff_hevc_refresh_read(HEVCRefresh *r, HEVCPictureReader *reader, const HEVCNal *nal);

/** Move the refresh on by a picture. @return whether it is complete with this one */
int ff_hevc_refresh_follow(HEVCRefresh *r, const HEVCPicture *pic, const HEVCMendView *view,
                           int readable);

#endif /* AVCODEC_BSF_HEVC_MEND_REFRESH_H */
