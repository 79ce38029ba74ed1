/*
 * Finding the frames of an audio track again after a loss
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

#include <libavcodec/ac3_parser.h>
#include <libavutil/intreadwrite.h>

#include "common/text.h"

#include "audio_framer.h"
#include "dts_predictor.h"

#define HEADER_SIZE 7
#define MAX_UNTIMED  128 // frames
#define LEAST_RUN   4   // packets in a row that show a format, where fewer may be damaged
#define MAX_DRIFT   1   // seconds; more is a gap, or a restart of the clock

/** Bytes that are searched for frames. */
typedef struct Search {
    const AVStream *st;
    const uint8_t *data;
    int size;
    int64_t last_pts; ///< of the frame that ends with them
} Search;

/** A syncframe with its dependent substreams, which share its time. */
typedef struct Frame {
    int size; ///< 0 if there is none; it may run on beyond the data
    int nb_substreams;
} Frame;

int needs_audio_framer(const AVFormatContext *format, const AVStream *st)
{
    enum AVCodecID id = st->codecpar->codec_id;

    if (!is_one_of(format->iformat->name, "mpegts,mpeg"))
        return 0;
    /* With extradata, AAC may come without headers. */
    if (id == AV_CODEC_ID_AAC)
        return !st->codecpar->extradata_size;
    /* A build without the decoder may lack the reader of its headers too. */
    return (id == AV_CODEC_ID_AC3 || id == AV_CODEC_ID_EAC3) && avcodec_find_decoder(id);
}

/* ISO/IEC 13818-7, 6.2.1: all of the fixed header. For AC-3, its sync word. */
static uint32_t format_of(const AVStream *st, const uint8_t *header)
{
    return st->codecpar->codec_id == AV_CODEC_ID_AAC ? AV_RB32(header) >> 4 : AV_RB16(header);
}

/* Get the size of the syncframe that starts here, or 0 if none does. It may run on beyond the
 * data. */
static int syncframe_size(const AVStream *st, const uint8_t *data, int size)
{
    uint16_t length;
    uint8_t id;

    if (size < HEADER_SIZE)
        return 0;
    if (st->codecpar->codec_id != AV_CODEC_ID_AAC)
        return av_ac3_parse_header(data, size, &id, &length) < 0 ? 0 : length;
    length = AV_RB24(data + 3) >> 5 & 0x1FFF;
    return (AV_RB16(data) & 0xFFF6) == 0xFFF0 && length >= HEADER_SIZE ? length : 0;
}

/* ATSC A/52, E.2.3.1: strmtyp is 1 in a dependent substream, and bsid is above 10 in E-AC-3. */
int is_dependent_substream(const AVStream *st, const uint8_t *data, int size)
{
    if (st->codecpar->codec_id != AV_CODEC_ID_EAC3 && st->codecpar->codec_id != AV_CODEC_ID_AC3)
        return 0;
    return size >= HEADER_SIZE && AV_RB16(data) == 0x0B77 && data[5] >> 3 > 10 && data[2] >> 6 == 1;
}

static Frame read_frame(const AVStream *st, const uint8_t *data, int size)
{
    Frame frame = { 0 };
    int length;

    while (frame.size < size &&
           (length = syncframe_size(st, data + frame.size, size - frame.size))) {
        if (is_dependent_substream(st, data + frame.size, size - frame.size) != !!frame.size)
            break;
        frame.size += length;
        frame.nb_substreams++;
    }
    return frame;
}

/* Whether a packet consists of whole frames. E-AC-3 may have several. */
static int is_whole(const AVStream *st, const AVPacket *pkt)
{
    int pos = 0, size;

    while (pos < pkt->size && (size = read_frame(st, pkt->data + pos, pkt->size - pos).size))
        pos += size;
    return pos && pos == pkt->size;
}

static int size_in_format(const AudioFramer *f, const Search *s, int pos)
{
    Frame frame = read_frame(s->st, s->data + pos, s->size - pos);

    if (!frame.size || (f->format && format_of(s->st, s->data + pos) != f->format))
        return 0;
    return frame.nb_substreams < f->nb_substreams && pos + frame.size < s->size ? 0 : frame.size;
}

static int append_bytes(AVPacket *pkt, const uint8_t *data, int size)
{
    int ret = size ? av_grow_packet(pkt, size) : 0;

    if (size && ret >= 0)
        memcpy(pkt->data + pkt->size - size, data, size);
    return ret;
}

static int open_decoder(AudioFramer *f, const AVStream *st)
{
    f->decoder = avcodec_alloc_context3(avcodec_find_decoder(st->codecpar->codec_id));
    if (!f->decoder)
        return AVERROR(ENOMEM);
    f->decoder->err_recognition = AV_EF_CRCCHECK | AV_EF_EXPLODE;
    return avcodec_open2(f->decoder, NULL, NULL);
}

/* Whether a frame fails to decode. Without a decoder there is no proof, and the frame stays. */
static int is_proven_broken(AudioFramer *f, const Search *s, int pos, int size)
{
    AVPacket *pkt  = av_packet_alloc();
    AVFrame *frame = av_frame_alloc();
    int ret        = 0;

    if (!f->decoder)
        open_decoder(f, s->st);
    if (pkt && frame && f->decoder && avcodec_is_open(f->decoder) &&
        append_bytes(pkt, s->data + pos, size) >= 0) {
        avcodec_flush_buffers(f->decoder);
        ret = avcodec_send_packet(f->decoder, pkt);
        while (ret >= 0)
            ret = avcodec_receive_frame(f->decoder, frame);
    }
    av_packet_free(&pkt);
    av_frame_free(&frame);
    return ret < 0 && ret != AVERROR(EAGAIN) && ret != AVERROR(ENOMEM);
}

static void leave_out(AudioFramer *f, int size)
{
    f->nb_breaks += size && !f->in_break;
    f->in_break  |= size > 0;
    f->nb_bytes  += size;
}

static int64_t max_drift(const AVStream *st)
{
    return av_rescale_q(MAX_DRIFT, (AVRational) { 1, 1 }, st->time_base);
}

/* Queue all frames that wait, with a shift added to their times. */
static int release(AudioFramer *f, int64_t shift, Queue *out)
{
    int ret = f->held->size ? queue_push(&f->untimed, f->held) : 0;

    while (ret >= 0 && queue_pop(&f->untimed, f->held)) {
        shift_packet(f->held, shift);
        ret = queue_push(out, f->held);
    }
    f->is_untimed = 0;
    f->lag       = 0;
    return ret;
}

/* Time the frames after a break so that they end where the next timestamp begins. The demuxer
 * counts on from the last timestamp as if nothing were lost. */
static int anchor(AudioFramer *f, const AVStream *st, const AVPacket *next, Queue *out)
{
    int64_t gap = av_sat_sub64(next->pts, f->end);
    int is_loss = f->end != AV_NOPTS_VALUE && gap > 0 && gap <= max_drift(st);

    return release(f, is_loss ? gap : f->lag, out);
}

static int hold(AudioFramer *f, const AVStream *st, AVPacket *pkt, int64_t lead, Queue *out)
{
    int ret = 0;

    if (f->in_break || !f->is_untimed || queue_length(&f->untimed) == MAX_UNTIMED) {
        /* One that is counted on from them moves with them. */
        if (pkt->pts == f->end) {
            shift_packet(pkt, f->lag);
            lead -= f->lag;
        }
        ret = release(f, f->lag, out);
    } else if (f->held->size) {
        ret = queue_push(&f->untimed, f->held);
    }

    f->is_untimed |= f->in_break && pkt->pos < 0;
    f->lag        = f->is_untimed ? FFMAX(f->lag, lead) : 0;
    f->in_break   = 0;
    f->format     = format_of(st, pkt->data);
    f->end        = pkt->pts == AV_NOPTS_VALUE ? pkt->pts : av_sat_add64(pkt->pts, pkt->duration);
    av_packet_move_ref(f->held, pkt);
    return ret;
}

/* Hold a frame back, timed after the last. The parser counts a packet as one frame, however many it
 * has swallowed, and gives a swallowed timestamp to the next. So its time shows only the least
 * loss. */
static int hold_after_last(AudioFramer *f, const AVStream *st, AVPacket *pkt, Queue *out)
{
    int64_t lead = 0;

    if (pkt->pts != AV_NOPTS_VALUE && f->end != AV_NOPTS_VALUE)
        lead = av_sat_sub64(pkt->pts, f->end);
    if (lead < -max_drift(st) || lead > max_drift(st))
        lead = 0;
    else if (f->end != AV_NOPTS_VALUE)
        pkt->pts = f->end;
    pkt->dts = pkt->pts;
    return hold(f, st, pkt, lead, out);
}

static int hold_found(AudioFramer *f, const Search *s, int pos, int size, Queue *out)
{
    AVPacket *frame = av_packet_alloc();
    int ret         = frame ? append_bytes(frame, s->data + pos, size) : AVERROR(ENOMEM);

    if (ret >= 0) {
        int is_last = pos + size == s->size || !f->format;

        frame->pts          = is_last ? s->last_pts : AV_NOPTS_VALUE;
        frame->duration     = f->duration;
        frame->flags        = AV_PKT_FLAG_KEY;
        frame->stream_index = s->st->index;
        ret                 = hold_after_last(f, s->st, frame, out);
    }
    av_packet_free(&frame);
    return ret;
}

/* Whether a frame starts inside this one, and has another behind it or ends with the data. */
static int hides_frame(const AudioFramer *f, const Search *s, int pos, int size)
{
    for (int inner = pos + 1; inner < pos + size; inner++) {
        int next = inner + size_in_format(f, s, inner);

        if (next > inner && next <= s->size && (next == s->size || size_in_format(f, s, next)))
            return 1;
    }
    return 0;
}

/* Find and queue the frames in broken data. A frame counts if another follows it, or else if it
 * decodes. What may be the start of one is kept for the next packet. */
static int find_frames(AudioFramer *f, const Search *s, Queue *out)
{
    int pos = 0, ret = 0;

    while (ret >= 0 && s->size - pos >= HEADER_SIZE) {
        int size = size_in_format(f, s, pos);
        int next = pos + size;

        if (next > s->size && f->format)
            break;
        if (next > s->size)
            size = 0;
        if (size && !size_in_format(f, s, next))
            if (hides_frame(f, s, pos, size) || is_proven_broken(f, s, pos, size))
                size = 0;
        if (size)
            ret = hold_found(f, s, pos, size, out);
        else
            leave_out(f, 1);
        pos += FFMAX(size, 1);
    }
    return ret < 0 ? ret : append_bytes(f->rest, s->data + pos, s->size - pos);
}

/* Search a broken packet for whole frames. The held frame may have lost its end, and have the start
 * of the next in its place. */
static int take_broken(AudioFramer *f, const AVStream *st, const AVPacket *pkt, Queue *out)
{
    AVPacket *all = av_packet_alloc();
    int ret       = all ? 0 : AVERROR(ENOMEM);

    if (ret >= 0 && f->held->size && !f->rest->size) {
        ret    = append_bytes(all, f->held->data, f->held->size);
        f->end = f->held->pts;
        av_packet_unref(f->held);
    }
    if (ret >= 0)
        ret = append_bytes(all, f->rest->data, f->rest->size);
    if (ret >= 0)
        ret = append_bytes(all, pkt->data, pkt->size);
    av_packet_unref(f->rest);
    if (!f->duration)
        f->duration = pkt->duration;
    if (ret >= 0)
        ret = find_frames(f, &(Search) { st, all->data, all->size, pkt->pts }, out);
    av_packet_free(&all);
    return ret;
}

void follow_format(FormatHistory *h, const AVStream *st, const AVPacket *pkt)
{
    int64_t format = (int64_t)st->codecpar->codec_id << 16;

    /* ISO/IEC 13818-7, 6.2.1: profile, sampling_frequency_index and channel_configuration */
    if (st->codecpar->codec_id == AV_CODEC_ID_AAC && !st->codecpar->extradata_size) {
        if (!syncframe_size(st, pkt->data, pkt->size))
            return;
        format |= AV_RB16(pkt->data + 2) & 0xFDC0;
    }
    h->nb_alike = format == h->last ? FFMIN(h->nb_alike + 1, LEAST_RUN) : 1;
    h->last     = format;
    if (h->nb_alike < LEAST_RUN)
        return;
    h->has_changed |= h->settled && h->settled != format;
    h->settled      = format;
}

int audio_framer_take(AudioFramer *f, const AVStream *st, AVPacket *pkt, Queue *out)
{
    int ret = 0;

    if (!f->held) {
        f->held = av_packet_alloc();
        f->rest = av_packet_alloc();
        f->end  = AV_NOPTS_VALUE;
    }
    if (!f->held || !f->rest)
        return AVERROR(ENOMEM);
    if (!is_whole(st, pkt))
        return take_broken(f, st, pkt, out);

    leave_out(f, f->rest->size);
    av_packet_unref(f->rest);
    f->duration      = pkt->duration;
    f->nb_substreams = read_frame(st, pkt->data, pkt->size).nb_substreams;
    /* Only the first packet after a timestamp has a position. */
    if (f->is_untimed && pkt->pos < 0)
        return hold_after_last(f, st, pkt, out);
    if (f->is_untimed && !f->in_break)
        ret = anchor(f, st, pkt, out);
    return ret < 0 ? ret : hold(f, st, pkt, 0, out);
}

int audio_framer_flush(AudioFramer *f, Queue *out)
{
    if (!f->held || !f->rest)
        return 0;
    leave_out(f, f->rest->size);
    av_packet_unref(f->rest);
    return release(f, f->lag, out);
}

void audio_framer_free(AudioFramer *f)
{
    av_packet_free(&f->held);
    av_packet_free(&f->rest);
    queue_free(&f->untimed);
    avcodec_free_context(&f->decoder);
}
