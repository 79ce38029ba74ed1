/*
 * What hevc_mend makes of a picture, and why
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

#ifndef AVCODEC_BSF_HEVC_MEND_DECISION_H
#define AVCODEC_BSF_HEVC_MEND_DECISION_H

#include "invent/conceal_hints.h"
#include "invent/stand_in.h"
#include "rewrite.h"

/**
 * Why a picture is not shown as it should be. The first three are also the values of the drop
 * option, where each includes those before it.
 */
enum HEVCFault {
    HEVC_FAULT_NONE = -1,
    HEVC_FAULT_JOIN,
    HEVC_FAULT_START,
    HEVC_FAULT_DAMAGE,
    HEVC_FAULT_REPEAT,
    HEVC_FAULT_MISREAD, ///< a valid BLA picture that FFmpeg takes for a duplicate
    HEVC_FAULT_MISMATCH, ///< pictures that do not fit their parameter sets
    HEVC_FAULT_CONCEALED, ///< stand-ins, and the pictures that predict from them
    HEVC_NB_FAULTS
};

enum HEVCMendAction {
    HEVC_MEND_KEEP,
    HEVC_MEND_REWRITE, ///< its slice headers change as the plan says
    HEVC_MEND_DROP,
};

/** What is done where a picture does not continue those before it. */
enum HEVCBoundaryAction {
    HEVC_BOUNDARY_LEAVE,
    HEVC_BOUNDARY_CONTINUE, ///< it keeps its type, and the POCs run on
    HEVC_BOUNDARY_BLA,
    HEVC_BOUNDARY_RENUMBER, ///< a BLA picture with another POC
};

/** What is done with one picture. In the comments below, "it" is that picture. */
typedef struct HEVCMendDecision {
    enum HEVCMendAction action;
    enum HEVCFault fault;    ///< why it cannot be shown right
    enum HEVCFault boundary; ///< HEVC_FAULT_JOIN or HEVC_FAULT_MISREAD if one starts with it
    enum HEVCBoundaryAction boundary_action;

    int bad_header;                ///< its first slice cannot be parsed, though it is whole
    int new_sps;                   ///< it activates another SPS
    int corrupt;                   ///< the caller says that its data is damaged
    int is_reference;              ///< decoders take it in, and the field view is valid
    int uses_stand_in;             ///< it predicts from a stand-in, directly or not
    int is_stand_in;               ///< it is a stand-in from an earlier run
    int is_late;                   ///< its set gains the pictures that have overtaken it
    int ends_refresh;              ///< an intra refresh is complete with it
    int nb_stand_ins;              ///< how many stand-ins are to be written ahead of it
    const HEVCStandIn *stand_ins;
    int64_t delay;                 ///< ticks by which its stand-ins delay it and all later pictures
    /** If it is partly invented, now or by an earlier run: the percentage recorded */
    int share;
    const HEVCConcealHints *hints; ///< if set, it is to be rebuilt from its kept parts
    const HEVCStandIn *ordinary;   ///< if set, it is a key picture that becomes this
    HEVCMendView view;             ///< where its RPS entries lie in the output
    HEVCMendPlan plan;             ///< the changes to its headers
} HEVCMendDecision;

/** Whether this run invents a part of the picture. */
static inline int hevc_mend_fills(const HEVCMendDecision *d)
{
    return d->hints && d->hints->share < 100;
}

#endif /* AVCODEC_BSF_HEVC_MEND_DECISION_H */
