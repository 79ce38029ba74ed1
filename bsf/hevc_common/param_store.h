/*
 * Parameter sets for the HEVC header filters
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

#ifndef AVCODEC_BSF_HEVC_COMMON_PARAM_STORE_H
#define AVCODEC_BSF_HEVC_COMMON_PARAM_STORE_H

#include <stdint.h>

#include "libavcodec/avcodec.h"
#include "libavcodec/hevc/ps.h"

#include "nal_framing.h"

/** The bytes of a PPS, which is parsed once a slice names it. */
typedef struct HEVCStoredPPS {
    uint8_t *rbsp; ///< unescaped and padded, NAL unit header included
    int size;
    int parsed;    ///< parsing it has been tried since the last SPS
} HEVCStoredPPS;

/** The parameter sets in force. The decoder's own parsers read them, so both accept the same. */
typedef struct HEVCParamStore {
    HEVCParamSets sets;
    AVCodecContext *avctx; ///< a context for the parsers to log to
    HEVCScratch scratch;
    HEVCStoredPPS pps[HEVC_MAX_PPS_COUNT];

    /** A nonzero number for each SPS, which changes when its bytes do. */
    uint64_t sps_serial[HEVC_MAX_SPS_COUNT];
    uint64_t last_serial;

    /** The last parameter set given, unescaped. Valid until the next one. */
    const uint8_t *rbsp;
    int rbsp_size;
    int changed; ///< that set differs from the last with its id, or is the first
} HEVCParamStore;

int ff_hevc_params_init(HEVCParamStore *p);
void ff_hevc_params_free(HEVCParamStore *p);

/** Unescape a parameter set into p->rbsp. */
int ff_hevc_params_unescape(HEVCParamStore *p, const HEVCNal *nal);

/** Whether escaping p->rbsp gives back every byte of the unit. */
int ff_hevc_params_are_exact(const HEVCParamStore *p, const HEVCNal *nal);

/**
 * Take in the VPS, SPS or PPS that p->rbsp holds.
 *
 * @return its id, AVERROR(ENOMEM), or AVERROR_INVALIDDATA for one that the decoder would reject
 */
int ff_hevc_params_parse(HEVCParamStore *p, const HEVCNal *nal);

/** Whether the VPS of any SPS provides for a layer above the base one (7.4.3.1). */
int ff_hevc_params_declare_layer(const HEVCParamStore *p, int layer_id);

/** Look up a parsed PPS. @return 0, AVERROR(ENOMEM), or AVERROR_INVALIDDATA without a usable one */
int ff_hevc_params_get_pps(HEVCParamStore *p, unsigned id, const HEVCPPS **pps);

#endif /* AVCODEC_BSF_HEVC_COMMON_PARAM_STORE_H */
