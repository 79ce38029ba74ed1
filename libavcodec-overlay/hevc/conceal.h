/*
 * HEVC: concealing the lost and damaged parts of a picture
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

#ifndef AVCODEC_HEVC_CONCEAL_H
#define AVCODEC_HEVC_CONCEAL_H

#include "libavcodec/hevc/hevcdec.h"

#include "damage_detect.h"
#include "motion.h"
#include "row_wait.h"

/** How a slice segment has ended. Each implies those before it. */
enum HEVCEnding {
    HEVC_ENDS_BADLY,
    HEVC_ENDS_WITH_FLAG,   ///< end_of_slice_segment_flag was 1
    HEVC_ENDS_AT_STOP_BIT,
    HEVC_ENDS_WHOLE,       ///< its data ends there too
};

/** The last slice segment. All addresses here and below are in tile scan. */
typedef struct HEVCSegment {
    int start;
    int proven;  ///< the CTUs ahead of this are intact
    int doubted; ///< the end of the first substream that did not end properly, or INT_MAX
    int fed;     ///< the end of the CTUs that began before the data had run out
    int end;     ///< the end of what was decoded
    int next;    ///< where the one after it says that it starts
    enum HEVCEnding ending;
} HEVCSegment;

typedef struct HEVCConcealer {
    HEVCLayerContext *layer;
    HEVCFrame recent[HEVC_NB_RECENT]; ///< the nearest references of the picture before
    int nb_recent;
    int64_t distance;                 ///< POCs back to recent[0]

    HEVCRowWait row_wait;

    HEVCFrame *frame;   ///< the picture that is being followed, or NULL
    const HEVCPPS *pps;
    int first_unit;     ///< index in the packet of its first slice
    int fills;          ///< else the damage is only found, for the option "cuts"
    int has_waited;     ///< it has held rows back because damage was expected
    int shared_rows;    ///< CTU rows that other threads may be reading
    int used_threads;   ///< slice threads have decoded a part, so nothing is known of it
    int is_second_pass; ///< it is being decoded again, with one thread
    int has_gap;
    int is_new_scene;   ///< judged at the first gap
    int source;         ///< the index in recent of the picture that fills the gaps
    HEVCMotionGuess motion;
    int nb_filled;
    HEVCSegment segment;
} HEVCConcealer;

/** Allocate a concealer. The caller allocates the AVFrames in recent, as in the DPB. */
HEVCConcealer *ff_hevc_conceal_alloc(void);

/**
 * Keep the pictures from which the next one would be filled, unless that has been done.
 * Call it before its RPS, or the start of a sequence, releases any.
 */
void ff_hevc_conceal_hold(HEVCContext *s, HEVCLayerContext *l, int poc, int starts_sequence);
void ff_hevc_conceal_release(HEVCContext *s);

/** Follow a picture, if its damage can be found and anyone asks for that. */
void ff_hevc_conceal_start(HEVCContext *s, HEVCFrame *frame, const HEVCPPS *pps, int unit);

/**
 * Fill any gap ahead of a slice segment.
 *
 * @param unit its place in the packet
 * @return whether to decode it: it must not overwrite what is settled
 */
int ff_hevc_conceal_start_segment(HEVCContext *s, int unit, int start);

/**
 * Take note of the end of a substream. Call it after the last CTU of each but the segment's last.
 */
void ff_hevc_conceal_end_substream(HEVCConcealer *c, int end, int ends_properly);

void ff_hevc_conceal_end_segment(HEVCConcealer *c, enum HEVCEnding ending);

/** Whether other threads may now read the picture down to this luma row. */
int ff_hevc_conceal_share_rows(HEVCConcealer *c, int y);

/** Forget all slices of the picture, which are then to be decoded with one thread. */
void ff_hevc_conceal_restart(HEVCContext *s);

/** Fill the rest, and release the pictures. @return how many CTUs were filled in all */
int ff_hevc_conceal_end(HEVCContext *s);

#endif /* AVCODEC_HEVC_CONCEAL_H */
