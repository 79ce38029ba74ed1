/*
 * Print the most frame buffers that the HEVC decoder holds at a time
 *
 * This file is part of FFmpeg.
 *
 * FFmpeg is free software; you can redistribute it and/or
 * modify it under the terms of the GNU Lesser General Public
 * License as published by the Free Software Foundation; either
 * version 2.1 of the License, or (at your option) any later version.
 *
 * FFmpeg is distributed in the hope that it will be useful,
 * but WITHOUT ANY WARRANTY; without even the implied warranty of
 * MERCHANTABILITY or FITNESS FOR A PARTICULAR PURPOSE.  See the GNU
 * Lesser General Public License for more details.
 *
 * You should have received a copy of the GNU Lesser General Public
 * License along with FFmpeg; if not, write to the Free Software
 * Foundation, Inc., 51 Franklin Street, Fifth Floor, Boston, MA 02110-1301 USA
 */

#include <stdio.h>

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/opt.h>

static int held, most;

static void release(void *opaque, uint8_t *data)
{
    AVBufferRef *inner = opaque;

    av_buffer_unref(&inner);
    held--;
}

static int get_buffer(AVCodecContext *avctx, AVFrame *frame, int flags)
{
    int ret = avcodec_default_get_buffer2(avctx, frame, flags);
    AVBufferRef *outer;

    if (ret < 0)
        return ret;
    outer = av_buffer_create(frame->buf[0]->data, frame->buf[0]->size, release, frame->buf[0], 0);
    if (!outer)
        return AVERROR(ENOMEM);
    frame->buf[0] = outer;
    held++;
    most = FFMAX(most, held);
    return 0;
}

int main(int argc, char **argv)
{
    AVCodecContext *avctx  = avcodec_alloc_context3(avcodec_find_decoder(AV_CODEC_ID_HEVC));
    AVFormatContext *input = NULL;
    AVPacket *pkt          = av_packet_alloc();
    AVFrame *frame         = av_frame_alloc();

    if (argc != 3) {
        fprintf(stderr, "usage: %s INPUT.hevc FLAGS\n", argv[0]);
        return 2;
    }
    if (!avctx || !pkt || !frame || avformat_open_input(&input, argv[1], NULL, NULL) < 0 ||
        av_opt_set(avctx, "flags", argv[2], 0) < 0)
        return 1;
    avctx->get_buffer2 = get_buffer;
    avctx->thread_type = 0;
    if (avcodec_open2(avctx, NULL, NULL) < 0)
        return 1;

    while (av_read_frame(input, pkt) >= 0) {
        avcodec_send_packet(avctx, pkt);
        av_packet_unref(pkt);
        while (avcodec_receive_frame(avctx, frame) >= 0)
            av_frame_unref(frame);
    }
    printf("%d\n", most);

    av_frame_free(&frame);
    av_packet_free(&pkt);
    avcodec_free_context(&avctx);
    avformat_close_input(&input);
    return 0;
}
