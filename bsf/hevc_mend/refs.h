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

/*
 * An example. The input has a join, after which the POCs were renumbered to run on. Then the
 * picture with POC 9 was lost, and 10, which uses it, was kept though it is damaged:
 *
 *   input POC    ... 30 | 8    (9)   10       11
 *   output POC   ... 30 | 31   (32)  33       34       offset = 23
 *   state        stale    intact     damaged  current
 *
 * The RPS of 11 has the short-term entries -1, -2 and -3, and its lists hold only the first:
 *
 *   entry   input POC   entries   gone   absent   harmed   listed
 *     0        10          1       0       0        1        1
 *     1         9          1       1       1        1        0
 *     2         8          1       0       0        0        0
 *   as a mask              7       2       2        3        1
 *
 * As harmed & listed is not 0, it is damaged too. Had 10 been dropped, entry 0 would be gone,
 * but not absent.
 */

#include <stdint.h>

#include "libavcodec/bsf/hevc_common/entries.h"
#include "libavcodec/bsf/hevc_common/lt_layout.h"
#include "libavcodec/bsf/hevc_common/picture_reader.h"

enum HEVCRefMarking {
    HEVC_MARKED_UNUSED,
    HEVC_MARKED_SHORT_TERM,
    HEVC_MARKED_LONG_TERM,
};

enum HEVCRefState {
    HEVC_REF_INTACT,
    HEVC_REF_CONCEALED, ///< it is a stand-in, or predicts from one
    HEVC_REF_DAMAGED,
    HEVC_REF_STALE,     ///< decoders still hold it, but no entry of the input means it
};

/** A picture that a decoder of the output holds. */
typedef struct HEVCMendRef {
    int64_t poc;     ///< POC in the input
    int64_t new_poc; ///< POC in the output
    enum HEVCRefMarking marking;
    enum HEVCRefState state;
    uint8_t temporal_id;
    uint8_t may_be_copied; ///< it is not damaged, and its sub-layer may predict from it
    uint8_t stands_in;     ///< this filter has made it
    uint8_t was_intra;     ///< as recorded it had no motion, but now it has
} HEVCMendRef;

/** One layer, as a decoder of the output has it after the last picture that was kept. */
typedef struct HEVCMendRefs {
    int nb;
    HEVCMendRef ref[HEVC_MAX_MARKED_PICTURES];

    int started;       ///< a picture has gone out
    int first_lsb;     ///< the LSB of that picture's POC
    /* POCs of the output */
    int64_t prev_tid0; ///< POC of prevTid0Pic (8.3.1)
    int64_t highest;   ///< the highest POC of this sequence
    int64_t irap_poc;  ///< POC of the last key picture, or INT64_MIN

    int has_dropped_intra; ///< an intra picture of this sequence was dropped
    int64_t dropped_intra; ///< input POC of the last such picture

    int gap;           ///< pictures were dropped since prevTid0Pic
    int unplaced;      ///< a sequence has ended, and no picture of the next has gone out
} HEVCMendRefs;

/** Where the entries of one picture's RPS lie in the output. Masks have a bit for each entry. */
typedef struct HEVCMendView {
    int64_t offset;     ///< the picture's new POC minus its old one
    uint64_t entries;   ///< all entries of the RPS
    uint64_t gone;      ///< entries whose picture is not in the output
    uint64_t absent;    ///< gone entries whose picture is not in the input either
    uint64_t harmed;    ///< entries whose picture is gone or damaged
    uint64_t concealed; ///< entries whose picture is a stand-in, or predicts from one
    uint64_t revived;   ///< entries whose picture is released, but waits for output in FFmpeg
    uint64_t listed;    ///< entries in a final list; set only if any is harmed or concealed
    int64_t poc[HEVC_NB_ENTRY_IDS]; ///< input POC of each entry
    uint8_t ref[HEVC_NB_ENTRY_IDS]; ///< index into HEVCMendRefs, unless gone
} HEVCMendView;

/** Whether a final reference list has a picture that is not in the output. */
static inline int hevc_mend_lists_gone(const HEVCMendView *view)
{
    return !!(view->gone & view->listed);
}

/** Whether a final reference list has a picture that is gone or damaged. */
static inline int hevc_mend_lists_harmed(const HEVCMendView *view)
{
    return !!(view->harmed & view->listed);
}

/** Whether decoders would derive this POC from its LSB, if its picture came next (8.3.1). */
static inline int hevc_mend_can_derive(const HEVCMendRefs *refs, const HEVCSPS *sps, int64_t poc)
{
    return ff_hevc_derive_poc(sps, refs->prev_tid0, hevc_lsb_of(sps, poc)) == poc;
}

/** Whether a picture lacks short-term references, and one with a higher POC has gone out. */
static inline int hevc_mend_comes_late(const HEVCMendRefs *refs, const HEVCPicture *pic,
                                       int64_t offset)
{
    if (pic->tracked.continuity != HEVC_FOLLOWS_GAP || refs->unplaced)
        return 0;
    return pic->head->st.used && pic->tracked.poc + offset <= refs->highest;
}

/**
 * List RefPicListTemp (8.3.4, F.8.3.4) without its repeats, as entry numbers. The base layer's
 * picture and the current one are HEVC_NB_ENTRY_IDS.
 *
 * @param ids room for HEVC_NB_ENTRY_IDS + 2
 */
void ff_hevc_mend_initial_list(uint8_t *ids, const HEVCSlice *slice, int list);

/** List the entry numbers of a slice's final list. @param ids room for HEVC_MAX_REFS */
void ff_hevc_mend_final_list(uint8_t *ids, const HEVCSlice *slice, int list);

/** Get the entry number of the collocated picture, for a slice that has one. */
int ff_hevc_mend_collocated(const HEVCSlice *slice);

/** Find the first slice of a picture that is no I slice, or NULL. */
const HEVCSlice *ff_hevc_mend_inter_slice(const HEVCPicture *pic);

/** Get the mask of the entries in the final lists of a picture's slices. */
uint64_t ff_hevc_mend_listed(const HEVCPicture *pic);

/** Find the picture of each entry in the output, where the POCs differ by offset. */
void ff_hevc_mend_look(HEVCMendView *view, const HEVCMendRefs *refs, const HEVCPicture *pic,
                       int64_t offset);

/** Whether decoders of the output hold a recorded reference of this sequence with that POC. */
int ff_hevc_mend_holds_poc(const HEVCMendRefs *refs, int64_t new_poc);

/** Forget the references, so that no later entry matches any picture so far. */
void ff_hevc_mend_forget(HEVCMendRefs *refs);

/** Mark the reference with this POC as damaged, after it has gone out. */
void ff_hevc_mend_spoil(HEVCMendRefs *refs, int64_t poc);

/** Mark the references as good again, at the end of an intra refresh. */
void ff_hevc_mend_heal(HEVCMendRefs *refs);

/**
 * Apply the RPS of a picture that goes out, and add the picture.
 *
 * @param late as ff_hevc_mend_plan_late() has returned
 */
void ff_hevc_mend_keep(HEVCMendRefs *refs, const HEVCPicture *pic, const HEVCMendView *view,
                       enum HEVCRefState state, int late);

/** Take note that a picture does not go out. */
void ff_hevc_mend_drop(HEVCMendRefs *refs, const HEVCPicture *pic);

#endif /* AVCODEC_BSF_HEVC_MEND_REFS_H */
