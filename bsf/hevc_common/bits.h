/*
 * Bit writer for the HEVC header filters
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

#ifndef AVCODEC_BSF_HEVC_COMMON_BITS_H
#define AVCODEC_BSF_HEVC_COMMON_BITS_H

#include <stdint.h>

#include "libavutil/common.h"

#include "libavcodec/get_bits.h"
#include "libavcodec/put_bits.h"

/**
 * A writer that counts what it is given and stores what fits. A zeroed one
 * only counts, so the code that writes a structure also prices it.
 */
typedef struct HEVCBits {
    PutBitContext pb;
    int count;    ///< bits that were given
    int capacity; ///< bits that the buffer holds
} HEVCBits;

static inline void hevc_bits_open(HEVCBits *w, uint8_t *buf, int size)
{
    init_put_bits(&w->pb, buf, size);
    w->count    = 0;
    w->capacity = 8 * size;
}

/** Write value as u(n), for n from 0 to 31. */
static inline void hevc_put_u(HEVCBits *w, int n, uint32_t value)
{
    w->count += n;
    if (n && w->count <= w->capacity)
        put_bits(&w->pb, n, value & ((1U << n) - 1));
}

/** Write value as ue(v) (9.2). */
static inline void hevc_put_ue(HEVCBits *w, uint32_t value)
{
    int log2 = av_log2(value + 1);

    hevc_put_u(w, log2, 0);
    hevc_put_u(w, 1, 1);
    hevc_put_u(w, log2, value + 1);
}

/** Write value as se(v) (9.2.2). */
static inline void hevc_put_se(HEVCBits *w, int32_t value)
{
    hevc_put_ue(w, value > 0 ? 2U * value - 1 : -2U * value);
}

/** Copy bits [start, end) of a padded buffer. */
static inline void hevc_put_range(HEVCBits *w, const uint8_t *src, int start, int end)
{
    for (int pos = start; pos < end; pos += 24) {
        int n = FFMIN(24, end - pos);
        hevc_put_u(w, n, AV_RB32(src + (pos >> 3)) << (pos & 7) >> (32 - n));
    }
}

/**
 * Write byte_alignment() or rbsp_trailing_bits(), which are the same bits.
 *
 * @return the size in bytes, or AVERROR(ERANGE) if the buffer was too small
 */
static inline int hevc_bits_close(HEVCBits *w)
{
    hevc_put_u(w, 1, 1);
    hevc_put_u(w, -w->count & 7, 0);
    if (w->count > w->capacity)
        return AVERROR(ERANGE);
    flush_put_bits(&w->pb);
    return w->count >> 3;
}

/** Count the bits of an RBSP ahead of its stop bit. Its last byte must not be zero. */
static inline int hevc_rbsp_bits(const uint8_t *rbsp, int size)
{
    return 8 * size - 1 - ff_ctz(rbsp[size - 1]);
}

#endif /* AVCODEC_BSF_HEVC_COMMON_BITS_H */
