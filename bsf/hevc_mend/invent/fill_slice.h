/*
 * Writing a slice that hevc_mend invents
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

#ifndef AVCODEC_BSF_HEVC_MEND_INVENT_FILL_SLICE_H
#define AVCODEC_BSF_HEVC_MEND_INVENT_FILL_SLICE_H

#include "libavcodec/packet.h"

#include "fill.h"

/**
 * Append the NAL unit of a fill to a packet.
 *
 * @param start its first bits, up to and with slice_temporal_mvp_enabled_flag; padded
 * @return 0, AVERROR(ENOMEM), or AVERROR(ERANGE) if it does not fit the length field
 */
int ff_hevc_append_fill(AVPacket *pkt, const HEVCFill *fill, const uint8_t *start, int nb_bits,
                        int length_size);

#endif /* AVCODEC_BSF_HEVC_MEND_INVENT_FILL_SLICE_H */
