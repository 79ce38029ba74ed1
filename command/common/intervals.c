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

#include <stdlib.h>

#include <libavutil/common.h>

#include "intervals.h"

static int compare_values(const void *a, const void *b)
{
    return FFDIFFSIGN(*(const int64_t *)a, *(const int64_t *)b);
}

void sort_values(int64_t *values, int count)
{
    qsort(values, count, sizeof(*values), compare_values);
}

int64_t median_of(int64_t *values, int count)
{
    sort_values(values, count);
    return count ? values[(count - 1) / 2] : 0;
}

int64_t duration_from_intervals(int64_t *intervals, int count)
{
    int nb_positive = 0;

    for (int i = 0; i < count; i++)
        if (intervals[i] > 0)
            intervals[nb_positive++] = intervals[i];
    return median_of(intervals, nb_positive);
}

int64_t duration_from_times(int64_t *times, int count)
{
    sort_values(times, count);
    for (int i = 1; i < count; i++)
        times[i - 1] = av_sat_sub64(times[i], times[i - 1]);
    return duration_from_intervals(times, count - 1);
}
