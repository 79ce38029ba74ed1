/*
 * Predicting the DTS of the next packet of a track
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

#include "common/intervals.h"

#include "dts_predictor.h"

/* So that a few sums and differences of times cannot overflow. */
#define MAX_TIME (INT64_MAX / 16)

/* A picture that waits longer than this for its turn has a spoilt time, or follows a gap. */
#define MAX_WAIT (2 * AV_TIME_BASE)

void shift_packet(AVPacket *pkt, int64_t offset)
{
    if (pkt->pts != AV_NOPTS_VALUE)
        pkt->pts = av_sat_add64(pkt->pts, offset);
    if (pkt->dts != AV_NOPTS_VALUE)
        pkt->dts = av_sat_add64(pkt->dts, offset);
}

int is_continuous(const AVStream *st)
{
    enum AVMediaType type = st->codecpar->codec_type;

    return type == AVMEDIA_TYPE_VIDEO || type == AVMEDIA_TYPE_AUDIO;
}

int64_t duration_of(const AVStream *st, const AVPacket *pkt)
{
    AVRational rate = st->avg_frame_rate;

    if (pkt->duration > 0)
        return FFMIN(pkt->duration, INT_MAX);
    if (rate.num <= 0 || rate.den <= 0)
        rate = (AVRational) { 25, 1 };
    return av_clip64(av_rescale_q(1, av_inv_q(rate), st->time_base), 1, INT_MAX);
}

static int64_t rescale(const AVStream *st, int64_t time)
{
    return av_clip64(av_rescale_q(time, st->time_base, AV_TIME_BASE_Q), -MAX_TIME, MAX_TIME);
}

int64_t time_of(const AVStream *st, const AVPacket *pkt)
{
    return rescale(st, pkt->dts);
}

int64_t dts_predictor_step(const DtsPredictor *p, const AVStream *st, const AVPacket *pkt)
{
    int64_t time;

    if (!p->started || pkt->dts == AV_NOPTS_VALUE)
        return 0;
    time = time_of(st, pkt);
    /* Video may speed up at any time, as when a camera that idles sees something move. */
    if (is_video(st) && time > p->last)
        return FFMAX(time - p->next, 0);
    return time - p->next;
}

/* Update the duration of a packet, which demuxers often guess. Of two intervals, at least one spans
 * no loss. */
static void learn_duration(DtsPredictor *p, const AVStream *st, const AVPacket *pkt)
{
    int64_t interval = p->started ? (time_of(st, pkt) - p->last) / p->nb_since : 0;

    p->longest = FFMAX(p->longest, interval);
    if (!is_video(st) || !p->interval)
        p->duration = rescale(st, duration_of(st, pkt));
    if (!is_video(st) || interval <= 0 || interval > MAX_STEP_FORWARD)
        return;
    if (p->interval)
        p->duration = duration_from_intervals((int64_t[]) { interval, p->interval }, 2);
    p->interval     = interval;
}

void dts_predictor_advance(DtsPredictor *p, const AVStream *st, const AVPacket *pkt)
{
    int64_t time, shown;

    if (pkt->dts == AV_NOPTS_VALUE) {
        p->next = FFMIN(p->next + p->duration, MAX_TIME);
        p->end  = FFMIN(p->end + p->duration, MAX_TIME);
        p->nb_since++;
        return;
    }
    time  = time_of(st, pkt);
    shown = pkt->pts == AV_NOPTS_VALUE ? time : rescale(st, pkt->pts);
    if (shown > time + MAX_WAIT)
        shown = time;
    learn_duration(p, st, pkt);
    if (!p->started || time < p->last)
        p->end = time;
    p->started  = 1;
    p->nb_since = 1;
    p->last     = time;
    p->next     = time + p->duration;
    p->end      = FFMAX(p->end, shown + p->duration);
}
