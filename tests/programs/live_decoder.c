/*
 * Decoding as a player does, into buffers that are not clean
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
 * live_decoder BYTE FILE [OPTIONS]
 *
 * Fills each new buffer with that byte, and prints a line for each frame: its checksum, and
 * whether it is marked as damaged and as concealed. OPTIONS are those of the decoder, as in
 * threads=2:view_ids=-1. Without any, damaged pictures are shown.
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/adler32.h>
#include <libavutil/imgutils.h>

#include "need.h"

static int get_dirty_buffer(AVCodecContext *context, AVFrame *frame, int flags)
{
    int ret = avcodec_default_get_buffer2(context, frame, flags);

    for (int i = 0; ret >= 0 && i < AV_NUM_DATA_POINTERS && frame->buf[i]; i++)
        memset(frame->buf[i]->data, *(const int *)context->opaque, frame->buf[i]->size);
    return ret;
}

static void print_frames(AVCodecContext *context, AVFrame *frame)
{
    while (avcodec_receive_frame(context, frame) >= 0) {
        int size        = av_image_get_buffer_size(frame->format, frame->width, frame->height, 1);
        uint8_t *packed = av_malloc(size);

        need(packed ? 0 : AVERROR(ENOMEM));
        need(av_image_copy_to_buffer(packed, size, (const uint8_t **)frame->data, frame->linesize,
                                     frame->format, frame->width, frame->height, 1));
        printf("0x%08x%s%s%s\n", (unsigned)av_adler32_update(0, packed, size),
               frame->decode_error_flags & FF_DECODE_ERROR_DECODE_SLICES      ? " damaged"   : "",
               frame->decode_error_flags & FF_DECODE_ERROR_CONCEALMENT_ACTIVE ? " concealed" : "",
               frame->decode_error_flags & FF_DECODE_ERROR_MISSING_REFERENCE  ? " derived"   : "");
        av_free(packed);
    }
}

int main(int argc, char **argv)
{
    AVCodecContext *context = avcodec_alloc_context3(avcodec_find_decoder(AV_CODEC_ID_HEVC));
    AVPacket *pkt           = av_packet_alloc();
    AVFrame *frame          = av_frame_alloc();
    AVFormatContext *in     = NULL;
    AVDictionary *options   = NULL;
    int byte;

    need(argc == 3 || argc == 4 ? 0 : AVERROR(EINVAL));
    need(context && pkt && frame ? 0 : AVERROR(ENOMEM));
    need(avformat_open_input(&in, argv[2], NULL, NULL));
    need(av_dict_parse_string(&options, argc > 3 ? argv[3] : "flags=output_corrupt", "=", ":", 0));
    /* The unpatched decoder may crash, and what it has shown until then counts. */
    setvbuf(stdout, NULL, _IOLBF, 0);
    byte                 = atoi(argv[1]);
    context->opaque      = &byte;
    context->get_buffer2 = get_dirty_buffer;
    need(avcodec_open2(context, NULL, &options));
    av_dict_free(&options);

    while (av_read_frame(in, pkt) >= 0) {
        avcodec_send_packet(context, pkt);
        av_packet_unref(pkt);
        print_frames(context, frame);
    }
    avcodec_send_packet(context, NULL);
    print_frames(context, frame);

    avformat_close_input(&in);
    avcodec_free_context(&context);
    av_packet_free(&pkt);
    av_frame_free(&frame);
    return 0;
}
