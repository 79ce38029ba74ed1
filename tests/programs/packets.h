/*
 * Annex B files as packets in any framing, sharing no code with the filters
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

#ifndef TESTS_PROGRAMS_PACKETS_H
#define TESTS_PROGRAMS_PACKETS_H

#include <stdint.h>
#include <stdio.h>

#include <libavcodec/bsf.h>
#include <libavcodec/defs.h>

typedef struct Unit {
    const uint8_t *start; ///< its start code, zero_byte included
    const uint8_t *data;
    int size;
} Unit;

/** An Annex B file, split into NAL units. */
typedef struct Units {
    uint8_t *file;
    Unit *unit;           ///< one more marks the end of the file
    int nb;
} Units;

/** How NAL units are put into packets. */
typedef struct NalFraming {
    int length_size;      ///< 0 for Annex B
    int extradata;        ///< the first parameter sets are in the extradata
    int side_data;        ///< later ones come as new extradata
    int one_unit;         ///< a packet for each NAL unit
    int one_length;       ///< one length field a packet, and start codes between its units
    uint32_t tag;
} NalFraming;

typedef struct Packets {
    AVCodecParameters *par;
    AVPacket **pkt;
    int nb;
} Packets;

_Noreturn void die(const char *message);

void read_units(Units *units, const char *path);
void free_units(Units *units);

/** Group the units into packets, and make the codec parameters for them. */
void make_packets(Packets *packets, const Units *units, const NalFraming *framing);
void free_packets(Packets *packets);

/** Write the data of a packet as Annex B. */
void write_payload(FILE *out, const uint8_t *data, int size, int length_size);
void write_hvcc(FILE *out, const uint8_t *data, int size);

/** Parse a filter list, ready for av_bsf_init(). */
AVBSFContext *make_filter(const char *filters, const AVCodecParameters *par);

#endif /* TESTS_PROGRAMS_PACKETS_H */
