/*
 * The slice data of a picture that copies its reference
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

#ifndef AVCODEC_BSF_HEVC_MEND_SKIP_DATA_H
#define AVCODEC_BSF_HEVC_MEND_SKIP_DATA_H

#include "libavcodec/bsf/hevc_common/bits.h"
#include "libavcodec/hevc/ps.h"

/** The SliceQpY that the data is coded for. */
#define HEVC_SKIP_QP 26

/**
 * Write one P slice whose coding units are all skipped (7.3.8).
 *
 * @param ends gets the byte at which each substream ends; room for sps->ctb_size
 * @return the number of substreams
 */
int ff_hevc_put_skip_data(HEVCBits *w, int *ends, const HEVCSPS *sps, const HEVCPPS *pps);

#endif /* AVCODEC_BSF_HEVC_MEND_SKIP_DATA_H */
