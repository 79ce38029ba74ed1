/*
 * Presentation times from the POCs
 *
 * This program is free software; you can redistribute it and/or
 * modify it under the terms of the GNU Lesser General Public
 * License as published by the Free Software Foundation; either
 * version 2.1 of the License, or (at your option) any later version.
 *
 * This program is distributed in the hope that it will be useful,
 * but WITHOUT ANY WARRANTY; without even the implied warranty of
 * MERCHANTABILITY or FITNESS FOR A PARTICULAR PURPOSE.  See the GNU
 * Lesser General Public License for more details.
 *
 * You should have received a copy of the GNU Lesser General Public
 * License along with this program; if not, write to the Free Software
 * Foundation, Inc., 51 Franklin Street, Fifth Floor, Boston, MA 02110-1301 USA
 */

#include <stdlib.h>

#include "common/array.h"

#include "retime.h"

int timetable_add(Timetable *t, const Playback *playback, const AVPacket *pkt, int was_timed)
{
    Moment moment = {
        .dts        = pkt->dts,
        .pts        = pkt->pts,
        .duration   = av_clip64(pkt->duration, 1, INT_MAX),
        .run        = t->nb_runs += playback->starts_run,
        .poc        = playback->picture.poc,
        .is_picture = playback->picture.is_known && !(pkt->flags & AV_PKT_FLAG_DISCARD),
        .was_timed  = was_timed,
    };

    t->nb_timed   += moment.is_picture && was_timed;
    t->nb_untimed += moment.is_picture && !was_timed;
    return ARRAY_ADD(t->moments, t->nb_moments, moment);
}

static int compare_places(const void *a, const void *b)
{
    const Moment *x = *(Moment *const *)a, *y = *(Moment *const *)b;

    return x->run != y->run ? FFDIFFSIGN(x->run, y->run) : FFDIFFSIGN(x->poc, y->poc);
}

static int compare_times(const void *a, const void *b)
{
    return FFDIFFSIGN(*(const int64_t *)a, *(const int64_t *)b);
}

/* The track keeps its times, and so its length and rate. They only change hands. */
static int deal_out_times(Moment **shown, int count)
{
    int64_t *times = av_malloc_array(count, sizeof(*times));

    if (!times)
        return AVERROR(ENOMEM);
    for (int i = 0; i < count; i++)
        times[i] = shown[i]->pts;
    qsort(times, count, sizeof(*times), compare_times);
    for (int i = 0; i < count; i++)
        shown[i]->shift = av_sat_sub64(times[i], shown[i]->pts);
    av_free(times);
    return 0;
}

/* In a program stream, only the first picture that begins in a packet has a time. */
static void fill_in_times(Moment **shown, int count)
{
    for (int i = 0, before = -1, after = 0; i < count; i++) {
        int64_t time;

        if (shown[i]->was_timed) {
            before = i;
            continue;
        }
        while (after < count && (after < i || !shown[after]->was_timed))
            after++;
        if (before < 0) {
            time = av_sat_sub64(shown[after]->pts, (after - i) * shown[i]->duration);
        } else if (after == count) {
            time = av_sat_add64(shown[before]->pts, (i - before) * shown[i]->duration);
        } else {
            int64_t span = av_sat_sub64(shown[after]->pts, shown[before]->pts);

            time = av_sat_add64(shown[before]->pts, av_rescale(span, i - before, after - before));
        }
        shown[i]->shift = av_sat_sub64(time, shown[i]->pts);
    }
}

int retime(Timetable *t, int misordered, int64_t *lateness)
{
    Moment **shown;
    int count = 0, ret = 0;

    if (!misordered && !t->nb_untimed)
        return 0;
    shown = av_malloc_array(t->nb_moments, sizeof(Moment *));
    if (!shown)
        return AVERROR(ENOMEM);
    for (int i = 0; i < t->nb_moments; i++)
        if (t->moments[i].is_picture)
            shown[count++] = &t->moments[i];
    qsort(shown, count, sizeof(Moment *), compare_places);

    if (misordered || !t->nb_timed)
        ret = deal_out_times(shown, count);
    else
        fill_in_times(shown, count);
    for (int i = 0; i < count; i++) {
        int64_t pts = av_sat_add64(shown[i]->pts, shown[i]->shift);

        *lateness = FFMAX(*lateness, av_sat_sub64(shown[i]->dts, pts));
    }
    av_free(shown);
    return ret;
}
