/*
 * Reading the hints that a caller attaches to a packet for hevc_mend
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

#ifndef AVCODEC_BSF_HEVC_MEND_INVENT_CONCEAL_HINTS_H
#define AVCODEC_BSF_HEVC_MEND_INVENT_CONCEAL_HINTS_H

#include <stdint.h>

#include "libavcodec/bsf/hevc_common/picture_reader.h"

#include "fill.h"

/** A cut may lie so far behind the end of a slice, where decoders read zeros. */
#define HEVC_MAX_MISSING_BYTES 5

/** The pictures that follow the current one in its sequence, as far as the caller has told. */
typedef struct HEVCNextPictures {
    int nb;
    int delta_poc[HEVC_MAX_DPB_SIZE]; ///< the POC of each, minus that of the current picture
} HEVCNextPictures;

/** A slice segment that stays, whole or up to some CTU. */
typedef struct HEVCKeptSegment {
    const HEVCSlice *slice;
    int start, end;   ///< CTU addresses in tile scan
    int size;         ///< bytes of the NAL unit, up to any damage
    int bits, addend; ///< as the decoder's option "cuts" has them; bits is 0 if it is whole
} HEVCKeptSegment;

/** What stays of a damaged picture, and how its gaps are filled. */
typedef struct HEVCConcealHints {
    HEVCKeptSegment segments[HEVC_MAX_SLICE_SEGMENTS];
    int nb_segments;
    const HEVCSlice *model; ///< a kept slice whose header the fills copy; if possible no I slice
    int share;              ///< percent of the CTUs that stay; 100 if only stray bytes go

    int scene_changes;         ///< no earlier picture resembles it
    int needs_copy;            ///< an intra fill would be worse than the picture before, held
    HEVCVelocities velocities; ///< how a fill moves; the owner frees its blocks
    uint8_t colours[HEVC_MAX_STRIPS][3]; ///< Y, Cb and Cr of each strip of an intra fill
} HEVCConcealHints;

/**
 * Read the side data of the picture's packet; doc/bitstream_filters.texi has its format.
 *
 * @return whether anything can be kept and completed, or AVERROR(ENOMEM)
 */
int ff_hevc_read_conceal_hints(HEVCConcealHints *s, const AVPacket *pkt, const HEVCPicture *pic);

/** Read the POCs of the pictures that follow a packet. @return 0 or AVERROR(ENOMEM) */
int ff_hevc_read_next_pictures(HEVCNextPictures *next, const AVPacket *pkt);

/** Whether the damage of a packet lies in its second layer alone, or AVERROR(ENOMEM). */
int ff_hevc_base_layer_is_intact(const AVPacket *pkt);

/** Remove the side data with the hints from a packet. */
void ff_hevc_remove_conceal_hints(AVPacket *pkt);

/** Read only how the scene moves, for the stand-ins ahead of a packet. @return 0 or an error */
int ff_hevc_read_velocities(HEVCVelocities *v, const AVPacket *pkt, const HEVCSPS *sps);

#endif /* AVCODEC_BSF_HEVC_MEND_INVENT_CONCEAL_HINTS_H */
