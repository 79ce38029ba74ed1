/*
 * Search for an HEVC SEI message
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

#ifndef AVCODEC_BSF_HEVC_COMMON_SEI_H
#define AVCODEC_BSF_HEVC_COMMON_SEI_H

#include <stdint.h>

#include "libavcodec/sei.h"

#include "nal_framing.h"

/**
 * Find a message in a prefix SEI unit (7.3.5). Other units have none.
 *
 * @param payload set to its bytes, valid until the scratch is used again
 * @return their number, 0 without such a message, or AVERROR(ENOMEM)
 */
int ff_hevc_find_sei(HEVCScratch *scratch, const HEVCNal *nal, int type, const uint8_t **payload);

/** Check that the messages of an SEI NAL unit end where it does. @return 1, 0 or AVERROR(ENOMEM) */
int ff_hevc_sei_is_whole(HEVCScratch *scratch, const HEVCNal *nal);

#endif /* AVCODEC_BSF_HEVC_COMMON_SEI_H */
