/*
 * HEVC: inventing a CTU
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

/** Give a CTU of the current picture samples and motion. @param addr in tile scan */
void ff_hevc_fill_ctu(HEVCContext *s, const HEVCConcealer *c, int addr);

/** Undo what its parsing has told the loop filters and its neighbours. */
void ff_hevc_forget_ctu(HEVCContext *s, const HEVCConcealer *c, int addr);

#endif /* AVCODEC_HEVC_FILL_H */
