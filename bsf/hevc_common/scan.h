/*
 * Search for HEVC start codes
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

#ifndef AVCODEC_BSF_HEVC_COMMON_SCAN_H
#define AVCODEC_BSF_HEVC_COMMON_SCAN_H

#include <stdint.h>

/** Find the first 00 00 01 that lies wholly before end. @return its place, or end */
const uint8_t *ff_hevc_find_start_code(const uint8_t *p, const uint8_t *end);

#endif /* AVCODEC_BSF_HEVC_COMMON_SCAN_H */
