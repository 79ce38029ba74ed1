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

#include <libavcodec/codec_desc.h>
#include <libavutil/avstring.h>
#include <libavutil/mem.h>

#include "common/compat.h"
#include "output.h"
#include "common/units.h"

#define MAX_MOVIE_TIMESCALE 30000000
#define TRANSPORT_DELAY     700000 // microseconds from a packet's arrival to its DTS, as in ffmpeg

static int copy_tags(AVDictionary **dst, const AVDictionary *src)
{
    static const char *const rewritten[] = { "major_brand", "minor_version", "compatible_brands", "duration" };
    int ret = av_dict_copy(dst, src, 0);
    AVDictionaryEntry *created;

    for (size_t i = 0; i < FF_ARRAY_ELEMS(rewritten); i++)
        av_dict_set(dst, rewritten[i], NULL, 0);
    /* The MP4 demuxer joins a time that the file has twice, and the muxer cannot parse that. */
    created = av_dict_get(*dst, "creation_time", NULL, 0);
    if (created)
        created->value[strcspn(created->value, ";")] = 0;
    return ret;
}

static int knows_tag(const Output *out, uint32_t tag, enum AVCodecID id)
{
    return av_codec_get_id(out->format->oformat->codec_tag, tag) == id;
}

static void choose_tag(const Output *out, OutputStream *os, const StreamPlan *sp)
{
    AVCodecParameters *par = os->st->codecpar;
    int mp4                = container_is(&out->plan->container, MP4_MUXERS);

    if (par->codec_id == AV_CODEC_ID_NONE)
        return;
    /* Under a plain HEVC tag, players would show Dolby Vision profile 5 in the wrong colours. */
    if (par->codec_tag == MKTAG('d','v','h','e') && mp4 && !knows_tag(out, par->codec_tag, par->codec_id))
        par->codec_tag = MKTAG('d','v','h','1');
    /* These tags promise that all parameter sets are in the header. */
    if (sp->changes_sets && mp4 && (par->codec_tag == MKTAG('h','v','c','1') || par->codec_tag == MKTAG('d','v','h','1'))) {
        os->frames_itself = !MP4_TAKES_NEW_EXTRADATA;
        if (os->frames_itself)
            par->codec_tag = MKTAG('h','e','v','1');
    }
    if (!out->format->oformat->codec_tag || !knows_tag(out, par->codec_tag, par->codec_id))
        par->codec_tag = 0;
}

/* As a track, Matroska would play it as a film. */
static int attach_cover(AVStream *st, const AVStream *from)
{
    const AVCodecDescriptor *codec = avcodec_descriptor_get(from->codecpar->codec_id);
    AVCodecParameters *par         = st->codecpar;
    char name[32];

    av_freep(&par->extradata);
    par->extradata = av_memdup(from->attached_pic.data, from->attached_pic.size + AV_INPUT_BUFFER_PADDING_SIZE);
    if (!par->extradata)
        return AVERROR(ENOMEM);
    par->extradata_size = from->attached_pic.size;
    par->codec_type     = AVMEDIA_TYPE_ATTACHMENT;
    st->disposition     = 0;

    snprintf(name, sizeof(name), "cover.%s", par->codec_id == AV_CODEC_ID_MJPEG ? "jpg" : avcodec_get_name(par->codec_id));
    if (codec && codec->mime_types)
        av_dict_set(&st->metadata, "mimetype", codec->mime_types[0], AV_DICT_DONT_OVERWRITE);
    return av_dict_set(&st->metadata, "filename", name, AV_DICT_DONT_OVERWRITE);
}

static int add_stream(Output *out, const AVStream *from, const AVCodecParameters *par)
{
    const Container *container = &out->plan->container;
    OutputStream *os           = &out->streams[from->index];
    AVStream *st               = os->st = avformat_new_stream(out->format, NULL);
    int ret                    = st ? avcodec_parameters_copy(st->codecpar, par) : AVERROR(ENOMEM);

    if (ret < 0 || (ret = copy_stream_side_data(st, from)) < 0 || (ret = copy_tags(&st->metadata, from->metadata)) < 0)
        return ret;
    st->id                  = container->same ? from->id : 0;
    st->time_base           = from->time_base;
    st->avg_frame_rate      = from->avg_frame_rate;
    st->r_frame_rate        = from->r_frame_rate;
    st->disposition         = from->disposition;
    st->sample_aspect_ratio = from->sample_aspect_ratio.num ? from->sample_aspect_ratio : par->sample_aspect_ratio;
    st->codecpar->sample_aspect_ratio = st->sample_aspect_ratio;

    os->last_dts      = INT64_MIN;
    os->frames_itself = is_hevc(from);
    choose_tag(out, os, &out->plan->streams[from->index]);
    if (is_cover(from) && container_is(container, "matroska"))
        return attach_cover(st, from);
    if (!is_hevc(from))
        return 0;
    return framing_init(&os->framing, st->codecpar, container_is(container, "hevc,mpegts,vob,mpeg,dvd,avi"),
                        container_is(container, MP4_MUXERS));
}

static int copy_chapters(AVFormatContext *to, const AVFormatContext *from, int64_t origin)
{
    if (from->nb_chapters && !(to->chapters = av_calloc(from->nb_chapters, sizeof(*to->chapters))))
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

/* The start of an MP4 track is stored in this unit, and is exact only if each track's divides it. */
static int movie_timescale(const AVFormatContext *format)
{
    int64_t scale = 1;

    for (unsigned i = 0; i <= format->nb_streams; i++) {
        int64_t unit   = i < format->nb_streams ? FFMAX(format->streams[i]->time_base.den, 1) : 1000;
        int64_t common = scale / av_gcd(scale, unit) * unit;

        if (common <= MAX_MOVIE_TIMESCALE)
            scale = common;
    }
    return scale;
}

static int write_header(Output *out)
{
    AVDictionary *options = NULL;
    int ret;

    /* Else the MP4 muxer leaves out the boxes of Dolby Vision and spatial video. */
    out->format->strict_std_compliance = FF_COMPLIANCE_UNOFFICIAL;
    av_dict_set_int(&options, "movie_timescale", movie_timescale(out->format), 0);
    if (out->plan->free_form_tags)
        av_dict_set(&options, "movflags", "+use_metadata_tags", 0);
    if (container_is(&out->plan->container, "mpegts,vob,mpeg,dvd")) {
        out->format->max_delay = TRANSPORT_DELAY;
        if (out->plan->container.same && out->input->format->start_time >= 0) {
            out->format->max_delay = FFMIN(TRANSPORT_DELAY, out->input->format->start_time / 2);
            av_dict_set(&options, "mpegts_copyts", "1", 0);
        }
    }
    ret = avformat_write_header(out->format, &options);
    av_dict_free(&options);
    return ret;
}

int output_open(Output *out, const Plan *plan, const Input *in, const Scan *scan)
{
    char *url = av_asprintf("file:%s", plan->draft);
    char name[EXTENSION_SIZE + 4];
    int ret;

    *out = (Output) { plan, in, .streams = av_calloc(plan->nb_streams + 1, sizeof(*out->streams)) };
    snprintf(name, sizeof(name), "out.%s", plan->container.extension);
    ret = url && out->streams ? avformat_alloc_output_context2(&out->format, plan->container.muxer, NULL, name)
                              : AVERROR(ENOMEM);
    if (ret >= 0) {
        out->format->opaque = &out->messages;
        ret = avio_open(&out->format->pb, url, AVIO_FLAG_WRITE);
    }
    av_free(url);

    for (unsigned i = 0; ret >= 0 && i < FFMIN(plan->nb_streams, in->format->nb_streams); i++) {
        const AVStream *from = in->format->streams[i];
        const Track *track   = scan ? scan_find_track(scan, i) : NULL;

        if (plan->streams[i].copied)
            ret = add_stream(out, from, track ? track->filters->par_out : from->codecpar);
    }
    if (ret < 0 || (ret = copy_tags(&out->format->metadata, in->format->metadata)) < 0 ||
        (ret = copy_chapters(out->format, in->format, in->origin)) < 0 || (ret = copy_programs(out)) < 0)
        return ret;
    return write_header(out);
}

static int note_written(OutputStream *os, const AVStream *from, const AVPacket *pkt)
{
    Written written = { pkt->pts, !!(pkt->flags & AV_PKT_FLAG_DISCARD), !!(pkt->flags & AV_PKT_FLAG_CORRUPT) };

    if (is_hevc(from)) {
        Units units = units_of_packet(pkt->data, pkt->size, os->framing.out_length_size);

        written.rasl     = is_rasl(first_slice_type(units));
        written.stand_in = has_stand_in_mark(units);
    }
    return av_dynarray2_add((void **)&os->written, &os->nb_written, sizeof(written), (const uint8_t *)&written) ?
           0 : AVERROR(ENOMEM);
}

int output_write(void *output, AVPacket *pkt)
{
    Output *out          = output;
    const AVStream *from = out->input->format->streams[pkt->stream_index];
    OutputStream *os     = &out->streams[FFMIN(from->index, out->plan->nb_streams)];
    int ret;

    if (!os->st || os->st->codecpar->codec_type == AVMEDIA_TYPE_ATTACHMENT)
        return 0;
    /* The MP4 muxer ends subtitles with a hidden empty sample, and will do so again. */
    if (from->codecpar->codec_id == AV_CODEC_ID_MOV_TEXT && pkt->flags & AV_PKT_FLAG_DISCARD && pkt->size <= 2)
        return 0;
    /* The Matroska muxer spoils its header if it is told the same again. */
    if (from->codecpar->extradata_size && !out->plan->streams[from->index].changes_sets)
        remove_new_extradata(pkt);
    stamps_complete(&os->stamps, from, pkt);
    pkt->dts = av_sat_sub64(pkt->dts, out->plan->streams[from->index].stamps.lateness);
    if ((os->frames_itself && (ret = framing_apply(&os->framing, pkt)) < 0) || (ret = note_written(os, from, pkt)) < 0)
        return ret;

    av_packet_rescale_ts(pkt, from->time_base, os->st->time_base);
    /* A coarser time base may make two of them equal. */
    pkt->dts     = FFMAX(pkt->dts, os->last_dts + !(out->format->oformat->flags & AVFMT_TS_NONSTRICT));
    pkt->pts     = FFMAX(pkt->pts, pkt->dts);
    os->last_dts = pkt->dts;

    pkt->stream_index = os->st->index;
    pkt->pos          = -1;
    return av_interleaved_write_frame(out->format, pkt);
}

int output_finish(Output *out)
{
    int ret = av_write_trailer(out->format);

    return ret < 0 ? ret : avio_closep(&out->format->pb);
}

void output_close(Output *out)
{
    for (unsigned i = 0; out->streams && i < out->plan->nb_streams; i++) {
        framing_free(&out->streams[i].framing);
        av_free(out->streams[i].written);
    }
    av_freep(&out->streams);
    if (out->format)
        avio_closep(&out->format->pb);
    avformat_free_context(out->format);
    out->format = NULL;
}

const char *output_reason(Output *out, int error)
{
    if (!*out->messages.error)
        av_strerror(error, out->messages.error, sizeof(out->messages.error));
    return out->messages.error;
}
