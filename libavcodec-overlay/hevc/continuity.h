/*
 * HEVC: telling a loss, a join or a repeat from the pictures before it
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

#ifndef AVCODEC_HEVC_CONTINUITY_H
#define AVCODEC_HEVC_CONTINUITY_H

#include <stdint.h>

#include "poc_clock.h"

/** A conforming stream gets no verdict beyond HEVC_FOLLOWS_GAP, which asks for no action. */
enum HEVCContinuity {
    HEVC_CONTINUES,
    /** It uses a picture that is not there, or is a CRA picture whose set names one. */
    HEVC_FOLLOWS_GAP,
    /** The same, and it is a RASL picture whose CRA picture started over. */
    HEVC_ORPHANED,
    /** It is a copy of a recent picture. Without it, the stream goes on. */
    HEVC_REPEATS,
    /** It has the POC of the picture before it, but other bytes. One of them is spoilt. */
    HEVC_CLASHES,
    /** It belongs ahead of the last key picture, and its references are gone. */
    HEVC_COMES_TOO_LATE,
    /**
     * So many pictures are lost that 8.3.1 has missed a wrap of the LSB. The long-term pictures
     * stay, and the POCs from here on are higher by HEVCHistory.poc_shift.
     */
    HEVC_FOLLOWS_OUTAGE,
    /**
     * It belongs to a sequence whose start is missing: it is the CRA picture after a
     * join, or follows a lost IDR picture. No picture before it is a reference.
     */
    HEVC_STARTS_OVER,
};

/** What tells a picture from another with the same POC. */
typedef struct HEVCFingerprint {
    uint32_t all;     ///< a hash of the size and both ends of each slice segment
    uint32_t opening; ///< a hash of the first bytes of the first segment
    int first_size;   ///< bytes of the first segment
    int size;         ///< bytes of all segments
} HEVCFingerprint;

/** A picture of the base layer, before its RPS applies. */
typedef struct HEVCArrival {
    int64_t poc;
    int nal_type;
    int output;      ///< pic_output_flag
    int new_sps;     ///< it activates another SPS
    int max_sub_layers;
    int max_reorder; ///< sps_max_num_reorder_pics of the highest sub-layer
    int log2_max_poc_lsb;

    HEVCFingerprint fingerprint;
    int64_t pts;      ///< its PTS or AV_NOPTS_VALUE; only this shows that an IDR picture repeats
    int64_t duration; ///< its packet's duration or 0; a step of this much is no time of its own
    int discarded;    ///< its packet has AV_PKT_FLAG_DISCARD
    int lacks_start;  ///< its first slice segment is missing, so decoders leave it out
    int can_shift;    ///< the caller can act on HEVC_FOLLOWS_OUTAGE

    const int32_t *st_delta;   ///< POC deltas of the short-term entries
    /** The long-term entries; only poc and msb_present are read. */
    const struct HEVCLongTermMatch *lt;
    int nb_st, nb_lt;
    uint32_t st_used, lt_used; ///< bit i: the picture uses entry i

    /** The reference pictures, with the absent ones that the last set named. */
    const struct HEVCMarkedPicture *marked;
    int nb_marked;
} HEVCArrival;

#define HEVC_HISTORY_SIZE 257

/**
 * What is remembered of the recent pictures. Zeroed at the start of a stream. It holds no pointers.
 */
typedef struct HEVCHistory {
    int64_t count;     ///< pictures so far, which are numbered from 1
    int64_t first;     ///< number of the first picture of this sequence; 0 before it
    int64_t discarded; ///< number of the last picture with AV_PKT_FLAG_DISCARD
    int64_t gap;       ///< number of the last picture that followed a gap
    int64_t last_irap; ///< number of the last IRAP picture
    int64_t irap_poc;  ///< POC of that picture

    enum HEVCContinuity last;   ///< the last verdict
    int poc_shift;              ///< the LSB wraps that an outage has hidden, in POCs
    HEVCPocClock clock;
    int64_t last_poc, last_pts; ///< POC and PTS of the last picture
    int has_clock;              ///< timestamps have differed
    int64_t nb_repeats;         ///< repeats since the last picture that was none
    int replays;                ///< this sequence began as a copy of an earlier picture
    int joined;                 ///< the last IRAP picture started over
    int omits_msb;              ///< long-term entries have lacked an MSB that 7.4.7.1 demands

    int64_t previous_first;    ///< number of the first picture of the sequence before, or 0
    int64_t previous_last_poc; ///< POC of the previous sequence's last picture
    int began_with_idr;        ///< this sequence began with an IDR picture
    int64_t idr_period;        ///< the most POCs that have lain between two IDR pictures

    /* POCs of pictures that are output */
    int64_t lowest, highest;
    int64_t first_poc; ///< POC of the IRAP picture that began the sequence, or INT64_MIN
    int64_t floor;     ///< no later picture can have a lower POC
    int64_t block_min; ///< lowest POC of the last block_size pictures
    int block_size;

    /** By POC, modulo a prime so that any step between POCs fills them all. */
    struct HEVCPastPicture {
        int64_t number;
        int64_t pts;
        int32_t poc;
        int lacks_start;
        HEVCFingerprint fingerprint;
    } past[HEVC_HISTORY_SIZE];
} HEVCHistory;

/**
 * Fold a slice segment into the fingerprint of its picture, which starts zeroed.
 * This reads the size and both ends: in arithmetic coding, any difference runs on to the end.
 */
void ff_hevc_fingerprint_slice(HEVCFingerprint *fingerprint, const uint8_t *unit, int size);

/** Find how a picture stands to those before it, and remember it. */
enum HEVCContinuity ff_hevc_classify_arrival(HEVCHistory *h, const HEVCArrival *pic);

/** Let the next picture start a sequence, as after a seek or an end of sequence. */
static inline void hevc_history_restart(HEVCHistory *h)
{
    h->first = 0;
}

#endif /* AVCODEC_HEVC_CONTINUITY_H */
