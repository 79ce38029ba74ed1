/*
 * HEVC: guessing from its samples where the damage in a picture begins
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

#ifndef AVCODEC_HEVC_DAMAGE_DETECT_H
#define AVCODEC_HEVC_DAMAGE_DETECT_H

#include "libavutil/common.h"
#include "libavutil/frame.h"

#include "libavcodec/hevc/ps.h"

#define HEVC_NB_RECENT 3

/** A rectangle, in luma samples. */
typedef struct HEVCArea {
    int x, y, width, height;
} HEVCArea;

/** A damaged picture, and the pictures that it is compared with. */
typedef struct HEVCScene {
    const HEVCPPS *pps;
    const AVFrame *picture;
    const AVFrame *recent[HEVC_NB_RECENT]; ///< complete pictures of that SPS, the nearest first
    int nb_recent;
} HEVCScene;

/* Get the rectangle of a CTU. Here and below, addresses are in tile scan. */

static inline HEVCArea hevc_area_of_ctu(const HEVCPPS *pps, int addr)
{
    const HEVCSPS *sps = pps->sps;
    int size           = 1 << sps->log2_ctb_size;
    int x              = pps->ctb_addr_ts_to_rs[addr] % sps->ctb_width * size;
    int y              = pps->ctb_addr_ts_to_rs[addr] / sps->ctb_width * size;

    return (HEVCArea) { x, y, FFMIN(size, sps->width - x), FFMIN(size, sps->height - y) };
}

/**
 * Guess where damage begins to show among the CTUs from start to end.
 *
 * @param proven those ahead of this one are known to be intact
 * @return the address after the last CTU that looks intact
 */
int ff_hevc_find_damage_start(const HEVCScene *scene, int start, int proven, int end);

/**
 * Whether the CTUs ahead of end are much less like any recent picture than they are like
 * themselves, and than the recent pictures are like each other.
 */
int ff_hevc_scene_has_changed(const HEVCScene *scene, int end);

/**
 * Choose the recent picture to fill from. It is the nearest, unless the CTUs ahead of end are much
 * more like another, as after a flash.
 *
 * @return its index
 */
int ff_hevc_choose_source(const HEVCScene *scene, int end);

#endif /* AVCODEC_HEVC_DAMAGE_DETECT_H */
