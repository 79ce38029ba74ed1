/*
 * Silence for the gaps of PCM audio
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

#include <string.h>

#include <libavcodec/avcodec.h>

#include "silence.h"

/* A shorter gap is more likely jitter. After a longer one, a spoilt time would fill the disk. */
#define LEAST_GAP_MS 30
#define MAX_GAP_MS   (3600 * 1000)
#define MAX_SAMPLES  4096 // in one packet

static int sample_size(const AVCodecParameters *par)
{
    int bits = av_get_exact_bits_per_sample(par->codec_id);

    return par->codec_type == AVMEDIA_TYPE_AUDIO && bits >= 8
               ? bits / 8 * par->ch_layout.nb_channels
               : 0;
}

int pcm_byte_rate(const AVCodecParameters *par)
{
    int64_t bits = (int64_t)av_get_exact_bits_per_sample(par->codec_id) *
                   par->ch_layout.nb_channels * par->sample_rate;

    return par->codec_type == AVMEDIA_TYPE_AUDIO ? av_clip64(bits / 8, 0, INT_MAX) : 0;
}

static int silent_byte(enum AVCodecID id)
{
    if (id == AV_CODEC_ID_PCM_ALAW)
        return 0xD5;
    if (id == AV_CODEC_ID_PCM_MULAW)
        return 0xFF;
    return id == AV_CODEC_ID_PCM_U8 ? 0x80 : 0;
}

int silence_fill(Silence *s, const AVStream *st, const AVPacket *pkt, AVPacket *filler)
{
    const AVCodecParameters *par = st->codecpar;
    AVRational sample            = { 1, par->sample_rate };
    int size                     = sample_size(par);
    int64_t done, missing, ms;
    int ret;

    if (!size || par->sample_rate <= 0)
        return 0;
    if (!s->started)
        s->start = pkt->pts;
    s->started = 1;
    done       = s->nb_bytes / size;
    missing    = av_sat_sub64(av_rescale_q(av_sat_sub64(pkt->pts, s->start), st->time_base, sample),
                              done);
    ms         = av_rescale_q(missing, sample, (AVRational) { 1, 1000 });
    if (ms < LEAST_GAP_MS || ms > MAX_GAP_MS) {
        s->nb_bytes += pkt->size;
        return 0;
    }

    /* So that what is left of a long gap is not too short to count. */
    if (missing > 2 * FFMAX(MAX_SAMPLES, par->sample_rate / 10))
        missing = FFMAX(MAX_SAMPLES, par->sample_rate / 10);
    ret = av_new_packet(filler, missing * size);
    if (ret < 0)
        return ret;
    memset(filler->data, silent_byte(par->codec_id), filler->size);
    filler->pts      = filler->dts = s->start + av_rescale_q(done, sample, st->time_base);
    filler->duration = av_rescale_q(missing, sample, st->time_base);
    filler->flags    = AV_PKT_FLAG_KEY;
    s->nb_bytes     += filler->size;
    s->nb_added     += filler->size;
    return 1;
}
