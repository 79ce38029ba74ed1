/*
 * HEVC: inventing the samples and the motion of a lost CTU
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

#include "libavutil/intreadwrite.h"
#include "libavutil/mem_internal.h"

#include "fill.h"
#include "motion.h"

/* The reach of the interpolation filters (8.5.3.3.3) */
#define BEFORE 3
#define AFTER  4

#define MEAN_ROWS 8 // above a block, whose colour it takes

static uint8_t *sample_at(const HEVCSPS *sps, const AVFrame *frame, int plane, int x, int y)
{
    return frame->data[plane] + (ptrdiff_t)y * frame->linesize[plane] + (x << sps->pixel_shift);
}

static HEVCArea area_in_plane(const HEVCSPS *sps, int plane, HEVCArea luma)
{
    return (HEVCArea) {
        .x      = luma.x      >> sps->hshift[plane],
        .y      = luma.y      >> sps->vshift[plane],
        .width  = luma.width  >> sps->hshift[plane],
        .height = luma.height >> sps->vshift[plane],
    };
}

static void predict(HEVCContext *s, const HEVCConcealer *c, int plane, HEVCArea a, Mv mv)
{
    /* By the width over 4, as the tables of HEVCDSPContext have it. */
    static const uint8_t width_index[] = { [1] = 1, [2] = 3, [3] = 4, [4] = 5, [6] = 6, [8] = 7 };
    LOCAL_ALIGNED_32(uint8_t, edges, [(HEVC_MOTION_BLOCK + 8) * EDGE_EMU_BUFFER_STRIDE * 2]);
    const HEVCSPS *sps = c->pps->sps;
    const AVFrame *ref = c->recent[c->source].f;
    int hshift         = sps->hshift[plane];
    int vshift         = sps->vshift[plane];
    int width          = sps->width  >> hshift;
    int height         = sps->height >> vshift;
    int x              = av_clip(a.x + (mv.x >> (2 + hshift)), -a.width, width);
    int y              = av_clip(a.y + (mv.y >> (2 + vshift)), -a.height, height);
    int mx             = mv.x & ((4 << hshift) - 1);
    int my             = mv.y & ((4 << vshift) - 1);
    int index          = width_index[a.width / 4];
    uint8_t *dst       = sample_at(sps, c->frame->f, plane, a.x, a.y);
    ptrdiff_t dstride  = c->frame->f->linesize[plane];
    ptrdiff_t stride   = ref->linesize[plane];
    uint8_t *src       = ref->data[plane] + y * stride + x * (1 << sps->pixel_shift);
    int is_at_side     = x < BEFORE || x + a.width + AFTER >= width;
    int is_at_end      = y < AFTER  || y + a.height + AFTER >= height;

    if (is_at_side || is_at_end) {
        ptrdiff_t edge_stride = EDGE_EMU_BUFFER_STRIDE << sps->pixel_shift;
        int margin            = BEFORE << sps->pixel_shift;

        s->vdsp.emulated_edge_mc(edges, src - BEFORE * stride - margin, edge_stride, stride,
                                 a.width + BEFORE + AFTER, a.height + BEFORE + AFTER,
                                 x - BEFORE, y - BEFORE, width, height);
        src    = edges + BEFORE * edge_stride + margin;
        stride = edge_stride;
    }
    if (plane)
        s->hevcdsp.put_hevc_epel_uni[index][!!my][!!mx](dst, dstride, src, stride, a.height,
                                                        mx << (1 - hshift), my << (1 - vshift),
                                                        a.width);
    else
        s->hevcdsp.put_hevc_qpel_uni[index][!!my][!!mx](dst, dstride, src, stride, a.height,
                                                        mx, my, a.width);
}

static int mean_of(const HEVCConcealer *c, int plane, HEVCArea a)
{
    const HEVCSPS *sps = c->pps->sps;
    int sum            = 0;

    for (int y = a.y; y < a.y + a.height; y++)
        for (int x = a.x; x < a.x + a.width; x++) {
            const uint8_t *sample = sample_at(sps, c->frame->f, plane, x, y);

            sum += sps->pixel_shift ? AV_RN16(sample) : *sample;
        }
    return ROUNDED_DIV(sum, a.width * a.height);
}

static int colour_above(const HEVCConcealer *c, int plane, HEVCArea a)
{
    int nb_rows = FFMIN(MEAN_ROWS, a.y);

    return mean_of(c, plane, (HEVCArea) { a.x, a.y - nb_rows, a.width, nb_rows });
}

/* Carry the colour above downward. The top row has only what is to its left. */
static void extend_colour(const HEVCConcealer *c, int plane, HEVCArea a)
{
    const HEVCSPS *sps = c->pps->sps;
    int value          = 1 << (sps->bit_depth - 1);

    if (a.y)
        value = colour_above(c, plane, a);
    else if (a.x)
        value = mean_of(c, plane, (HEVCArea) { a.x - MEAN_ROWS, a.y, MEAN_ROWS, a.height });

    for (int y = a.y; y < a.y + a.height; y++) {
        uint8_t *row = sample_at(sps, c->frame->f, plane, a.x, y);

        if (!sps->pixel_shift)
            memset(row, value, a.width);
        for (int x = 0; sps->pixel_shift && x < a.width; x++)
            AV_WN16(row + 2 * x, value);
    }
}

static Mv vector_over(const int velocity[2], int64_t distance)
{
    if (FFABS(distance) > HEVC_MAX_MOTION_DISTANCE)
        distance = 0;
    return (Mv) {
        .x = av_clip_int16(ROUNDED_DIV(velocity[0] * (int)distance, HEVC_VELOCITY_SCALE)),
        .y = av_clip_int16(ROUNDED_DIV(velocity[1] * (int)distance, HEVC_VELOCITY_SCALE)),
    };
}

/* Store the motion of a filled block, from which later pictures take vectors (8.5.3.2.8). Where the
 * slice before has no list, as in a key picture, the encoder had none either. */
static void store_motion(const HEVCConcealer *c, int addr, HEVCArea a, const int velocity[2])
{
    const HEVCSPS *sps     = c->pps->sps;
    const RefPicList *list = &c->frame->rpl_tab[addr]->refPicList[0];
    int unit               = sps->log2_min_pu_size;
    MvField field          = { .pred_flag = PF_INTRA };

    if (list->nb_refs && !c->is_new_scene) {
        field.pred_flag = PF_L0;
        field.mv[0]     = vector_over(velocity, (int64_t)c->frame->poc - list->list[0]);
    }
    for (int y = a.y >> unit; y < (a.y + a.height) >> unit; y++)
        for (int x = a.x >> unit; x < (a.x + a.width) >> unit; x++)
            c->frame->tab_mvf[y * sps->min_pu_width + x] = field;
}

static void fill_samples(HEVCContext *s, const HEVCConcealer *c, HEVCArea block,
                         const int velocity[2])
{
    const HEVCSPS *sps = c->pps->sps;

    for (int plane = 0; plane < (sps->chroma_format_idc ? 3 : 1); plane++) {
        HEVCArea area = area_in_plane(sps, plane, block);

        if (c->is_new_scene)
            extend_colour(c, plane, area);
        else
            predict(s, c, plane, area, vector_over(velocity, c->source ? 0 : c->distance));
    }
}

void ff_hevc_fill_ctu(HEVCContext *s, const HEVCConcealer *c, int addr)
{
    HEVCArea ctu = hevc_area_of_ctu(c->pps, addr);

    for (int y = 0; y < ctu.height; y += HEVC_MOTION_BLOCK)
        for (int x = 0; x < ctu.width; x += HEVC_MOTION_BLOCK) {
            HEVCArea block = {
                .x      = ctu.x + x,
                .y      = ctu.y + y,
                .width  = FFMIN(HEVC_MOTION_BLOCK, ctu.width - x),
                .height = FFMIN(HEVC_MOTION_BLOCK, ctu.height - y),
            };
            int velocity[2];

            ff_hevc_guess_velocity(velocity, &c->motion, c->pps, block.x & -HEVC_MOTION_BLOCK,
                                   block.y & -HEVC_MOTION_BLOCK);
            if (c->fills)
                fill_samples(s, c, block, velocity);
            store_motion(c, addr, block, velocity);
        }
}

void ff_hevc_export_fill_motion(HEVCCuts *cuts, const HEVCConcealer *c)
{
    int run[2] = { 0 }, length = 0;

    for (int y = 0; y < c->pps->sps->height; y += HEVC_MOTION_BLOCK)
        for (int x = 0; x < c->pps->sps->width; x += HEVC_MOTION_BLOCK) {
            int velocity[2];

            ff_hevc_guess_velocity(velocity, &c->motion, c->pps, x, y);
            if (length && memcmp(run, velocity, sizeof(run))) {
                ff_hevc_cuts_add_fill(cuts, length, run);
                length = 0;
            }
            memcpy(run, velocity, sizeof(run));
            length++;
        }
    ff_hevc_cuts_add_fill(cuts, length, run);
}

/* Find the first row of samples at x that is not in a CTU ahead of end. */
static int find_gap_top(const HEVCPPS *pps, int x, int end)
{
    const HEVCSPS *sps = pps->sps;
    int column         = x >> sps->log2_ctb_size;
    int row            = 0;

    while (row < sps->ctb_height && pps->ctb_addr_rs_to_ts[row * sps->ctb_width + column] < end)
        row++;
    return FFMIN(row << sps->log2_ctb_size, sps->height);
}

void ff_hevc_export_fill_colours(HEVCCuts *cuts, const HEVCConcealer *c, int end)
{
    const HEVCSPS *sps = c->pps->sps;
    int colour[3]      = { 128, 128, 128 };

    for (int x = 0; x < sps->width; x += HEVC_MOTION_BLOCK) {
        HEVCArea strip = {
            .x     = x,
            .y     = find_gap_top(c->pps, x, end),
            .width = FFMIN3(HEVC_MOTION_BLOCK, 1 << sps->log2_ctb_size, sps->width - x),
        };

        /* With nothing above it, a strip has the colour to its left. */
        for (int plane = 0; strip.y && plane < (sps->chroma_format_idc ? 3 : 1); plane++)
            colour[plane] = colour_above(c, plane, area_in_plane(sps, plane, strip)) >>
                            (sps->bit_depth - 8);
        ff_hevc_cuts_add_colour(cuts, colour);
    }
}

/* Set an area of a table that has a byte for each square of 1 << unit luma samples. */
static void set_table(void *table, int stride, int unit, HEVCArea a, int value)
{
    for (int y = a.y >> unit; y < (a.y + a.height) >> unit; y++)
        memset((uint8_t *)table + y * stride + (a.x >> unit), value, a.width >> unit);
}

void ff_hevc_forget_ctu(HEVCContext *s, const HEVCConcealer *c, int addr)
{
    const HEVCLayerContext *l = c->layer;
    const HEVCSPS *sps        = c->pps->sps;
    HEVCArea a                = hevc_area_of_ctu(c->pps, addr);
    int raster                = c->pps->ctb_addr_ts_to_rs[addr];

    set_table(l->horizontal_bs, l->bs_width,       2,                     a, 0);
    set_table(l->vertical_bs,   l->bs_width,       2,                     a, 0);
    set_table(l->cbf_luma,      sps->min_tb_width, sps->log2_min_tb_size, a, 0);
    set_table(l->is_pcm,        sps->min_pu_width, sps->log2_min_pu_size, a, 0);
    set_table(l->qp_y_tab,      sps->min_cb_width, sps->log2_min_cb_size, a,
              26 + c->pps->pic_init_qp_minus26);
    memset(&l->sao[raster], 0, sizeof(*l->sao));
    memset(&l->deblock[raster], 0, sizeof(*l->deblock));
    l->tab_slice_address[raster] = -1;
}
