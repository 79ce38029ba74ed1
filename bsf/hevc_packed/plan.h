/*
 * Choice of predefined sets for the packed format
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

#ifndef AVCODEC_BSF_HEVC_PACKED_PLAN_H
#define AVCODEC_BSF_HEVC_PACKED_PLAN_H

#include <stdint.h>

#include "item.h"
#include "syntax.h"

#define RPS_MAX_ITEMS 128

/** How a slice gets its set. */
typedef struct RPSChoice {
    int index; ///< index into the table, or -1 for an explicit set
    RPSOps ops;
} RPSChoice;

/** The pictures for which sets are to be predefined, and where those go. */
typedef struct RPSPlanRequest {
    const HEVCSPS *sps;
    const RPSTally *items; ///< the RPSItems, weighted by slices; at most RPS_MAX_ITEMS
    int in_pps;            ///< the sets go in a PPS; an SPS cannot modify any
    int64_t nb_repeats;    ///< how often the result is sent
    const RPSSet *live;    ///< if set, only its long-term pictures may be predefined
} RPSPlanRequest;

/** Find the cheapest way to code an item. @return its size in bits */
int ff_hevc_rps_choose(RPSChoice *choice, const RPSItem *item, const RPSTable *table,
                       const HEVCSPS *sps);

/** Write ref_pic_set_predefined_flag and what follows it. */
void ff_hevc_rps_put_choice(HEVCBits *w, const RPSChoice *choice, const RPSSet *set,
                            const HEVCSPS *sps);

/** Write the slice's own commands, unless the predefined ones give its lists. */
void ff_hevc_rps_put_lists(HEVCBits *w, const RPSReorder *wanted, int nb_lists,
                           const RPSPredefined *predefined, const RPSSet *set);

/** Count the bits that the items take with a table. */
int64_t ff_hevc_rps_total_bits(const RPSTally *items, const RPSTable *table, const HEVCSPS *sps);

/**
 * Add to the table or modify its sets, the best first, for as long as one saves bits.
 *
 * @param changes for a PPS, gets each RPSChange
 * @return their number or AVERROR(ENOMEM)
 */
int ff_hevc_rps_plan(RPSTable *table, HEVCBits *changes, const RPSPlanRequest *req);

#endif /* AVCODEC_BSF_HEVC_PACKED_PLAN_H */
