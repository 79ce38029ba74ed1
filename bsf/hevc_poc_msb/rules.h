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

/** From the most pressing to the least. */
enum HEVCMsbRule {
    HEVC_RULE_NONE,
    /* standard */
    HEVC_RULE_SHARED_IN_DPB,
    HEVC_RULE_SHARED_IN_RPS,
    HEVC_RULE_PREV_POC_VALS,
    /* compatible */
    HEVC_RULE_AWAITING_OUTPUT,
    HEVC_RULE_CURRENT_PICTURE,
    HEVC_RULE_ABSENT_PICTURE,
    HEVC_RULE_CYCLE_SUM,
    /* resilient */
    HEVC_RULE_EARLIER_LONG_TERM,
    /* all */
    HEVC_RULE_ALL,
    HEVC_NB_RULES
};

/** Why an entry cannot be repaired. */
enum HEVCMsbObstacle {
    HEVC_OBSTACLE_NONE,
    HEVC_OBSTACLE_NOT_SEEN,
    HEVC_OBSTACLE_MSB_ABOVE,
    HEVC_OBSTACLE_CYCLE_TOO_LARGE,
    HEVC_OBSTACLE_NO_PPS,
    HEVC_OBSTACLE_NAL_TOO_LONG,
    HEVC_NB_OBSTACLES
};

/** The verdict on one LSB-only entry. */
typedef struct HEVCMsbVerdict {
    enum HEVCMsbRule rule;
    enum HEVCMsbObstacle obstacle; ///< to flagging it, whether or not a rule applies
    uint32_t cycle;                ///< without an obstacle
} HEVCMsbVerdict;

typedef struct HEVCLsbHistory {
    int64_t poc;
    uint64_t sequence;
    int several;
} HEVCLsbHistory;

typedef struct HEVCMsbRules {
    int mode; ///< an HEVCMsbMode
    /* For each layer and LSB, the long-term pictures of the sequence so far. */
    HEVCLsbHistory *history[2];
    unsigned history_size[2];
    uint64_t sequence[2];
} HEVCMsbRules;

/** Judge each long-term entry. To be called once for every picture with a head. */
int ff_hevc_msb_apply_rules(HEVCMsbRules *rules, const HEVCPicture *pic, HEVCMsbVerdict *verdicts);

void ff_hevc_msb_rules_free(HEVCMsbRules *rules);

#endif /* AVCODEC_BSF_HEVC_POC_MSB_RULES_H */
