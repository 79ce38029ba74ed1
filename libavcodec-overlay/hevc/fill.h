/*
 * HEVC: inventing the samples and the motion of a lost CTU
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

#ifndef AVCODEC_HEVC_FILL_H
#define AVCODEC_HEVC_FILL_H

#include "libavcodec/hevc/hevcdec.h"

#include "conceal.h"

/**
 * Give a CTU of the current picture motion, and also samples if c->fills is set.
 *
 * @param addr in tile scan
 */
void ff_hevc_fill_ctu(HEVCContext *s, const HEVCConcealer *c, int addr);

/** Tell the option "cuts" how each block of the current picture would move in a fill. */
void ff_hevc_export_fill_motion(HEVCCuts *cuts, const HEVCConcealer *c);

/** Tell the option "cuts" the colours that would be carried downward from the CTUs ahead of end. */
void ff_hevc_export_fill_colours(HEVCCuts *cuts, const HEVCConcealer *c, int end);

/** Clear what the parsing of a damaged CTU has left for the loop filters and its neighbours. */
void ff_hevc_forget_ctu(HEVCContext *s, const HEVCConcealer *c, int addr);

#endif /* AVCODEC_HEVC_FILL_H */
