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

#include <limits.h>

#include "motion.h"

#define MAX_PROBES   25
#define LEAST_PROBES 5
#define LEAST_ALIKE  6 // of the probes around a block, for it to move on its own
#define ALIKE        (4 * HEVC_VELOCITY_SCALE) // one sample

#define LEAST_TOP_SPEED 32 // in samples for each POC; wide pictures may move faster

#define MAX_SAMPLES   128 // blocks of a damaged picture that tell how its motion has changed
#define LEAST_SAMPLES 4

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

/* Get the motion vector at a sample. Returns how many POCs back it points, or 0 if there is
 * none. */
static int64_t find_vector(Mv *mv, const HEVCFrame *frame, const HEVCPPS *pps, int x, int y,
                           int end)
{
    const HEVCSPS *sps   = pps->sps;
    const MvField *field = &frame->tab_mvf[(y >> sps->log2_min_pu_size) * sps->min_pu_width +
                                           (x >> sps->log2_min_pu_size)];
    int ctb              = (y >> sps->log2_ctb_size) * sps->ctb_width + (x >> sps->log2_ctb_size);
    const RefPicList *lists = frame->rpl_tab[pps->ctb_addr_rs_to_ts[ctb]]->refPicList;
    int64_t longest         = 0;

    if (pps->ctb_addr_rs_to_ts[ctb] >= end)
        return 0;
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

/* Collect the velocities at a square of points, step samples apart and reach steps around x, y. */
static void probe(Probes *p, const HEVCFrame *frame, const HEVCPPS *pps, int x, int y,
                  int step, int reach, int end)
{
    int top_speed = FFMAX(pps->sps->width / 16, LEAST_TOP_SPEED);

    p->count = 0;
    for (int row = -reach; row <= reach; row++)
        for (int column = -reach; column <= reach; column++) {
            Mv mv            = { 0 };
            int64_t distance = find_vector(&mv, frame, pps,
                                           av_clip(x + column * step, 0, pps->sps->width - 1),
                                           av_clip(y + row * step, 0, pps->sps->height - 1), end);

            if (!distance)
                continue;
            /* On a plain surface, an encoder may point at any place of the right brightness. */
            if (FFMAX(FFABS(mv.x), FFABS(mv.y)) / 4 > FFABS(distance) * top_speed)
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
                          int x, int y, int end)
{
    Probes inside, around;

    x += HEVC_MOTION_BLOCK / 2;
    y += HEVC_MOTION_BLOCK / 2;
    probe(&around, frame, pps, x, y, HEVC_MOTION_BLOCK / 2, 2, end);
    if (around.count < LEAST_PROBES)
        return 0;
    /* A small object would be outvoted by what lies behind it. */
    probe(&inside, frame, pps, x, y, HEVC_MOTION_BLOCK / 3, 1, end);
    if (inside.count) {
        find_median(velocity, &inside);
        if (count_alike(velocity, &around) >= LEAST_ALIKE)
            return 1;
    }
    find_median(velocity, &around);
    return 1;
}

/* Get what two velocities in a row agree on. Gestures change faster than cameras and vehicles. */
static int lasting_part(int now, int before)
{
    if ((now < 0) != (before < 0))
        return 0;
    return FFABS(now) < FFABS(before) ? now : before;
}

void ff_hevc_guess_velocity(int velocity[2], const HEVCMotionGuess *guess, const HEVCPPS *pps,
                            int x, int y)
{
    int nb_found = 0;

    velocity[0] = velocity[1] = 0;
    for (int i = 0; i < guess->nb_recent && nb_found < 2; i++) {
        int found[2];

        if (!ff_hevc_find_velocity(found, &guess->recent[i], pps, x, y, INT_MAX))
            continue;
        for (int axis = 0; axis < 2; axis++)
            velocity[axis] = nb_found ? lasting_part(velocity[axis], found[axis]) : found[axis];
        nb_found++;
    }
    for (int axis = 0; axis < 2; axis++)
        velocity[axis] = av_clip_int16(velocity[axis] + guess->change[axis]);
}

/* Find the median of each of two sorted lists. Returns how far the values scatter around them. */
static int64_t find_centre(int centre[2], int sorted[2][MAX_SAMPLES], int count)
{
    int64_t scatter = 0;

    for (int axis = 0; axis < 2; axis++) {
        centre[axis] = sorted[axis][count / 2];
        for (int i = 0; i < count; i++)
            scatter += FFABS(sorted[axis][i] - centre[axis]);
    }
    return scatter;
}

/* Find the change that all blocks share, as when the camera starts, stops or turns. If the blocks
 * agree better with each other than with their past, forget that. */
void ff_hevc_adapt_motion_guess(HEVCMotionGuess *guess, const HEVCFrame *frame,
                                const HEVCPPS *pps, int end)
{
    const HEVCSPS *sps = pps->sps;
    int step           = end / MAX_SAMPLES + 1;
    int velocities[2][MAX_SAMPLES], changes[2][MAX_SAMPLES], common[2];
    int64_t scatter;
    int count = 0;

    for (int addr = 0; addr < end; addr += step) {
        int x = pps->ctb_addr_ts_to_rs[addr] % sps->ctb_width << sps->log2_ctb_size;
        int y = pps->ctb_addr_ts_to_rs[addr] / sps->ctb_width << sps->log2_ctb_size;
        int now[2], before[2];

        if (!ff_hevc_find_velocity(now, frame, pps, x, y, end))
            continue;
        ff_hevc_guess_velocity(before, guess, pps, x, y);
        for (int axis = 0; axis < 2; axis++) {
            insert_sorted(velocities[axis], count, now[axis]);
            insert_sorted(changes[axis], count, now[axis] - before[axis]);
        }
        count++;
    }
    if (count < LEAST_SAMPLES)
        return;
    scatter = find_centre(guess->change, changes, count);
    if (2 * find_centre(common, velocities, count) < scatter)
        *guess = (HEVCMotionGuess) { .change = { common[0], common[1] } };
}
