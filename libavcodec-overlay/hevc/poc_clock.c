/*
 * HEVC: the rate at which POCs advance with the timestamps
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

#include <math.h>

#include "libavutil/avutil.h"

#include "poc_clock.h"

#define MAX_JITTER 2    // in POCs; a step that is further off does not go into the rate
#define MAX_STEPS  4096 // then the old ones count half

int ff_hevc_poc_clock_elapsed(const HEVCPocClock *c, int64_t pts, int64_t duration, double *pocs)
{
    int knows_rate = c->nb_ticks > 0 && c->nb_pocs > 0;
    double ticks   = (double)pts - c->pts;

    if (!c->is_set || pts == AV_NOPTS_VALUE)
        return 0;
    if (!knows_rate && duration <= 0)
        return 0;
    *pocs = knows_rate ? ticks * c->nb_pocs / c->nb_ticks : ticks / duration;
    return 1;
}

/* Count the step to a picture, and return how many POCs it is off the rate. */
static double learn_step(HEVCPocClock *c, int64_t poc, int64_t pts)
{
    double elapsed = poc - c->poc;
    double error;

    ff_hevc_poc_clock_elapsed(c, pts, 0, &elapsed);
    error = fabs(elapsed - (poc - c->poc));

    c->nb_steps++;
    c->nb_uneven += error > 0.5;
    if (error <= MAX_JITTER) {
        c->nb_pocs  += poc - c->poc;
        c->nb_ticks += (double)pts - c->pts;
    }
    if (c->nb_steps == MAX_STEPS) {
        c->nb_steps  /= 2;
        c->nb_uneven /= 2;
    }
    /* The rate has changed, or its first step was a pause. */
    if (c->nb_uneven > 4 + c->nb_steps / 2)
        *c = (HEVCPocClock) { 0 };
    return error;
}

void ff_hevc_poc_clock_set(HEVCPocClock *c, int64_t poc, int64_t pts, int is_newest)
{
    if (pts == AV_NOPTS_VALUE)
        return;
    if (c->is_set && learn_step(c, poc, pts) > 0.5 && !is_newest)
        return;
    c->is_set = 1;
    c->poc    = poc;
    c->pts    = pts;
}
