/*
 * Removing the NAL units that are left of a lost or dropped picture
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

#ifndef AVCODEC_BSF_HEVC_MEND_ORPHAN_NALS_H
#define AVCODEC_BSF_HEVC_MEND_ORPHAN_NALS_H

#include <stdint.h>

#include "libavcodec/bsf/hevc_common/picture_reader.h"

/** A delimiter, parameter set or SEI unit that waits for the slices of its picture. */
typedef struct HEVCOpeningUnit {
    HEVCNal nal;
    int needed; ///< a parameter set that decoders do not have yet
} HEVCOpeningUnit;

/** The NAL units that have come ahead of the next slice. */
typedef struct HEVCOrphanNals {
    HEVCOpeningUnit units[32]; ///< those of the current packet; further ones always stay
    int nb_units;
    int brings_parameter_sets; ///< the current packet has a set that is needed
    uint64_t sent[3];          ///< ids of the VPS, SPS and PPS that have come in band
} HEVCOrphanNals;

/** Take note of a delimiter or a prefix SEI unit, which may turn out to have no picture. */
void ff_hevc_orphans_add(HEVCOrphanNals *o, const HEVCNal *nal);

/** Take note of a parameter set that the reader has just parsed, and of the result of that. */
void ff_hevc_orphans_add_set(HEVCOrphanNals *o, const HEVCPictureReader *reader, const HEVCNal *nal,
                             int id);

/*
 * One of the next three is due for each group of slices, before any edit to those.
 */

/** Remove what opens a picture that is dropped, but for the sets that later ones need. */
int ff_hevc_orphans_drop(HEVCOrphanNals *o, HEVCPictureReader *reader, const HEVCPicture *pic);

/**
 * Remove what an earlier picture has left ahead of this one, having lost its slices.
 *
 * @param after_loss such a picture is known to be lost
 * @param is_key     the picture goes out as a key picture
 */
int ff_hevc_orphans_remove(HEVCOrphanNals *o, HEVCPictureReader *reader, const HEVCPicture *pic,
                           int after_loss, int is_key);

/** Leave all that opens a picture. */
void ff_hevc_orphans_pass(HEVCOrphanNals *o, const HEVCPicture *pic);

static inline void hevc_orphans_start_packet(HEVCOrphanNals *o)
{
    o->nb_units = o->brings_parameter_sets = 0;
}

#endif /* AVCODEC_BSF_HEVC_MEND_ORPHAN_NALS_H */
