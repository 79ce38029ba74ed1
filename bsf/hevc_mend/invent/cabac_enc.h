/*
 * The arithmetic encoder for slices that hevc_mend invents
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

#ifndef AVCODEC_BSF_HEVC_MEND_INVENT_CABAC_ENC_H
#define AVCODEC_BSF_HEVC_MEND_INVENT_CABAC_ENC_H

#include "libavcodec/bsf/hevc_common/bits.h"

#define HEVC_MAX_FILL_CONTEXTS 32

/** The encoder of 9.3.5, with the states as cabac.h numbers them. */
typedef struct HEVCCabacEnc {
    HEVCBits *w;
    unsigned low, range;      ///< ivlLow, and ivlCurrRange, which starts at 510
    int outstanding, started; ///< bitsOutstanding, and the inverse of firstBitFlag
    uint8_t states[HEVC_MAX_FILL_CONTEXTS];
} HEVCCabacEnc;

/** Initialize the context variables for a slice's QP (9.3.2.2). */
void ff_hevc_init_states(uint8_t *states, const uint8_t *init_values, int count, int qp);

/** Write a bin with the context variable of this index. */
void ff_hevc_put_bin(HEVCCabacEnc *c, int context, int bin);

/** Write a bin without a context. */
void ff_hevc_put_bypass(HEVCCabacEnc *c, int bin);

/** Write a value as an Exp-Golomb code of order 1, in bypass bins (9.3.3.5). */
void ff_hevc_put_exp_golomb(HEVCCabacEnc *c, int value);

/** Write a terminating bin. A 1 ends the substream, with its alignment. */
void ff_hevc_put_terminate(HEVCCabacEnc *c, int bin);

#endif /* AVCODEC_BSF_HEVC_MEND_INVENT_CABAC_ENC_H */
