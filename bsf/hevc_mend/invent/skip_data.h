/*
 * The slice data of CTUs that hevc_mend invents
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

#ifndef AVCODEC_BSF_HEVC_MEND_INVENT_SKIP_DATA_H
#define AVCODEC_BSF_HEVC_MEND_INVENT_SKIP_DATA_H

#include "fill.h"

/** Get the SliceQpY that the data of a fill is coded for. */
int ff_hevc_fill_qp(const HEVCFill *fill);

/**
 * Write slice_segment_data() (7.3.8.1).
 *
 * @param ends gets the byte at which each substream ends; room for one for each CTU
 * @return the number of substreams
 */
int ff_hevc_put_fill_data(HEVCBits *w, int *ends, const HEVCFill *fill);

#endif /* AVCODEC_BSF_HEVC_MEND_INVENT_SKIP_DATA_H */
