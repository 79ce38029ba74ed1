/*
 * Pictures in the terms of the packed format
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

#ifndef AVCODEC_BSF_HEVC_PACKED_ITEM_H
#define AVCODEC_BSF_HEVC_PACKED_ITEM_H

#include "libavcodec/bsf/hevc_rps/record.h"

#include "model.h"

/** The set and the list reordering of one picture, as the packed format codes them. */
typedef struct RPSItem {
    RPSSet set;
    RPSReorder reorder;
    int nb_lists;
    int32_t poc; ///< its POC; the last field, as tallies ignore it
} RPSItem;

/**
 * Describe a recorded picture as an item.
 *
 * @return 0, or AVERROR_INVALIDDATA if the model cannot hold its sets
 */
int ff_hevc_rps_make_item(RPSItem *item, const RPSRecord *record);

/** Add the entries of an H.265 short-term set to a set of the model. */
int ff_hevc_rps_add_short_term(RPSSet *set, const HEVCShortTermSet *st);

#endif /* AVCODEC_BSF_HEVC_PACKED_ITEM_H */
