/*
 * What a dropped packet hands on to the next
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

#ifndef AVCODEC_BSF_HEVC_MEND_CARRY_H
#define AVCODEC_BSF_HEVC_MEND_CARRY_H

#include "libavcodec/packet.h"

typedef struct HEVCMendCarry {
    AVPacket *held; ///< parameter sets, framed as in the stream, and side data
    int end_type;   ///< NAL type of a carried end of sequence or bitstream, or 0
} HEVCMendCarry;

/** What is carried out of a packet. Each value includes those before it. */
enum HEVCTake {
    HEVC_TAKE_SIDE_DATA,
    HEVC_TAKE_HEAD, ///< also the parameter sets ahead of the slices
    HEVC_TAKE_ALL,  ///< also later parameter sets, and an end of sequence
};

/** Keep what must outlive a packet that is dropped, or what a packet ahead of it needs. */
int ff_hevc_mend_take(HEVCMendCarry *carry, const AVPacket *pkt, int length_size,
                      enum HEVCTake what);

/** Put all that was carried from dropped packets into a packet that goes out. */
int ff_hevc_mend_give(HEVCMendCarry *carry, AVPacket *pkt, int length_size);

static inline int hevc_mend_holds_any(const HEVCMendCarry *carry)
{
    return carry->end_type || carry->held->size || carry->held->side_data_elems;
}

#endif /* AVCODEC_BSF_HEVC_MEND_CARRY_H */
