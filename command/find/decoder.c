/*
 * Asking the decoder whether one packet is damaged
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

#include <libavutil/opt.h>

#include "decoder.h"

#define FIRST_UNSUPPORTED_PROFILE 9 // screen content

/* The first buffer is the picture's own, and is complete long before it is output. */
static int get_buffer(AVCodecContext *context, AVFrame *frame, int flags)
{
    Decoder *d = context->opaque;
    int ret    = avcodec_default_get_buffer2(context, frame, flags);

    if (ret < 0 || d->current->buf[0])
        return ret;
    d->width  = context->coded_width;
    d->height = context->coded_height;
    return av_frame_ref(d->current, frame);
}

void decoder_note_error(const AVCodecContext *context)
{
    if (context->get_buffer2 == get_buffer)
        atomic_store(&((Decoder *)context->opaque)->complained, 1);
}

int decoder_open(Decoder *d, int in_sequence)
{
    AVCodecContext *context = d->context = avcodec_alloc_context3(avcodec_find_decoder(AV_CODEC_ID_HEVC));

    d->frame   = av_frame_alloc();
    d->current = in_sequence ? av_frame_alloc() : NULL;
    if (!context || !d->frame || (in_sequence && !d->current))
        return AVERROR(ENOMEM);

    context->flags           |= AV_CODEC_FLAG_OUTPUT_CORRUPT;
    context->err_recognition  = AV_EF_EXPLODE;
    context->export_side_data = AV_CODEC_EXPORT_DATA_FILM_GRAIN;
    if (in_sequence) {
        context->opaque       = d;
        context->get_buffer2  = get_buffer;
        context->thread_type  = FF_THREAD_SLICE;
        context->thread_count = 0;
    } else {
        context->skip_loop_filter = AVDISCARD_ALL;
    }
    /* Every view, in the series that decode more than one. */
    av_opt_set(context, "view_ids", "-1", AV_OPT_SEARCH_CHILDREN);
    return avcodec_open2(context, NULL, NULL);
}

static int decode(const Decoder *d, const AVPacket *pkt)
{
    int sent = avcodec_send_packet(d->context, pkt);
    int ret;

    while ((ret = avcodec_receive_frame(d->context, d->frame)) >= 0)
        av_frame_unref(d->frame);
    return sent < 0 ? sent : ret == AVERROR(EAGAIN) ? 0 : ret;
}

void decoder_take_sets(Decoder *d, const AVPacket *sets)
{
    /* One that FFmpeg cannot use must not keep it from the rest. */
    d->context->err_recognition = 0;
    decode(d, sets);
    d->context->err_recognition = AV_EF_EXPLODE;
}

int decoder_judge(Decoder *d, const AVPacket *slices)
{
    int ret;

    atomic_store(&d->complained, 0);
    if (d->current)
        av_frame_unref(d->current);
    else
        avcodec_flush_buffers(d->context);
    ret = decode(d, slices);

    if (ret == AVERROR(ENOMEM))
        return ret;
    if (d->context->profile >= FIRST_UNSUPPORTED_PROFILE || ret == AVERROR_PATCHWELCOME || ret == AVERROR(ENOSYS))
        return UNSUPPORTED;
    return ret < 0 ? DAMAGED : SOUND;
}

int decoder_matches(const Decoder *d, const PictureHash *hash)
{
    return !d->current->buf[0] || hash_matches(hash, d->current, d->width, d->height);
}

void decoder_close(Decoder *d)
{
    avcodec_free_context(&d->context);
    av_frame_free(&d->frame);
    av_frame_free(&d->current);
    d->nb_sets = 0;
}
