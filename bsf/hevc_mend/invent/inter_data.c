/*
 * Coding units that fill a gap from another picture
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

#include "libavcodec/hevc/cuts.h"

#include "fill.h"

#define QP         26
#define MAX_VECTOR 4096 // in quarter samples

enum {
    SKIP_FLAG = HEVC_FILL_FIRST_OWN_CONTEXT,
    PRED_MODE = SKIP_FLAG + 3,
    PART_MODE, MERGE_FLAG, REF_IDX, MVD_GREATER_0, MVD_GREATER_1, MVP_FLAG, ROOT_CBF,
    NB_CONTEXTS
};

/* 9.3.2.2, initType 1 */
static const uint8_t init_values[NB_CONTEXTS] = {
    107, 139, 126, 154, 197, 185, 201, 149, 154, 110, 153, 140, 198, 168, 79,
};

typedef struct Point {
    int x, y;
} Point;

static void put_skipped_unit(HEVCFillCoder *c, int x, int y, int log2_size)
{
    ff_hevc_put_bin(&c->cabac, SKIP_FLAG + hevc_count_neighbours(c, x, y), 1);
}

/* Get the motion vector of the coding unit that covers a sample. */
static Point vector_at(const HEVCFill *fill, Point sample)
{
    const HEVCVelocities *v = fill->velocities;
    int unit_mask           = -(1 << fill->sps->log2_min_cb_size);
    int columns             = (fill->sps->width + HEVC_MOTION_BLOCK - 1) / HEVC_MOTION_BLOCK;
    int block               = (sample.y & unit_mask) / HEVC_MOTION_BLOCK * columns +
                              (sample.x & unit_mask) / HEVC_MOTION_BLOCK;
    int vector[2]           = { 0 };

    for (int i = 0; i < 2 && block < v->count; i++)
        vector[i] = av_clip(ROUNDED_DIV(v->blocks[block][i] * fill->distance, HEVC_VELOCITY_SCALE),
                            -MAX_VECTOR, MAX_VECTOR);
    return (Point) { vector[0], vector[1] };
}

/* 6.5.2: the place of a sample in its CTB */
static int z_order(Point sample, int log2_ctb_size)
{
    int place = 0;

    for (int bit = log2_ctb_size - 1; bit >= 0; bit--)
        place = place << 2 | (sample.y >> bit & 1) << 1 | (sample.x >> bit & 1);
    return place;
}

static int ctb_in_tile_scan(const HEVCFill *fill, Point sample)
{
    int shift = fill->sps->log2_ctb_size;

    return fill->pps->ctb_addr_rs_to_ts[(sample.y >> shift) * fill->sps->ctb_width +
                                        (sample.x >> shift)];
}

/* 6.4.1 */
static int is_available(const HEVCFill *fill, Point unit, Point other)
{
    int own_ctb, ctb;

    if (other.x < 0 || other.y < 0 || other.x >= fill->sps->width || other.y >= fill->sps->height)
        return 0;
    own_ctb = ctb_in_tile_scan(fill, unit);
    ctb     = ctb_in_tile_scan(fill, other);
    if (ctb == own_ctb)
        return z_order(other, fill->sps->log2_ctb_size) < z_order(unit, fill->sps->log2_ctb_size);
    return ctb >= fill->start && ctb < own_ctb &&
           fill->pps->tile_id[ctb] == fill->pps->tile_id[own_ctb];
}

/* 8.5.3.2.7: all units have one reference, so the first predictor is that of the first neighbour.
 * Returns whether there is any. */
static int predict_vector(Point *vector, const HEVCFill *fill, Point unit, int size)
{
    const Point neighbours[] = {
        { unit.x - 1,        unit.y + size     }, // A0
        { unit.x - 1,        unit.y + size - 1 }, // A1
        { unit.x + size,     unit.y - 1        }, // B0
        { unit.x + size - 1, unit.y - 1        }, // B1
        { unit.x - 1,        unit.y - 1        }, // B2
    };

    for (int i = 0; i < FF_ARRAY_ELEMS(neighbours); i++)
        if (is_available(fill, unit, neighbours[i])) {
            *vector = vector_at(fill, neighbours[i]);
            return 1;
        }
    return 0;
}

/* 7.3.8.9 */
static void put_difference(HEVCCabacEnc *cabac, const int difference[2])
{
    for (int i = 0; i < 2; i++)
        ff_hevc_put_bin(cabac, MVD_GREATER_0, difference[i] != 0);
    for (int i = 0; i < 2; i++)
        if (difference[i])
            ff_hevc_put_bin(cabac, MVD_GREATER_1, FFABS(difference[i]) > 1);
    for (int i = 0; i < 2; i++) {
        if (FFABS(difference[i]) > 1)
            ff_hevc_put_exp_golomb(cabac, FFABS(difference[i]) - 2);
        if (difference[i])
            ff_hevc_put_bypass(cabac, difference[i] < 0);
    }
}

static void put_copied_unit(HEVCFillCoder *c, int x, int y, int log2_size)
{
    HEVCCabacEnc *cabac = &c->cabac;
    Point unit          = { x, y };
    Point vector        = vector_at(c->fill, unit);
    Point predicted     = { 0 };
    int has_spatial     = predict_vector(&predicted, c->fill, unit, 1 << log2_size);
    const int difference[2] = { vector.x - predicted.x, vector.y - predicted.y };

    ff_hevc_put_bin(cabac, SKIP_FLAG, 0);
    ff_hevc_put_bin(cabac, PRED_MODE, 0);
    ff_hevc_put_bin(cabac, PART_MODE, 1); // PART_2Nx2N
    ff_hevc_put_bin(cabac, MERGE_FLAG, 0);
    if (c->fill->nb_refs > 1)
        ff_hevc_put_bin(cabac, REF_IDX, 0);
    put_difference(cabac, difference);
    /* 8.5.3.2.6: without a neighbour, the second predictor is 0 whatever the temporal one is */
    ff_hevc_put_bin(cabac, MVP_FLAG, !has_spatial);
    ff_hevc_put_bin(cabac, ROOT_CBF, 0);
}

const HEVCFillSyntax ff_hevc_skip_fill = { QP, init_values, NB_CONTEXTS, put_skipped_unit };
const HEVCFillSyntax ff_hevc_copy_fill = { QP, init_values, NB_CONTEXTS, put_copied_unit };
