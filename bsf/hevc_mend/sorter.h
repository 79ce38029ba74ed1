/*
 * Putting the slice segments of a packet in order, ahead of all else that hevc_mend does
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

#ifndef AVCODEC_BSF_HEVC_MEND_SORTER_H
#define AVCODEC_BSF_HEVC_MEND_SORTER_H

#include "libavcodec/bsf/hevc_common/param_store.h"
#include "libavcodec/hevc/slice_order.h"
#include "libavcodec/packet.h"

/** What the sorting knows of the stream, and its buffers. */
typedef struct HEVCSorter {
    /** Parameter sets of its own, as it reads a packet before the picture reader. */
    HEVCParamStore params;
    int has_slices;   ///< the stream has a picture of several slice segments
    int has_pictures; ///< the stream has had a slice

    /** The units of the packet. In each, data and size span its start code or length field too. */
    H2645NAL *nals;
    /** The unescaped start of each unit. */
    uint8_t (*heads)[HEVC_SEGMENT_PEEK_SIZE + AV_INPUT_BUFFER_PADDING_SIZE];
    unsigned nals_size, heads_size;
} HEVCSorter;

/** Take note of a NAL unit that the picture reader gets. */
int ff_hevc_sorter_follow(HEVCSorter *s, const HEVCNal *nal);

/**
 * Write the data of a packet with the segments of each picture in order.
 *
 * @param sorted  stays empty if there is nothing to change
 * @param allowed flags of HEVCDisorder; a packet with any other stays as it is
 * @return the flags that were found, or a negative error code
 */
int ff_hevc_sort_packet(HEVCSorter *s, AVPacket *sorted, const AVPacket *pkt, int length_size,
                        int allowed);

void ff_hevc_sorter_free(HEVCSorter *s);

#endif /* AVCODEC_BSF_HEVC_MEND_SORTER_H */
