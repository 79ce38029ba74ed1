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

#ifndef AVCODEC_HEVC_LT_RESOLVE_H
#define AVCODEC_HEVC_LT_RESOLVE_H

#include <stdint.h>

#include "libavcodec/hevc/hevc.h"

/** The most pictures that one parsed RPS can name, plus its own picture. */
#define HEVC_MAX_MARKED_PICTURES (2 * HEVC_MAX_LONG_TERM_REF_PICS + 1)

/** A reference picture, as marked before the current picture's RPS applies. */
typedef struct HEVCMarkedPicture {
    int64_t poc;
    int long_term;
} HEVCMarkedPicture;

/** A long-term RPS entry and the picture that it resolves to. */
typedef struct HEVCLongTermMatch {
    int64_t poc;       ///< in: the POC, or only its LSB if !msb_present
    int msb_present;   ///< in: delta_poc_msb_present_flag
    int picture;       ///< out: index of the picture, -1 for "no reference picture"
    int nb_candidates; ///< out: how many pictures fit the entry
} HEVCLongTermMatch;

/**
 * Resolve the long-term entries of one RPS (8.3.2).
 *
 * Of the pictures that fit an LSB, those that no other entry names come
 * first, then long-term ones, then the one with the highest POC.
 *
 * @param pictures  the layer's reference pictures, without the current one;
 *                  at most HEVC_MAX_MARKED_PICTURES
 * @param st_deltas POC of each short-term entry, relative to cur_poc
 */
void ff_hevc_resolve_long_term(HEVCLongTermMatch *entries, int nb_entries,
                               const HEVCMarkedPicture *pictures, int nb_pictures,
                               const int32_t *st_deltas, int nb_st_deltas,
                               int64_t cur_poc, int log2_max_poc_lsb);

#endif /* AVCODEC_HEVC_LT_RESOLVE_H */
