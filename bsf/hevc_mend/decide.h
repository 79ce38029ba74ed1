/*
 * Deciding what hevc_mend does with each picture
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

#ifndef AVCODEC_BSF_HEVC_MEND_DECIDE_H
#define AVCODEC_BSF_HEVC_MEND_DECIDE_H

#include <stdint.h>

#include "conceal.h"
#include "decision.h"
#include "refresh.h"

/** Where the stream stands. */
enum HEVCMendPhase {
    HEVC_PHASE_START,   ///< no picture has been intact yet
    HEVC_PHASE_OPENING, ///< among the leading pictures of the first that was
    HEVC_PHASE_JOINED,  ///< among those of the CRA picture after a join
    HEVC_PHASE_RUNNING,
    HEVC_PHASE_BLIND,   ///< between an encrypted packet and the next IRAP picture
};

typedef struct HEVCMendStream {
    int drop;         ///< the option, an HEVCFault
    int trusts_flags; ///< the option corrupt
    int conceals;     ///< the option
    const HEVCPictureReader *reader;

    enum HEVCMendPhase phase;
    HEVCMendRefs refs[2];
    HEVCRefresh refresh;
    HEVCConcealer concealer;
    int marked;        ///< an SEI message says that the next picture is a stand-in
    int nb_kept;       ///< groups of slices that stay in the current packet
    int64_t offset;    ///< of the output's POCs from the input's
    int top_layer_life;   ///< since the highest sub-layer occurred; see HEVC_EVIDENCE_LIFE
    int has_second_layer; ///< since the last key picture
    int has_unread_layer; ///< the same, for a layer that FFmpeg does not decode
    int has_cut;       ///< the sets may name pictures that were dropped or cut off
} HEVCMendStream;

/**
 * Decide about a picture. This changes neither the packet nor the report.
 *
 * @param base the decision about the base layer's picture, which holds for
 *             its access unit; NULL for that picture
 */
void ff_hevc_mend_decide(HEVCMendStream *j, HEVCMendDecision *d, const HEVCPicture *pic,
                        const HEVCMendDecision *base);

/** Decide about a packet that has no NAL unit. */
void ff_hevc_mend_decide_garbage(HEVCMendStream *j, HEVCMendDecision *d);

/** @return whether slices that come after the first part of their picture damage it */
int ff_hevc_mend_rest_is_damaged(HEVCMendStream *j, const HEVCMendDecision *d, const HEVCPicture *pic);

/** The next picture starts a stream. */
void ff_hevc_mend_reset_stream(HEVCMendStream *j, enum HEVCMendPhase phase);

#endif /* AVCODEC_BSF_HEVC_MEND_DECIDE_H */
