/*
 * What FFmpeg records of an RTP stream that loses packets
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

/*
 * lossy_rtp SEED IN.ts OUT
 *
 * Cuts the units of a video track into packets as RFC 7798 does, loses a few bursts of those,
 * and puts the rest together as FFmpeg's RTP reader and parser do. So the fragments of a unit
 * that has lost its first hang on the unit before. The first picture always arrives.
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/intreadwrite.h>
#include <libavutil/lfg.h>

#include "need.h"

#define MAX_PAYLOAD 1400

typedef struct Link {
    AVFormatContext *in, *out;
    AVCodecParserContext *parser;
    AVCodecContext *context;
    AVPacket *picture;
    AVLFG random;
    int payload; ///< bytes in a packet
    int odds;    ///< of a burst at each
    int nb_to_lose;
    int nb_pictures;
    int64_t last_dts;
} Link;

static void receive(Link *l, const uint8_t *data, int size, const AVPacket *sent)
{
    AVPacket *pkt = l->picture;

    do {
        int used = av_parser_parse2(l->parser, l->context, &pkt->data, &pkt->size, data, size,
                                    sent->pts, sent->dts, 0);

        data += used;
        size -= used;
        if (!pkt->size)
            continue;
        pkt->dts    = FFMAX(l->parser->dts, l->last_dts + 90);
        pkt->pts    = FFMAX(l->parser->pts, pkt->dts);
        pkt->flags  = l->parser->key_frame == 1 ? AV_PKT_FLAG_KEY : 0;
        l->last_dts = pkt->dts;
        av_packet_rescale_ts(pkt, l->in->streams[0]->time_base, l->out->streams[0]->time_base);
        need(av_write_frame(l->out, pkt));
    } while (size);
}

static int is_lost(Link *l)
{
    if (l->nb_pictures && !l->nb_to_lose && av_lfg_get(&l->random) % l->odds == 0)
        l->nb_to_lose = 1 + av_lfg_get(&l->random) % 3;
    return l->nb_to_lose && l->nb_to_lose--;
}

static void send_unit(Link *l, const uint8_t *unit, int size, const AVPacket *pkt)
{
    for (int pos = 0; pos < size; pos += l->payload) {
        uint8_t data[4 + MAX_PAYLOAD + AV_INPUT_BUFFER_PADDING_SIZE] = { 0, 0, 0, 1 };
        int length = FFMIN(size - pos, l->payload);
        int skip   = pos ? 4 : 0;

        memcpy(data + 4, unit + pos, length);
        if (!is_lost(l))
            receive(l, data + skip, 4 - skip + length, pkt);
    }
}

static void send_picture(Link *l, const AVPacket *pkt)
{
    int start = -1;

    for (int pos = 0; pos <= pkt->size; pos++) {
        int end = pos;

        if (pos < pkt->size && (pos + 3 > pkt->size || AV_RB24(pkt->data + pos) != 1))
            continue;
        while (end > 0 && !pkt->data[end - 1])
            end--;
        /* Cameras send no delimiters. */
        if (start >= 0 && pkt->data[start] >> 1 != 35)
            send_unit(l, pkt->data + start, end - start, pkt);
        start = pos + 3;
    }
    l->nb_pictures++;
}

int main(int argc, char **argv)
{
    Link l = {
        .parser  = av_parser_init(AV_CODEC_ID_HEVC),
        .context = avcodec_alloc_context3(NULL),
        .picture = av_packet_alloc(),
    };
    AVPacket *pkt = av_packet_alloc();
    AVStream *st;

    need(argc == 4 && l.parser && l.context && l.picture && pkt ? 0 : AVERROR(EINVAL));
    av_log_set_level(AV_LOG_QUIET);
    av_lfg_init(&l.random, atoi(argv[1]));
    l.context->codec_id = AV_CODEC_ID_HEVC;
    l.payload           = MAX_PAYLOAD >> av_lfg_get(&l.random) % 3;
    need(avformat_open_input(&l.in, argv[2], NULL, NULL));
    need(avformat_find_stream_info(l.in, NULL));
    /* About two bursts in all */
    l.odds = avio_size(l.in->pb) / l.payload / 2 + 1;

    need(avformat_alloc_output_context2(&l.out, NULL, NULL, argv[3]));
    st = avformat_new_stream(l.out, NULL);
    need(st ? avcodec_parameters_copy(st->codecpar, l.in->streams[0]->codecpar) : AVERROR(ENOMEM));
    st->codecpar->codec_tag = 0;
    st->time_base           = l.in->streams[0]->time_base;
    need(avio_open(&l.out->pb, argv[3], AVIO_FLAG_WRITE));
    need(avformat_write_header(l.out, NULL));

    while (av_read_frame(l.in, pkt) >= 0) {
        send_picture(&l, pkt);
        av_packet_unref(pkt);
    }
    receive(&l, (const uint8_t *)"", 0, pkt);
    need(av_write_trailer(l.out));
    need(avio_closep(&l.out->pb));
    return 0;
}
