/*
 * Log lines and JSON Lines report of the hevc_mend filter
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

#ifndef AVCODEC_BSF_HEVC_MEND_REPORT_H
#define AVCODEC_BSF_HEVC_MEND_REPORT_H

#include <stdint.h>

#include "libavcodec/bsf/hevc_common/filter.h"

#include "decision.h"
#include "mismatch.h"

/** A fault and the pictures that suffer from it. */
typedef struct HEVCMendSpan {
    int open;
    enum HEVCFault fault;
    int layer_id;
    /** Its ends, and the next intact picture; packet is -1 for none. */
    HEVCPlace first, last, recovery;
    const char *action;              ///< what was done at a join
    int64_t nb_pictures, nb_dropped, nb_corrupt, nb_stand_ins;
    int64_t nb_partial, shares;      ///< partly invented pictures, and the sum of their shares
    int64_t delay;                   ///< ticks by which its stand-ins delay the later timestamps

    int nb_missing, nb_runs;
    int64_t missing[HEVC_NB_ENTRY_IDS]; ///< POCs that its pictures lack; further ones are left out
    int64_t run[32][2];                 ///< first and last packet; a further one starts a new span
} HEVCMendSpan;

/** What is done to pictures that stay. */
enum HEVCMendEdit {
    HEVC_EDIT_RENUMBERED,
    HEVC_EDIT_RETYPED,
    HEVC_EDIT_PRUNED,
    HEVC_EDIT_LATE,
    HEVC_EDIT_MOTION,
    HEVC_EDIT_SWEPT,
    HEVC_EDIT_SORTED,
    HEVC_NB_EDITS
};

/** The spans that are still open, and the counts for the summary. */
typedef struct HEVCMendReport {
    HEVCFilter *filter;
    HEVCMendSpan span[2];   ///< the open span of each layer
    HEVCMendSpan repeats;   ///< the open span of repeats, which may lie inside another
    HEVCMendSpan concealed; ///< the open span of pictures that build on stand-ins
    HEVCMismatch mismatch;
    int explained;          ///< an SPS has come in band since the last picture
    int64_t nb_spans[HEVC_NB_FAULTS];
    int64_t nb_suffering, nb_suspects, nb_stand_ins;
    int64_t nb_dropped;     ///< pictures dropped, in all layers
    int64_t nb_edits[HEVC_NB_EDITS];
    int64_t nb_refreshes;
    int logged[HEVC_NB_FAULTS], logged_suspects, logged_delays, logged_disorder;
} HEVCMendReport;

/** Add the decision about a picture to the report. @param nal a slice of the picture */
void ff_hevc_mend_report(HEVCMendReport *report, const HEVCMendDecision *d, const HEVCNal *nal);

/**
 * Report that the slices of the current packet are out of order.
 *
 * @param found flags of HEVCDisorder
 */
void ff_hevc_mend_report_disorder(HEVCMendReport *report, int found, int is_sorted);

/** Report that the current packet is flagged as corrupt. */
void ff_hevc_mend_report_suspect(HEVCMendReport *report);

/** End the open spans at the end of the stream, and write their records. */
void ff_hevc_mend_report_end(HEVCMendReport *report);

/** Log the totals, and write the summary record. */
void ff_hevc_mend_report_summary(const HEVCMendReport *report, enum HEVCFault drop);

#endif /* AVCODEC_BSF_HEVC_MEND_REPORT_H */
