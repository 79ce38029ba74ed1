/*
 * Writer of HEVC short-term reference picture sets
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

#ifndef AVCODEC_BSF_HEVC_COMMON_SHORT_TERM_H
#define AVCODEC_BSF_HEVC_COMMON_SHORT_TERM_H

#include "ref_syntax.h"

/** The sets of an SPS. */
typedef struct HEVCShortTermTable {
    int nb;
    HEVCShortTermSet set[HEVC_MAX_SHORT_TERM_REF_PIC_SETS];
} HEVCShortTermTable;

/** Copy the short-term sets of a parsed SPS. */
void ff_hevc_import_short_term_table(HEVCShortTermTable *table, const HEVCSPS *sps);

/** Whether the explicit syntax can code the set. The writers need that. */
int ff_hevc_short_term_is_regular(const HEVCShortTermSet *set);

/**
 * Copy a set without the entries of a mask.
 *
 * @return whether the result is regular
 */
int ff_hevc_remove_short_term(HEVCShortTermSet *dst, const HEVCShortTermSet *src, uint32_t removed);

/**
 * Add an entry in its place.
 *
 * @return whether the result is regular; if not, the set is as it was
 */
int ff_hevc_add_short_term(HEVCShortTermSet *set, int64_t delta, int used);

/** Write num_short_term_ref_pic_sets and the sets, each in its shortest form. */
void ff_hevc_put_short_term_table(HEVCBits *w, const HEVCShortTermTable *table);

/**
 * Write a slice's set: as the index of the first equal set in the table, else
 * explicitly or, if that is allowed and shorter, predicted from one (7.3.7).
 */
void ff_hevc_put_short_term(HEVCBits *w, const HEVCShortTermSet *set,
                            const HEVCShortTermTable *table, int may_predict);

#endif /* AVCODEC_BSF_HEVC_COMMON_SHORT_TERM_H */
