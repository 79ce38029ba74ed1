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

#ifndef AVCODEC_BSF_HEVC_MEND_INVENT_TIMELINE_H
#define AVCODEC_BSF_HEVC_MEND_INVENT_TIMELINE_H

#include <stdint.h>

#include "stand_in.h"

/** The output POC and the PTS of one picture. */
typedef struct HEVCMoment {
    int64_t poc, pts;
    int invented; ///< it is a stand-in
} HEVCMoment;

/** The POCs and timestamps of the pictures that have gone out. Zeroed at the start. */
typedef struct HEVCTimeline {
    int nb;
    HEVCMoment highest[HEVC_MAX_DPB_SIZE + 1]; ///< the highest POCs of this sequence, falling
    HEVCMoment last;      ///< the last picture in decoding order
    int64_t last_dts;
    int64_t ticks, steps; ///< so much time passes in so many POC steps; 0 if unknown
    int64_t dts_step;     ///< DTS step between the last two recorded pictures; 0 if unknown
    int has_offsets;      ///< some PTS has differed from its DTS
    int64_t delay;        ///< ticks added to the input's timestamps, to make room for stand-ins
} HEVCTimeline;

/** The picture that stand-ins are written for, and the time that is free ahead of it. */
typedef struct HEVCGap {
    HEVCMoment next;
    int64_t next_dts;
    int64_t frame_ticks; ///< duration of a picture; 0 if unknown
    int reorders;        ///< the SPS allows reordering
    int crowded;         ///< the timestamps leave no room for the lost pictures
    int cleared;         ///< later timestamps were delayed past every PTS so far
} HEVCGap;

/** Whether a picture with this POC could come next, and still be output in order (C.5.2). */
int ff_hevc_timeline_admits(const HEVCTimeline *t, int64_t poc, int max_reorder);

/** Whether a stand-in has this POC or a higher one. */
int ff_hevc_timeline_invented_from(const HEVCTimeline *t, int64_t poc);

/** Add a recorded picture. */
void ff_hevc_timeline_add(HEVCTimeline *t, int64_t poc, const HEVCPlace *place);

/** Get an input timestamp as it goes out, with the delay that stand-ins have caused. */
int64_t ff_hevc_timeline_delayed(const HEVCTimeline *t, int64_t time);

/** Find room for so many stand-ins ahead of a picture. If no tick is free, it is delayed. */
HEVCGap ff_hevc_timeline_open_gap(HEVCTimeline *t, int64_t poc, const HEVCPlace *place,
                                  int reorders, int count);

/**
 * Give a stand-in its timestamps, and add it.
 *
 * @param left how many stand-ins go into the gap yet, with this
 */
void ff_hevc_timeline_stamp(HEVCTimeline *t, HEVCStandIn *s, const HEVCGap *gap, int left);

#endif /* AVCODEC_BSF_HEVC_MEND_INVENT_TIMELINE_H */
