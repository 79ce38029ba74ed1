/*
 * HEVC test stream generator: slice data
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

#include <stdlib.h>

#include "hevcgen.h"

enum Context {
    SKIP_FLAG, PRED_MODE, PART_MODE, MERGE_FLAG, BI_PRED, PRED_LIST,
    REF_IDX0, REF_IDX1, MVD_NONZERO, MVP_FLAG, ROOT_CBF, NB_CONTEXTS
};

typedef struct Contexts {
    uint8_t state[NB_CONTEXTS], mps[NB_CONTEXTS];
} Contexts;

/* The informative encoder of 9.3.5 */
typedef struct Cabac {
    Bits bits;
    unsigned low, range, outstanding, first;
    Contexts ctx;
} Cabac;

/* 9.3.2.2, by initType */
static const uint8_t init_values[3][NB_CONTEXTS] = {
    { 154, 154, 184, 154, 154, 154, 154, 154, 154, 154, 154 },
    { 197, 149, 154, 110,  95,  31, 153, 153, 140, 168,  79 },
    { 197, 134, 154, 154,  95,  31, 153, 153, 169, 168,  79 },
};

/* 9.3.4.3.2 */
static const uint8_t lps_range[63][4] = {
    { 128, 176, 208, 240 }, { 128, 167, 197, 227 }, { 128, 158, 187, 216 }, { 123, 150, 178, 205 },
    { 116, 142, 169, 195 }, { 111, 135, 160, 185 }, { 105, 128, 152, 175 }, { 100, 122, 144, 166 },
    {  95, 116, 137, 158 }, {  90, 110, 130, 150 }, {  85, 104, 123, 142 }, {  81,  99, 117, 135 },
    {  77,  94, 111, 128 }, {  73,  89, 105, 122 }, {  69,  85, 100, 116 }, {  66,  80,  95, 110 },
    {  62,  76,  90, 104 }, {  59,  72,  86,  99 }, {  56,  69,  81,  94 }, {  53,  65,  77,  89 },
    {  51,  62,  73,  85 }, {  48,  59,  69,  80 }, {  46,  56,  66,  76 }, {  43,  53,  63,  72 },
    {  41,  50,  59,  69 }, {  39,  48,  56,  65 }, {  37,  45,  54,  62 }, {  35,  43,  51,  59 },
    {  33,  41,  48,  56 }, {  32,  39,  46,  53 }, {  30,  37,  43,  50 }, {  29,  35,  41,  48 },
    {  27,  33,  39,  45 }, {  26,  31,  37,  43 }, {  24,  30,  35,  41 }, {  23,  28,  33,  39 },
    {  22,  27,  32,  37 }, {  21,  26,  30,  35 }, {  20,  24,  29,  33 }, {  19,  23,  27,  31 },
    {  18,  22,  26,  30 }, {  17,  21,  25,  28 }, {  16,  20,  23,  27 }, {  15,  19,  22,  25 },
    {  14,  18,  21,  24 }, {  14,  17,  20,  23 }, {  13,  16,  19,  22 }, {  12,  15,  18,  21 },
    {  12,  14,  17,  20 }, {  11,  14,  16,  19 }, {  11,  13,  15,  18 }, {  10,  12,  15,  17 },
    {  10,  12,  14,  16 }, {   9,  11,  13,  15 }, {   9,  11,  12,  14 }, {   8,  10,  12,  14 },
    {   8,   9,  11,  13 }, {   7,   9,  11,  12 }, {   7,   9,  10,  12 }, {   7,   8,  10,  11 },
    {   6,   8,   9,  11 }, {   6,   7,   9,  10 }, {   6,   7,   8,   9 },
};

static const uint8_t state_after_lps[63] = {
     0,  0,  1,  2,  2,  4,  4,  5,  6,  7,  8,  9,  9, 11, 11, 12, 13, 13, 15, 15, 16,
    16, 18, 18, 19, 19, 21, 21, 22, 22, 23, 24, 24, 25, 26, 26, 27, 27, 28, 29, 29, 30,
    30, 30, 31, 32, 32, 33, 33, 33, 34, 34, 35, 35, 35, 36, 36, 36, 37, 37, 37, 38, 38,
};

static int clip(int value, int low, int high)
{
    return value < low ? low : value > high ? high : value;
}

static void reset_contexts(Contexts *ctx, const Slice *slice)
{
    int type = slice->type == SLICE_I ? 0 : 1 + ((slice->type == SLICE_B) ^ cabac_init_flag(slice));

    for (int i = 0; i < NB_CONTEXTS; i++) {
        int slope = (init_values[type][i] >> 4) * 5 - 45;
        int base  = (init_values[type][i] & 15) * 8 - 16;
        int state = clip((slope * slice_qp(slice) >> 4) + base, 1, 126);

        ctx->mps[i]   = state > 63;
        ctx->state[i] = state > 63 ? state - 64 : 63 - state;
    }
}

static void reset_engine(Cabac *c)
{
    c->low   = c->outstanding = 0;
    c->range = 510;
    c->first = 1;
}

static void emit(Cabac *c, int bit)
{
    put(&c->bits, !c->first, bit);
    for (c->first = 0; c->outstanding; c->outstanding--)
        put(&c->bits, 1, !bit);
}

/* Settle the top bit of low, whose half range is given. */
static void shift_out(Cabac *c, unsigned half)
{
    if (c->low < half) {
        emit(c, 0);
    } else if (c->low >= 2 * half) {
        c->low -= 2 * half;
        emit(c, 1);
    } else {
        c->low -= half;
        c->outstanding++;
    }
}

static void renormalize(Cabac *c)
{
    for (; c->range < 256; c->range <<= 1) {
        shift_out(c, 256);
        c->low <<= 1;
    }
}

static void put_bin(Cabac *c, enum Context i, int bin)
{
    int state    = c->ctx.state[i];
    unsigned lps = lps_range[state][c->range >> 6 & 3];

    c->range -= lps;
    if (bin == c->ctx.mps[i]) {
        c->ctx.state[i] += state < 62;
    } else {
        c->low          += c->range;
        c->range         = lps;
        c->ctx.mps[i]   ^= !state;
        c->ctx.state[i]  = state_after_lps[state];
    }
    renormalize(c);
}

static void put_bypass(Cabac *c, int bin)
{
    c->low = 2 * c->low + bin * c->range;
    shift_out(c, 512);
}

/* Write a terminating bin. A 1 ends the arithmetic code at a byte boundary. */
static void put_terminate(Cabac *c, int bin)
{
    c->range -= 2;
    if (bin) {
        c->low  += c->range;
        c->range = 2;
    }
    renormalize(c);
    if (bin) {
        emit(c, c->low >> 9 & 1);
        put(&c->bits, 1, c->low >> 8);
        put_trailing(&c->bits);
        reset_engine(c);
    }
}

/* Choose the value of a sample. Each picture has its own colour and stripes. The first samples of a
 * block imitate start codes, to need escapes. */
static int pcm_sample(const Config *c, uint32_t id, int plane, int ctb, int pos)
{
    if (c->noise)
        return mix(mix(id, ctb), pos * 3 + plane) & 255;
    if (plane)
        return 48 + mix(id, plane) % 160;
    if (pos < 3)
        return pos == 2 ? ctb & 3 : 0;
    return 60 + mix(id, 0) % 100 + 70 * (mix(id, 3) >> (pos >> 6) & 1);
}

/* Fill a block from ref, or without one, write it as PCM. */
static void fill_block(Cabac *cabac, const Slice *slice, Frame *frame, uint32_t id,
                       int ctb, const Frame *ref, int offset)
{
    const Config *c = slice->config;
    int dropped     = 8 - c->pcm_bits;

    for (int plane = 0; plane < frame->nb_planes; plane++) {
        int size = CTB_SIZE >> !!plane, stride = c->width * size;
        int origin = ctb / c->width * size * stride + ctb % c->width * size;

        for (int pos = 0; pos < size * size; pos++) {
            int at = origin + pos / size * stride + pos % size;

            if (ref) {
                frame->plane[plane][at] = clip(ref->plane[plane][at] + (plane ? 0 : offset), 0,
                                               255);
            } else {
                int coded = pcm_sample(c, id, plane, ctb, pos) >> dropped;

                put(&cabac->bits, c->pcm_bits, coded);
                frame->plane[plane][at] = coded << dropped;
            }
        }
    }
}

/* Write a block that copies a reference. All motion vectors are zero, so every predictor is too. */
static void put_copy(Cabac *c, const Slice *slice, int list, int index)
{
    put_bin(c, PART_MODE, 1);
    put_bin(c, MERGE_FLAG, 0);
    if (slice->type == SLICE_B) {
        put_bin(c, BI_PRED, 0);
        put_bin(c, PRED_LIST, list);
    }
    for (int i = 0; i <= index && i < slice->nb_active[list] - 1; i++) {
        if (i < 2)
            put_bin(c, REF_IDX0 + i, i < index);
        else
            put_bypass(c, i < index);
    }
    put_bin(c, MVD_NONZERO, 0);
    put_bin(c, MVD_NONZERO, 0);
    put_bin(c, MVP_FLAG, 0);
    put_bin(c, ROOT_CBF, 0);
}

/* Write one block. A third of the blocks are new, which tells each picture from its references. The
 * others walk through the final lists. */
static void put_block(Cabac *c, const Slice *slice, Frame *frame, uint32_t id, int ctb)
{
    int is_copy = slice->pic->copy && slice->pic->drop == slice->index + 1;
    int fresh   = slice->type == SLICE_I || (!is_copy && !((ctb + id) % 3));

    if (slice->type != SLICE_I) {
        put_bin(c, SKIP_FLAG, 0);
        put_bin(c, PRED_MODE, fresh);
    }
    if (fresh) {
        put_bin(c, PART_MODE, 1);
        put_terminate(c, 1);
        fill_block(c, slice, frame, id, ctb, NULL, 0);
    } else {
        int turn  = (ctb + id - (ctb + id) / 3) % (slice->nb_active[0] + slice->nb_active[1]);
        int list  = !is_copy && turn >= slice->nb_active[0];
        int index = is_copy ? 0 : turn - list * slice->nb_active[0];

        put_copy(c, slice, list, index);
        fill_block(c, slice, frame, id, ctb, slice->ref[list][index],
                   luma_offset(slice, list, index));
    }
}

void put_slice_data(Bits *b, Slice *slice, Frame *frame, uint32_t id)
{
    /* Dependent segments and wavefront rows go on from earlier contexts (9.3.1). */
    static Contexts after_segment, after_two_blocks;
    const Config *config = slice->config;
    int substream = config->width * (config->tiles ? config->tiles : config->wpp);
    Cabac c       = { .ctx = after_segment };

    reset_engine(&c);
    slice->nb_substreams = 0;
    for (int ctb = slice->start; ctb < slice->end; ctb++) {
        int column = ctb % config->width, last = ctb == slice->end - 1;

        if ((ctb == slice->start && !slice->dependent) || (config->tiles && !(ctb % substream)))
            reset_contexts(&c.ctx, slice);
        else if (config->wpp && !column)
            c.ctx = after_two_blocks;

        put_block(&c, slice, frame, id, ctb);
        if (column == 1)
            after_two_blocks = c.ctx;

        put_terminate(&c, last);
        if (last || (substream && !((ctb + 1) % substream))) {
            size_t before = b->count;

            if (!last)
                put_terminate(&c, 1);
            put_escaped(b, &c.bits);
            c.bits.count = 0;
            slice->substream_size[slice->nb_substreams++] = (b->count - before) >> 3;
        }
    }
    after_segment = c.ctx;
    free(c.bits.data);
}
