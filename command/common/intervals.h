/*
 * Estimating how long one picture lasts
 *
 * This program is free software; you can redistribute it and/or
 * modify it under the terms of the GNU Lesser General Public
 * License as published by the Free Software Foundation; either
 * version 2.1 of the License, or (at your option) any later version.
 *
 * This program is distributed in the hope that it will be useful,
 * but WITHOUT ANY WARRANTY; without even the implied warranty of
 * MERCHANTABILITY or FITNESS FOR A PARTICULAR PURPOSE.  See the GNU
 * Lesser General Public License for more details.
 *
 * You should have received a copy of the GNU Lesser General Public
 * License along with this program; if not, write to the Free Software
 * Foundation, Inc., 51 Franklin Street, Fifth Floor, Boston, MA 02110-1301 USA
 */

#ifndef COMMAND_COMMON_INTERVALS_H
#define COMMAND_COMMON_INTERVALS_H

#include <stdint.h>

/** Sort values in place, in rising order. */
void sort_values(int64_t *values, int count);

/** Sort values in place. @return their median, the lower of two, or 0 if there are none */
int64_t median_of(int64_t *values, int count);

/**
 * Estimate the duration of one picture from intervals between pictures, in any unit. A loss makes
 * an interval longer, and a join makes it zero or negative. The array is overwritten.
 *
 * @return the estimate, or 0 if no interval is positive
 */
int64_t duration_from_intervals(int64_t *intervals, int count);

/** Estimate the duration of one picture from times or POCs in any order, which are overwritten. */
int64_t duration_from_times(int64_t *times, int count);

#endif /* COMMAND_COMMON_INTERVALS_H */
