/*
 * HEVC reference picture set and list syntax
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

#ifndef AVCODEC_BSF_HEVC_COMMON_REF_SYNTAX_H
#define AVCODEC_BSF_HEVC_COMMON_REF_SYNTAX_H

#include <stdint.h>

#include "libavcodec/get_bits.h"
#include "libavcodec/hevc/ps.h"

#include "bits.h"

#define HEVC_MAX_SET_ENTRIES HEVC_MAX_LONG_TERM_REF_PICS

/** A short-term RPS (7.4.8): negative deltas, nearest first, then positive ones. */
typedef struct HEVCShortTermSet {
    int nb;
    int nb_negative;
    uint32_t used; ///< bit i: entry i is used by the current picture
    int32_t delta[HEVC_MAX_SET_ENTRIES];
} HEVCShortTermSet;

/** One long-term entry of a slice header (7.3.6.1). */
typedef struct HEVCLongTermEntry {
    uint32_t cycle;  ///< DeltaPocMsbCycleLt if msb_present, else 0
    uint16_t lsb;
    uint8_t used;
    uint8_t msb_present;
    uint8_t sps_idx; ///< lt_idx_sps, in the SPS group
} HEVCLongTermEntry;

/**
 * The long-term entries of a slice. The first nb_sps form the SPS group, the rest the slice group.
 */
typedef struct HEVCLongTermSet {
    int nb;
    int nb_sps;
    HEVCLongTermEntry entry[HEVC_MAX_SET_ENTRIES];
} HEVCLongTermSet;

/** What the long-term syntax of a slice takes from the SPS. */
typedef struct HEVCLongTermTable {
    int present;   ///< long_term_ref_pics_present_flag
    int lsb_bits;
    int nb;        ///< num_long_term_ref_pics_sps
    const uint16_t *lsb;
    uint32_t used; ///< bit i: used_by_curr_pic_lt_sps_flag[i]
} HEVCLongTermTable;

/**
 * Whether an SPS has one long-term candidate. lt_idx_sps then has no bits, which libde265 misreads
 * at some positions in a header.
 */
static inline int hevc_has_lone_candidate(const HEVCLongTermTable *table)
{
    return table->nb == 1;
}

/** ref_pic_lists_modification() and the sizes that govern it. */
typedef struct HEVCRefLists {
    int nb_pictures;  ///< NumPicTotalCurr
    int nb_active[2]; ///< 0 for a list that the slice does not have
    int modified[2];
    uint8_t entry[2][HEVC_MAX_REFS];
} HEVCRefLists;

static inline HEVCLongTermTable hevc_long_term_table(const HEVCSPS *sps)
{
    return (HEVCLongTermTable) {
        .present  = sps->long_term_ref_pics_present,
        .lsb_bits = sps->log2_max_poc_lsb,
        .nb       = sps->num_long_term_ref_pics_sps,
        .lsb      = sps->lt_ref_pic_poc_lsb_sps,
        .used     = sps->used_by_curr_pic_lt,
    };
}

/** Get the width of a u(v) index into n items. */
static inline int hevc_index_bits(int n)
{
    return n > 1 ? av_ceil_log2(n) : 0;
}

/** Convert a set from the form that FFmpeg's parser gives it. */
void ff_hevc_import_short_term(HEVCShortTermSet *set, const ShortTermRPS *rps);

/** Read short_term_ref_pic_set_sps_flag and the set or index after it. */
int ff_hevc_read_short_term(GetBitContext *gb, HEVCShortTermSet *set,
                            const HEVCSPS *sps, AVCodecContext *logctx);
int ff_hevc_same_short_term(const HEVCShortTermSet *a, const HEVCShortTermSet *b);

/** Write an SPS's long_term_ref_pics_present_flag and its candidates. */
void ff_hevc_put_candidates(HEVCBits *w, const HEVCLongTermTable *table);

/** Read the long-term set of a slice header (7.3.6.1). */
int ff_hevc_read_long_term(GetBitContext *gb, HEVCLongTermSet *set,
                           const HEVCLongTermTable *table);
/** Write the long-term set of a slice header. Within each group, flagged cycles must not fall. */
void ff_hevc_put_long_term(HEVCBits *w, const HEVCLongTermSet *set,
                           const HEVCLongTermTable *table);
/** Whether two long-term sets name the same pictures in the same way, in whichever group. */
int ff_hevc_same_long_term(const HEVCLongTermSet *a, const HEVCLongTermSet *b);
/** Find the first SPS candidate that can stand for a long-term entry. @return its index, or -1 */
int ff_hevc_find_candidate(const HEVCLongTermTable *table, const HEVCLongTermEntry *entry);
/**
 * End a set's SPS group at the first entry that no candidate stands for, after the LSBs have
 * changed. The order stays.
 */
void ff_hevc_refit_candidates(HEVCLongTermSet *set, const HEVCLongTermTable *table);
/** Count the used entries of a long-term set, which is the size of RefPicSetLtCurr. */
int ff_hevc_count_used(const HEVCLongTermSet *set);

/** Read ref_pic_lists_modification() (7.3.6.2). The caller sets the sizes in lists first. */
int ff_hevc_read_lists(GetBitContext *gb, HEVCRefLists *lists);

/** Write ref_pic_lists_modification() (7.3.6.2). */
void ff_hevc_put_lists(HEVCBits *w, const HEVCRefLists *lists);

#endif /* AVCODEC_BSF_HEVC_COMMON_REF_SYNTAX_H */
