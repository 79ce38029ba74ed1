/*
 * Where a stand-in fits into the order and the timestamps of the output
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

#include "libavutil/avutil.h"
#include "libavutil/mathematics.h"

#include "timeline.h"

static int count_above(const HEVCTimeline *t, int64_t poc)
{
    int count = 0;

    while (count < t->nb && t->highest[count].poc > poc)
        count++;
    return count;
}

int ff_hevc_timeline_admits(const HEVCTimeline *t, int64_t poc, int max_reorder)
{
    int above = count_above(t, poc);

    return above <= max_reorder && (above == t->nb || t->highest[above].poc != poc);
}

int ff_hevc_timeline_invented_from(const HEVCTimeline *t, int64_t poc)
{
    for (int i = 0; i < t->nb && t->highest[i].poc >= poc; i++)
        if (t->highest[i].invented)
            return 1;
    return 0;
}

static void learn_pace(HEVCTimeline *t, HEVCMoment moment)
{
    if (t->nb && !moment.invented && !t->last.invented && moment.pts != AV_NOPTS_VALUE && t->last.pts != AV_NOPTS_VALUE) {
        int64_t ticks = av_sat_sub64(moment.pts, t->last.pts), steps = moment.poc - t->last.poc;

        if (ticks && steps && (ticks > 0) == (steps > 0) && ticks > INT64_MIN) {
            t->ticks = FFABS(ticks);
            t->steps = FFABS(steps);
        }
    }
}

void ff_hevc_timeline_add(HEVCTimeline *t, HEVCMoment moment, int64_t dts)
{
    int at = count_above(t, moment.poc);

    learn_pace(t, moment);
    t->last     = moment;
    t->last_dts = dts;

    t->nb += t->nb < FF_ARRAY_ELEMS(t->highest);
    for (int i = t->nb - 1; i > at; i--)
        t->highest[i] = t->highest[i - 1];
    if (at < t->nb)
        t->highest[at] = moment;
}

static int64_t advance(int64_t time, int64_t ticks, int64_t steps, int64_t in_steps)
{
    int64_t distance = av_rescale(ticks, FFABS(steps), in_steps);

    return FFMAX(steps < 0 ? av_sat_sub64(time, distance) : av_sat_add64(time, distance), AV_NOPTS_VALUE + 1);
}

/* The stream's own pace, counted from the next picture, as the POCs may have leapt in the gap.
 * If that does not fall between the neighbours, it is interpolated. */
static int64_t find_pts(const HEVCTimeline *t, int64_t poc, HEVCMoment next)
{
    int at           = count_above(t, poc);
    HEVCMoment below = at < t->nb ? t->highest[at] : next, above = at ? t->highest[at - 1] : next;
    int64_t pts      = advance(next.pts, t->ticks, poc - next.poc, FFMAX(t->steps, 1));

    if (next.poc < poc && next.poc > below.poc)
        below = next;
    if (next.poc > poc && next.poc < above.poc)
        above = next;
    if (below.poc > poc || below.pts == AV_NOPTS_VALUE)
        return pts;
    if (above.poc < poc || above.pts <= below.pts)
        return FFMAX(pts, av_sat_add64(below.pts, 1));
    return pts > below.pts && pts < above.pts ? pts :
           advance(below.pts, av_sat_sub64(above.pts, below.pts), poc - below.poc, above.poc - below.poc);
}

void ff_hevc_timeline_stamp(HEVCTimeline *t, HEVCStandIn *s, HEVCMoment next, int64_t next_dts, int left)
{
    if (!t->steps)
        learn_pace(t, next);
    s->pts = next.pts == AV_NOPTS_VALUE ? AV_NOPTS_VALUE : find_pts(t, s->new_poc, next);
    s->dts = AV_NOPTS_VALUE;
    if (next_dts != AV_NOPTS_VALUE && t->last_dts != AV_NOPTS_VALUE) {
        s->dts = next_dts <= t->last_dts ? next_dts : advance(t->last_dts, av_sat_sub64(next_dts, t->last_dts), 1, left + 1);
        /* No picture is shown before it is decoded. */
        if (s->pts > t->last_dts)
            s->dts = FFMIN(s->dts, s->pts);
        else if (s->pts != AV_NOPTS_VALUE)
            s->pts = s->dts;
    }
    ff_hevc_timeline_add(t, (HEVCMoment) { s->new_poc, s->pts, 1 }, s->dts);
}
