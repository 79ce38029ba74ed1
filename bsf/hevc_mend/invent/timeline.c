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

/* Learn the ticks per POC from two recorded pictures whose times run as their POCs do. */
static void learn_pace(HEVCTimeline *t, HEVCMoment moment)
{
    int64_t ticks = av_sat_sub64(moment.pts, t->last.pts);
    int64_t steps = moment.poc - t->last.poc;

    if (!t->nb || moment.invented || t->last.invented)
        return;
    if (moment.pts == AV_NOPTS_VALUE || t->last.pts == AV_NOPTS_VALUE || ticks == INT64_MIN)
        return;
    if ((ticks > 0 && steps > 0) || (ticks < 0 && steps < 0)) {
        t->ticks = FFABS(ticks);
        t->steps = FFABS(steps);
    }
}

static void add_moment(HEVCTimeline *t, HEVCMoment moment, int64_t dts)
{
    int at = count_above(t, moment.poc);

    t->last     = moment;
    t->last_dts = dts;

    if (t->nb < FF_ARRAY_ELEMS(t->highest))
        t->nb++;
    for (int i = t->nb - 1; i > at; i--)
        t->highest[i] = t->highest[i - 1];
    if (at < t->nb)
        t->highest[at] = moment;
}

int64_t ff_hevc_timeline_delayed(const HEVCTimeline *t, int64_t time)
{
    return time == AV_NOPTS_VALUE ? time : av_sat_add64(time, t->delay);
}

void ff_hevc_timeline_add(HEVCTimeline *t, int64_t poc, const HEVCPlace *place)
{
    HEVCMoment moment = { .poc = poc, .pts = ff_hevc_timeline_delayed(t, place->pts) };
    int64_t dts       = ff_hevc_timeline_delayed(t, place->dts);
    int64_t step      = av_sat_sub64(dts, t->last_dts);

    /* Across a gap, the POCs may have been renumbered. */
    if (!t->dts_step || step / 2 < t->dts_step)
        learn_pace(t, moment);
    if (t->nb && !t->last.invented && t->last_dts != AV_NOPTS_VALUE && dts > t->last_dts)
        t->dts_step = step;
    add_moment(t, moment, dts);
}

/* Find by how many ticks a picture must be delayed, for count stand-ins to fit in ahead of it. */
static int64_t find_delay(const HEVCTimeline *t, HEVCGap *gap, int64_t span, int count)
{
    int64_t latest = t->last_dts;

    if (span < 0 || span > count)
        return 0;
    /* With one tick a picture, no PTS is free either, up to the latest so far. */
    gap->cleared = gap->frame_ticks <= 1;
    for (int i = 0; i < t->nb && gap->cleared; i++)
        latest = FFMAX(latest, t->highest[i].pts);
    return av_sat_add64(av_sat_sub64(latest, gap->next_dts), count + 1);
}

HEVCGap ff_hevc_timeline_open_gap(HEVCTimeline *t, int64_t poc, const HEVCPlace *place,
                                  int reorders, int count)
{
    HEVCGap gap = {
        .next_dts    = ff_hevc_timeline_delayed(t, place->dts),
        .frame_ticks = av_clip64(place->duration, 0, INT_MAX),
        .reorders    = reorders,
    };

    /* A duration may span a gap, and so may a step. */
    if (t->dts_step && (!gap.frame_ticks || t->dts_step < gap.frame_ticks))
        gap.frame_ticks = FFMIN(t->dts_step, INT_MAX);
    if (gap.next_dts != AV_NOPTS_VALUE && t->last_dts != AV_NOPTS_VALUE) {
        int64_t span = av_sat_sub64(gap.next_dts, t->last_dts);

        gap.crowded = span < gap.frame_ticks * count + gap.frame_ticks / 2;
        t->delay    = av_sat_add64(t->delay, find_delay(t, &gap, span, count));
    }
    gap.next        = (HEVCMoment) { .poc = poc, .pts = ff_hevc_timeline_delayed(t, place->pts) };
    gap.next_dts    = ff_hevc_timeline_delayed(t, place->dts);
    t->has_offsets |= gap.next.pts != gap.next_dts;
    return gap;
}

/* Compute time + ticks * steps / in_steps, without overflow. */
static int64_t advance(int64_t time, int64_t ticks, int64_t steps, int64_t in_steps)
{
    int64_t distance = av_rescale(ticks, FFABS(steps), in_steps);
    int64_t result   = steps < 0 ? av_sat_sub64(time, distance) : av_sat_add64(time, distance);

    return FFMAX(result, AV_NOPTS_VALUE + 1);
}

/* Get the PTS of a POC at the stream's own rate. Count from the next picture, as the POCs may have
 * leapt in the gap. */
static int64_t pace_pts(const HEVCTimeline *t, const HEVCGap *gap, int64_t poc)
{
    int64_t pts = advance(gap->next.pts, t->ticks, poc - gap->next.poc, FFMAX(t->steps, 1));

    /* Then a recorded picture has that time, maybe one that is yet to come. */
    if (gap->crowded)
        pts = advance(pts, gap->frame_ticks, poc < gap->next.poc ? 1 : -1, 2);
    return pts;
}

/* Choose the PTS of a stand-in. If the stream's rate does not put it between its neighbours in
 * output order, interpolate. */
static int64_t find_pts(const HEVCTimeline *t, const HEVCGap *gap, int64_t poc)
{
    int at           = count_above(t, poc);
    HEVCMoment next  = gap->next;
    HEVCMoment below = at < t->nb ? t->highest[at] : next;
    HEVCMoment above = at ? t->highest[at - 1] : next;
    int64_t pts      = pace_pts(t, gap, poc);

    if (next.poc < poc && next.poc > below.poc)
        below = next;
    if (next.poc > poc && next.poc < above.poc)
        above = next;
    if (below.poc > poc || below.pts == AV_NOPTS_VALUE)
        return pts;
    if (above.poc < poc || above.pts <= below.pts)
        return FFMAX(pts, av_sat_add64(below.pts, 1));
    if (pts > below.pts && pts < above.pts)
        return pts;
    return advance(below.pts, av_sat_sub64(above.pts, below.pts), poc - below.poc,
                   above.poc - below.poc);
}

static int64_t find_dts(const HEVCTimeline *t, const HEVCGap *gap, int left)
{
    if (gap->next_dts == AV_NOPTS_VALUE || t->last_dts == AV_NOPTS_VALUE)
        return AV_NOPTS_VALUE;
    if (gap->cleared || gap->next_dts <= t->last_dts)
        return advance(gap->next_dts, left, -1, 1);
    return advance(t->last_dts, av_sat_sub64(gap->next_dts, t->last_dts), 1, left + 1);
}

static int is_taken(const HEVCTimeline *t, const HEVCGap *gap, int64_t pts)
{
    for (int i = 0; i < t->nb; i++)
        if (t->highest[i].pts == pts)
            return 1;
    return pts == gap->next.pts;
}

static void stamp_pts(const HEVCTimeline *t, HEVCStandIn *s, const HEVCGap *gap)
{
    int has_dts        = s->dts != AV_NOPTS_VALUE;
    int decoding_order = gap->reorders && !t->has_offsets;

    s->pts = find_pts(t, gap, s->new_poc);
    /* No picture is shown before it is decoded. */
    if (has_dts && (gap->cleared || decoding_order || s->pts <= t->last_dts))
        s->pts = s->dts;
    while (is_taken(t, gap, s->pts) && s->pts < INT64_MAX)
        s->pts++;
    if (has_dts)
        s->dts = FFMIN(s->dts, s->pts);
}

void ff_hevc_timeline_stamp(HEVCTimeline *t, HEVCStandIn *s, const HEVCGap *gap, int left)
{
    if (!t->steps)
        learn_pace(t, gap->next);
    s->dts = find_dts(t, gap, left);
    s->pts = AV_NOPTS_VALUE;
    if (gap->next.pts != AV_NOPTS_VALUE)
        stamp_pts(t, s, gap);
    add_moment(t, (HEVCMoment) { .poc = s->new_poc, .pts = s->pts, .invented = 1 }, s->dts);
}
