/*
 * The reference pictures that the output of hevc_mend has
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

#ifndef AVCODEC_BSF_HEVC_MEND_REFS_H
#define AVCODEC_BSF_HEVC_MEND_REFS_H

#include <stdint.h>

#include "libavcodec/bsf/hevc_common/lt_layout.h"
#include "libavcodec/bsf/hevc_common/picture_reader.h"

/* The entries of an RPS are numbered: short-term ones from 0, long-term ones from here. */
#define HEVC_FIRST_LONG_TERM HEVC_MAX_SET_ENTRIES
#define HEVC_NB_ENTRY_IDS    (2 * HEVC_MAX_SET_ENTRIES)

enum HEVCRefMarking {
    HEVC_MARKED_UNUSED,
    HEVC_MARKED_SHORT_TERM,
    HEVC_MARKED_LONG_TERM,
};

enum HEVCRefState {
    HEVC_REF_INTACT,
    HEVC_REF_CONCEALED, ///< it is a stand-in, or predicts from one
    HEVC_REF_DAMAGED,
    HEVC_REF_STALE, ///< decoders still hold it, but no entry of the input means it
};

typedef struct HEVCMendRef {
    int64_t poc; ///< in the input
    int64_t new_poc;
    enum HEVCRefMarking marking;
    enum HEVCRefState state;
    uint8_t temporal_id;
    uint8_t may_be_copied; ///< it is not damaged, and its sub-layer may predict from it
    uint8_t stands_in;     ///< this filter has made it
} HEVCMendRef;

/** One layer, as a decoder of the output has it after the last picture that was kept. */
typedef struct HEVCMendRefs {
    int nb;
    HEVCMendRef ref[HEVC_MAX_MARKED_PICTURES];

    int started;
    int first_lsb;
    int64_t prev_tid0, highest, irap_poc; ///< new POCs
    int gap;      ///< pictures were dropped since prevTid0Pic
    int unplaced; ///< so was the start of a sequence
} HEVCMendRefs;

/** What the output can offer one picture. Masks have a bit for each entry. */
typedef struct HEVCMendView {
    int64_t offset;  ///< of its new POC from the old
    uint64_t entries;
    uint64_t gone;   ///< not in the output
    uint64_t absent; ///< of those, not in the input either
    uint64_t harmed; ///< gone or damaged
    uint64_t concealed;
    uint64_t revived; ///< released, but FFmpeg finds it among the pictures that wait for output
    uint64_t listed; ///< in a final reference list; set only if any is harmed or leaning
    int64_t poc[HEVC_NB_ENTRY_IDS];
    uint8_t ref[HEVC_NB_ENTRY_IDS]; ///< index into HEVCMendRefs, unless gone
} HEVCMendView;

/**
 * RefPicListTemp (8.3.4, F.8.3.4) without its repeats, as entry numbers. The
 * base layer's picture and the current one are HEVC_NB_ENTRY_IDS.
 *
 * @param ids room for HEVC_NB_ENTRY_IDS + 2
 */
void ff_hevc_mend_initial_list(uint8_t *ids, const HEVCSlice *slice, int list);

/** @return the entries in the final lists of the slices */
uint64_t ff_hevc_mend_listed(const HEVCPicture *pic);

void ff_hevc_mend_look(HEVCMendView *view, const HEVCMendRefs *refs, const HEVCPicture *pic,
                       int64_t offset);

/**
 * After dropped pictures, change the offset if decoders could not derive the POC.
 *
 * @return whether any offset will do
 */
int ff_hevc_mend_place(const HEVCMendRefs *refs, const HEVCPicture *pic, int64_t *offset);

/**
 * Find the offset at which a picture after a join follows the output so far, as
 * it followed its own references.
 *
 * @return whether decoders could derive that POC
 */
int ff_hevc_mend_run_on(const HEVCMendRefs *refs, const HEVCPicture *pic, int64_t *offset);

/** @return whether FFmpeg would take a BLA picture with this POC for a duplicate */
int ff_hevc_mend_lsb_is_taken(const HEVCMendRefs *refs, const HEVCPicture *pic, int64_t poc,
                              int64_t old_offset);

/** @return an offset at which deployed decoders take the picture as a BLA picture; 0 if possible */
int ff_hevc_mend_free_offset(const HEVCMendRefs *refs, const HEVCPicture *pic, int64_t old_offset);

/** No later entry means any picture so far. */
void ff_hevc_mend_forget(HEVCMendRefs *refs);

/** A picture that was kept has turned out to be damaged. */
void ff_hevc_mend_spoil(HEVCMendRefs *refs, int64_t poc);

/** An intra refresh is complete. */
void ff_hevc_mend_heal(HEVCMendRefs *refs);

/** @param late as ff_hevc_mend_plan_late() has returned */
void ff_hevc_mend_keep(HEVCMendRefs *refs, const HEVCPicture *pic, const HEVCMendView *view,
                       enum HEVCRefState state, int late);
void ff_hevc_mend_drop(HEVCMendRefs *refs, const HEVCPicture *pic);

#endif /* AVCODEC_BSF_HEVC_MEND_REFS_H */
