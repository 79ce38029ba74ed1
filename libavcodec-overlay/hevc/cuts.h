/*
 * HEVC: the places at which a slice segment can be ended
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

#ifndef AVCODEC_HEVC_CUTS_H
#define AVCODEC_HEVC_CUTS_H

#include <stdint.h>

#include "libavcodec/cabac.h"
#include "libavcodec/hevc/ps.h"

/** The width of the blocks that move as one, in luma samples. */
#define HEVC_MOTION_BLOCK 32

/** A velocity is a motion vector to the picture one POC earlier, times this. */
#define HEVC_VELOCITY_SCALE 16

/** The most POCs over which a fill moves. Over a longer time, nothing keeps its pace. */
#define HEVC_MAX_MOTION_DISTANCE 32

/** The decoder's option "cuts"; doc/decoders.texi has its format. */
typedef struct HEVCCuts {
    char *text; ///< the lines about the current packet
    unsigned capacity;
    int length; ///< bytes of text; negative after an allocation has failed

    int unit_offset;     ///< where the current NAL unit starts in its packet
    const uint8_t *rbsp; ///< the unescaped bytes of that unit
} HEVCCuts;

/** Empty the text for a new packet. */
void ff_hevc_cuts_start_packet(HEVCCuts *c);

/** Add the line that opens a slice segment. */
void ff_hevc_cuts_start_segment(HEVCCuts *c, const HEVCPPS *pps, int ctb_addr_ts, int dependent);

/**
 * Add the line that tells how a segment can be ended after a CTU.
 *
 * @param slice_addr SliceAddrRs
 * @param cc         as it was just before the CTU's end_of_slice_segment_flag
 */
void ff_hevc_cuts_add_ctu(HEVCCuts *c, const HEVCPPS *pps, int ctb_addr_ts, int slice_addr,
                          const CABACContext *cc);

/** Add that the segment has had a value that no stream may have. */
void ff_hevc_cuts_add_invalid(HEVCCuts *c);

/** Add that the segment has ended as an intact one does. */
void ff_hevc_cuts_end_segment(HEVCCuts *c);

/** Add that a gap follows the segment, of which so many CTUs look intact. */
void ff_hevc_cuts_add_guess(HEVCCuts *c, int nb_intact, int is_new_scene);

/** Add the velocity with which so many more blocks would be filled, row by row. */
void ff_hevc_cuts_add_fill(HEVCCuts *c, int nb_blocks, const int velocity[2]);

/** Add the Y, Cb and Cr at 8 bits with which the next strip would be filled in a new scene. */
void ff_hevc_cuts_add_colour(HEVCCuts *c, const int colour[3]);

struct HEVCFrame;

/** Add the motion of each block of a picture. Call it after the last slice. */
void ff_hevc_cuts_add_motion(HEVCCuts *c, const struct HEVCFrame *frame, const HEVCPPS *pps);

/* Whether an address in tile scan starts a tile (6.5.1). Here and below, the end of the picture
 * counts as a start. */

/** Whether an address in tile scan starts a tile (6.5.1), or is the end of the picture. */
static inline int hevc_starts_tile(const HEVCPPS *pps, int addr)
{
    return !addr || addr == pps->sps->ctb_size || pps->tile_id[addr] != pps->tile_id[addr - 1];
}

/** Whether an address in tile scan starts a CTU row of a tile, or is the end of the picture. */
static inline int hevc_starts_row(const HEVCPPS *pps, int addr)
{
    int width = pps->sps->ctb_width;

    if (hevc_starts_tile(pps, addr))
        return 1;
    return pps->ctb_addr_ts_to_rs[addr] / width != pps->ctb_addr_ts_to_rs[addr - 1] / width;
}

/** Whether an address in tile scan has an entry point, or is the end of the picture. */
static inline int hevc_starts_substream(const HEVCPPS *pps, int addr)
{
    return pps->entropy_coding_sync_enabled_flag ? hevc_starts_row(pps, addr)
                                                 : hevc_starts_tile(pps, addr);
}

#endif /* AVCODEC_HEVC_CUTS_H */
