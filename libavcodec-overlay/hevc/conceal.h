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
    HEVC_ENDS_BADLY,       ///< end_of_slice_segment_flag never came
    HEVC_ENDS_WITH_FLAG,   ///< end_of_slice_segment_flag was 1
    HEVC_ENDS_AT_STOP_BIT, ///< rbsp_stop_one_bit followed that flag
    HEVC_ENDS_WHOLE,       ///< the data of the NAL unit ends there too
};

/** The last slice segment. All addresses here and below are in tile scan. */
typedef struct HEVCSegment {
    int start;   ///< address of its first CTU
    int proven;  ///< the CTUs ahead of this address are intact
    int doubted; ///< the end of the first substream that did not end properly, or INT_MAX
    int fed;     ///< the end of the CTUs that began before the data had run out
    int end;     ///< the end of what was decoded
    int next;    ///< slice_segment_address of the next segment
    enum HEVCEnding ending;
} HEVCSegment;

/** The state of one decoding thread while it looks for the gaps in a picture. */
typedef struct HEVCConcealer {
    HEVCLayerContext *layer;
    HEVCFrame recent[HEVC_NB_RECENT]; ///< the nearest references of the picture before
    int nb_recent;
    int64_t distance;                 ///< POC distance back to recent[0]

    HEVCRowWait row_wait;

    HEVCFrame *frame;   ///< the picture that is being followed, or NULL
    const HEVCPPS *pps;
    int first_unit;     ///< index in the packet of its first slice
    int fills;          ///< gaps are filled, and not only found for the option "cuts"
    int has_waited;     ///< rows were held back because damage was expected
    int shared_rows;    ///< CTU rows that other threads may be reading
    int used_threads;   ///< slice threads have decoded a part, so nothing is known of it
    int is_second_pass; ///< the picture is being decoded again, with one thread
    int has_gap;        ///< a part of the picture is lost or damaged
    int is_new_scene;   ///< the part ahead of the first gap is like no recent picture
    int source;         ///< the index in recent of the picture that fills the gaps
    HEVCMotionGuess motion;
    int nb_filled;      ///< CTUs that were filled in this picture
    HEVCSegment segment;
} HEVCConcealer;

/** Allocate a concealer. The caller allocates the AVFrames in recent, as in the DPB. */
HEVCConcealer *ff_hevc_conceal_alloc(void);

/**
 * Keep the pictures from which the next one would be filled, unless that has been done.
 * Call it before its RPS, or the start of a sequence, releases any.
 */
void ff_hevc_conceal_hold(HEVCContext *s, HEVCLayerContext *l, int poc, int starts_sequence);

/** Release the pictures that ff_hevc_conceal_hold() has kept. */
void ff_hevc_conceal_release(HEVCContext *s);

/** Start looking for gaps in a picture, if concealing or the option "cuts" asks for that. */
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

/** Take note of how the current slice segment has ended. */
void ff_hevc_conceal_end_segment(HEVCConcealer *c, enum HEVCEnding ending);

/** Whether other threads may now read the picture down to this luma row. */
int ff_hevc_conceal_share_rows(HEVCConcealer *c, int y);

/** Forget all slices of the picture, which are then to be decoded with one thread. */
void ff_hevc_conceal_restart(HEVCContext *s);

/** Fill the rest of a picture, and release the held ones. @return the number of filled CTUs */
int ff_hevc_conceal_end(HEVCContext *s);

#endif /* AVCODEC_HEVC_CONCEAL_H */
