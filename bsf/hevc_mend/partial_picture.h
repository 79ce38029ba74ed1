/*
 * Writing a picture from what was kept of it, and slices that fill its gaps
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

#ifndef AVCODEC_BSF_HEVC_MEND_PARTIAL_PICTURE_H
#define AVCODEC_BSF_HEVC_MEND_PARTIAL_PICTURE_H

#include "decision.h"

/**
 * Append the mark and the slices of a partly invented picture to a packet.
 *
 * @return 0, AVERROR(ENOMEM), or AVERROR(ERANGE) if a unit does not fit the length field
 */
int ff_hevc_write_partial_picture(AVPacket *slices, HEVCPictureReader *reader,
                                  const HEVCMendDecision *d);

/** Replace the slices of a packet, and the orphaned units among them, by those of slices. */
int ff_hevc_insert_partial_picture(AVPacket *pkt, const AVPacket *slices, int length_size);

#endif /* AVCODEC_BSF_HEVC_MEND_PARTIAL_PICTURE_H */
