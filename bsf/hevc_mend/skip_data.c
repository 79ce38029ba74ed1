/*
 * The slice data of a picture that copies its reference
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

#include <string.h>

#include "libavcodec/cabac.h"

#include "skip_data.h"

enum { SPLIT_FLAG, BYPASS_FLAG, SKIP_FLAG, NB_CONTEXTS = SKIP_FLAG + 3 };

/* 9.3.2.2, initType 1. No neighbour is ever split deeper, so split_cu_flag needs one context. */
static const uint8_t init_values[NB_CONTEXTS] = { 107, 154, 197, 185, 201 };

typedef struct Coder {
    HEVCBits *w;
    const HEVCSPS *sps;
    const HEVCPPS *pps;
    int tile_x, tile_y; ///< in samples

    /* The encoder of 9.3.5, with the states as cabac.h numbers them. */
    unsigned low, range;
    int outstanding, started;
    uint8_t states[NB_CONTEXTS];
} Coder;

static void reset_states(uint8_t *states)
{
    for (int i = 0; i < NB_CONTEXTS; i++) {
        int slope = (init_values[i] >> 4) * 5 - 45;
        int state = av_clip((slope * HEVC_SKIP_QP >> 4) + (init_values[i] & 15) * 8 - 16, 1, 126);

        states[i] = state > 63 ? 2 * (state - 64) + 1 : 2 * (63 - state);
    }
}

static void put_settled(Coder *c, int bit)
{
    hevc_put_u(c->w, c->started, bit);
    for (c->started = 1; c->outstanding; c->outstanding--)
        hevc_put_u(c->w, 1, !bit);
}

static void renormalize(Coder *c)
{
    for (; c->range < 256; c->range <<= 1, c->low <<= 1) {
        if (c->low >> 8 == 1)
            c->outstanding++;
        else
            put_settled(c, c->low >> 9);
        c->low &= c->low >> 9 ? 511 : 255;
    }
}

static void put_bin(Coder *c, int context, int bin)
{
    const uint8_t *next = ff_h264_cabac_tables + H264_MLPS_STATE_OFFSET + 128;
    int state           = c->states[context];
    int quarter         = c->range & 0xC0;
    unsigned lps        = ff_h264_cabac_tables[H264_LPS_RANGE_OFFSET + 2 * quarter + state];

    c->range -= lps;
    if (bin != (state & 1)) {
        c->low  += c->range;
        c->range = lps;
    }
    c->states[context] = next[bin == (state & 1) ? state : ~state];
    renormalize(c);
}

/* A 1 ends the substream, with its alignment. */
static void put_terminate(Coder *c, int bin)
{
    c->range -= 2;
    if (bin) {
        c->low  += c->range;
        c->range = 2;
    }
    renormalize(c);
    if (!bin)
        return;
    put_settled(c, c->low >> 9 & 1);
    hevc_put_u(c->w, 2, c->low >> 7 | 1);
    hevc_put_u(c->w, -c->w->count & 7, 0);
    c->low   = c->started = 0;
    c->range = 510;
}

/* 7.3.8.4: only the edge of the picture splits a block */
static void put_quadtree(Coder *c, int x, int y, int log2_size)
{
    int size = 1 << log2_size;

    if (x >= c->sps->width || y >= c->sps->height)
        return;
    if (log2_size > c->sps->log2_min_cb_size) {
        if (x + size > c->sps->width || y + size > c->sps->height) {
            for (int i = 0; i < 4; i++)
                put_quadtree(c, x + (i & 1) * size / 2, y + (i >> 1) * size / 2, log2_size - 1);
            return;
        }
        put_bin(c, SPLIT_FLAG, 0);
    }
    if (c->pps->transquant_bypass_enable_flag)
        put_bin(c, BYPASS_FLAG, 0);
    put_bin(c, SKIP_FLAG + (x > c->tile_x) + (y > c->tile_y), 1);
}

static int put_tile(Coder *c, int *ends, int column, int row, int is_last)
{
    int log2_size = c->sps->log2_ctb_size, wpp = c->pps->entropy_coding_sync_enabled_flag;
    int width     = c->pps->column_width[column];
    int height    = c->pps->row_height[row];
    uint8_t row_states[NB_CONTEXTS];
    int nb = 0;

    c->tile_x = c->pps->col_bd[column] << log2_size;
    c->tile_y = c->pps->row_bd[row]    << log2_size;
    reset_states(row_states);
    for (int y = 0; y < height; y++) {
        if (wpp || !y)
            memcpy(c->states, row_states, sizeof(row_states));
        for (int x = 0; x < width; x++) {
            put_quadtree(c, c->tile_x + (x << log2_size), c->tile_y + (y << log2_size), log2_size);
            /* 9.3.2.4: the next row starts from the states after the second block of this one */
            if (x == 1)
                memcpy(row_states, c->states, sizeof(row_states));
            /* end_of_slice_segment_flag */
            put_terminate(c, is_last && x == width - 1 && y == height - 1);
        }
        if (!wpp && y < height - 1)
            continue;
        if (!is_last || y < height - 1)
            put_terminate(c, 1); // end_of_subset_one_bit
        ends[nb++] = c->w->count >> 3;
    }
    return nb;
}

int ff_hevc_put_skip_data(HEVCBits *w, int *ends, const HEVCSPS *sps, const HEVCPPS *pps)
{
    Coder c      = { .w = w, .sps = sps, .pps = pps, .range = 510 };
    int nb_tiles = pps->num_tile_columns * pps->num_tile_rows, nb = 0;

    for (int i = 0; i < nb_tiles; i++)
        nb += put_tile(&c, ends + nb, i % pps->num_tile_columns, i / pps->num_tile_columns,
                       i == nb_tiles - 1);
    return nb;
}
