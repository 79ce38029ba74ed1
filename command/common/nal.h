/*
 * The NAL units of a packet or of extradata, as far as hevc-refs needs them
 *
 * This program is free software; you can redistribute it and/or
 * modify it under the terms of the GNU Lesser General Public
 * License as published by the Free Software Foundation; either
 * version 2.1 of the License, or (at your option) any later version.
 *
 * This program is distributed in the hope that it will be useful,
 * but WITHOUT ANY WARRANTY; without even the implied warranty of
 * MERCHANTABILITY or FITNESS FOR A PARTICULAR PURPOSE.  See the GNU
 * Lesser General Public License for more details.
 *
 * You should have received a copy of the GNU Lesser General Public
 * License along with this program; if not, write to the Free Software
 * Foundation, Inc., 51 Franklin Street, Fifth Floor, Boston, MA 02110-1301 USA
 */

#ifndef COMMAND_COMMON_NAL_H
#define COMMAND_COMMON_NAL_H

#include <libavcodec/packet.h>

enum {
    NAL_TRAIL_N    = 0,
    NAL_TRAIL_R    = 1,
    NAL_RADL_N     = 6,
    NAL_RASL_N     = 8,
    NAL_RASL_R     = 9,
    NAL_FIRST_IRAP = 16,
    NAL_IDR_W_RADL = 19,
    NAL_IDR_N_LP   = 20,
    NAL_CRA        = 21,
    NAL_VPS        = 32, ///< the first type that is no slice
    NAL_SPS        = 33,
    NAL_PPS        = 34,
    NAL_DELIMITER  = 35,
    NAL_END        = 36, ///< end of sequence
    NAL_LAST_END   = 37, ///< end of bitstream
    NAL_PREFIX_SEI = 39,
    NAL_SUFFIX_SEI = 40,
    NAL_DOLBY_RPU  = 62,
};

/** A position among the NAL units of a packet or of extradata. */
typedef struct NalReader {
    const uint8_t *pos, *end;
    const uint8_t *run_end;      ///< the end of what the current length field covers; else end
    int length_size;             ///< bytes of a length field; 0 for start codes
    int arrays_left, units_left; ///< counts in an hvcC; elsewhere units_left is negative

    /* The current unit. */
    const uint8_t *data;
    int size, type, layer;

    int odd; ///< some length field so far was 0, or too large
} NalReader;

/** Start reading the NAL units of a packet. @param length_size 0 for start codes */
NalReader nals_of_packet(const uint8_t *data, int size, int length_size);

/** Start reading the NAL units of an hvcC, or of extradata with start codes. */
NalReader nals_of_extradata(const uint8_t *data, int size);

/** Get the size of the length fields in the packets that go with extradata; 0 for start codes. */
int length_size_of(const uint8_t *extradata, int size);

/** Get the extradata that a packet brings, or NULL. */
const uint8_t *new_extradata_of(const AVPacket *pkt, size_t *size);

/** Move on to the next NAL unit. One that is cut short counts. @return whether there was another */
int next_nal(NalReader *units);

/** Read the next unescaped byte of the current unit (7.3.1.1), or -1. *pos starts at 2. */
int next_byte(const NalReader *unit, int *pos);

/** Whether a slice is next. With start codes, its end is costly to find. */
static inline int at_slice(const NalReader *units)
{
    return units->pos < units->run_end && units->pos[0] >> 1 < NAL_VPS;
}

/** Whether the first slice of a base layer picture is next. */
static inline int at_first_slice(const NalReader *units)
{
    if (!at_slice(units) || units->run_end - units->pos <= 2)
        return 0;
    return !(units->pos[0] & 1) && units->pos[1] >> 3 == 0 && units->pos[2] & 0x80;
}

/** Add the current unit to a packet, with a length field or else a start code. */
int append_nal(AVPacket *pkt, const NalReader *unit, int length_size);

/** Exchange the data of two packets, and nothing else. */
void swap_data(AVPacket *a, AVPacket *b);

/** Get the NAL unit type of the first slice, or -1. */
int first_slice_type(NalReader units);

/**
 * Find the first slice of a packet's own picture. A parser leaves slices whose first one is lost
 * with the next picture, which may be intact.
 *
 * @return that slice, or else the start of the units
 */
const uint8_t *find_own_slices(NalReader units);

/** Whether the current unit has a valid header, and a type that is in use. */
int is_known_nal(const NalReader *unit);

/** Whether the current unit marks a stand-in of hevc_mend, or a partly invented picture. */
int is_stand_in_mark(const NalReader *unit);
int is_share_mark(const NalReader *unit);

static inline int is_rasl(int type)
{
    return type == NAL_RASL_N || type == NAL_RASL_R;
}

/** Change a RASL slice into a trailing one, which has the same syntax. Leave any other alone. */
static inline void make_trailing(uint8_t *unit)
{
    int type = unit[0] >> 1 & 63;

    if (is_rasl(type))
        unit[0] = (unit[0] & 0x81) | (type == NAL_RASL_R ? NAL_TRAIL_R : NAL_TRAIL_N) << 1;
}

static inline int is_leading(int type)
{
    return type >= NAL_RADL_N && type <= NAL_RASL_R;
}

static inline int is_irap(int type)
{
    return type >= NAL_FIRST_IRAP && type <= NAL_CRA;
}

/** Whether the current unit ends a sequence of the base layer. */
static inline int ends_sequence(const NalReader *unit)
{
    return (unit->type == NAL_END || unit->type == NAL_LAST_END) && !unit->layer;
}

/** Whether the current unit is a slice of the base layer. */
static inline int is_base_slice(const NalReader *unit)
{
    return unit->type < NAL_VPS && !unit->layer && unit->size > 2 && is_known_nal(unit);
}

/** Whether the current unit is a slice with first_slice_segment_in_pic_flag (7.3.6.1). */
static inline int starts_picture(const NalReader *unit)
{
    return is_base_slice(unit) && unit->data[2] & 0x80;
}

static inline int is_parameter_set(int type)
{
    return type >= NAL_VPS && type <= NAL_PPS;
}

#endif /* COMMAND_COMMON_NAL_H */
