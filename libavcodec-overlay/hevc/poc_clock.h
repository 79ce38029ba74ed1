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

#ifndef AVCODEC_HEVC_POC_CLOCK_H
#define AVCODEC_HEVC_POC_CLOCK_H

#include <stdint.h>

/** An estimate of the timestamp ticks for each POC. Zeroed at the start. */
typedef struct HEVCPocClock {
    int is_set;               ///< poc and pts describe a picture of the current sequence
    int64_t poc, pts;
    double nb_pocs, nb_ticks; ///< the sums of the steps between pictures, which give the rate
    int nb_steps;             ///< steps from one picture to the next that were counted
    int nb_uneven;            ///< steps that were over half a POC off that rate
} HEVCPocClock;

/**
 * Set the clock by a picture, and learn the rate from the step to it.
 *
 * @param is_newest no picture of its sequence has a higher POC. Any other may have come late,
 *                  with a wrong time, and counts only if it fits the rate.
 */
void ff_hevc_poc_clock_set(HEVCPocClock *c, int64_t poc, int64_t pts, int is_newest);

/**
 * Find by how many POCs a timestamp lies after the picture that has set the clock.
 *
 * @param duration of a packet, taken for one POC until the rate is known
 * @return whether that can be told
 */
int ff_hevc_poc_clock_elapsed(const HEVCPocClock *c, int64_t pts, int64_t duration, double *pocs);

/** Whether the rate has held so well that a picture which is off it proves a break. */
static inline int hevc_poc_clock_is_steady(const HEVCPocClock *c)
{
    return c->nb_steps >= 4 && c->nb_uneven <= c->nb_steps / 8;
}

#endif /* AVCODEC_HEVC_POC_CLOCK_H */
