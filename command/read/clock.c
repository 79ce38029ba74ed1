/*
 * Timestamps as a player has them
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

#include "clock.h"

/* In AV_TIME_BASE. A smaller step back is packets that have changed places. */
#define MAX_STEP_BACK    (AV_TIME_BASE / 2)
#define MAX_STEP_FORWARD (10 * AV_TIME_BASE)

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

static int fits(const StreamClock *clock, int64_t dts, int64_t offset)
{
    int64_t step = av_sat_sub64(av_sat_add64(dts, offset), clock->next_dts);

    return step >= -MAX_STEP_BACK && step <= MAX_STEP_FORWARD;
}

void clock_follow(FileClock *file, StreamClock *clock, const AVStream *st, AVPacket *pkt)
{
    if (!clock->started || !is_continuous(st)) {
        clock->offset = file->offset;
        clock->jumps  = file->jumps;
    }
    if (is_continuous(st) && pkt->dts != AV_NOPTS_VALUE) {
        int64_t dts      = av_rescale_q(pkt->dts, st->time_base, AV_TIME_BASE_Q);
        int64_t duration = av_rescale_q(duration_of(st, pkt), st->time_base, AV_TIME_BASE_Q);

        if (clock->started && !fits(clock, dts, clock->offset)) {
            /* Another stream may have met this jump first. */
            if (clock->jumps == file->jumps || !fits(clock, dts, file->offset)) {
                file->offset = av_sat_sub64(clock->next_dts, dts);
                file->jumps++;
            }
            clock->offset = file->offset;
            clock->jumps  = file->jumps;
        }
        clock->started  = 1;
        clock->next_dts = av_sat_add64(av_sat_add64(dts, clock->offset), duration);
    }
    if (clock->offset)
        shift_packet(pkt, av_rescale_q(clock->offset, AV_TIME_BASE_Q, st->time_base));
}
