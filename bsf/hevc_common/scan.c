/*
 * Search for HEVC start codes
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

#include <stddef.h>
#include <string.h>

#include "config.h"

#include "libavutil/common.h"
#include "libavutil/cpu.h"
#if ARCH_X86
#include "libavutil/x86/cpu.h"
#endif

#include "scan.h"

#define BLOCK_SIZE 256 // as in scan_x86.asm

/**
 * Pass over the blocks that have neither 00 00 nor 00 01 at an even offset.
 *
 * @param size at least BLOCK_SIZE
 * @return how many bytes that is
 */
ptrdiff_t ff_hevc_skip_blocks_avx2(const uint8_t *p, ptrdiff_t size);

/* Find a start code by its last byte: slice data has fewer ones than zeros, and memchr() is
 * fast. */
static const uint8_t *search(const uint8_t *p, const uint8_t *end)
{
    for (ptrdiff_t i = 2; i < end - p; i++) {
        const uint8_t *one = memchr(p + i, 1, end - p - i);

        if (!one)
            break;
        if (!one[-1] && !one[-2])
            return one - 2;
        i = one - p;
    }
    return end;
}

/* Find a start code. This is all that a packet costs per byte, and avpriv_find_start_code() steps 3
 * bytes at most. */
const uint8_t *ff_hevc_find_start_code(const uint8_t *p, const uint8_t *end)
{
#if ARCH_X86 && HAVE_AVX2_EXTERNAL
    int has_avx2 = EXTERNAL_AVX2_FAST(av_get_cpu_flags());

    while (has_avx2 && end - p >= BLOCK_SIZE) {
        ptrdiff_t skipped = ff_hevc_skip_blocks_avx2(p, end - p);
        const uint8_t *stop, *found;

        /* A start code may begin in the last byte that was passed over. */
        p    += FFMAX(skipped - 1, 0);
        stop  = p + FFMIN(BLOCK_SIZE + 3, end - p);
        found = search(p, stop);
        if (found < stop || stop == end)
            return found;
        p = stop - 2;
    }
#endif
    return search(p, end);
}
