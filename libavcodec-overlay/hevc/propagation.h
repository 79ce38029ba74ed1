/*
 * HEVC: which pictures predict from damaged or invented ones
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

#ifndef AVCODEC_HEVC_PROPAGATION_H
#define AVCODEC_HEVC_PROPAGATION_H

#include <stdint.h>

#include "libavutil/buffer.h"

struct HEVCContext;
struct HEVCFrame;
struct HEVCPPS;

/**
 * An intra refresh (D.3.8): from the POC end on, no picture depends on one ahead of the POC start.
 */
typedef struct HEVCRefresh {
    int is_set;
    int64_t start, end;
} HEVCRefresh;

/** The refreshes of the current sequence. Zeroed at the start, and copied between threads. */
typedef struct HEVCPropagation {
    HEVCRefresh running, completed;
} HEVCPropagation;

/** Allocate the damage record of a frame. It counts as damaged until the frame is judged. */
AVBufferRef *ff_hevc_alloc_damage(void);

/** Follow the recovery points, at the start of each picture of the base layer. */
void ff_hevc_follow_refresh(struct HEVCContext *s);

/**
 * Fill in the damage record of a decoded picture. Call it before its end is reported to other
 * threads. It waits for the end of the picture's references.
 *
 * @param collocated the picture from which it took motion, or NULL
 * @param is_damaged its own slice data is damaged or incomplete
 * @return whether it predicts from a damaged or invented picture, directly or not
 */
int ff_hevc_propagate_damage(const struct HEVCContext *s, const struct HEVCFrame *frame,
                             const struct HEVCPPS *pps, struct HEVCFrame *collocated,
                             int is_damaged);

#endif /* AVCODEC_HEVC_PROPAGATION_H */
