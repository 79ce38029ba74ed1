/*
 * Predefined and modified HEVC reference picture sets: the model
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

#ifndef AVCODEC_BSF_HEVC_PACKED_MODEL_H
#define AVCODEC_BSF_HEVC_PACKED_MODEL_H

#include <stdint.h>
#include <string.h>

#include "libavcodec/bsf/hevc_rps/reorder.h"

#define RPS_MAX_ENTRIES  16 ///< in a subgroup
#define RPS_MAX_SETS     64
#define RPS_MAX_OPS      (6 * RPS_MAX_ENTRIES)

/** The values of ref_pic_set_subgroup. */
enum RPSGroup {
    RPS_NEGATIVE,  ///< POC deltas, by falling value
    RPS_POSITIVE,  ///< POC deltas, by rising value
    RPS_LONG_TERM, ///< POCs, by falling value
    RPS_NB_GROUPS
};

typedef struct RPSEntry {
    int32_t poc;
    int32_t used;
} RPSEntry;

/** A reference picture set. Spare entries are zero, so equal sets compare equal as memory. */
typedef struct RPSSet {
    int nb[RPS_NB_GROUPS];
    RPSEntry entry[RPS_NB_GROUPS][RPS_MAX_ENTRIES];
} RPSSet;

/** The values of ref_pic_set_mod_operation. */
enum RPSOpType {
    RPS_OP_END,
    RPS_OP_REMOVE,
    RPS_OP_INVERT,
    RPS_OP_ADD_SHORT_TERM,
    RPS_OP_ADD_LONG_TERM,
    RPS_OP_TO_LONG_TERM,
    RPS_OP_TO_SHORT_TERM,
};

/** One operation that modifies a set. */
typedef struct RPSOp {
    enum RPSOpType type;
    enum RPSGroup group; ///< with index, the entry to change
    unsigned index;
    RPSEntry added;
    int64_t base_poc;    ///< what a delta is relative to when it becomes a POC, or back
} RPSOp;

typedef struct RPSOps {
    int nb;
    RPSOp op[RPS_MAX_OPS];
} RPSOps;

/** A set that slices can name by its index, with its list reordering. */
typedef struct RPSPredefined {
    RPSSet set;
    RPSReorder sps_reorder, pps_reorder;
} RPSPredefined;

/** The predefined sets in force. */
typedef struct RPSTable {
    int nb;
    RPSPredefined item[RPS_MAX_SETS];
} RPSTable;

/** What a PPS says about one set. */
typedef struct RPSChange {
    unsigned index; ///< the set that ops modify, or the table's size to append set
    RPSOps ops;
    RPSSet set;
    RPSReorder reorder;
} RPSChange;

static inline void hevc_rps_drop_long_term(RPSSet *set)
{
    set->nb[RPS_LONG_TERM] = 0;
    memset(set->entry[RPS_LONG_TERM], 0, sizeof(set->entry[RPS_LONG_TERM]));
}

static inline void hevc_rps_copy_table(RPSTable *dst, const RPSTable *src)
{
    dst->nb = src->nb;
    memcpy(dst->item, src->item, src->nb * sizeof(*src->item));
}

/* Each of these returns AVERROR_INVALIDDATA for what does not fit the set. */

/** Add an entry in its sorted place. */
int ff_hevc_rps_insert(RPSSet *set, enum RPSGroup group, RPSEntry entry);

/** Apply one operation to a set. */
int ff_hevc_rps_apply(RPSSet *set, const RPSOp *op);

/** Apply operations to a set, in order. */
int ff_hevc_rps_apply_all(RPSSet *set, const RPSOps *ops);

/** Modify a set of a table, or append one. */
int ff_hevc_rps_change(RPSTable *table, const RPSChange *change);

/** Find operations that turn one set into another. */
int ff_hevc_rps_diff(RPSOps *ops, const RPSSet *from, const RPSSet *to, int64_t base_poc);

/** Find the entry with a POC in a group of a set. @return its index, or -1 */
int ff_hevc_rps_find(const RPSSet *set, enum RPSGroup group, int64_t poc);

/**
 * Pick the reordering for a slice with nb_lists lists: its own, else that of
 * the PPS, else that of the SPS. predefined may be NULL.
 */
const RPSReorder *ff_hevc_rps_pick_reorder(const RPSReorder *slice,
                                           const RPSPredefined *predefined, int nb_lists);

#endif /* AVCODEC_BSF_HEVC_PACKED_MODEL_H */
