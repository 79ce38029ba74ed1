/*
 * Timestamps as a muxer needs them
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

#include "read/dts_predictor.h"

#include "mux_timestamps.h"

/* Both in seconds */
#define MAX_JITTER 0.002 // Matroska counts in half of that
#define LATE_START 2     // a player's probe may not reach the audio, and so not know its rate

static int64_t guess_dts(const Stamps *stamps, const AVStream *st, const AVPacket *pkt)
{
    if (stamps->started)
        return av_sat_add64(stamps->last_dts, duration_of(st, pkt));
    if (pkt->pts == AV_NOPTS_VALUE)
        return 0;
    return av_sat_sub64(pkt->pts, st->codecpar->video_delay * duration_of(st, pkt));
}

/* Whether a packet starts where the last has ended. In MP4, a gap shows only in the duration of the
 * frame before it. */
static int follows_on(const Stamps *stamps, const AVStream *st, const AVPacket *pkt)
{
    double unit = av_q2d(st->time_base);
    double step = ((double)pkt->dts - stamps->last_dts) * unit;

    if (!stamps->started)
        return pkt->dts * unit < LATE_START;
    return FFABS(step - stamps->last_duration * unit) < MAX_JITTER &&
           step < pkt->duration * unit + MAX_JITTER;
}

void stamps_complete(Stamps *stamps, const AVStream *st, AVPacket *pkt)
{
    stamps->follows_gap = st->codecpar->codec_type == AVMEDIA_TYPE_AUDIO &&
                          pkt->dts != AV_NOPTS_VALUE && !follows_on(stamps, st, pkt);
    stamps->audio_has_gaps |= stamps->follows_gap;
    /* Past its probe, FFmpeg gives one tick to each picture of a raw stream without a rate. */
    if (pkt->pts == AV_NOPTS_VALUE && pkt->duration == 1)
        pkt->duration = FFMAX(stamps->last_duration, 1);
    stamps->last_duration = pkt->duration;

    if (pkt->dts == AV_NOPTS_VALUE)
        pkt->dts = guess_dts(stamps, st, pkt);
    if (pkt->pts == AV_NOPTS_VALUE)
        pkt->pts = pkt->dts;
    /* Audio frames may be shorter than a tick, as those of TrueHD are in Matroska. */
    if (stamps->started)
        pkt->dts = FFMAX(pkt->dts, av_sat_add64(stamps->last_dts, is_video(st)));
    stamps->started  = 1;
    stamps->last_dts = pkt->dts;

    if (is_video(st))
        stamps->lateness = FFMAX(stamps->lateness, av_sat_sub64(pkt->dts, pkt->pts));
    else
        pkt->pts = FFMAX(pkt->pts, pkt->dts);
}
