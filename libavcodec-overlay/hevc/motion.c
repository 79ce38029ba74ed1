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

#define PROBE_STEP   16 // 8.5.3.2.8: as finely as a picture keeps its motion
#define PROBES_A_ROW 5
#define LEAST_PROBES 5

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

int ff_hevc_find_velocity(int velocity[2], const HEVCFrame *frame, const HEVCPPS *pps,
                          int x, int y)
{
    int values[2][PROBES_A_ROW * PROBES_A_ROW];
    int reach = PROBES_A_ROW / 2 * PROBE_STEP, count = 0;

    x += HEVC_MOTION_BLOCK / 2;
    y += HEVC_MOTION_BLOCK / 2;
    for (int probe_y = y - reach; probe_y <= y + reach; probe_y += PROBE_STEP)
        for (int probe_x = x - reach; probe_x <= x + reach; probe_x += PROBE_STEP) {
            Mv mv = { 0 };
            int64_t distance = find_vector(&mv, frame, pps,
                                           av_clip(probe_x, 0, pps->sps->width - 1),
                                           av_clip(probe_y, 0, pps->sps->height - 1));

            if (!distance)
                continue;
            insert_sorted(values[0], count, mv.x * HEVC_VELOCITY_SCALE / distance);
            insert_sorted(values[1], count, mv.y * HEVC_VELOCITY_SCALE / distance);
            count++;
        }
    if (count < LEAST_PROBES)
        return 0;
    velocity[0] = values[0][count / 2];
    velocity[1] = values[1][count / 2];
    return 1;
}
