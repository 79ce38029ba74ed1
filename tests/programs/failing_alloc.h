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

#ifndef TESTS_PROGRAMS_FAILING_ALLOC_H
#define TESTS_PROGRAMS_FAILING_ALLOC_H

/** Let this many allocations succeed and fail the next. Negative: fail none. */
void fail_allocation_after(long count);

/** Whether that failure has happened. */
int allocation_failed(void);

/** Only allocations made while this is on count. */
void count_allocations(int on);

#endif /* TESTS_PROGRAMS_FAILING_ALLOC_H */
