/*
 * Log lines and JSON Lines report of the hevc_poc_msb filter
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

#ifndef AVCODEC_BSF_HEVC_POC_MSB_REPORT_H
#define AVCODEC_BSF_HEVC_POC_MSB_REPORT_H

#include <stdint.h>

#include "repair.h"
#include "widen.h"

typedef struct HEVCMsbReport {
    HEVCFilter *filter;

    int64_t nb_repaired;   ///< entries that were repaired
    int64_t nb_unrepaired; ///< entries that still break a rule
    int64_t nb_rewritten;  ///< pictures whose headers were changed
    int64_t nb_torn;       ///< groups of slices left out of their picture's repair
    int logged[HEVC_NB_OBSTACLES];
    int logged_cycles;
} HEVCMsbReport;

/**
 * Report the entries that have a rule.
 *
 * @param repair NULL if the wider LSB is what repairs them
 */
void ff_hevc_msb_report_picture(HEVCMsbReport *report, const HEVCPicture *pic,
                                const HEVCMsbVerdict *verdicts, const HEVCMsbRepair *repair);

/** Log the totals, and write the summary record. */
void ff_hevc_msb_report_summary(const HEVCMsbReport *report, enum HEVCMsbMode mode,
                                const HEVCWidener *widener);

#endif /* AVCODEC_BSF_HEVC_POC_MSB_REPORT_H */
