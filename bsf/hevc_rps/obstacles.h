/*
 * What keeps an SPS from getting predefined sets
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

#ifndef AVCODEC_BSF_HEVC_RPS_OBSTACLES_H
#define AVCODEC_BSF_HEVC_RPS_OBSTACLES_H

#include "mode.h"

/* Call the mode's obstacle() if a slice cannot follow a new SPS. That changes the meaning of every
 * slice under it, so one such unit rules it out. */
void ff_hevc_rps_check_slice(HEVCRpsContext *s, const HEVCSlice *slice);

/** Call the mode's obstacle() if a parameter set rules predefined sets out. */
void ff_hevc_rps_check_sps(HEVCRpsContext *s, const HEVCNal *nal, int id);

/** Call the mode's obstacle() if the current packet could not be read. */
void ff_hevc_rps_check_packet(HEVCRpsContext *s);

/** Check any other NAL unit in the same way, and pass it on to the reader. */
int ff_hevc_rps_check_unit(HEVCRpsContext *s, const HEVCNal *nal);

#endif /* AVCODEC_BSF_HEVC_RPS_OBSTACLES_H */
