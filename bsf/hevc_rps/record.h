/*
 * What the hevc_rps filter knows about a picture, and tallies of it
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

#ifndef AVCODEC_BSF_HEVC_RPS_RECORD_H
#define AVCODEC_BSF_HEVC_RPS_RECORD_H

#include <stddef.h>
#include <stdint.h>

#include "libavcodec/bsf/hevc_common/picture_reader.h"

#include "reorder.h"

/** The POC of the packed format. It restarts at each IRAP picture. */
typedef struct RPSClock {
    int64_t prev_tid0;
    int64_t poc;
} RPSClock;

/**
 * The sets and lists of one picture. Spare entries are zero, so equal sets compare equal as memory.
 */
typedef struct RPSRecord {
    uint32_t fingerprint; ///< CRC of the start of its first slice
    uint32_t sps_crc;
    int layer, irap;
    int nb_slices;        ///< its independent slice segments
    int st_bits;          ///< bits of the short-term set in each slice, as found
    int32_t poc;          ///< POC as the RPSClock counts it
    HEVCShortTermSet st;
    HEVCLongTermSet lt;
    int32_t lt_poc[HEVC_MAX_SET_ENTRIES];
    int nb_lists;         ///< lists of the first slice that has list modification syntax
    RPSReorder reorder;
} RPSRecord;

/** Counts weighted values in bounded memory, and keeps the heaviest. */
typedef struct RPSTally {
    size_t value_size, key_size; ///< values are told apart by their first key_size bytes
    int capacity, nb;
    uint8_t *values;
    int64_t *weight;
    int64_t dropped;             ///< weight that was pushed out
} RPSTally;

/** Advance the clock to a slice's picture. Repeating it changes nothing. */
void ff_hevc_rps_tick(RPSClock *clock, const HEVCSlice *slice);

uint32_t ff_hevc_rps_crc(const uint8_t *data, int size);

/** Describe a picture, which has this POC by the RPSClock. */
void ff_hevc_rps_make_record(RPSRecord *record, const HEVCPicture *pic, int64_t poc);

/** Count the lists in a slice's ref_pic_lists_modification(); 0 if it has none. */
int ff_hevc_rps_nb_lists(const HEVCSlice *slice);

/** Get the sizes of a slice's sets that ff_hevc_rps_build_list() needs. */
void ff_hevc_rps_list_sizes(int *sizes, const HEVCSlice *slice, int list);

/** Find the fewest commands that give the slice's list_entry values. */
void ff_hevc_rps_find_reorder(RPSReorder *reorder, const HEVCSlice *slice);

int ff_hevc_rps_tally_init(RPSTally *t, size_t value_size, size_t key_size, int capacity);

/** Add to the weight of a value. A new one may push out the lightest. */
void ff_hevc_rps_tally_add(RPSTally *t, const void *value, int64_t weight);
void ff_hevc_rps_tally_free(RPSTally *t);

static inline void *hevc_rps_tally_value(const RPSTally *t, int i)
{
    return t->values + i * t->value_size;
}

#endif /* AVCODEC_BSF_HEVC_RPS_RECORD_H */
