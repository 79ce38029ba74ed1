/*
 * HEVC: when frame threads wait for slices to prove intact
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

#include <stdatomic.h>

#include "libavutil/error.h"

#include "row_wait.h"

/* All in pictures */
#define ANNOUNCED_WAIT 3   // a parser moves a packet's flag up to two pictures ahead of the damage
#define SHORT_WAIT     8   // after a single loss, for the rest of a burst
#define LONG_WAIT      100 // after two losses within THICK_LOSS
#define THICK_LOSS     50

/** Picture numbers, which may wrap around. */
typedef struct Counters {
    atomic_uint latest;         ///< the last picture that has begun
    atomic_uint last_damaged;   ///< the last picture with damage
    atomic_uint last_announced; ///< the last that a packet's flag may be meant for
    atomic_uint last_doubted;   ///< the last in which earlier damage makes more likely
} Counters;

static Counters *counters_of(const HEVCRowWait *w)
{
    return (Counters *)w->shared->data;
}

/* Whether a picture is one of the count pictures that end with last. */
static int is_within(unsigned number, unsigned last, unsigned count)
{
    return last - number < count;
}

int ff_hevc_row_wait_init(HEVCRowWait *w)
{
    w->shared = av_buffer_alloc(sizeof(Counters));
    if (!w->shared)
        return AVERROR(ENOMEM);
    atomic_init(&counters_of(w)->latest, THICK_LOSS);
    atomic_init(&counters_of(w)->last_damaged, 0);
    atomic_init(&counters_of(w)->last_announced, 0);
    atomic_init(&counters_of(w)->last_doubted, 0);
    return 0;
}

void ff_hevc_row_wait_announce(HEVCRowWait *w)
{
    Counters *all = counters_of(w);

    atomic_store(&all->last_announced, atomic_load(&all->latest) + ANNOUNCED_WAIT);
}

void ff_hevc_row_wait_start_picture(HEVCRowWait *w)
{
    Counters *all = counters_of(w);

    w->number       = atomic_fetch_add(&all->latest, 1) + 1;
    w->is_announced = is_within(w->number, atomic_load(&all->last_announced), ANNOUNCED_WAIT);
}

void ff_hevc_row_wait_note_damage(HEVCRowWait *w)
{
    Counters *all  = counters_of(w);
    unsigned other = atomic_exchange(&all->last_damaged, w->number);
    /* Another thread may have found the damage of a later picture first. */
    int is_thick   = is_within(other, w->number + THICK_LOSS, 2 * THICK_LOSS);
    unsigned last  = w->number + (is_thick ? LONG_WAIT : SHORT_WAIT);

    /* A container that has told of this loss will tell of the next. */
    if (w->is_announced)
        return;
    if (!is_within(last, atomic_load(&all->last_doubted), LONG_WAIT))
        atomic_store(&all->last_doubted, last);
}

int ff_hevc_row_wait_expects_damage(const HEVCRowWait *w)
{
    unsigned last_doubted = atomic_load(&counters_of(w)->last_doubted);

    return w->is_announced || is_within(w->number, last_doubted, 2 * LONG_WAIT);
}

int ff_hevc_row_wait_is_free(const HEVCRowWait *w)
{
    return atomic_load(&counters_of(w)->latest) == w->number;
}
