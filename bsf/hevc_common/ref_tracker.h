/*
 * POC and reference marking of one HEVC layer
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

#ifndef AVCODEC_BSF_HEVC_COMMON_REF_TRACKER_H
#define AVCODEC_BSF_HEVC_COMMON_REF_TRACKER_H

#include <stdint.h>

#include "libavcodec/hevc/continuity.h"
#include "libavcodec/hevc/lt_resolve.h"

#include "slice_header.h"

/** How sure it is that a decoder has a picture which an RPS names. */
enum HEVCPresence {
    HEVC_PICTURE_SEEN,
    HEVC_PICTURE_UNANCHORED, ///< seen, but each decoder makes up its own MSB
    HEVC_PICTURE_UNSURE,     ///< not seen as a reference, but a decoder may have it
    HEVC_PICTURE_ABSENT,     ///< only an RPS tells of it
};

/** The pictures that are marked as references (8.3.2). */
typedef struct HEVCMarking {
    int nb;
    HEVCMarkedPicture picture[HEVC_MAX_MARKED_PICTURES];
    uint8_t presence[HEVC_MAX_MARKED_PICTURES]; ///< an HEVCPresence for each
} HEVCMarking;

typedef struct HEVCPocList {
    int nb;
    int64_t poc[HEVC_MAX_MARKED_PICTURES + HEVC_MAX_DPB_SIZE];
} HEVCPocList;

/** What one long-term entry means, and what else shares its LSB. */
typedef struct HEVCTrackedEntry {
    int64_t poc;
    enum HEVCPresence presence;
    int was_long_term;        ///< its picture was a long-term one before this RPS
    /* For LSB-only entries: */
    int nb_candidates;        ///< reference pictures with that LSB
    int prev_poc_vals_differ; ///< setOfPrevPocVals has the LSB more than once
    int lingering;            ///< a picture that is no longer a reference may have it
} HEVCTrackedEntry;

/** What tells a picture from a copy of it; see HEVCArrival. */
typedef struct HEVCIdentity {
    const HEVCSlice *slices; ///< the slices of the picture, as they came in
    int nb_slices;
    int discarded;
    int64_t pts, duration;
} HEVCIdentity;

/** What the tracker has derived for one picture. */
typedef struct HEVCTrackedPicture {
    HEVCIdentity identity;          ///< set by the caller
    int64_t poc;
    int new_sequence;               ///< it says that nothing before it can be referenced
    int new_sps;                    ///< it activates another SPS
    enum HEVCContinuity continuity; ///< how it follows the pictures before it; base layer only
    int skipped;                    ///< decoders drop it, so its RPS does not apply
    uint32_t st_absent;             ///< bit i: no decoder has the picture of short-term entry i
    uint32_t st_unseen;             ///< bit i: that picture is absent, or HEVC_PICTURE_UNSURE
    HEVCTrackedEntry lt[HEVC_MAX_SET_ENTRIES];
    /** The references so far; set only with long-term entries or at an IRAP picture. */
    HEVCMarking before;
} HEVCTrackedPicture;

/** Follows the POCs and references of one layer as a decoder does. Zeroed at the start. */
typedef struct HEVCRefTracker {
    int follows_outages; ///< set by the user: POCs get the wraps that an outage has hidden
    int started;
    int anchored;        ///< prev_tid0 is a real prevTid0Pic
    int skip_rasl;       ///< decoders skip the RASL pictures of the last IRAP picture
    int unread;          ///< a picture of this sequence could not be read
    uint64_t sps_serial; ///< that of the active SPS; see HEVCParamStore
    int64_t prev_tid0;   ///< POC of prevTid0Pic (8.3.1)
    int max_reorder;

    HEVCHistory history;   ///< the recent pictures, for the test for a join; base layer only
    HEVCMarking marking;
    HEVCPocList waiting;   ///< pictures that the slowest decoder has not output yet
    HEVCPocList lingering; ///< pictures that may still take up a DPB slot

    /* setOfPrevPocVals (7.4.7.1). The pictures since prevTid0Pic lie within one
     * LSB period of it, so a bit for each LSB holds any number of them. */
    HEVCPocList tid0_pocs;
    int since_tid0_size; ///< bytes of since_tid0 that are in use
    uint8_t since_tid0[(1 << 16) / 8];
} HEVCRefTracker;

/** A picture known only by its LSB gets a POC from here on, below any real one. */
#define HEVC_UNKNOWN_MSB (INT64_MIN / 2)

static inline int hevc_msb_is_known(int64_t poc)
{
    return poc > HEVC_UNKNOWN_MSB / 2;
}

static inline int hevc_lsb_of(const HEVCSPS *sps, int64_t poc)
{
    return poc & ((1 << sps->log2_max_poc_lsb) - 1);
}

static inline int hevc_max_reorder(const HEVCSPS *sps)
{
    return sps->temporal_layer[sps->max_sub_layers - 1].num_reorder_pics;
}

static inline int hevc_dpb_size(const HEVCSPS *sps)
{
    return sps->temporal_layer[sps->max_sub_layers - 1].max_dec_pic_buffering;
}

/** Derive a POC from its LSB (8.3.1), in 64 bits, which no stream can overflow. */
int64_t ff_hevc_derive_poc(const HEVCSPS *sps, int64_t prev_tid0, int poc_lsb);

/** Whether a picture becomes prevTid0Pic (8.3.1). */
int ff_hevc_is_tid0_picture(const HEVCNal *nal);

/** Let the next picture start a stream, as after a seek or an end of sequence. */
static inline void hevc_tracker_restart(HEVCRefTracker *t)
{
    t->started = 0;
}

/** Whether a slice whose picture has lost its start names only known pictures. */
int ff_hevc_tracker_accepts(const HEVCRefTracker *t, const HEVCSlice *slice);

/** Fill in poc and msb_present for the long-term entries of a picture with this POC. */
void ff_hevc_list_long_term(const HEVCSlice *slice, int64_t poc, HEVCLongTermMatch *match);

/**
 * Find how a picture of the base layer stands to those before it, as the decoder does. The
 * Makefile takes this from joins.c if the decoder detects joins, and else from no_joins.c.
 */
enum HEVCContinuity ff_hevc_track_continuity(HEVCRefTracker *t, const HEVCTrackedPicture *pic,
                                             const HEVCSlice *slice);

/** Derive a picture's POC and references, then apply its RPS (8.3.2). */
void ff_hevc_track_picture(HEVCRefTracker layers[2], HEVCTrackedPicture *pic,
                           const HEVCSlice *slice, uint64_t sps_serial);

#endif /* AVCODEC_BSF_HEVC_COMMON_REF_TRACKER_H */
