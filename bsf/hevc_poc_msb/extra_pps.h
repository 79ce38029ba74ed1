/*
 * A copy of an HEVC PPS that also allows reference list modification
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

#ifndef AVCODEC_BSF_HEVC_POC_MSB_EXTRA_PPS_H
#define AVCODEC_BSF_HEVC_POC_MSB_EXTRA_PPS_H

#include <stdint.h>

#include "libavcodec/bsf/hevc_common/picture_reader.h"

enum HEVCExtraPPSPlace {
    HEVC_EXTRA_PPS_AUTO,
    HEVC_EXTRA_PPS_INBAND,
    HEVC_EXTRA_PPS_EXTRADATA,
    HEVC_EXTRA_PPS_NEVER,
};

/**
 * The stream's own PPSs stay as they are. A picture that needs list modification moves to a copy
 * under a spare id. In band, that travels with each such picture, so no seek, loss or new PPS can
 * leave it stale.
 */
typedef struct HEVCExtraPPS {
    int place; ///< the option extra_pps, an HEVCExtraPPSPlace
    HEVCPictureReader *reader;

    int out_of_band;       ///< extra PPSs have to be in the extradata
    int adding;            ///< this pass over the extradata may add one
    int added;             ///< one has been added to the extradata
    int sets_in_band;      ///< the stream itself has parameter sets in band
    uint64_t in_extradata; ///< mask of the PPSs there that allow list modification
    uint64_t borrowed;     ///< mask of the stream's own ids that an extra PPS has overwritten
    int announced;         ///< the log has told of an extra PPS
    const char *advice;    ///< set by the filter: names lsb_bits where that would help
    HEVCScratch rbsp;
} HEVCExtraPPS;

/**
 * Put extra PPSs in the extradata if they belong there. Call it after a pass over the extradata.
 *
 * @param widens the LSB is being widened, so they are too unlikely to add ahead of time
 */
int ff_hevc_extra_pps_init(HEVCExtraPPS *x, int widens);

/** Take note of a parameter set. Call it for each, as HEVCPictureReader.parameter_set is called. */
int ff_hevc_extra_pps_note(HEVCExtraPPS *x, const HEVCNal *nal, int id);

/**
 * Make an extra PPS available to the picture that starts with the slice.
 *
 * @return its id, AVERROR(ENOSPC) if there can be none, or an error of the splicer
 */
int ff_hevc_extra_pps_provide(HEVCExtraPPS *x, const HEVCSlice *slice);

/** Send a slice's own PPS again if an extra one has overwritten it. */
int ff_hevc_extra_pps_restore(HEVCExtraPPS *x, const HEVCSlice *slice);

void ff_hevc_extra_pps_free(HEVCExtraPPS *x);

#endif /* AVCODEC_BSF_HEVC_POC_MSB_EXTRA_PPS_H */
