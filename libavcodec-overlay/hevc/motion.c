/*
 * HEVC: how a part of a decoded picture moves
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

#include "motion.h"

#define MAX_PROBES   25
#define LEAST_PROBES 5
#define LEAST_ALIKE  6 // of the probes around a block, for it to move on its own
#define ALIKE        (4 * HEVC_VELOCITY_SCALE) // one sample

/** The velocities at a square of points. */
typedef struct Probes {
    int found[MAX_PROBES][2];
    int count;
} Probes;

static void insert_sorted(int *values, int count, int value)
{
    for (; count && values[count - 1] > value; count--)
        values[count] = values[count - 1];
    values[count] = value;
}

/* Returns how many POCs back the vector points, or 0 if there is none. */
static int64_t find_vector(Mv *mv, const HEVCFrame *frame, const HEVCPPS *pps, int x, int y)
{
    const HEVCSPS *sps   = pps->sps;
    const MvField *field = &frame->tab_mvf[(y >> sps->log2_min_pu_size) * sps->min_pu_width +
                                           (x >> sps->log2_min_pu_size)];
    int ctb              = (y >> sps->log2_ctb_size) * sps->ctb_width + (x >> sps->log2_ctb_size);
    const RefPicList *lists = frame->rpl_tab[pps->ctb_addr_rs_to_ts[ctb]]->refPicList;
    int64_t longest         = 0;

    /* Over a longer distance, the rounding of a vector counts less. */
    for (int l = 0; l < 2; l++) {
        int64_t distance;

        if (!(field->pred_flag & PF_L0 << l) || (unsigned)field->ref_idx[l] >= lists[l].nb_refs)
            continue;
        distance = (int64_t)frame->poc - lists[l].list[field->ref_idx[l]];
        if (FFABS(distance) > FFABS(longest)) {
            longest = distance;
            *mv     = field->mv[l];
        }
    }
    return longest;
}

static void probe(Probes *p, const HEVCFrame *frame, const HEVCPPS *pps, int x, int y,
                  int step, int reach)
{
    p->count = 0;
    for (int row = -reach; row <= reach; row++)
        for (int column = -reach; column <= reach; column++) {
            Mv mv            = { 0 };
            int64_t distance = find_vector(&mv, frame, pps,
                                           av_clip(x + column * step, 0, pps->sps->width - 1),
                                           av_clip(y + row * step, 0, pps->sps->height - 1));

            if (!distance)
                continue;
            p->found[p->count][0]   = mv.x * HEVC_VELOCITY_SCALE / distance;
            p->found[p->count++][1] = mv.y * HEVC_VELOCITY_SCALE / distance;
        }
}

static void find_median(int velocity[2], const Probes *p)
{
    for (int axis = 0; axis < 2; axis++) {
        int values[MAX_PROBES] = { 0 };

        for (int i = 0; i < p->count; i++)
            insert_sorted(values, i, p->found[i][axis]);
        velocity[axis] = values[p->count / 2];
    }
}

static int count_alike(const int velocity[2], const Probes *p)
{
    int count = 0;

    for (int i = 0; i < p->count; i++)
        count += FFABS(p->found[i][0] - velocity[0]) + FFABS(p->found[i][1] - velocity[1]) <= ALIKE;
    return count;
}

int ff_hevc_find_velocity(int velocity[2], const HEVCFrame *frame, const HEVCPPS *pps,
                          int x, int y)
{
    Probes inside, around;

    x += HEVC_MOTION_BLOCK / 2;
    y += HEVC_MOTION_BLOCK / 2;
    probe(&around, frame, pps, x, y, HEVC_MOTION_BLOCK / 2, 2);
    if (around.count < LEAST_PROBES)
        return 0;
    /* A small object would be outvoted by what lies behind it. */
    probe(&inside, frame, pps, x, y, HEVC_MOTION_BLOCK / 3, 1);
    if (inside.count) {
        find_median(velocity, &inside);
        if (count_alike(velocity, &around) >= LEAST_ALIKE)
            return 1;
    }
    find_median(velocity, &around);
    return 1;
}
