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

#include "bins.h"
#include "skip_data.h"

enum { SPLIT_FLAG, BYPASS_FLAG, SKIP_FLAG, NB_CONTEXTS = SKIP_FLAG + 3 };

/* 9.3.2.2, initType 1. No neighbour is ever split deeper, so split_cu_flag needs one context. */
static const uint8_t init_values[NB_CONTEXTS] = { 107, 154, 197, 185, 201 };

typedef struct Coder {
    HEVCBins bins;
    const HEVCSPS *sps;
    const HEVCPPS *pps;
    int tile_x, tile_y; ///< in samples
} Coder;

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
        ff_hevc_put_bin(&c->bins, SPLIT_FLAG, 0);
    }
    if (c->pps->transquant_bypass_enable_flag)
        ff_hevc_put_bin(&c->bins, BYPASS_FLAG, 0);
    ff_hevc_put_bin(&c->bins, SKIP_FLAG + (x > c->tile_x) + (y > c->tile_y), 1);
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
    ff_hevc_init_states(row_states, init_values, NB_CONTEXTS, HEVC_SKIP_QP);
    for (int y = 0; y < height; y++) {
        if (wpp || !y)
            memcpy(c->bins.states, row_states, sizeof(row_states));
        for (int x = 0; x < width; x++) {
            put_quadtree(c, c->tile_x + (x << log2_size), c->tile_y + (y << log2_size), log2_size);
            /* 9.3.2.4: the next row starts from the states after the second block of this one */
            if (x == 1)
                memcpy(row_states, c->bins.states, sizeof(row_states));
            /* end_of_slice_segment_flag */
            ff_hevc_put_terminate(&c->bins, is_last && x == width - 1 && y == height - 1);
        }
        if (!wpp && y < height - 1)
            continue;
        if (!is_last || y < height - 1)
            ff_hevc_put_terminate(&c->bins, 1); // end_of_subset_one_bit
        ends[nb++] = c->bins.w->count >> 3;
    }
    return nb;
}

int ff_hevc_put_skip_data(HEVCBits *w, int *ends, const HEVCSPS *sps, const HEVCPPS *pps)
{
    Coder c      = { .bins = { .w = w, .range = 510 }, .sps = sps, .pps = pps };
    int nb_tiles = pps->num_tile_columns * pps->num_tile_rows, nb = 0;

    for (int i = 0; i < nb_tiles; i++)
        nb += put_tile(&c, ends + nb, i % pps->num_tile_columns, i / pps->num_tile_columns,
                       i == nb_tiles - 1);
    return nb;
}
