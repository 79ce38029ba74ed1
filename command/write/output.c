/*
 * Writing a recording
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

#include <libavutil/mem.h>

#include "common/array.h"
#include "common/nal.h"

#include "muxer.h"
#include "output.h"

int output_start_framing(const Output *out, int stream, AVCodecParameters *par)
{
    const StreamPlan *sp = &out->plan->streams[stream];
    Framing *f           = &out->streams[stream].framing;
    int sets_change      = sp->usage.has_own || (sp->changes_sets && !f->takes_entries);

    f->start_codes  = container_is(out->plan, START_CODE_MUXERS);
    f->holds_layers = container_is(out->plan, MP4_MUXERS);
    f->delimits     = container_is(out->plan, "mpegts");
    f->repeats      = (sets_change || f->start_codes) && !stays_raw(out->plan, out->input);
    return framing_init(f, par);
}

int output_open(Output *out, const Plan *plan, const Input *in, const Scan *scan)
{
    *out         = (Output) { .plan = plan, .input = in };
    out->streams = av_calloc(plan->nb_streams + 1, sizeof(*out->streams));
    if (!out->streams)
        return AVERROR(ENOMEM);
    for (unsigned i = 0; i < plan->nb_streams; i++)
        out->streams[i].last_shown = INT64_MIN;
    return plan->ts ? ts_writer_open(&out->ts, plan, in->path) : muxer_open(out, scan);
}

static int note_written(OutputStream *os, const AVStream *from, const AVPacket *pkt)
{
    Written written = {
        .source  = number_of_packet(pkt),
        .amount  = is_hevc(from) ? 0 : pkt->size,
        .damaged = !!(pkt->flags & AV_PKT_FLAG_CORRUPT),
    };

    if (is_hevc(from)) {
        NalReader units = nals_of_packet(pkt->data, pkt->size, os->framing.out_length_size);

        while (next_nal(&units))
            written.amount += starts_picture(&units);
    }
    if (!(pkt->flags & AV_PKT_FLAG_DISCARD))
        os->last_shown = FFMAX(os->last_shown, pkt->pts);
    else if (ARRAY_ADD(os->hidden_times, os->nb_hidden, pkt->pts) < 0)
        return AVERROR(ENOMEM);
    return ARRAY_ADD(os->written, os->nb_written, written);
}

/* Whether a packet is the hidden empty sample with which the MP4 muxer ends subtitles, as it will
 * again. */
static int ends_subtitles(const AVStream *from, const AVPacket *pkt)
{
    return from->codecpar->codec_id == AV_CODEC_ID_MOV_TEXT &&
           pkt->flags & AV_PKT_FLAG_DISCARD && pkt->size <= 2;
}

static int add_silence(Output *out, OutputStream *os, const AVStream *from, const AVPacket *next)
{
    AVPacket *filler;
    int ret;

    if (!pcm_byte_rate(from->codecpar) || !container_is(out->plan, MP4_MUXERS ",avi"))
        return 0;
    filler = av_packet_alloc();
    ret    = filler ? 0 : AVERROR(ENOMEM);
    while (ret >= 0 && (ret = silence_fill(&os->silence, from, next, filler)) > 0) {
        filler->stream_index = from->index;
        ret                  = note_written(os, from, filler);
        if (ret >= 0)
            ret = muxer_write(out, filler);
    }
    av_packet_free(&filler);
    return ret;
}

/* Leave a hidden packet out, but keep its extradata and parameter sets for later ones. */
static int omit(OutputStream *os, const AVStream *from, AVPacket *pkt)
{
    size_t size;
    int ret = is_hevc(from) ? framing_skip(&os->framing, pkt) : 0;

    if (ret < 0 || !new_extradata_of(pkt, &size))
        return ret;
    av_packet_free(&os->omitted);
    os->omitted = av_packet_clone(pkt);
    return os->omitted ? 0 : AVERROR(ENOMEM);
}

static int inherit_extradata(OutputStream *os, AVPacket *pkt)
{
    size_t size, own_size;
    const uint8_t *extradata = new_extradata_of(os->omitted, &size);

    if (!new_extradata_of(pkt, &own_size)) {
        uint8_t *copy = av_packet_new_side_data(pkt, AV_PKT_DATA_NEW_EXTRADATA, size);

        if (!copy)
            return AVERROR(ENOMEM);
        memcpy(copy, extradata, size);
    }
    av_packet_free(&os->omitted);
    return 0;
}

int output_write(void *output, AVPacket *pkt)
{
    Output *out          = output;
    const AVStream *from = out->input->format->streams[pkt->stream_index];
    /* The spare at the end stands for the tracks that began after the plan was made. */
    unsigned index       = FFMIN(from->index, out->plan->nb_streams);
    OutputStream *os     = &out->streams[index];
    const StreamPlan *sp = &out->plan->streams[index];
    int64_t number       = os->nb_given++;
    int ret;

    if (!sp->copied || (os->st && os->st->codecpar->codec_type == AVMEDIA_TYPE_ATTACHMENT))
        return 0;
    /* In a transport stream, a track may begin anywhere. */
    if (out->ts && !number && output_start_framing(out, index, from->codecpar) < 0)
        return AVERROR(ENOMEM);
    if (ends_subtitles(from, pkt))
        return 0;
    if (is_omitted(&sp->hidden, number))
        return omit(os, from, pkt);
    if (os->omitted && inherit_extradata(os, pkt) < 0)
        return AVERROR(ENOMEM);
    /* The Matroska muxer spoils its header if it is told the same again. */
    if (from->codecpar->extradata_size && !sp->changes_sets)
        remove_new_extradata(pkt);
    stamps_complete(&os->stamps, from, pkt);
    pkt->dts = av_sat_sub64(pkt->dts, sp->stamps.lateness);
    if (number < sp->nb_shifts)
        pkt->pts = av_sat_add64(pkt->pts, sp->shifts[number]);
    if (out->input->origin)
        shift_packet(pkt, av_rescale_q(out->plan->delay, AV_TIME_BASE_Q, from->time_base));
    /* In an MP4 track without any key flag, every picture counts as a key picture. */
    if (!number && !sp->has_key && is_hevc(from))
        pkt->flags |= AV_PKT_FLAG_KEY;

    if (is_hevc(from))
        ret = framing_apply(&os->framing, pkt, os->nb_given == sp->nb_packets);
    else
        ret = add_silence(out, os, from, pkt);
    if (ret >= 0)
        ret = note_written(os, from, pkt);
    if (ret >= 0 && out->ts)
        return ts_writer_add(out->ts, from->id & NULL_PID, pkt, os->nb_given == sp->nb_packets);
    return ret < 0 ? ret : muxer_write(out, pkt);
}

int output_finish(Output *out)
{
    return out->ts ? ts_writer_finish(out->ts) : muxer_finish(out);
}

void output_close(Output *out)
{
    for (unsigned i = 0; out->streams && i < out->plan->nb_streams; i++) {
        framing_free(&out->streams[i].framing);
        av_packet_free(&out->streams[i].omitted);
        av_free(out->streams[i].hidden_times);
        av_free(out->streams[i].written);
    }
    av_freep(&out->streams);
    muxer_free(out);
    ts_writer_close(&out->ts);
}
