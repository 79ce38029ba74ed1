/*
 * Makes a chosen allocation fail, through the linker's --wrap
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

#include <errno.h>
#include <stddef.h>

#include <libavutil/mem.h>

#include "failing_alloc.h"

void *__real_malloc(size_t size);
void *__wrap_malloc(size_t size);
void *__real_realloc(void *p, size_t size);
void *__wrap_realloc(void *p, size_t size);
int __real_posix_memalign(void **p, size_t alignment, size_t size);
int __wrap_posix_memalign(void **p, size_t alignment, size_t size);
void __real_av_fast_malloc(void *p, unsigned *size, size_t min_size);
void __wrap_av_fast_malloc(void *p, unsigned *size, size_t min_size);
void __real_av_fast_padded_malloc(void *p, unsigned *size, size_t min_size);
void __wrap_av_fast_padded_malloc(void *p, unsigned *size, size_t min_size);
void *__real_av_fast_realloc(void *p, unsigned *size, size_t min_size);
void *__wrap_av_fast_realloc(void *p, unsigned *size, size_t min_size);

static long countdown = -1;
static int counting, failed;

void fail_allocation_after(long count)
{
    countdown = count;
    failed    = 0;
}

int allocation_failed(void)
{
    return failed;
}

void count_allocations(int on)
{
    counting = on;
}

static int fails(void)
{
    if (!counting || countdown < 0 || countdown--)
        return 0;
    failed = 1;
    return 1;
}

void *__wrap_malloc(size_t size)
{
    return fails() ? NULL : __real_malloc(size);
}

void *__wrap_realloc(void *p, size_t size)
{
    return fails() ? NULL : __real_realloc(p, size);
}

int __wrap_posix_memalign(void **p, size_t alignment, size_t size)
{
    return fails() ? ENOMEM : __real_posix_memalign(p, alignment, size);
}

/* Fail an av_fast_*() call if it is due. Here those seldom allocate, but with other input any
 * could. */
static int fails_to_grow(void *p, unsigned *size)
{
    if (!fails())
        return 0;
    av_freep(p);
    *size = 0;
    return 1;
}

void __wrap_av_fast_malloc(void *p, unsigned *size, size_t min_size)
{
    if (!fails_to_grow(p, size))
        __real_av_fast_malloc(p, size, min_size);
}

void __wrap_av_fast_padded_malloc(void *p, unsigned *size, size_t min_size)
{
    if (!fails_to_grow(p, size))
        __real_av_fast_padded_malloc(p, size, min_size);
}

void *__wrap_av_fast_realloc(void *p, unsigned *size, size_t min_size)
{
    if (!fails())
        return __real_av_fast_realloc(p, size, min_size);
    *size = 0;
    return NULL;
}
