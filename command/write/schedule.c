/*
 * Planning the times of a copy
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

#include <libavutil/mem.h>

#include "common/array.h"

#include "retime.h"
#include "schedule.h"

static void take_new_times(StreamPlan *sp, const PtsTable *t, const int64_t *old_times)
{
    int64_t lateness = 0;
    int changes      = 0;

    for (int i = 0; i < t->nb_entries; i++) {
        const PtsEntry *m = &t->entries[i];

        if (m->is_picture) {
            lateness     = FFMAX(lateness, av_sat_sub64(sp->shifts[i], m->pts));
            sp->earliest = FFMIN(sp->earliest, m->pts);
        }
        sp->shifts[i] = av_sat_sub64(m->pts, old_times[i]);
        changes      |= sp->shifts[i] != 0;
    }
    /* What a spoilt time has asked for no longer counts. */
    if (t->outliers.count)
        sp->stamps.lateness = 0;
    sp->stamps.lateness = FFMAX(sp->stamps.lateness, lateness);
    if (!changes) {
        av_freep(&sp->shifts);
        sp->nb_shifts = 0;
    }
}

static int name_outliers(StreamPlan *sp, const PtsTable *t)
{
    int ret = 0;

    for (int i = 0; ret >= 0 && i < t->nb_sources; i++)
        if (t->entries[i].is_outlier && t->sources[i] >= 0)
            ret = ARRAY_ADD(sp->outliers, sp->nb_outliers, t->sources[i]);
    return ret;
}

static int schedule_track(StreamPlan *sp, const AVStream *st, Track *track)
{
    PtsTable *t        = &track->playback.times;
    int64_t *old_times = av_malloc_array(t->nb_entries, sizeof(*old_times));
    int ret;

    if (!old_times)
        return AVERROR(ENOMEM);
    for (int i = 0; i < t->nb_entries; i++)
        old_times[i] = t->entries[i].pts;
    ret = retime(t, &track->arrivals.times, duration_of(st, sp->first));
    if (ret >= 0)
        take_new_times(sp, t, old_times);
    av_free(old_times);
    return ret < 0 ? ret : name_outliers(sp, t);
}

/* Find the delay that makes the earliest time 0. The demuxer has taken the file's start
 * from the first timestamps, spoilt or not. */
static int64_t find_delay(const Plan *plan, const Input *in)
{
    int64_t earliest = INT64_MAX;

    for (unsigned i = 0; i < plan->nb_streams; i++)
        if (plan->streams[i].first && plan->streams[i].earliest != INT64_MAX)
            earliest = FFMIN(earliest, av_rescale_q(plan->streams[i].earliest,
                                                    in->format->streams[i]->time_base,
                                                    AV_TIME_BASE_Q));
    return earliest == INT64_MAX ? 0 : av_sat_sub64(0, earliest);
}

int schedule_tracks(Plan *plan, const Input *in, Scan *scan)
{
    int has_outliers = 0, ret = 0;

    for (Track *t = scan->tracks; ret >= 0 && t < scan->tracks + scan->nb_tracks; t++) {
        if (t->stream >= plan->nb_streams || !plan->streams[t->stream].first)
            continue;
        ret = schedule_track(&plan->streams[t->stream], in->format->streams[t->stream], t);
        has_outliers |= t->playback.times.outliers.count > 0;
        if (ret >= 0 && !in->edits.several && !container_is(plan, "hevc"))
            ret = pts_table_has_flaws(&t->playback.times);
        plan->leaves_wrong_times |= ret > 0;
    }
    for (unsigned i = 0; i < plan->nb_streams; i++)
        has_outliers |= clock_of(&in->clock, i)->outliers.found.count > 0;
    if (has_outliers)
        plan->delay = find_delay(plan, in);
    return FFMIN(ret, 0);
}
