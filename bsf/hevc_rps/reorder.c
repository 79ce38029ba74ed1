/*
 * HEVC list modification as commands, which the first-pass log records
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

#include "libavutil/error.h"

#include "reorder.h"

int ff_hevc_rps_build_list(uint8_t *entries, int nb_entries, const RPSReorder *reorder,
                           int list, const int sizes[RPS_LIST_END])
{
    int total = sizes[RPS_FROM_NEAR] + sizes[RPS_FROM_FAR] + sizes[RPS_FROM_LONG_TERM];
    uint8_t named[UINT8_MAX + 1] = { 0 };
    int count = 0;

    for (; count < reorder->nb[list] && count < nb_entries; count++) {
        int source = reorder->command[list][count].source;
        int entry  = reorder->command[list][count].index;

        if (entry >= sizes[source])
            return AVERROR_INVALIDDATA;
        while (source--)
            entry += sizes[source];
        entries[count] = entry;
        named[entry]   = 1;
    }
    for (int entry = 0; entry < total && count < nb_entries; entry++)
        if (!named[entry])
            entries[count++] = entry;
    for (; count < nb_entries; count++)
        entries[count] = count % total;
    return 0;
}
