/*
 * HEVC: how a part of a decoded picture moves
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

#ifndef AVCODEC_HEVC_MOTION_H
#define AVCODEC_HEVC_MOTION_H

#include "libavcodec/hevc/hevcdec.h"

#include "cuts.h"

/**
 * Find the median of the vectors in and around a block. An encoder chooses each for its cost, so
 * one alone often has nothing to do with the scene.
 *
 * @param pps of the frame
 * @param x,y the corner of the block
 * @param end the CTUs from this address in tile scan on are not looked at
 * @return whether enough of that area is predicted
 */
int ff_hevc_find_velocity(int velocity[2], const HEVCFrame *frame, const HEVCPPS *pps,
                          int x, int y, int end);

/** What tells how the missing parts of a picture move. */
typedef struct HEVCMotionGuess {
    const HEVCFrame *recent; ///< complete pictures before it, the nearest first
    int nb_recent;           ///< 0 if their motion tells nothing
    int change[2];           ///< added to the velocity of every block
} HEVCMotionGuess;

/** Adapt a guess to the CTUs ahead of end in the damaged picture itself. */
void ff_hevc_adapt_motion_guess(HEVCMotionGuess *guess, const HEVCFrame *frame,
                                const HEVCPPS *pps, int end);

/** Guess the velocity of the missing block with its corner at x, y. */
void ff_hevc_guess_velocity(int velocity[2], const HEVCMotionGuess *guess, const HEVCPPS *pps,
                            int x, int y);

#endif /* AVCODEC_HEVC_MOTION_H */
