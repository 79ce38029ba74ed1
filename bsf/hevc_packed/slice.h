/*
 * The packed format of the hevc_rps filter: slice headers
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

#ifndef AVCODEC_BSF_HEVC_PACKED_SLICE_H
#define AVCODEC_BSF_HEVC_PACKED_SLICE_H

#include "format.h"
#include "plan.h"

/** The bits of a packed header that only mark and guard it. */
#define RPS_SLICE_FRAMING_BITS 9

/** A picture as it is to be packed. */
typedef struct RPSPackedPicture {
    RPSRecord record;
    RPSItem item;
    RPSChoice choice;
} RPSPackedPicture;

/**
 * Write the packed header of a slice that ff_hevc_rps_enter_slice() accepted.
 * In the verbatim form it goes ahead of the original, and pic is not used.
 *
 * @return the size of rw->result or a negative error code
 */
int ff_hevc_rps_pack_slice(RPSState *state, HEVCRewrite *rw, const HEVCSlice *slice,
                           const RPSPackedPicture *pic, enum RPSForm form);

/**
 * Parse a slice that may be packed, which state->is_packed then tells, and
 * write its original header. That is empty for the verbatim form.
 *
 * @return the size of rw->result, AVERROR_INVALIDDATA for a damaged packed
 *         slice, or AVERROR(ENOMEM)
 */
int ff_hevc_rps_unpack_slice(RPSState *state, HEVCRewrite *rw, HEVCSlice *slice,
                             const HEVCNal *nal);

#endif /* AVCODEC_BSF_HEVC_PACKED_SLICE_H */
