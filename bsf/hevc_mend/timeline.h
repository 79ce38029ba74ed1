/*
 * Where a stand-in fits into the order and the timestamps of the output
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

#ifndef AVCODEC_BSF_HEVC_MEND_TIMELINE_H
#define AVCODEC_BSF_HEVC_MEND_TIMELINE_H

#include <stdint.h>

#include "stand_in.h"

typedef struct HEVCMoment {
    int64_t poc, pts;
    int invented;
} HEVCMoment;

/** Zeroed at the start. The POCs are those of the output. */
typedef struct HEVCTimeline {
    int nb;
    HEVCMoment highest[HEVC_MAX_DPB_SIZE + 1]; ///< of this sequence, falling
    HEVCMoment last;                           ///< in decoding order
    int64_t last_dts;
    int64_t ticks, steps; ///< so much time passes in so many POC steps; 0 if unknown
} HEVCTimeline;

/** @return whether a picture with this POC could come next, and still be output in order (C.5.2) */
int ff_hevc_timeline_admits(const HEVCTimeline *t, int64_t poc, int max_reorder);

/** @return whether a stand-in has this POC or a higher one */
int ff_hevc_timeline_invented_from(const HEVCTimeline *t, int64_t poc);

void ff_hevc_timeline_add(HEVCTimeline *t, HEVCMoment moment, int64_t dts);

/**
 * Give a stand-in its timestamps, and add it.
 *
 * @param next, next_dts the picture that it is written for
 * @param left           how many stand-ins go ahead of that one, with this
 */
void ff_hevc_timeline_stamp(HEVCTimeline *t, HEVCStandIn *s, HEVCMoment next, int64_t next_dts, int left);

#endif /* AVCODEC_BSF_HEVC_MEND_TIMELINE_H */
