/*
 * Predefined and modified HEVC reference picture sets: the syntax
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

#ifndef AVCODEC_BSF_HEVC_PACKED_SYNTAX_H
#define AVCODEC_BSF_HEVC_PACKED_SYNTAX_H

#include "libavcodec/bsf/hevc_common/ref_syntax.h"
#include "model.h"

/*
 * Each structure has a writer and a reader. Readers return
 * AVERROR_INVALIDDATA for values out of range. Of the SPS they use the LSB
 * width and long_term_ref_pics_present_flag.
 */

/** Write ref_pic_set(). */
void ff_hevc_rps_put_set(HEVCBits *w, const RPSSet *set, const HEVCSPS *sps);
int ff_hevc_rps_read_set(GetBitContext *gb, RPSSet *set, const HEVCSPS *sps);

/** Write ref_pic_set_modification(). The reader's slice_poc is NULL in a PPS. */
void ff_hevc_rps_put_ops(HEVCBits *w, const RPSOps *ops, const HEVCSPS *sps, int in_slice);
int ff_hevc_rps_read_ops(GetBitContext *gb, RPSOps *ops, const HEVCSPS *sps,
                         const int64_t *slice_poc);

/** Write ref_pic_list_modification(), or with 2 lists ref_pic_list_predefined(). */
void ff_hevc_rps_put_reorder(HEVCBits *w, const RPSReorder *reorder, int nb_lists);
int ff_hevc_rps_read_reorder(GetBitContext *gb, RPSReorder *reorder, int nb_lists);

/** Write the sets of an SPS from index first on. The reader appends them to the table. */
void ff_hevc_rps_put_table(HEVCBits *w, const RPSTable *table, int first, const HEVCSPS *sps);
int ff_hevc_rps_read_table(GetBitContext *gb, RPSTable *table, const HEVCSPS *sps);

/** Write one of the changes that a PPS makes to a table of nb_sets sets. */
void ff_hevc_rps_put_change(HEVCBits *w, const RPSChange *change, int nb_sets, const HEVCSPS *sps);

/** Read all the changes of a PPS and make them. */
int ff_hevc_rps_read_changes(GetBitContext *gb, RPSTable *table, const HEVCSPS *sps);

#endif /* AVCODEC_BSF_HEVC_PACKED_SYNTAX_H */
