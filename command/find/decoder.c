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

#include <string.h>

#include <libavutil/mem.h>
#include <libavutil/opt.h>

#include "decoder.h"
#include "hash.h"

/* Fill a new frame, so that what the decoder leaves out is the same in every run. */
static void paint_background(const Decoder *d, AVFrame *frame)
{
    if (frames_are_alike(d->background, frame) && av_frame_copy(frame, d->background) >= 0)
        return;
    for (int i = 0; i < AV_NUM_DATA_POINTERS && frame->buf[i]; i++)
        memset(frame->buf[i]->data, 0, frame->buf[i]->size);
}

/* Allocate a frame, and keep the first as the current picture: it is complete long before its
 * output. */
static int get_buffer(AVCodecContext *context, AVFrame *frame, int flags)
{
    Decoder *d = context->opaque;
    int ret    = avcodec_default_get_buffer2(context, frame, flags);

    if (ret < 0 || d->current->buf[0])
        return ret;
    if (d->is_damaged)
        paint_background(d, frame);
    d->width  = context->coded_width;
    d->height = context->coded_height;
    return av_frame_ref(d->current, frame);
}

int decoder_open(Decoder *d, enum DecoderMode mode)
{
    AVCodecContext *context = avcodec_alloc_context3(avcodec_find_decoder(AV_CODEC_ID_HEVC));
    int in_sequence         = mode == IN_SEQUENCE || mode == FOR_CUTS;

    d->mode    = mode;
    d->context = context;
    d->frame   = av_frame_alloc();
    d->current = in_sequence ? av_frame_alloc() : NULL;
    if (!context || !d->frame || (in_sequence && !d->current))
        return AVERROR(ENOMEM);

    context->flags           |= AV_CODEC_FLAG_OUTPUT_CORRUPT;
    context->err_recognition  = mode == FOR_CUTS ? 0 : AV_EF_EXPLODE;
    context->export_side_data = AV_CODEC_EXPORT_DATA_FILM_GRAIN;
    /* Slice threads go by the entry points, which a single thread does not read. With them,
     * the verdict would depend on the machine. */
    context->thread_count     = 1;
    judge_as_recorded(context);
    if (in_sequence) {
        context->opaque      = d;
        context->get_buffer2 = get_buffer;
    } else {
        context->skip_loop_filter = AVDISCARD_ALL;
    }
    /* Every view, in the series that decode more than one. */
    if (mode != FOR_CUTS)
        av_opt_set(context, "view_ids", "-1", AV_OPT_SEARCH_CHILDREN);
    return avcodec_open2(context, NULL, NULL);
}

static int decode(const Decoder *d, const AVPacket *pkt)
{
    int sent = avcodec_send_packet(d->context, pkt);
    int ret;

    while ((ret = avcodec_receive_frame(d->context, d->frame)) >= 0)
        av_frame_unref(d->frame);
    if (sent < 0)
        return sent;
    return ret == AVERROR(EAGAIN) ? 0 : ret;
}

int decoder_take_sets(Decoder *d, const AVPacket *sets)
{
    AVPacket *one = av_packet_alloc();
    int ret       = one ? 0 : AVERROR(ENOMEM);

    /* Each goes alone, as FFmpeg gives up on a packet at a set that it does not support. */
    d->context->err_recognition = 0;
    for (NalReader units = nals_of_packet(sets->data, sets->size, 0);
         ret >= 0 && next_nal(&units);) {
        ret = append_nal(one, &units, 0);
        if (ret >= 0 && decode(d, one) == AVERROR(ENOMEM))
            ret = AVERROR(ENOMEM);
        av_packet_unref(one);
    }
    d->context->err_recognition = AV_EF_EXPLODE;
    av_packet_free(&one);
    return ret;
}

int decoder_send(Decoder *d, const AVPacket *units, int exports_cuts)
{
    av_opt_set_int(d->context, "export_cuts", exports_cuts, AV_OPT_SEARCH_CHILDREN);
    av_frame_unref(d->current);
    return units->size && decode(d, units) == AVERROR(ENOMEM) ? AVERROR(ENOMEM) : 0;
}

int decoder_get_cuts(const Decoder *d, Cuts *cuts)
{
    char *text = NULL;
    int ret    = av_opt_get(d->context, "cuts", AV_OPT_SEARCH_CHILDREN, (uint8_t **)&text);

    if (ret >= 0)
        ret = cuts_parse(cuts, text);
    av_free(text);
    return ret;
}

/* Leave out the SEI messages, whose faults are no damage. */
static int gather_slices(const Decoder *d, NalReader units, AVPacket *slices, PictureHash *hash)
{
    const uint8_t *own = find_own_slices(units);

    while (next_nal(&units)) {
        int ret;

        hash_read(hash, &units);
        if (units.type >= NAL_VPS && units.type != NAL_END)
            continue;
        if (units.layer && d->mode == BASE_ALONE)
            continue;
        if (units.type < NAL_VPS && units.data < own)
            continue;
        ret = append_nal(slices, &units, 0);
        if (ret < 0)
            return ret;
        /* Alone, a RASL picture would be skipped. */
        if (d->mode != IN_SEQUENCE)
            make_trailing(slices->data + slices->size - units.size);
    }
    return 0;
}

static int decode_slices(Decoder *d, const AVPacket *slices)
{
    int ret;

    atomic_store(&d->messages.complained, 0);
    if (d->mode == IN_SEQUENCE)
        av_frame_unref(d->current);
    else
        avcodec_flush_buffers(d->context);
    ret = decode(d, slices);

    if (ret == AVERROR(ENOMEM))
        return ret;
    if (ret == AVERROR_PATCHWELCOME || ret == AVERROR(ENOSYS))
        return UNSUPPORTED;
    return ret < 0 ? DAMAGED : INTACT;
}

/* Compare a decoded picture with its hash. Returns the verdict, which a wrong hash may change. */
static int check_hash(Decoder *d, const PictureHash *hash, int type, int verdict)
{
    enum HashTrust needed = is_rasl(type) ? TRUST_ALL : TRUST_TRAILING;

    if (type >= NAL_FIRST_IRAP)
        d->trust = d->trust == TRUST_NONE ? TRUST_TRAILING : TRUST_ALL;
    /* A picture that lacks a reference cannot match, though its own data is whole. */
    if (atomic_load(&d->messages.complained))
        d->trust = TRUST_NONE;
    if (verdict == INTACT && hash->size && d->trust >= needed) {
        if (!d->current->buf[0] || hash_matches(hash, d->current, d->width, d->height))
            d->hashes_work = 1;
        else if (d->hashes_work)
            verdict = WRONG_HASH;
    }
    /* A stand-in has no hash, and what predicts from it differs from its own. */
    if (verdict != INTACT || !hash->size)
        d->trust = TRUST_NONE;
    return verdict;
}

int decoder_examine(Decoder *d, const AVPacket *pkt, int length_size)
{
    AVPacket *slices = av_packet_alloc();
    PictureHash hash = { 0 };
    int ret;

    if (!slices)
        return AVERROR(ENOMEM);
    ret = gather_slices(d, nals_of_packet(pkt->data, pkt->size, length_size), slices, &hash);
    if (ret >= 0 && slices->size)
        ret = decode_slices(d, slices);
    if (ret >= 0 && slices->size && d->mode == IN_SEQUENCE) {
        int type = first_slice_type(nals_of_packet(slices->data, slices->size, 0));

        ret = check_hash(d, &hash, type, ret);
    }
    av_packet_free(&slices);
    return ret;
}

void decoder_close(Decoder *d)
{
    avcodec_free_context(&d->context);
    av_frame_free(&d->frame);
    av_frame_free(&d->current);
    d->nb_sets = 0;
}
