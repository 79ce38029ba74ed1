/*
 * Decides which pictures hevc_mend keeps, changes and drops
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

#ifndef AVCODEC_BSF_HEVC_MEND_MENDER_H
#define AVCODEC_BSF_HEVC_MEND_MENDER_H

#include <stdint.h>

#include "report.h"
#include "rewrite.h"

typedef struct HEVCMender {
    int drop; ///< the option, an HEVCFault
    HEVCFilter *filter;
    HEVCMendReport report;

    HEVCMendRefs refs[2];
    HEVCMendPlan plan;
    int64_t offset; ///< of the output's POCs from the input's

    int seen_intact;
    int has_top_layer; ///< the highest sub-layer has occurred
    int opening;    ///< the last IRAP picture was the first intact one
    int joined;     ///< it followed a join
    int cleaning;   ///< sets may name pictures that this filter has dropped
    int blind;      ///< encrypted pictures have passed since then
    int dropping;   ///< the current access unit
    int headless;   ///< nothing of the current picture could be read so far

    /* Intra refresh (D.3.8) */
    int refreshes;    ///< the stream has gradual recovery points
    int recovery_cnt; ///< of the next picture, or 0
    int healing;
    int64_t healing_from, healed_at;

    int nb_kept, nb_removed; ///< units of the current packet's pictures
    int logged;
} HEVCMender;

int ff_hevc_mend_picture(HEVCMender *m, const HEVCPicture *pic);

/** Take in any NAL unit, in place of ff_hevc_reader_unit(). */
int ff_hevc_mend_unit(HEVCMender *m, const HEVCNal *nal);

/** An encrypted packet went by. Nothing is judged until the next IRAP picture. */
void ff_hevc_mend_lose_sight(HEVCMender *m);

/** The next picture starts a stream. */
void ff_hevc_mend_restart(HEVCMender *m);

#endif /* AVCODEC_BSF_HEVC_MEND_MENDER_H */
