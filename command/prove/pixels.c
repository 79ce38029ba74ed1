/*
 * Checksums of the pictures that a player would show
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

#include <libavutil/adler32.h>
#include <libavutil/imgutils.h>
#include <libavutil/pixdesc.h>

#include "common/compat.h"
#include "find/decoder.h"

#include "pixels.h"

int pixels_open(Pixels *p, const AVCodecParameters *par)
{
    int ret;

    p->context = avcodec_alloc_context3(avcodec_find_decoder(AV_CODEC_ID_HEVC));
    p->frame   = av_frame_alloc();
    if (!p->context || !p->frame)
        return AVERROR(ENOMEM);
    ret = avcodec_parameters_to_context(p->context, par);
    if (ret < 0)
        return ret;
    p->context->flags           |= AV_CODEC_FLAG_OUTPUT_CORRUPT;
    p->context->export_side_data = AV_CODEC_EXPORT_DATA_FILM_GRAIN;
    p->context->thread_count     = 0;
    p->context->thread_type      = FF_THREAD_FRAME;
    judge_as_recorded(p->context);
    enable_ids(p->context);
    /* What FFmpeg cannot decode has no pixels to compare. */
    ret = avcodec_open2(p->context, NULL, NULL);
    return ret == AVERROR(ENOMEM) ? ret : 0;
}

static uint32_t checksum_of(const AVFrame *frame)
{
    const AVPixFmtDescriptor *format = av_pix_fmt_desc_get(frame->format);
    AVAdler checksum                 = 1;

    for (int plane = 0; plane < FFMIN(format->nb_components, 3); plane++) {
        int width  = av_image_get_linesize(frame->format, frame->width, plane);
        int height = AV_CEIL_RSHIFT(frame->height, plane ? format->log2_chroma_h : 0);

        for (ptrdiff_t y = 0; y < height; y++)
            checksum = av_adler32_update(checksum, frame->data[plane] + y * frame->linesize[plane],
                                         width);
    }
    return checksum;
}

/* Take the checksum of each frame that is ready. The error of a damaged packet is no reason to
 * stop. */
static int receive_frames(const Pixels *p, TakeChecksum *take, void *opaque)
{
    for (int errors = 0; errors < 1000;) {
        int ret = avcodec_receive_frame(p->context, p->frame);

        if (ret == AVERROR(EAGAIN) || ret == AVERROR_EOF)
            break;
        if (ret == AVERROR(ENOMEM))
            return ret;
        if (ret >= 0 && !(p->skips_damaged && p->frame->decode_error_flags))
            take(opaque, id_of_frame(p->frame), checksum_of(p->frame));
        errors += ret < 0;
        av_frame_unref(p->frame);
    }
    return 0;
}

int pixels_decode(Pixels *p, const AVPacket *pkt, int64_t id, TakeChecksum *take, void *opaque)
{
    AVPacket *copy = NULL;
    int ret;

    if (!avcodec_is_open(p->context) || (pkt && !pkt->size))
        return 0;
    if (pkt) {
        copy = av_packet_clone(pkt);
        if (!copy)
            return AVERROR(ENOMEM);
        copy->flags &= ~AV_PKT_FLAG_DISCARD;
        attach_id(p->context, copy, id);
    }
    ret = avcodec_send_packet(p->context, copy);
    av_packet_free(&copy);
    return ret == AVERROR(ENOMEM) ? ret : receive_frames(p, take, opaque);
}

void pixels_close(Pixels *p)
{
    avcodec_free_context(&p->context);
    av_frame_free(&p->frame);
}
