/*
 * Writing a recording with one of FFmpeg's muxers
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

#include <libavcodec/codec_desc.h>
#include <libavutil/avstring.h>
#include <libavutil/mem.h>

#include "common/compat.h"
#include "read/ts_packet.h"

#include "inventory.h"
#include "muxer.h"

#define MAX_MOVIE_TIMESCALE  30000000
#define LEAST_TRANSPORT_SIZE 4096
#define TRANSPORT_DELAY      700000 // microseconds from a packet's arrival to its DTS, as in ffmpeg

static int knows_tag(const Output *out, uint32_t tag, enum AVCodecID id)
{
    return av_codec_get_id(out->format->oformat->codec_tag, tag) == id;
}

/* Whether a codec tag promises that all parameter sets are in the header. */
static int forbids_sets_in_band(uint32_t tag)
{
    return tag == MKTAG('h','v','c','1') || tag == MKTAG('d','v','h','1');
}

static void choose_mp4_tag(const Output *out, OutputStream *os, const StreamPlan *sp)
{
    AVCodecParameters *par = os->st->codecpar;

    /* Apple's players need this tag. An MP4 file keeps the one that it has. */
    if (par->codec_id == AV_CODEC_ID_HEVC && !input_is(out->input, "mov")) {
        os->framing.strips = !sp->usage.has_own && !sp->usage.is_unusual && !sp->changes_sets;
        par->codec_tag     = os->framing.strips ? MKTAG('h','v','c','1') : 0;
    }
    /* Under a plain HEVC tag, players would show Dolby Vision profile 5 in the wrong colours. */
    if (par->codec_tag == MKTAG('d','v','h','e') && !knows_tag(out, par->codec_tag, par->codec_id))
        par->codec_tag = MKTAG('d','v','h','1');
    if (sp->changes_sets && forbids_sets_in_band(par->codec_tag)) {
        /* FFmpeg's demuxer loses count of the sample entries where an edit skips samples. */
        int hides = sp->hidden.nb_hidden > sp->hidden.nb_omitted;

        os->framing.takes_entries = MP4_TAKES_NEW_EXTRADATA && !sp->usage.has_own && !hides;
        if (!os->framing.takes_entries)
            par->codec_tag = MKTAG('h','e','v','1');
    }
}

static void choose_tag(const Output *out, OutputStream *os, const StreamPlan *sp)
{
    AVCodecParameters *par = os->st->codecpar;

    if (par->codec_id == AV_CODEC_ID_NONE)
        return;
    if (container_is(out->plan, MP4_MUXERS))
        choose_mp4_tag(out, os, sp);
    if (!out->format->oformat->codec_tag || !knows_tag(out, par->codec_tag, par->codec_id))
        par->codec_tag = 0;
    /* With a block size, the AVI muxer counts the time of audio in bytes. */
    if (container_is(out->plan, "avi") && par->frame_size > 1)
        par->block_align = 0;
    /* These muxers have no tag for HEVC, but the demuxers know this one. */
    if (par->codec_id == AV_CODEC_ID_HEVC && container_is(out->plan, "avi,asf"))
        par->codec_tag = MKTAG('H','E','V','C');
}

/* Make cover art a Matroska attachment. As a track, it would be played as a film. */
static int attach_cover(AVStream *st, const AVStream *from)
{
    const AVCodecDescriptor *codec = avcodec_descriptor_get(from->codecpar->codec_id);
    AVCodecParameters *par         = st->codecpar;
    char name[32];

    av_freep(&par->extradata);
    par->extradata = av_memdup(from->attached_pic.data,
                               from->attached_pic.size + AV_INPUT_BUFFER_PADDING_SIZE);
    if (!par->extradata)
        return AVERROR(ENOMEM);
    par->extradata_size = from->attached_pic.size;
    par->codec_type     = AVMEDIA_TYPE_ATTACHMENT;
    st->disposition     = 0;

    snprintf(name, sizeof(name), "cover.%s",
             par->codec_id == AV_CODEC_ID_MJPEG ? "jpg" : avcodec_get_name(par->codec_id));
    if (codec && codec->mime_types)
        av_dict_set(&st->metadata, "mimetype", codec->mime_types[0], AV_DICT_DONT_OVERWRITE);
    return av_dict_set(&st->metadata, "filename", name, AV_DICT_DONT_OVERWRITE);
}

static int describe_like(AVStream *st, const AVStream *from, const AVCodecParameters *par)
{
    int ret = avcodec_parameters_copy(st->codecpar, par);

    if (ret >= 0)
        ret = copy_stream_side_data(st, from);
    if (ret < 0)
        return ret;
    st->time_base           = from->time_base;
    st->avg_frame_rate      = from->avg_frame_rate;
    st->r_frame_rate        = from->r_frame_rate;
    st->disposition         = from->disposition;
    st->sample_aspect_ratio = from->sample_aspect_ratio.num ? from->sample_aspect_ratio
                                                            : par->sample_aspect_ratio;
    st->codecpar->sample_aspect_ratio = st->sample_aspect_ratio;
    return copy_tags(&st->metadata, from->metadata);
}

static int add_stream(Output *out, const AVStream *from, const AVCodecParameters *par)
{
    const Plan *plan = out->plan;
    OutputStream *os = &out->streams[from->index];
    int ret;

    os->st = avformat_new_stream(out->format, NULL);
    ret    = os->st ? describe_like(os->st, from, par) : AVERROR(ENOMEM);
    if (ret < 0)
        return ret;
    os->st->id   = plan->same_container ? from->id : 0;
    os->last_dts = INT64_MIN;
    choose_tag(out, os, &plan->streams[from->index]);

    if (is_cover(from) && container_is(plan, "matroska"))
        return attach_cover(os->st, from);
    return is_hevc(from) ? output_start_framing(out, from->index, os->st->codecpar) : 0;
}

static int copy_chapters(AVFormatContext *to, const AVFormatContext *from, int64_t origin)
{
    if (!from->nb_chapters)
        return 0;
    to->chapters = av_calloc(from->nb_chapters, sizeof(*to->chapters));
    if (!to->chapters)
        return AVERROR(ENOMEM);
    for (unsigned i = 0; i < from->nb_chapters; i++) {
        AVChapter *chapter = av_memdup(from->chapters[i], sizeof(*chapter));
        int64_t offset;

        if (!chapter)
            return AVERROR(ENOMEM);
        to->chapters[to->nb_chapters++] = chapter;
        offset            = av_rescale_q(origin, AV_TIME_BASE_Q, chapter->time_base);
        chapter->start    = FFMAX(av_sat_sub64(chapter->start, offset), 0);
        chapter->end      = FFMAX(av_sat_sub64(chapter->end, offset), chapter->start);
        chapter->metadata = NULL;
        if (av_dict_copy(&chapter->metadata, from->chapters[i]->metadata, 0) < 0)
            return AVERROR(ENOMEM);
    }
    return 0;
}

static int copy_programs(Output *out)
{
    const AVFormatContext *from = out->input->format;

    for (unsigned i = 0; i < from->nb_programs; i++) {
        const AVProgram *source = from->programs[i];

        for (unsigned j = 0; j < source->nb_stream_indexes; j++) {
            unsigned index = source->stream_index[j];
            AVProgram *program;

            if (index >= out->plan->nb_streams || !out->streams[index].st)
                continue;
            program = av_new_program(out->format, source->id);
            if (!program || av_dict_copy(&program->metadata, source->metadata, 0) < 0)
                return AVERROR(ENOMEM);
            av_program_add_stream_index(out->format, source->id, out->streams[index].st->index);
        }
    }
    return 0;
}

/* Choose the timescale of an MP4 movie. A track's start is stored in it, and is exact if the
 * track's timescale divides it. */
static int movie_timescale(const AVFormatContext *format)
{
    int64_t scale = 1, limit = MAX_MOVIE_TIMESCALE;

    /* A chapter is a sample in this unit, and the muxer takes no duration over INT_MAX. */
    for (unsigned i = 0; i < format->nb_chapters; i++) {
        double end = format->chapters[i]->end * av_q2d(format->chapters[i]->time_base);

        limit = FFMIN(limit, (int64_t)(INT_MAX / (end + 1)));
    }
    for (unsigned i = 0; i <= format->nb_streams; i++) {
        int unit       = i < format->nb_streams ? format->streams[i]->time_base.den : 1000;
        int64_t common = scale / av_gcd(scale, FFMAX(unit, 1)) * FFMAX(unit, 1);

        if (common <= limit)
            scale = common;
    }
    return scale;
}

static int write_header(Output *out)
{
    int keeps_clock       = out->plan->same_container && !out->input->origin;
    AVDictionary *options = NULL;
    int ret;

    /* Else the MP4 muxer leaves out the boxes of Dolby Vision and spatial video. */
    out->format->strict_std_compliance = FF_COMPLIANCE_UNOFFICIAL;
    av_dict_set_int(&options, "movie_timescale", movie_timescale(out->format), 0);
    if (out->plan->free_form_tags)
        av_dict_set(&options, "movflags", "+use_metadata_tags", 0);
    /* Frames that share a timestamp in MPEG-TS follow each other without a gap. */
    for (unsigned i = 0; i < out->plan->nb_streams; i++)
        if (out->streams[i].st && out->plan->streams[i].stamps.audio_has_gaps)
            av_dict_set(&options, "pes_payload_size", "0", 0);
    if (container_is(out->plan, "mpegts,vob,mpeg,dvd"))
        out->format->max_delay = TRANSPORT_DELAY;
    if (out->format->max_delay > 0 && keeps_clock && out->input->format->start_time >= 0)
        out->format->max_delay = FFMIN(TRANSPORT_DELAY, out->input->format->start_time / 2);
    ret = avformat_write_header(out->format, &options);
    av_dict_free(&options);
    return ret;
}

static int open_muxer(Output *out)
{
    char *url = av_asprintf("file:%s", out->plan->temp_path);
    char name[EXTENSION_SIZE + 4];
    int ret;

    if (!url)
        return AVERROR(ENOMEM);
    snprintf(name, sizeof(name), "out.%s", out->plan->extension);
    ret = avformat_alloc_output_context2(&out->format, out->plan->muxer, NULL, name);
    if (ret >= 0) {
        out->format->opaque = &out->messages;
        ret = avio_open(&out->format->pb, url, AVIO_FLAG_WRITE);
    }
    av_free(url);
    return ret;
}

int muxer_open(Output *out, const Scan *scan)
{
    const Plan *plan = out->plan;
    const Input *in  = out->input;
    int ret          = open_muxer(out);

    for (unsigned i = 0; ret >= 0 && i < FFMIN(plan->nb_streams, in->format->nb_streams); i++) {
        const AVStream *from = in->format->streams[i];
        const Track *track   = scan ? scan_find_track(scan, i) : NULL;

        if (plan->streams[i].copied)
            ret = add_stream(out, from, track ? track->filters->par_out : from->codecpar);
    }
    if (ret >= 0)
        ret = copy_tags(&out->format->metadata, in->format->metadata);
    if (ret >= 0)
        ret = copy_chapters(out->format, in->format, in->origin);
    if (ret >= 0)
        ret = copy_programs(out);
    return ret < 0 ? ret : write_header(out);
}

/* End the PES packet ahead of a gap in audio. Even at its least size, it takes several small
 * frames, which then have no gaps. */
static int end_pes_packet(const Output *out, const OutputStream *os, const AVPacket *next)
{
    int ret;

    if (!os->stamps.follows_gap || next->size >= TS_PACKET_SIZE ||
        !container_is(out->plan, "mpegts"))
        return 0;
    ret = av_interleaved_write_frame(out->format, NULL);
    return ret < 0 ? ret : av_write_frame(out->format, NULL);
}

int muxer_write(Output *out, AVPacket *pkt)
{
    const AVStream *from = out->input->format->streams[pkt->stream_index];
    OutputStream *os     = &out->streams[pkt->stream_index];
    int least_step       = !(out->format->oformat->flags & AVFMT_TS_NONSTRICT);
    int ret              = end_pes_packet(out, os, pkt);

    if (ret < 0)
        return ret;
    av_packet_rescale_ts(pkt, from->time_base, os->st->time_base);
    /* The MP4 muxer starts its edit too early if a second DTS is not above 0, unlike the PTS. */
    if (os->last_dts == INT64_MIN)
        os->starts_late = container_is(out->plan, MP4_MUXERS) && pkt->pts > 0;
    else if (os->starts_late && pkt->pts > 0)
        pkt->dts = FFMAX(pkt->dts, 1);
    /* A coarser time base may make two of them equal. */
    pkt->dts     = FFMAX(pkt->dts, os->last_dts + least_step);
    pkt->pts     = FFMAX(pkt->pts, pkt->dts);
    os->last_dts = pkt->dts;

    pkt->stream_index = os->st->index;
    pkt->pos          = -1;
    return av_interleaved_write_frame(out->format, pkt);
}

/* Pad a transport stream of only a few packets, which FFmpeg would not recognise. */
static void add_null_packets(const Output *out)
{
    /* ISO/IEC 13818-1, 2.4.3.3, behind the timestamp that a long packet starts with */
    static const uint8_t null_packet[4 + TS_PACKET_SIZE] = { [4] = SYNC_BYTE, 0x1F, 0xFF, 0x10 };
    int skip = has_long_transport_packets(out->plan->extension) ? 0 : 4;

    for (int64_t size = avio_tell(out->format->pb); size < LEAST_TRANSPORT_SIZE;
         size += TS_PACKET_SIZE)
        avio_write(out->format->pb, null_packet + skip, sizeof(null_packet) - skip);
}

int muxer_finish(Output *out)
{
    int ret = av_write_trailer(out->format);

    if (ret >= 0 && container_is(out->plan, "mpegts"))
        add_null_packets(out);
    return ret < 0 ? ret : avio_closep(&out->format->pb);
}

void muxer_free(Output *out)
{
    if (out->format)
        avio_closep(&out->format->pb);
    avformat_free_context(out->format);
    out->format = NULL;
}
