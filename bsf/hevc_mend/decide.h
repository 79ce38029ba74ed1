/*
 * Deciding what hevc_mend does with each picture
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

#ifndef AVCODEC_BSF_HEVC_MEND_DECIDE_H
#define AVCODEC_BSF_HEVC_MEND_DECIDE_H

#include "stream.h"

/**
 * Decide about a picture. This changes neither the packet nor the report.
 *
 * @param base the decision about the base layer's picture, which holds for
 *             its access unit; NULL for that picture
 */
void ff_hevc_mend_decide(HEVCMendStream *s, HEVCMendDecision *d, const HEVCPicture *pic,
                         const HEVCMendDecision *base);

/** Decide about a packet that has no NAL unit. */
void ff_hevc_mend_decide_garbage(HEVCMendStream *s, HEVCMendDecision *d);

/** Whether slices that come after the first part of their picture damage it. */
int ff_hevc_mend_rest_is_damaged(HEVCMendStream *s, const HEVCMendDecision *d,
                                 const HEVCPicture *pic);

#endif /* AVCODEC_BSF_HEVC_MEND_DECIDE_H */
