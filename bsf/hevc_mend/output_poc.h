/*
 * Choosing the POC with which a picture goes out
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

#ifndef AVCODEC_BSF_HEVC_MEND_OUTPUT_POC_H
#define AVCODEC_BSF_HEVC_MEND_OUTPUT_POC_H

#include <stdint.h>

#include "stream.h"

/**
 * Choose the POC of a base layer picture. If it follows a join or a lost key picture, say in the
 * decision what is done there, and forget the references.
 *
 * @param offset of the output's POCs from the input's; it may change
 * @return whether decoders can derive that POC
 */
int ff_hevc_mend_place_picture(HEVCMendStream *s, HEVCMendDecision *d, const HEVCPicture *pic,
                               int64_t *offset);

#endif /* AVCODEC_BSF_HEVC_MEND_OUTPUT_POC_H */
