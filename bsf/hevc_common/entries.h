/*
 * Masks with a bit for each entry of an RPS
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

#ifndef AVCODEC_BSF_HEVC_COMMON_ENTRIES_H
#define AVCODEC_BSF_HEVC_COMMON_ENTRIES_H

#include <stdint.h>

#include "slice_header.h"

/* The entries of an RPS are numbered: short-term ones from 0, long-term ones from here. */
#define HEVC_FIRST_LONG_TERM HEVC_MAX_SET_ENTRIES
#define HEVC_NB_ENTRY_IDS    (2 * HEVC_MAX_SET_ENTRIES)

/** Get the short-term part of a mask of entries. */
static inline uint64_t hevc_short_term_entries(uint64_t entries)
{
    return entries & ((1ULL << HEVC_FIRST_LONG_TERM) - 1);
}

/** Get the long-term part of a mask of entries. */
static inline uint64_t hevc_long_term_entries(uint64_t entries)
{
    return entries & ~hevc_short_term_entries(entries);
}

/** Get the mask of the entries that a picture may predict from. */
static inline uint64_t hevc_used_entries(const HEVCSlice *head)
{
    uint64_t used = head->st.used;

    if (hevc_is_irap(head->nal.type))
        return 0;
    for (int i = 0; i < head->lt.nb; i++)
        used |= (uint64_t)head->lt.entry[i].used << (HEVC_FIRST_LONG_TERM + i);
    return used;
}

#endif /* AVCODEC_BSF_HEVC_COMMON_ENTRIES_H */
