/*
 * Where an HEVC long-term entry needs delta_poc_msb_present_flag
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

#ifndef AVCODEC_BSF_HEVC_POC_MSB_RULES_H
#define AVCODEC_BSF_HEVC_POC_MSB_RULES_H

#include <stdint.h>

#include "libavcodec/bsf/hevc_common/picture_reader.h"

/** Each mode flags all that the one before it does. */
enum HEVCMsbMode {
    HEVC_MSB_STANDARD,
    HEVC_MSB_COMPATIBLE,
    HEVC_MSB_RESILIENT,
    HEVC_MSB_ALL,
};

/** Why an entry needs its MSB, from the most pressing reason to the least. */
enum HEVCMsbRule {
    HEVC_RULE_NONE,
    /* standard */
    HEVC_RULE_SHARED_IN_DPB,     ///< several reference pictures have its LSB
    HEVC_RULE_SHARED_IN_RPS,     ///< another entry of its RPS has that LSB
    HEVC_RULE_PREV_POC_VALS,     ///< several values of setOfPrevPocVals do (7.4.7.1)
    /* compatible */
    HEVC_RULE_AWAITING_OUTPUT,   ///< a picture that only waits for output does
    HEVC_RULE_CURRENT_PICTURE,   ///< the current picture does
    HEVC_RULE_ABSENT_PICTURE,
    HEVC_RULE_CYCLE_SUM,         ///< without it, some decoders misread a later cycle
    /* resilient */
    HEVC_RULE_EARLIER_LONG_TERM, ///< an earlier long-term picture had its LSB
    /* all */
    HEVC_RULE_ALL,
    HEVC_NB_RULES
};

/** Why an entry cannot be repaired. */
enum HEVCMsbObstacle {
    HEVC_OBSTACLE_NONE,
    HEVC_OBSTACLE_NOT_SEEN,     ///< its picture has not come, so the MSB is unknown
    HEVC_OBSTACLE_MSB_ABOVE,    ///< its MSB is above that of the current picture
    HEVC_OBSTACLE_CYCLE_TOO_LARGE,
    HEVC_OBSTACLE_NO_PPS,       ///< no PPS allows the list modification that it needs
    HEVC_OBSTACLE_NAL_TOO_LONG, ///< the slice would outgrow its length field
    HEVC_NB_OBSTACLES
};

/** The verdict on one LSB-only entry. */
typedef struct HEVCMsbVerdict {
    enum HEVCMsbRule rule;
    enum HEVCMsbObstacle obstacle; ///< why it cannot be flagged, whether or not a rule applies
    uint32_t cycle;                ///< its DeltaPocMsbCycleLt, if there is no obstacle
} HEVCMsbVerdict;

/** The long-term pictures that have had one LSB. */
typedef struct HEVCLsbHistory {
    int64_t poc;
    uint64_t sequence; ///< the sequence that this is about; see HEVCMsbRules
    int several;       ///< more than one picture has had the LSB
} HEVCLsbHistory;

typedef struct HEVCMsbRules {
    int mode;             ///< an HEVCMsbMode
    /* For each layer and LSB, the long-term pictures of the sequence so far. */
    HEVCLsbHistory *history[2];
    unsigned history_size[2];
    uint64_t sequence[2]; ///< number of the current sequence, in each layer
} HEVCMsbRules;

/** Judge each long-term entry. To be called once for every picture with a head. */
int ff_hevc_msb_apply_rules(HEVCMsbRules *rules, const HEVCPicture *pic, HEVCMsbVerdict *verdicts);

void ff_hevc_msb_rules_free(HEVCMsbRules *rules);

#endif /* AVCODEC_BSF_HEVC_POC_MSB_RULES_H */
