/*
 * HEVC test stream generator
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

#ifndef TESTS_HEVCGEN_HEVCGEN_H
#define TESTS_HEVCGEN_HEVCGEN_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define CTB_SIZE     16
#define MAX_REFS     16
#define MAX_SPS_SETS 16
#define MAX_SPS_LT   32

enum NalType {
    TRAIL_N = 0, TRAIL_R = 1, RADL_R = 7, RASL_R = 9,
    BLA_W_LP = 16, IDR_W_RADL = 19, CRA = 21,
    VPS = 32, SPS, PPS,
};

enum SliceType { SLICE_B, SLICE_P, SLICE_I };

enum SecondLayer { NO_LAYER, STEREO_LAYER, ALPHA_LAYER };

/** One entry of an RPS. A short-term one holds a POC delta, a long-term one the intended POC. */
typedef struct Ref {
    int poc;
    int used;
    int msb;
    int via_sps;
} Ref;

typedef struct RefList {
    int nb;
    Ref ref[MAX_SPS_LT];
} RefList;

/** What a "set" line changes. See description.c. */
typedef struct Config {
    int width, height; ///< in CTBs
    int lsb_bits, reorder, sub_layers, long_term, pcm_bits, noise;
    int slices, dependent, tiles, wpp;
    int list_mod, weights, tmvp, inter_rps, options, extension, poc_reset, range, scc, mono;
    int layer, pps_count, short_start_codes, trailing_zeros;
    RefList sps_lt;
    RefList sps_st[MAX_SPS_SETS];
    int nb_sps_st;
    int base_sets_only;
} Config;

/** What a picture's line says. See the attributes in description.c. */
typedef struct Picture {
    int type, slice_type, poc, tid, layer, pps;
    int active;               ///< entries in each list; 0 for all
    int hidden, lost, copy, extra_pps, reset;
    int intra, drop, cut;     ///< 1 + the index of a slice segment, or 0
    int late, twice, deliver; ///< 1 + the index of a slice segment, or 0
    RefList st, lt, list[2];
} Picture;

/** What losses and cuts do to a picture, directly or through its references. */
enum Harm {
    UNHARMED,
    SET_HARMED, ///< its RPS marks a harmed picture as used, but its lists leave that out
    DAMAGED,
};

/** A picture as a decoder should reconstruct it. */
typedef struct Frame {
    int poc, layer, sequence, shown;
    int packet; ///< counts the pictures that are written
    enum Harm harm;
    int width, height, nb_planes;
    uint8_t *plane[3];
} Frame;

/** A bit buffer that grows. */
typedef struct Bits {
    uint8_t *data;
    size_t count, room;
} Bits;

/** One slice segment, as its header and its data both need it. */
typedef struct Slice {
    const Config *config;
    const Picture *pic;
    int index, start, end, dependent, type;
    int nb_pictures;            ///< NumPicTotalCurr
    int nb_active[2];
    int entry[2][MAX_REFS];     ///< index into RefPicListTemp
    const Frame *ref[2][MAX_REFS];
    int nb_substreams;
    size_t substream_size[256];
} Slice;

#define MAX_AGAIN 8

/** The state of the generator. */
typedef struct Stream {
    Config config;
    FILE *out;
    int writing;            ///< units go out, as they do outside "skip" and "start"
    int data_only;          ///< leave the slice segment headers out
    int sets_due;
    int sequence, sequence_due, skip_rasl;
    Frame *frames;
    int nb_frames, nb_packets;
    int first_of_part;      ///< earlier frames are lost to a cut
    Bits recent[MAX_AGAIN]; ///< a ring of the last units
    int nb_units;
    Bits delayed;           ///< a slice segment that is still on its way
} Stream;

/* bits.c */
void *grow(void *p, size_t size);
void put(Bits *b, int n, uint32_t value);
void put_ue(Bits *b, uint32_t value);
void put_se(Bits *b, int value);
void put_trailing(Bits *b);
void put_escaped(Bits *dst, const Bits *src);
void start_nal(Bits *b, int type, int layer, int tid);
void write_nal(Stream *s, const Bits *escaped);
/** Write the last count units once more. */
void write_again(const Stream *s, int count);
void delay_nal(Stream *s, const Bits *escaped);
void write_delayed(const Stream *s);
void finish_nal(Stream *s, Bits *rbsp);
int index_bits(int n);
uint32_t mix(uint32_t a, uint32_t b);

/* parameter_sets.c */
void put_short_term_set(Bits *b, const Config *c, const RefList *set, int index);
void write_pps(Stream *s, int id, int layer, int tid, int list_mod);
void write_parameter_sets(Stream *s);

/* slice_header.c */
int slice_qp(const Slice *slice);
int cabac_init_flag(const Slice *slice);
int luma_offset(const Slice *slice, int list, int i);
void put_slice_header(Bits *b, const Slice *slice);

/* slice_data.c */
void put_slice_data(Bits *b, Slice *slice, Frame *frame, uint32_t id);

/* picture.c */
void write_picture(Stream *s, const Picture *pic);
void write_frames(const Stream *s, int layer, enum Harm most, FILE *out);
void list_frames(const Stream *s, FILE *out);

/* description.c */
void read_description(Stream *s, FILE *in, int repaired);

/* random.c */
void print_random_description(uint32_t seed);

static inline void fail(const char *what, const char *detail)
{
    fprintf(stderr, "hevcgen: %s: %s\n", what, detail);
    exit(1);
}

static inline int is_irap(int type)
{
    return type >= BLA_W_LP;
}

#endif /* TESTS_HEVCGEN_HEVCGEN_H */
