/*
 * Noticing parts that were merged under the wrong parameter sets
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

#ifndef AVCODEC_BSF_HEVC_MEND_MISMATCH_H
#define AVCODEC_BSF_HEVC_MEND_MISMATCH_H

#include <stdint.h>

#include "libavcodec/bsf/hevc_common/editor.h"

/** Counts over successive pictures of the base layer, from an IRAP picture on. */
typedef struct HEVCStretch {
    HEVCPlace first, last;
    int64_t nb_pictures;
    int64_t nb_unreadable; ///< pictures whose headers cannot be parsed
    int64_t nb_bad;        ///< those, and the pictures with damaged data
    int new_sps;           ///< its IRAP picture activates another SPS
    int explained;         ///< its sets came in band, or a demuxer saw a loss in it
} HEVCStretch;

/**
 * hevc-refs refuses to drop such a part, so this asks for much: the damage begins with a key
 * picture after a flawless group, and lasts for as long as the parameter sets do.
 */
typedef struct HEVCMismatch {
    HEVCStretch group;  ///< the pictures since the last IRAP picture
    HEVCStretch run;    ///< the groups before it that do not fit their parameter sets
    int after_flawless; ///< the group before this one had no bad picture
} HEVCMismatch;

/** Count a picture. @param picture a stretch of that one alone, of which first is not read */
void ff_hevc_mismatch_add(HEVCMismatch *m, const HEVCStretch *picture);

/**
 * End a group of pictures. Call it ahead of each IRAP picture, and at the end of the stream.
 *
 * @return whether a run has ended; it is then moved to ended
 */
int ff_hevc_mismatch_end_group(HEVCMismatch *m, HEVCStretch *ended, int last);

#endif /* AVCODEC_BSF_HEVC_MEND_MISMATCH_H */
