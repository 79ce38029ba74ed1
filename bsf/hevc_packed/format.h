/*
 * The packed format of the hevc_rps filter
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

#ifndef AVCODEC_BSF_HEVC_PACKED_FORMAT_H
#define AVCODEC_BSF_HEVC_PACKED_FORMAT_H

#include <stdint.h>

#include "libavcodec/bsf/hevc_common/short_term.h"

#include "item.h"
#include "syntax.h"

/* Streams that users have stored depend on everything here. */
#define RPS_FORMAT_VERSION 1

/** Holds the RPS part of a PPS. Unspecified in H.265, and starts an access unit. */
#define RPS_NAL_SUPPLEMENT 55

/** Room for the largest table or list of changes, with its framing. */
#define RPS_MAX_PAYLOAD (UINT16_MAX - 1)

/** How closely a packed slice header has to describe the original. */
enum RPSForm {
    RPS_FORM_USUAL,    ///< the sets and lists imply how H.265 coded them
    RPS_FORM_EXACT,    ///< that coding is given too
    RPS_FORM_VERBATIM, ///< the original NAL unit follows whole
};

/** What a reader knows at each point of a packed stream. The writer keeps one too. */
typedef struct RPSState {
    HEVCSliceParser *parser;
    RPSTable *sps_table[HEVC_MAX_SPS_COUNT]; ///< NULL for an SPS that is not packed

    HEVCScratch supplement; ///< the last supplement: the changes that a PPS makes to the table
    int supplement_size;
    int supplement_is_new;  ///< no slice has followed it yet
    uint64_t sps_serial;    ///< the SPS that table was built from; see HEVCParamStore
    int table_is_stale;     ///< table has to be built anew
    int table_is_invalid;
    RPSTable table;         ///< the table of the SPS, as the supplement modifies it
    HEVCShortTermTable original_sets; ///< the SPS's own short-term sets
    RPSClock clock;

    /* The slice being read */
    int is_packed;
    enum RPSForm form;
    int check;
    int short_term_start; ///< first bit of the set's original coding in the header, or 0
    int short_term_end;
    const RPSPredefined *predefined;

    HEVCScratch buffer;
} RPSState;

/** Whether an SPS ends as a packed one does, of any version. */
int ff_hevc_rps_is_packed_sps(const uint8_t *rbsp, int size);

/** Make a table of the SPS's own short-term sets, which the packed SPS holds anyway. */
void ff_hevc_rps_inherit(RPSTable *table, const HEVCSPS *sps);

/** Write the table of an SPS, without the sets that it inherits. */
void ff_hevc_rps_put_sps_table(RPSState *state, HEVCBits *w, const RPSTable *table,
                               const HEVCSPS *sps);

/**
 * Pack the SPS that the parser holds into state->buffer.
 *
 * @param table_bits set to the size of the table
 * @return the size or a negative error code
 */
int ff_hevc_rps_pack_sps(RPSState *state, const HEVCSPS *sps, const RPSTable *table,
                         int *table_bits);

/**
 * Restore and parse the packed SPS that the parser holds, and take its table.
 * The parser then holds the original.
 *
 * @return its id, AVERROR_PATCHWELCOME for a newer version, or another error
 */
int ff_hevc_rps_unpack_sps(RPSState *state, const HEVCNal *nal);

/** Give an SPS a copy of the table; NULL marks it as not packed. */
int ff_hevc_rps_set_table(RPSState *state, int sps_id, const RPSTable *table);

/** Wrap the changes of a PPS in a NAL unit, in state->buffer. @return its size */
int ff_hevc_rps_make_supplement(RPSState *state, const HEVCNal *slice, int nb_changes,
                                const uint8_t *changes, int nb_bits);

/** Whether a NAL unit is a supplement. Its CRC tells that from other uses of the NAL unit type. */
int ff_hevc_rps_is_supplement(const uint8_t *rbsp, int size);

/** Replace the changes in force with those of a supplement. */
int ff_hevc_rps_take_supplement(RPSState *state, const uint8_t *rbsp, int size);

/**
 * Bring the clock and the table up to a slice. Repeating it changes nothing.
 *
 * @return whether the format packs the slice
 */
int ff_hevc_rps_enter_slice(RPSState *state, const HEVCSlice *slice);

/** Finish a slice, so that a supplement that preceded it no longer counts as new. */
void ff_hevc_rps_leave_slice(RPSState *state);

/** Forget the supplement, as after a seek. */
void ff_hevc_rps_state_flush(RPSState *state);
void ff_hevc_rps_state_free(RPSState *state);

#endif /* AVCODEC_BSF_HEVC_PACKED_FORMAT_H */
