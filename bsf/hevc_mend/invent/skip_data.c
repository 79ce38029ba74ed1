/*
 * The slice data of CTUs that hevc_mend invents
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

#include "libavcodec/hevc/cuts.h"

#include "skip_data.h"

static const HEVCFillSyntax *syntax_of(const HEVCFill *fill)
{
    if (fill->method == HEVC_FILL_INTRA)
        return &ff_hevc_intra_fill;
    return fill->method == HEVC_FILL_SKIP ? &ff_hevc_skip_fill : &ff_hevc_copy_fill;
}

int ff_hevc_fill_qp(const HEVCFill *fill)
{
    return syntax_of(fill)->qp;
}

static int log2_unit_size(const HEVCFill *fill)
{
    if (fill->method == HEVC_FILL_INTRA)
        return fill->sps->log2_max_trafo_size;
    if (fill->method == HEVC_FILL_COPY)
        return FFMAX(av_log2(HEVC_MOTION_BLOCK), fill->sps->log2_min_cb_size);
    return fill->sps->log2_ctb_size;
}

/* 7.3.8.4. All units have one size, unless the edge of the picture splits them. */
static void put_quadtree(HEVCFillCoder *c, int x, int y, int log2_size)
{
    const HEVCSPS *sps = c->fill->sps;
    const HEVCPPS *pps = c->fill->pps;
    int size           = 1 << log2_size;
    int crosses_edge   = x + size > sps->width || y + size > sps->height;
    int too_large      = log2_size > log2_unit_size(c->fill);

    if (x >= sps->width || y >= sps->height)
        return;
    /* 9.3.4.2.2: the neighbours are split if this block is */
    if (log2_size > sps->log2_min_cb_size && !crosses_edge)
        ff_hevc_put_bin(&c->cabac,
                        HEVC_FILL_SPLIT_FLAG + too_large * hevc_count_neighbours(c, x, y),
                        too_large);
    if (pps->cu_qp_delta_enabled_flag)
        c->qp_delta_is_due |= log2_size >= sps->log2_ctb_size - pps->diff_cu_qp_delta_depth;

    if (log2_size > sps->log2_min_cb_size && (crosses_edge || too_large)) {
        for (int i = 0; i < 4; i++)
            put_quadtree(c, x + (i & 1) * size / 2, y + (i >> 1) * size / 2, log2_size - 1);
        return;
    }
    if (pps->transquant_bypass_enable_flag)
        ff_hevc_put_bin(&c->cabac, HEVC_FILL_BYPASS_FLAG, 0);
    syntax_of(c->fill)->put_unit(c, x, y, log2_size);
}

int ff_hevc_put_fill_data(HEVCBits *w, int *ends, const HEVCFill *fill)
{
    const HEVCFillSyntax *syntax = syntax_of(fill);
    const HEVCPPS *pps           = fill->pps;
    int log2_size                = fill->sps->log2_ctb_size;
    HEVCFillCoder c              = { .cabac = { .w = w, .range = 510 }, .fill = fill };
    uint8_t row_states[HEVC_MAX_FILL_CONTEXTS] = { 0 };
    int nb = 0;

    for (int addr = fill->start; addr < fill->end; addr++) {
        int x       = pps->ctb_addr_ts_to_rs[addr] % fill->sps->ctb_width << log2_size;
        int y       = pps->ctb_addr_ts_to_rs[addr] / fill->sps->ctb_width << log2_size;
        int is_last = addr == fill->end - 1;

        if (addr == fill->start || hevc_starts_tile(pps, addr)) {
            c.left = x;
            c.top  = y;
            ff_hevc_init_states(row_states, syntax->init_values, syntax->nb_contexts, syntax->qp);
        }
        if (addr == fill->start || hevc_starts_substream(pps, addr))
            memcpy(c.cabac.states, row_states, sizeof(row_states));
        put_quadtree(&c, x, y, log2_size);
        /* 9.3.2.4: the next row starts from the states after the second block of this one */
        if (x == c.left + (1 << log2_size))
            memcpy(row_states, c.cabac.states, sizeof(row_states));

        ff_hevc_put_terminate(&c.cabac, is_last); // end_of_slice_segment_flag
        if (!is_last && !hevc_starts_substream(pps, addr + 1))
            continue;
        if (!is_last)
            ff_hevc_put_terminate(&c.cabac, 1); // end_of_subset_one_bit
        ends[nb++] = w->count >> 3;
    }
    return nb;
}
