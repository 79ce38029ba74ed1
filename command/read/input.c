/*
 * Reading a recording: its samples as stored, at the times that a player shows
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

#include <inttypes.h>
#include <string.h>

#include <libavutil/avstring.h>
#include <libavutil/mem.h>

#include "common/compat.h"
#include "common/progress.h"

#include "input.h"
#include "programs.h"
#include "transport.h"

#define MAX_ERRORS_IN_A_ROW 1000
#define MAX_HEADER_BYTES    100 // between two packets
#define MAX_AHEAD           4096 // packets
#define MAX_AHEAD_BYTES     (128 << 20)
#define MAX_PROBE_TIME      (3600LL * AV_TIME_BASE)
#define MAX_FRAME_SECONDS   0.25 // the longest frame of coded audio
#define PLAYLISTS           "hls,dash,concat,imf,sdp"
#define PROGRESS_STEP       (1 << 20)

/* Keep a demuxer from opening the files that a playlist names. Those are checked for themselves. */
static int refuse_to_open(AVFormatContext *s, AVIOContext **pb, const char *url, int flags,
                          AVDictionary **options)
{
    return AVERROR(EPERM);
}

/* Let the demuxers of MP4 and MPEG-TS read through a filter of ours, as they misread some
 * damage. */
static int filter_bytes(Input *in)
{
    int ret;

    if (in->is_filtered || !input_is(in, "mpegts,mov"))
        return 0;
    ret = input_is(in, "mov") ? mp4_layout_open(&in->layout, in->path)
                              : repeats_open(&in->repeats, in->path, NULL);
    if (ret < 0)
        return ret;
    avio_closep(&in->io);
    in->io          = in->repeats ? repeats_io(in->repeats) : in->layout.file.io;
    in->is_filtered = 1;
    return 0;
}

/* Open the demuxer. It sees a plain name, so that the real one is never a protocol or a pattern. */
static int open_demuxer(Input *in, AVFormatContext **format, int as_stored)
{
    AVDictionary *options = NULL;
    char name[EXTENSION_SIZE + 3];
    int ret = 0;

    snprintf(name, sizeof(name), "in.%s", in->extension);
    if (!in->demuxer)
        ret = av_probe_input_buffer2(in->io, &in->demuxer, name, NULL, 0, 0);
    /* The probe asks for all three parameter sets, and we want to tell which is missing. */
    if (ret == AVERROR_INVALIDDATA && is_one_of(in->extension, "hevc,h265,265")) {
        in->demuxer = av_find_input_format("hevc");
        ret         = FFMIN(avio_seek(in->io, 0, SEEK_SET), 0);
    }
    if (ret < 0)
        return ret;
    /* A live playlist would have us wait for its next segment. */
    if (!in->demuxer || in->demuxer->flags & AVFMT_NOFILE || input_is(in, PLAYLISTS))
        return AVERROR_INVALIDDATA;

    ret = filter_bytes(in);
    if (ret < 0)
        return ret;

    *format = avformat_alloc_context();
    if (!*format)
        return AVERROR(ENOMEM);
    (*format)->pb      = in->io;
    (*format)->io_open = refuse_to_open;
    (*format)->opaque  = &in->messages;
    av_dict_set(&options, "protocol_whitelist", "none", 0);
    if (as_stored)
        av_dict_set(&options, "ignore_editlist", "1", 0);
    ret = avformat_open_input(format, name, in->demuxer, &options);
    av_dict_free(&options);
    return ret;
}

static int may_have_hevc(const AVFormatContext *format)
{
    for (unsigned i = 0; i < format->nb_streams; i++) {
        const AVStream *st = format->streams[i];

        if (is_hevc(st) || st->codecpar->codec_id == AV_CODEC_ID_NONE)
            return 1;
    }
    return format->ctx_flags & AVFMTCTX_NOHEADER;
}

static int needs_stored_samples(const Input *in, enum Purpose purpose)
{
    for (unsigned i = 0; input_is(in, "mov") && i < in->format->nb_streams; i++) {
        AVStream *st = in->format->streams[i];

        if ((purpose != FOR_CHECK || is_hevc(st)) && edits_reorder(st))
            return 1;
    }
    return 0;
}

static int reopen_as_stored(Input *in)
{
    AVFormatContext *edited = in->format;
    int ret                 = FFMIN(avio_seek(in->io, 0, SEEK_SET), 0);

    in->origin = INT64_MAX;
    for (unsigned i = 0; i < edited->nb_streams; i++) {
        const AVStream *st = edited->streams[i];
        int64_t start      = st->start_time == AV_NOPTS_VALUE ? 0 : st->start_time;

        if (!is_cover(st))
            in->origin = FFMIN(in->origin, av_rescale_q(start, st->time_base, AV_TIME_BASE_Q));
    }
    in->format = NULL;
    if (ret >= 0)
        ret = open_demuxer(in, &in->format, 1);
    if (ret >= 0)
        ret = edits_read(&in->edits, edited, in->format, in->path);
    avformat_close_input(&edited);
    return ret;
}

static int probe_streams(Input *in, enum Purpose purpose, int probes_far)
{
    AVFormatContext *format = in->format;
    int ret;

    if (purpose == FOR_CHECK) {
        format->fps_probe_size  = 0;
        format->codec_whitelist = av_strdup("none");
        if (!format->codec_whitelist)
            return AVERROR(ENOMEM);
    }
    if (probes_far) {
        format->probesize            = MAX_AHEAD_BYTES;
        format->max_analyze_duration = MAX_PROBE_TIME;
    }
    format->skip_estimate_duration_from_pts = 1;
    ret = avformat_find_stream_info(format, NULL);
    if (!in->edits.tracks && format->start_time != AV_NOPTS_VALUE)
        in->origin = format->start_time;
    /* The probe has read ahead, so a complaint cannot be placed unless it has reached the end. */
    in->probe_complained = in->messages.nb_errors > 0;
    in->complained_at    = *in->messages.error && avio_feof(in->io) ? INT64_MAX : -1;

    /* The MP4 demuxer then does not read them. */
    for (unsigned i = 0; i < format->nb_streams; i++)
        if (purpose == FOR_CHECK && input_is(in, "mov") && !is_hevc(format->streams[i]))
            format->streams[i]->discard = AVDISCARD_ALL;
    return ret == AVERROR(ENOMEM) ? ret : 0;
}

static void explain_failure(Input *in, int error)
{
    const char *reason = messages_reason(&in->messages, error);

    if (strstr(reason, WORDS_FOR_MISSING_INDEX))
        reason = "it has no moov box, the index that an MP4 file gets when its recording ends. "
                 "untrunc can rebuild that from a healthy file of the same device";
    av_strlcpy(in->trouble, reason, sizeof(in->trouble));
}

static int open_and_probe(Input *in, const char *path, const char *extension, enum Purpose purpose,
                          int probes_far)
{
    char *url = av_asprintf("file:%s", path);
    int ret;

    *in = (Input) { .path = path, .purpose = purpose, .demuxed = av_packet_alloc() };
    find_extension(in->extension, path);
    if (extension)
        av_strlcpy(in->extension, extension, sizeof(in->extension));
    ret = url && in->demuxed ? avio_open(&in->io, url, AVIO_FLAG_READ) : AVERROR(ENOMEM);
    av_free(url);

    if (ret >= 0) {
        in->size = FFMAX(avio_size(in->io), 0);
        ret      = open_demuxer(in, &in->format, 0);
    }
    if (ret >= 0 && purpose == FOR_CHECK && !may_have_hevc(in->format))
        return 0;
    if (ret >= 0 && needs_stored_samples(in, purpose))
        ret = reopen_as_stored(in);
    if (ret < 0) {
        explain_failure(in, ret);
        return ret;
    }

    /* What the header has survived does not touch the pictures. */
    *in->messages.error    = 0;
    in->messages.nb_errors = 0;
    in->unfinished         = input_is(in, "matroska") && in->format->duration <= 0;
    ret = probe_streams(in, purpose, probes_far);
    if (ret < 0)
        av_strerror(ret, in->trouble, sizeof(in->trouble));
    return ret;
}

static int lacks_picture_size(const AVFormatContext *format)
{
    for (unsigned i = 0; i < format->nb_streams; i++)
        if (is_hevc(format->streams[i]) && !format->streams[i]->codecpar->width)
            return 1;
    return 0;
}

/* Probe further if the picture size, which a muxer needs, is unknown. The first SPS of a capture
 * may lie beyond FFmpeg's usual probe. */
int input_open(Input *in, const char *path, const char *extension, enum Purpose purpose)
{
    int ret = open_and_probe(in, path, extension, purpose, 0);

    if (ret < 0 || purpose == FOR_CHECK || !lacks_picture_size(in->format))
        return ret;
    input_close(in);
    return open_and_probe(in, path, extension, purpose, 1);
}

int input_claims_video(const Input *in)
{
    static const char extensions[] = "mp4,m4v,mov,3gp,mkv,webm,ts,m2ts,mts,mpg,ps,flv,avi,mxf,dav,"
                                     "hevc,h265,265";

    return !in->io || is_one_of(in->extension, extensions) || input_is(in, "mov,matroska,mpegts");
}

int input_may_have_hevc(const Input *in)
{
    for (unsigned i = 0; i < in->format->nb_streams; i++)
        if (is_hevc(in->format->streams[i]))
            return 1;
    return input_is(in, "mpegts,mpeg,flv,dhav");
}

/* Get the most bytes that a recorder's index takes. Cameras that write HXVS reserve 200,000. */
static int64_t max_index_size(const Input *in)
{
    return (input_is(in, "hxvs") ? 262144 : 65536) + 64 * in->nb_packets;
}

/* Whether the demuxer stumbled only over something small behind the last packet. */
static int is_harmless(const Input *in)
{
    const AVFormatContext *format = in->format;

    if (in->complained_at < in->nb_packets)
        return 0;
    if (in->size - in->last_byte > max_index_size(in))
        return 0;
    return !input_is(in, "matroska,flv") ||
           (format->duration > 0 && in->last_time + AV_TIME_BASE / 100 >= format->duration);
}

static void find_trouble(Input *in)
{
    for (unsigned i = 0; input_is(in, "mov") && i < in->format->nb_streams; i++) {
        AVStream *st   = in->format->streams[i];
        int64_t stored = avformat_index_get_entries_count(st);

        if (is_hevc(st) && input_count(in, i) < stored) {
            snprintf(in->trouble, sizeof(in->trouble),
                     "track %u ends after %"PRId64" of its %"PRId64" pictures",
                     i, input_count(in, i), stored);
            return;
        }
    }
    if (in->io->error < 0 && in->io->error != AVERROR_EOF)
        av_strerror(in->io->error, in->trouble, sizeof(in->trouble));
    else if (*in->messages.error && !is_harmless(in))
        av_strlcpy(in->trouble, in->messages.error, sizeof(in->trouble));
}

/* Make room for new streams, which in some formats may begin anywhere. */
static int grow_streams(Input *in)
{
    unsigned count = in->format->nb_streams;
    InputStream *grown;

    if (count <= in->nb_streams)
        return 0;
    grown = av_realloc_array(in->streams, count, sizeof(*grown));
    if (!grown)
        return AVERROR(ENOMEM);
    memset(grown + in->nb_streams, 0, (count - in->nb_streams) * sizeof(*grown));
    in->streams    = grown;
    in->nb_streams = count;
    return 0;
}

/* Count the packets that the demuxer's parsers may hold back: one for each stream. */
static int count_held_back(const Input *in)
{
    return input_is(in, "mov,matroska,flv") ? 0 : in->format->nb_streams;
}

static int read_packet(Input *in, AVPacket *pkt)
{
    int ret = 0;

    for (int errors = 0; errors < MAX_ERRORS_IN_A_ROW; errors++) {
        int had_complaint = *in->messages.error;

        ret = av_read_frame(in->format, pkt);
        if (ret < 0 && ret != AVERROR_EOF && !*in->messages.error)
            av_strerror(ret, in->messages.error, sizeof(in->messages.error));
        if (!had_complaint && *in->messages.error)
            in->complained_at = in->nb_packets + count_held_back(in);
        if (ret >= 0 || ret == AVERROR_EOF || ret == AVERROR(ENOMEM) || in->io->error < 0)
            break;
    }
    if (ret < 0)
        return ret;
    ret = grow_streams(in);
    if (ret < 0)
        av_packet_unref(pkt);
    return ret;
}

/* Whether the probe's error lies ahead of a packet: the demuxer has passed over more than
 * headers. */
static int meets_error_of_probe(const Input *in, const AVPacket *pkt)
{
    if (!in->probe_complained || !in->nb_packets || !input_is(in, "matroska,flv"))
        return 0;
    return pkt->pos - in->last_byte > MAX_HEADER_BYTES;
}

static int follows_hole(Input *in, const AVPacket *pkt)
{
    int before = in->nb_holes_passed;

    while (in->nb_holes_passed < in->layout.nb_holes &&
           in->layout.holes[in->nb_holes_passed].end <= pkt->pos)
        in->nb_holes_passed++;
    return in->nb_holes_passed > before;
}

/* Whether an audio frame only seems to reach into an edit. In MP4, the frame ahead of a gap lasts
 * as long as the gap. */
static int ends_before_edit(const AVStream *st, const AVPacket *pkt)
{
    return st->codecpar->codec_type == AVMEDIA_TYPE_AUDIO && pkt->pts != AV_NOPTS_VALUE &&
           !av_get_exact_bits_per_sample(st->codecpar->codec_id) &&
           pkt->pts * av_q2d(st->time_base) < -MAX_FRAME_SECONDS;
}

static int read_as_played(Input *in, AVPacket *pkt)
{
    int ret = read_packet(in, pkt);
    const AVStream *st;
    InputStream *stream;

    if (ret < 0) {
        if (ret == AVERROR(ENOMEM))
            av_strerror(ret, in->trouble, sizeof(in->trouble));
        else
            find_trouble(in);
        return 0;
    }

    st     = in->format->streams[pkt->stream_index];
    stream = &in->streams[st->index];
    if (!stream->nb_packets++ && !in->keeps_clock)
        stream->origin = start_of_clock(in->format, st->index, in->origin);
    in->messages.nb_errors += meets_error_of_probe(in, pkt);
    in->messages.nb_errors += follows_hole(in, pkt);
    stream->nb_bytes       += pkt->size;
    in->nb_packets++;
    in->last_byte = FFMAX(in->last_byte, FFMAX(pkt->pos, 0) + pkt->size);
    if (pkt->pts != AV_NOPTS_VALUE)
        in->last_time = FFMAX(in->last_time, av_rescale_q(av_sat_add64(pkt->pts, pkt->duration),
                                                          st->time_base, AV_TIME_BASE_Q));
    if (in->last_byte - in->counted >= PROGRESS_STEP) {
        progress_add(in->last_byte - in->counted);
        in->counted = in->last_byte;
    }

    if (st->codecpar->codec_type == AVMEDIA_TYPE_AUDIO)
        follow_format(&stream->format, st, pkt);
    if (!is_cover(st))
        edits_apply(&in->edits, pkt);
    if (input_is(in, "mov") && ends_before_edit(st, pkt))
        pkt->flags |= AV_PKT_FLAG_DISCARD;
    if (stream->origin)
        shift_packet(pkt, -av_rescale_q(stream->origin, AV_TIME_BASE_Q, st->time_base));
    return 1;
}

static int reframe(Input *in, AVPacket *pkt)
{
    const AVStream *st  = in->format->streams[pkt->stream_index];
    InputStream *stream = &in->streams[st->index];
    int64_t nb_gaps     = stream->reframer.gap.count;
    int stumbled        = in->messages.nb_errors > stream->nb_errors;
    int ret;

    if (in->purpose == FOR_COPY && !in->keeps_frames && needs_audio_framer(in->format, st))
        return audio_framer_take(&stream->audio, st, pkt, &in->ahead);
    if (!is_hevc(st))
        return queue_push(&in->ahead, pkt);
    /* To a filter, an empty packet is the end. */
    if (!pkt->size && !pkt->side_data_elems)
        return 0;
    if (input_is(in, "mpegts"))
        restore_own_times(in, pkt);
    ret = reframer_take(&stream->reframer, st, pkt, stumbled, &in->ahead);
    stream->nb_errors = in->messages.nb_errors;
    /* The gap tells more than the demuxer's words. */
    if (stream->reframer.gap.count > nb_gaps)
        *in->messages.error = 0;
    return ret;
}

static void stop_at_error(Input *in, int error)
{
    av_strerror(error, in->trouble, sizeof(in->trouble));
    in->ended = 1;
}

/* Read one packet of the demuxer, which may add none to the queue, or several. */
static void read_ahead(Input *in)
{
    int first_new = queue_length(&in->ahead);
    int ret       = 0;

    in->ended = !read_as_played(in, in->demuxed);
    if (!in->ended)
        ret = reframe(in, in->demuxed);
    for (unsigned i = 0; in->ended && ret >= 0 && i < in->nb_streams; i++) {
        ret = reframer_flush(&in->streams[i].reframer, &in->ahead);
        if (ret >= 0)
            ret = audio_framer_flush(&in->streams[i].audio, &in->ahead);
    }
    av_packet_unref(in->demuxed);

    for (int i = first_new; i < queue_length(&in->ahead); i++) {
        AVPacket *framed = queue_at(&in->ahead, i);

        set_number_of_packet(framed, in->streams[framed->stream_index].nb_framed++);
        if (ret >= 0 && in->on_packet)
            ret = in->on_packet(in->on_packet_opaque, in->format->streams[framed->stream_index],
                                framed);
    }
    if (ret < 0)
        stop_at_error(in, ret);
}

const AVPacket *input_peek(void *input, int index)
{
    Input *in = input;

    while (index >= queue_length(&in->ahead)) {
        if (in->ended || index >= MAX_AHEAD || in->ahead.nb_bytes > MAX_AHEAD_BYTES)
            return NULL;
        read_ahead(in);
    }
    return queue_at(&in->ahead, index);
}

static void extend_length(InputStream *stream, const AVStream *st, const AVPacket *pkt)
{
    int64_t time     = pkt->pts != AV_NOPTS_VALUE ? pkt->pts : pkt->dts;
    int64_t duration = av_rescale_q(is_continuous(st) ? duration_of(st, pkt) : pkt->duration,
                                    st->time_base, AV_TIME_BASE_Q);

    if (pkt->flags & AV_PKT_FLAG_DISCARD)
        return;
    time = time == AV_NOPTS_VALUE ? stream->end : av_rescale_q(time, st->time_base, AV_TIME_BASE_Q);
    if (stream->start == stream->end)
        stream->start = stream->end = time;
    stream->start = FFMIN(stream->start, time);
    stream->end   = FFMAX(stream->end, av_sat_add64(time, duration));
}

int input_read(Input *in, AVPacket *pkt)
{
    int ret;

    if (!input_peek(in, 0))
        return 0;
    queue_pop(&in->ahead, pkt);
    in->clock.format = in->format;
    in->clock.ahead  = (Lookahead) { .peek = input_peek, .opaque = in };
    /* An edit list decides the times of an MP4 file, whose DTS cannot step back. */
    ret = input_is(in, "mov") ? 0 : clock_follow(&in->clock, pkt);
    if (ret < 0) {
        av_packet_unref(pkt);
        queue_free(&in->ahead);
        stop_at_error(in, ret);
        return 0;
    }
    extend_length(&in->streams[pkt->stream_index], in->format->streams[pkt->stream_index], pkt);
    return 1;
}

int64_t input_count_unread(const Input *in)
{
    int64_t count = repeats_junk(in->repeats);

    /* The demuxer takes headers off the packets of some other codecs. */
    for (unsigned i = 0; i < in->nb_streams; i++)
        if (is_hevc(in->format->streams[i]) && in->streams[i].nb_bytes)
            count += FFMAX(repeats_payload(in->repeats, in->format->streams[i]->id) -
                           in->streams[i].nb_bytes, 0);
    return input_is(in, "mov") ? mp4_count_unread(&in->layout, in->format) : count;
}

void input_close(Input *in)
{
    for (unsigned i = 0; i < in->nb_streams; i++) {
        reframer_free(&in->streams[i].reframer);
        audio_framer_free(&in->streams[i].audio);
    }
    avformat_close_input(&in->format);
    if (in->is_filtered)
        in->io = NULL;
    repeats_close(&in->repeats);
    mp4_layout_close(&in->layout);
    avio_closep(&in->io);
    av_packet_free(&in->demuxed);
    queue_free(&in->ahead);
    clock_free(&in->clock);
    edits_free(&in->edits);
    av_freep(&in->streams);
    in->nb_streams = 0;
}
