/*
 * The delimiter, picture timing and Dolby Vision RPU that a stand-in needs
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

#ifndef AVCODEC_BSF_HEVC_MEND_INVENT_EXTRAS_H
#define AVCODEC_BSF_HEVC_MEND_INVENT_EXTRAS_H

#include <stdint.h>

#include "libavcodec/bsf/hevc_common/picture_reader.h"
#include "libavcodec/defs.h"

#define HEVC_RPU_TYPE        62  // HEVC_NAL_UNSPEC62
#define HEVC_MAX_TIMING_SIZE 254 // so that its size takes one byte

/** A picture timing SEI message (D.2.3). */
typedef struct HEVCTiming {
    int size;          ///< bytes of payload; 0 if the picture has no such message
    int starts_period; ///< the picture also has a buffering period message
    int64_t poc;       ///< POC of its picture in the output
    uint8_t payload[HEVC_MAX_TIMING_SIZE + AV_INPUT_BUFFER_PADDING_SIZE];
} HEVCTiming;

/**
 * The delimiter, timing and RPU of recent pictures, of which a stand-in gets the like. Zeroed at
 * the start.
 */
typedef struct HEVCExtras {
    int has_delimiter;  ///< the last picture or the next has a delimiter
    int next_delimited; ///< the next picture has one
    HEVCTiming last, next;
    int64_t poc_step;   ///< the greatest common divisor of the POC distances
    HEVCScratch rpu;    ///< the last picture's Dolby Vision metadata, as a NAL unit
    int rpu_size;
} HEVCExtras;

/** Take note of a delimiter or a prefix SEI unit, which is about the picture after it. */
int ff_hevc_extras_read_prefix(HEVCExtras *e, HEVCPictureReader *reader, const HEVCNal *nal);

/** Take note of the Dolby Vision RPU of the last picture. */
int ff_hevc_extras_read_rpu(HEVCExtras *e, const HEVCNal *nal);

/** Take note that the next picture goes out with this POC, and so becomes the last. */
void ff_hevc_extras_keep(HEVCExtras *e, int64_t poc);

/** Take note that the next picture is dropped. */
void ff_hevc_extras_drop(HEVCExtras *e);

/**
 * Make the timing of a stand-in that goes between the last picture and the next.
 *
 * @param timing gets it; set its poc first
 * @param index  of the stand-in, among count of them
 */
void ff_hevc_extras_time(HEVCTiming *timing, const HEVCExtras *e, const HEVCSPS *sps,
                         int64_t next_poc, int index, int count);

void ff_hevc_extras_free(HEVCExtras *e);

#endif /* AVCODEC_BSF_HEVC_MEND_INVENT_EXTRAS_H */
