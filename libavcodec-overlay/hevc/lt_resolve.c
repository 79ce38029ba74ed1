/*
 * HEVC long-term reference resolution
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

#include "lt_resolve.h"

static int is_preferred(const HEVCMarkedPicture *pictures, const uint8_t *named,
                        int a, int b)
{
    if (named[a] != named[b])
        return named[b];
    if (pictures[a].long_term != pictures[b].long_term)
        return pictures[a].long_term;
    return pictures[a].poc > pictures[b].poc;
}

static void match_entry(HEVCLongTermMatch *entry, int64_t mask, uint8_t *named,
                        const HEVCMarkedPicture *pictures, int nb_pictures)
{
    entry->picture       = -1;
    entry->nb_candidates = 0;

    for (int i = 0; i < nb_pictures; i++) {
        if ((pictures[i].poc & mask) != entry->poc)
            continue;
        if (!entry->nb_candidates++ || is_preferred(pictures, named, i, entry->picture))
            entry->picture = i;
    }
    if (entry->picture >= 0)
        named[entry->picture] = 1;
}

void ff_hevc_resolve_long_term(HEVCLongTermMatch *entries, int nb_entries,
                               const HEVCMarkedPicture *pictures, int nb_pictures,
                               const int32_t *st_deltas, int nb_st_deltas,
                               int64_t cur_poc, int log2_max_poc_lsb)
{
    uint8_t named[HEVC_MAX_MARKED_PICTURES] = { 0 };

    /* Exact names claim their pictures first, wherever they stand in the RPS. */
    for (int i = 0; i < nb_pictures; i++)
        for (int j = 0; j < nb_st_deltas; j++)
            named[i] |= pictures[i].poc == cur_poc + st_deltas[j];
    for (int i = 0; i < nb_entries; i++)
        if (entries[i].msb_present)
            match_entry(&entries[i], -1, named, pictures, nb_pictures);

    for (int i = 0; i < nb_entries; i++)
        if (!entries[i].msb_present)
            match_entry(&entries[i], (1 << log2_max_poc_lsb) - 1, named,
                        pictures, nb_pictures);
}
