/*
 * HEVC NAL unit framing, read without unescaping the payload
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

#ifndef AVCODEC_BSF_HEVC_COMMON_NAL_FRAMING_H
#define AVCODEC_BSF_HEVC_COMMON_NAL_FRAMING_H

#include <stdint.h>

#include "libavcodec/hevc/hevc.h"

#define HEVC_NAL_HEADER_SIZE 2

/** Longest header or parameter set that is read; keeps bit counts within int. */
#define HEVC_MAX_RBSP_SIZE (1 << 24)

/**
 * A NAL unit as it stands in a packet or in extradata. A length field may cover
 * several units with start codes between them, as for ff_h2645_packet_split().
 */
typedef struct HEVCNal {
    const uint8_t *data;    ///< the escaped bytes, from the NAL unit header on
    int size; ///< bytes, without the zeros ahead of a start code or an Annex B packet's end
    const uint8_t *prefix;  ///< the start code with its zero_byte, or the length field
    const uint8_t *field;   ///< the length field that covers it; NULL in Annex B
    const uint8_t *next;    ///< the 00 00 01 that follows, if any
    const uint8_t *counter; ///< in an hvcC, numNalus of the array; else NULL
    int length_size;        ///< bytes of the length field; 0 for Annex B
    uint32_t length;        ///< the value of the field
    int cut_short;          ///< the packet ends before the field says
    int type;
    int layer_id;
    int temporal_id;
} HEVCNal;

/** A position among the NAL units of a packet or of extradata. */
typedef struct HEVCNalReader {
    const uint8_t *start, *pos, *end;
    const uint8_t *field, *field_end; ///< the current length field, and the end of what it covers
    uint32_t length;
    int length_size;
    int whole_fields; ///< take all that a length field covers for one unit
    int hvcc;         ///< the data is an hvcC, whose arrays the next three fields follow
    const uint8_t *counter;
    int arrays_left;
    int units_left;
} HEVCNalReader;

/** A reusable, padded buffer for unescaped bytes. */
typedef struct HEVCScratch {
    uint8_t *data;
    unsigned size;
} HEVCScratch;

/** Start reading the NAL units of a packet. @param length_size 0 for Annex B */
void ff_hevc_read_packet(HEVCNalReader *r, const uint8_t *data, int size, int length_size);

/**
 * Start reading the NAL units of extradata.
 *
 * @return the NAL length size of the packets that follow, 0 for Annex B
 */
int ff_hevc_read_extradata(HEVCNalReader *r, const uint8_t *data, int size);

/** Read the next NAL unit, past any bytes that form none. @return 1, or 0 at the end */
int ff_hevc_next_nal(HEVCNalReader *r, HEVCNal *nal);

/**
 * Unescape the first raw_size bytes of a unit.
 *
 * @param rbsp set to the padded result, valid until the scratch is used again
 * @return its size or a negative error code
 */
int ff_hevc_unescape(HEVCScratch *scratch, const HEVCNal *nal, int raw_size,
                     const uint8_t **rbsp);

/** Get the size of a NAL unit without the trailing zeros that a length field may cover. */
int ff_hevc_trimmed_size(const HEVCNal *nal);

/** Count the escaped bytes of a NAL unit that hold its first rbsp_size unescaped bytes. */
int ff_hevc_raw_size(const HEVCNal *nal, int rbsp_size);

/** Insert emulation prevention bytes (7.4.2). dst needs room for size * 3 / 2. */
int ff_hevc_escape(uint8_t *dst, const uint8_t *rbsp, int size);

/** Whether escaping rbsp gives exactly the first raw_size bytes of a NAL unit. */
int ff_hevc_escapes_to(const uint8_t *rbsp, int size, const HEVCNal *nal, int raw_size);

static inline int hevc_is_irap(int type)
{
    return type >= HEVC_NAL_BLA_W_LP && type <= HEVC_NAL_CRA_NUT;
}

static inline int hevc_is_idr(int type)
{
    return type == HEVC_NAL_IDR_W_RADL || type == HEVC_NAL_IDR_N_LP;
}

static inline int hevc_is_bla(int type)
{
    return type >= HEVC_NAL_BLA_W_LP && type <= HEVC_NAL_BLA_N_LP;
}

/** Whether pictures of its own sub-layer may predict from a slice of this type (7.4.2.2). */
static inline int hevc_is_sub_layer_reference(int type)
{
    return hevc_is_irap(type) || type & 1;
}

static inline int hevc_is_rasl(int type)
{
    return type == HEVC_NAL_RASL_N || type == HEVC_NAL_RASL_R;
}

static inline int hevc_is_leading(int type)
{
    return type >= HEVC_NAL_RADL_N && type <= HEVC_NAL_RASL_R;
}

static inline int hevc_is_trailing(int type)
{
    return type <= HEVC_NAL_STSA_R;
}

static inline int hevc_is_end_of_sequence(int type)
{
    return type == HEVC_NAL_EOS_NUT || type == HEVC_NAL_EOB_NUT;
}

static inline int hevc_is_slice(int type)
{
    return type <= HEVC_NAL_RASL_R || hevc_is_irap(type);
}

/** Whether a NAL unit is a slice segment with first_slice_segment_in_pic_flag (7.3.6.1). */
static inline int hevc_is_first_segment(const HEVCNal *nal)
{
    return hevc_is_slice(nal->type) && nal->size > HEVC_NAL_HEADER_SIZE &&
           nal->data[HEVC_NAL_HEADER_SIZE] & 0x80;
}

static inline int hevc_is_parameter_set(int type)
{
    return type >= HEVC_NAL_VPS && type <= HEVC_NAL_PPS;
}

#endif /* AVCODEC_BSF_HEVC_COMMON_NAL_FRAMING_H */
