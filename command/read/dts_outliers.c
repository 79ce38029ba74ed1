/*
 * Mending a DTS that is far from those before and after it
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

#include "common/array.h"

#include "dts_outliers.h"
#include "pictures.h"

/* One timestamp of a transport stream serves many audio packets. */
#define MAX_AUDIO_PACKETS 128

/** The packets up to the next step of a track. */
typedef struct Excursion {
    int length;
    int64_t back; ///< size of that step; 0 if there is none
    int64_t time; ///< the DTS after that step
} Excursion;

static Excursion follow_excursion(const Surroundings *around, const AVPacket *first)
{
    const AVStream *st = around->format->streams[first->stream_index];
    int limit          = is_video(st) ? 1 : MAX_AUDIO_PACKETS;
    DtsPredictor ahead = *around->predictor;
    Excursion e        = { .length = 1 };
    const AVPacket *pkt;

    dts_predictor_advance(&ahead, st, first);
    for (int i = 0; (pkt = around->ahead.peek(around->ahead.opaque, i)); i++) {
        int64_t step;

        if (pkt->stream_index != st->index)
            continue;
        step = dts_predictor_step(&ahead, st, pkt);
        if (FFABS(step) > ahead.duration) {
            e.back = step;
            e.time = time_of(st, pkt);
            break;
        }
        if (pkt->dts != AV_NOPTS_VALUE && ++e.length > limit)
            break;
        dts_predictor_advance(&ahead, st, pkt);
    }
    return e;
}

static int comes_back(int64_t step, int64_t back, int64_t duration)
{
    int64_t missing = step + back; // between the neighbours, beside the excursion

    if (!back || FFMIN(step, back) > -duration)
        return 0;
    if (FFABS(missing) > FFABS(step) / 4 + duration / 2)
        return 0;
    /* Packets that were repeated or have changed places leave no room. A restart may. */
    return missing >= -duration / 2 || (FFABS(step) > MAX_STEP_FORWARD && !is_plain_step(missing));
}

/* Whether a track's first timestamp is an outlier. Nothing precedes it, so another track has to
 * tell. */
static int starts_with_outlier(const Surroundings *around, const AVPacket *first,
                               const Excursion *e)
{
    const AVStream *own = around->format->streams[first->stream_index];
    const AVPacket *pkt;

    if (is_plain_step(e->back))
        return 0;
    for (int i = 0; (pkt = around->ahead.peek(around->ahead.opaque, i)); i++) {
        const AVStream *st = around->format->streams[pkt->stream_index];

        if (st != own && is_continuous(st) && pkt->dts != AV_NOPTS_VALUE)
            return FFABS(time_of(st, pkt) - e->time) <
                   FFABS(time_of(st, pkt) - time_of(own, first));
    }
    return 0;
}

/* Get the least DTS step that is suspect. Pictures with only a PTS step to and fro by their
 * nature. */
static int64_t least_step(const Surroundings *around, const AVStream *st, const AVPacket *pkt)
{
    if (is_video(st) && pkt->dts == pkt->pts)
        return MAX_REORDER * around->predictor->duration;
    return around->predictor->duration * 3 / 2;
}

static void look_for_excursion(DtsOutliers *s, const Surroundings *around, const AVPacket *pkt)
{
    const AVStream *st            = around->format->streams[pkt->stream_index];
    const DtsPredictor *predictor = around->predictor;
    int64_t step                  = dts_predictor_step(predictor, st, pkt);
    int may_jump                  = around->format->iformat->flags & AVFMT_TS_DISCONT;
    Excursion e;

    /* Matroska has no DTS, and reordering takes steps of any size. That is left to the POCs. */
    if (is_video(st) && !may_jump)
        return;
    if (predictor->started ? FFABS(step) <= least_step(around, st, pkt) : !may_jump)
        return;
    e = follow_excursion(around, pkt);
    if (predictor->started ? !comes_back(step, e.back, predictor->duration)
                           : !starts_with_outlier(around, pkt, &e))
        return;
    s->nb_left = e.length;
    s->shift   = av_rescale_q(predictor->started ? -step : e.back, AV_TIME_BASE_Q, st->time_base);
}

int dts_outliers_mend(DtsOutliers *s, const Surroundings *around, AVPacket *pkt)
{
    int has_own_pts = pkt->pts != pkt->dts;
    int number      = number_of_packet(pkt);

    if (pkt->dts == AV_NOPTS_VALUE)
        return 0;
    if (!s->nb_left)
        look_for_excursion(s, around, pkt);
    if (!s->nb_left)
        return 0;
    s->nb_left--;
    pkt->dts = av_sat_add64(pkt->dts, s->shift);
    if (!has_own_pts)
        pkt->pts = pkt->dts;
    flaw_note(&s->found, number, pkt->pts);
    return ARRAY_ADD(s->packets, s->nb_packets, number);
}
