/*
 * Coding units that fill a gap where there is no picture to copy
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

/*
 * Nothing predicts across the edge of a slice, so its colours have to be coded. Each unit
 * repeats the samples above it. In the top row that gives the colour to its left, or grey,
 * and one DC coefficient for each component makes up the difference.
 */

#include "fill.h"

#define QP   16 // its quantiser step is 4
#define GREY 128

enum {
    PART_MODE = HEVC_FILL_FIRST_OWN_CONTEXT,
    MOST_PROBABLE, CHROMA_MODE, CBF_LUMA, CBF_CHROMA, QP_DELTA,
    SPLIT_TRANSFORM,                      // for the sizes 32, 16 and 8
    LAST_X         = SPLIT_TRANSFORM + 3, // for luma of those sizes, and for chroma
    LAST_Y         = LAST_X + 4,
    TRANSFORM_SKIP = LAST_Y + 4,          // for luma and chroma, as are the next two
    GREATER_1      = TRANSFORM_SKIP + 2,
    GREATER_2      = GREATER_1 + 2,
    NB_CONTEXTS    = GREATER_2 + 2
};

/* 9.3.2.2, initType 0 */
static const uint8_t init_values[NB_CONTEXTS] = {
    139, 141, 157, 154, 184, 184, 63, 141, 94, 154,
    153, 138, 138, 111, 125, 125, 108, 111, 125, 125, 108,
    139, 139, 92, 179, 138, 152,
};

/* 9.3.3.11, with cRiceParam 0 */
static void put_remaining_level(HEVCCabacEnc *cabac, int value)
{
    for (int i = 0; i < FFMIN(value, 4); i++)
        ff_hevc_put_bypass(cabac, 1);
    if (value < 4)
        ff_hevc_put_bypass(cabac, 0);
    else
        ff_hevc_put_exp_golomb(cabac, value - 4);
}

/* 7.3.8.11, for a block with nothing but its DC coefficient */
static void put_residual(HEVCFillCoder *c, int level, int log2_size, int is_chroma)
{
    const HEVCPPS *pps = c->fill->pps;
    int last_context   = is_chroma ? 3 : 5 - log2_size;
    int magnitude      = FFABS(level);

    if (!level)
        return;
    if (pps->transform_skip_enabled_flag && log2_size <= pps->log2_max_transform_skip_block_size)
        ff_hevc_put_bin(&c->cabac, TRANSFORM_SKIP + is_chroma, 0);
    ff_hevc_put_bin(&c->cabac, LAST_X + last_context, 0);
    ff_hevc_put_bin(&c->cabac, LAST_Y + last_context, 0);
    ff_hevc_put_bin(&c->cabac, GREATER_1 + is_chroma, magnitude > 1);
    if (magnitude > 1)
        ff_hevc_put_bin(&c->cabac, GREATER_2 + is_chroma, magnitude > 2);
    ff_hevc_put_bypass(&c->cabac, level < 0);
    if (magnitude > 2)
        put_remaining_level(&c->cabac, magnitude - 3);
}

/* Whether an intra fill can have colours. The range extensions change the coding of residuals, so
 * there it stays grey. */
static int can_have_colours(const HEVCSPS *sps, const HEVCPPS *pps)
{
    return !sps->range_extension && !pps->pps_range_extensions_flag && sps->chroma_format_idc == 1;
}

static int find_level(const HEVCFillCoder *c, int x, int log2_size, int component)
{
    /* 8.6.3: levelScale */
    static const uint8_t scales[6] = { 40, 45, 51, 57, 64, 72 };
    const HEVCFill *fill = c->fill;
    const int offsets[3] = { 0, fill->pps->cb_qp_offset, fill->pps->cr_qp_offset };
    int qp               = QP + av_clip(offsets[component], -12, 12);
    int wanted           = fill->colours[x / HEVC_STRIP_WIDTH][component];
    int predicted        = GREY;

    if (x > c->left)
        predicted = fill->colours[(x - 1) / HEVC_STRIP_WIDTH][component];
    return (wanted - predicted) * (64 << (log2_size - !!component)) / (scales[qp % 6] << qp / 6);
}

/* 7.3.8.8 and 7.3.8.10 */
static void put_transform_tree(HEVCFillCoder *c, int x, int y, int log2_size)
{
    const HEVCSPS *sps = c->fill->sps;
    int levels[3]      = { 0 };

    for (int i = 0; i < 3 && y == c->top && can_have_colours(sps, c->fill->pps); i++)
        levels[i] = find_level(c, x, log2_size, i);

    if (log2_size > sps->log2_min_tb_size && sps->max_transform_hierarchy_depth_intra)
        ff_hevc_put_bin(&c->cabac, SPLIT_TRANSFORM + 5 - log2_size, 0);
    for (int i = 1; i < 3 && sps->chroma_format_idc; i++) {
        ff_hevc_put_bin(&c->cabac, CBF_CHROMA, !!levels[i]);
        if (sps->chroma_format_idc == 2)
            ff_hevc_put_bin(&c->cabac, CBF_CHROMA, 0);
    }
    ff_hevc_put_bin(&c->cabac, CBF_LUMA, !!levels[0]);

    if (c->qp_delta_is_due && (levels[0] || levels[1] || levels[2])) {
        ff_hevc_put_bin(&c->cabac, QP_DELTA, 0);
        c->qp_delta_is_due = 0;
    }
    for (int i = 0; i < 3; i++)
        put_residual(c, levels[i], log2_size - !!i, !!i);
}

/* 8.4.2: the place of the vertical mode among the most probable ones */
static int find_vertical_mode(const HEVCFillCoder *c, int x, int y)
{
    int above_is_in_ctb = y & ((1 << c->fill->sps->log2_ctb_size) - 1);

    if (x > c->left)
        return 0;
    return above_is_in_ctb ? 1 : 2;
}

static void put_intra_unit(HEVCFillCoder *c, int x, int y, int log2_size)
{
    const HEVCSPS *sps = c->fill->sps;
    int mpm_idx        = find_vertical_mode(c, x, y);
    int has_pcm_size   = log2_size >= sps->pcm.log2_min_pcm_cb_size &&
                         log2_size <= sps->pcm.log2_max_pcm_cb_size;

    if (log2_size == sps->log2_min_cb_size)
        ff_hevc_put_bin(&c->cabac, PART_MODE, 1); // PART_2Nx2N
    if (sps->pcm_enabled && has_pcm_size)
        ff_hevc_put_terminate(&c->cabac, 0);
    ff_hevc_put_bin(&c->cabac, MOST_PROBABLE, 1);
    ff_hevc_put_bypass(&c->cabac, mpm_idx > 0);
    if (mpm_idx)
        ff_hevc_put_bypass(&c->cabac, mpm_idx > 1);
    if (sps->chroma_format_idc)
        ff_hevc_put_bin(&c->cabac, CHROMA_MODE, 0); // as luma
    put_transform_tree(c, x, y, log2_size);
}

const HEVCFillSyntax ff_hevc_intra_fill = { QP, init_values, NB_CONTEXTS, put_intra_unit };
