/*
 * Planning the stand-ins that a picture needs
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

#ifndef AVCODEC_BSF_HEVC_MEND_CONCEAL_H
#define AVCODEC_BSF_HEVC_MEND_CONCEAL_H

#include <stdint.h>

#include "invent/conceal_hints.h"
#include "invent/timeline.h"
#include "refs.h"

/** What the planning of stand-ins knows of the output so far. */
typedef struct HEVCConcealer {
    int has_source; ///< decoders hold a picture that can be copied
    int can_hold;   ///< the profile allows no copy, but a player can show the last picture longer
    HEVCTimeline timeline;
    HEVCNextPictures next;
    HEVCStandIn stand_ins[HEVC_MAX_DPB_SIZE]; ///< those for the current picture, in decoding order
    HEVCStandIn ordinary; ///< the inter picture that the current key picture has become
} HEVCConcealer;

/**
 * Plan stand-ins for the entries that are gone, and add them to refs. The view's
 * offset may change, and the view is out of date.
 *
 * @param unused_too also for those that the picture only hands on to later ones
 * @return how many, or -1 if they cannot be fitted in; then nothing has changed
 */
int ff_hevc_conceal(HEVCConcealer *c, HEVCMendRefs *refs, const HEVCPicture *pic,
                    HEVCMendView *view, const HEVCPlace *place, int unused_too);

/**
 * Plan a key picture as an ordinary one that predicts from a picture before it, and add it to refs.
 *
 * @return whether it fits in. Then the view's offset may have changed, and else nothing has.
 */
int ff_hevc_make_ordinary(HEVCConcealer *c, HEVCMendRefs *refs, const HEVCPicture *pic,
                          HEVCMendView *view);

#endif /* AVCODEC_BSF_HEVC_MEND_CONCEAL_H */
