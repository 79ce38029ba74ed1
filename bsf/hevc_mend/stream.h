/*
 * What hevc_mend knows of the stream so far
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

#ifndef AVCODEC_BSF_HEVC_MEND_STREAM_H
#define AVCODEC_BSF_HEVC_MEND_STREAM_H

#include <stdint.h>

#include "conceal.h"
#include "decision.h"
#include "refresh.h"

/**
 * Where the stream stands, which decides what a picture without its references is put down to.
 *
 *           intact CRA            trailing picture
 *   START --------------> OPENING -----------------> RUNNING <-----------.
 *     |                                               ^   |              |
 *     '------------ any other intact picture ---------'   | CRA after    | trailing
 *                                                         v a join       | picture
 *   any - encrypted packet -> UNKNOWN -- IRAP --> RUNNING  JOINED -------'
 */
enum HEVCMendPhase {
    HEVC_PHASE_START,   ///< no picture has been intact yet
    HEVC_PHASE_OPENING, ///< among the leading pictures of the first that was
    HEVC_PHASE_JOINED,  ///< among those of the CRA picture after a join
    HEVC_PHASE_RUNNING,
    HEVC_PHASE_UNKNOWN, ///< between an encrypted packet and the next IRAP picture
};

typedef struct HEVCMendOptions {
    int drop;         ///< the option drop, an HEVCFault
    int trusts_flags; ///< the option corrupt is "damaged"
    int conceals;     ///< the option conceal
} HEVCMendOptions;

typedef struct HEVCMendStream {
    /* These outlive a reset. */
    HEVCMendOptions options;
    const HEVCPictureReader *reader;

    enum HEVCMendPhase phase;
    HEVCMendRefs refs[2]; ///< the references of each layer
    HEVCRefresh refresh;
    HEVCConcealer concealer;
    int marked;           ///< an SEI message says that the next picture is a stand-in
    int marked_share;     ///< an SEI message says that so many percent of it were recorded
    const HEVCConcealHints *hints; ///< what can be kept of the next picture; may be NULL
    int base_is_intact;   ///< the flag of the current packet is meant for its second layer alone
    int nb_kept;          ///< groups of slices that stay in the current packet
    int64_t offset;       ///< the output's POCs minus the input's
    int has_cut;          ///< an RPS may name pictures that were dropped or cut off
    int top_layer_gops;   ///< key pictures until the highest sub-layer counts as gone
    int has_second_layer; ///< a picture of layer 1 has come since the last key picture
    int has_unread_layer; ///< a layer that FFmpeg does not decode has come since then
} HEVCMendStream;

/** Forget all pictures. */
void ff_hevc_mend_reset_stream(HEVCMendStream *s, enum HEVCMendPhase phase);

/**
 * Move on to a picture of the base layer.
 *
 * @param is_intact its own bytes are good, whatever it predicts from
 */
void ff_hevc_mend_enter_picture(HEVCMendStream *s, const HEVCPicture *pic, int is_intact);

/** Whether to drop or retype RASL pictures. Decoders may skip even one that has all it needs. */
int ff_hevc_mend_mends_leading(const HEVCMendStream *s);

/** Whether to take absent pictures out of each RPS. */
int ff_hevc_mend_prunes_rps(const HEVCMendStream *s);

/** Whether POCs may change. All layers of an access unit have one, and some layer may be unread. */
static inline int hevc_mend_may_renumber(const HEVCMendStream *s)
{
    return !s->has_unread_layer;
}

/** Whether stand-ins may be written. A second layer would need them too, and gets none. */
static inline int hevc_mend_can_conceal(const HEVCMendStream *s)
{
    return s->concealer.has_source && !s->has_unread_layer && !s->has_second_layer;
}

static inline int hevc_is_in_top_sub_layer(const HEVCPicture *pic)
{
    return pic->head->nal.temporal_id >= pic->head->sps->max_sub_layers - 1;
}

#endif /* AVCODEC_BSF_HEVC_MEND_STREAM_H */
