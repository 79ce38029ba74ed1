/*
 * Bitstream filter that mends HEVC references after joins, cuts and losses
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

#include <stddef.h>
#include <string.h>

#include "libavutil/mem.h"

#include "hevc_mend/carry.h"
#include "hevc_mend/mender.h"
#include "hevc_mend/partial_picture.h"
#include "hevc_mend/sorter.h"

typedef struct HEVCMendContext {
    HEVCFilter f;
    HEVCMender mender;
    HEVCMendCarry carry;
    HEVCSorter sorter;
    AVPacket *unsorted; ///< the data of the current packet as it came, if that has changed
    int draining; ///< the mender's queue is complete
} HEVCMendContext;

static void swap_data(AVPacket *a, AVPacket *b)
{
    FFSWAP(AVBufferRef *, a->buf, b->buf);
    FFSWAP(uint8_t *, a->data, b->data);
    FFSWAP(int, a->size, b->size);
}

static int sort_slices(AVBSFContext *bsf, AVPacket *pkt)
{
    HEVCMendContext *s             = bsf->priv_data;
    const HEVCMendOptions *options = &s->mender.stream.options;
    int allowed                    = HEVC_DISORDER_MOVED | HEVC_DISORDER_COPY;
    int ret;

    /* A slice of another picture may be the only copy of it. */
    if (options->conceals || options->drop == HEVC_FAULT_DAMAGE)
        allowed |= HEVC_DISORDER_FOREIGN;
    /* What can be kept of a damaged packet is told by offsets into it. */
    if (options->trusts_flags && pkt->flags & AV_PKT_FLAG_CORRUPT)
        return 0;

    ret = ff_hevc_sort_packet(&s->sorter, s->unsorted, pkt, s->f.editor.length_size, allowed);
    if (ret <= 0)
        return ret;
    ff_hevc_mend_report_disorder(&s->mender.report, ret, s->unsorted->size > 0);
    if (s->unsorted->size)
        swap_data(pkt, s->unsorted);
    return 0;
}

static int on_unit(AVBSFContext *bsf, const HEVCNal *nal)
{
    HEVCMendContext *s = bsf->priv_data;
    int ret            = ff_hevc_sorter_follow(&s->sorter, nal);

    return ret < 0 ? ret : ff_hevc_mend_unit(&s->mender, nal);
}

static int on_parameter_set(AVBSFContext *bsf, const HEVCNal *nal, int id)
{
    HEVCMendContext *s = bsf->priv_data;

    ff_hevc_mend_parameter_set(&s->mender, nal, id);
    return 0;
}

static int on_picture(AVBSFContext *bsf, const HEVCPicture *pic)
{
    HEVCMendContext *s = bsf->priv_data;

    return ff_hevc_mend_picture(&s->mender, pic);
}

static void pop_packet(HEVCMendContext *s, AVPacket *pkt)
{
    HEVCMender *m = &s->mender;

    av_packet_move_ref(pkt, m->queue[0]);
    av_packet_free(&m->queue[0]);
    memmove(m->queue, m->queue + 1, --m->nb_queued * sizeof(*m->queue));
    s->draining = m->nb_queued > 0;
}

/* Queue the packet behind its stand-ins, and put the first of those in its place. */
static int put_stand_ins_first(HEVCMendContext *s, AVPacket *pkt)
{
    HEVCMender *m   = &s->mender;
    int length_size = s->f.editor.length_size;
    AVPacket *last;
    int ret;

    for (int i = 0; i < m->nb_queued; i++) {
        m->queue[i]->stream_index = pkt->stream_index;
        m->queue[i]->time_base    = pkt->time_base;
        m->queue[i]->duration     = pkt->duration;
        m->queue[i]->flags        = pkt->flags & AV_PKT_FLAG_DISCARD;
    }
    /* They use its parameter sets. */
    ret = ff_hevc_mend_take(&s->carry, pkt, length_size,
                            m->orphans.brings_parameter_sets ? HEVC_TAKE_HEAD
                                                             : HEVC_TAKE_SIDE_DATA);
    if (ret >= 0)
        ret = ff_hevc_mend_give(&s->carry, m->queue[0], length_size);
    if (ret < 0)
        return ret;
    last = av_packet_alloc();
    if (!last)
        return AVERROR(ENOMEM);
    av_packet_move_ref(last, pkt);
    m->queue[m->nb_queued++] = last;
    pop_packet(s, pkt);
    return 0;
}

static int complete_from_hints(const HEVCMendContext *s, AVPacket *pkt)
{
    const HEVCMender *m = &s->mender;

    pkt->flags &= ~AV_PKT_FLAG_CORRUPT;
    if (!m->partial_picture->size)
        return 0;
    if (m->loses_key_flag)
        pkt->flags &= ~AV_PKT_FLAG_KEY;
    return ff_hevc_insert_partial_picture(pkt, m->partial_picture, s->f.editor.length_size);
}

static int on_packet(AVBSFContext *bsf, AVPacket *pkt)
{
    HEVCMendContext *s = bsf->priv_data;
    HEVCMender *m      = &s->mender;
    int emptied        = ff_hevc_mend_end_packet(m);
    int ret;

    if (s->f.editor.payload == HEVC_PAYLOAD_ENCRYPTED) {
        ff_hevc_mend_note_encrypted(m);
        return 0;
    }
    if (s->f.dry_run) {
        if (s->unsorted->size)
            swap_data(pkt, s->unsorted);
        return 0;
    }

    ff_hevc_remove_conceal_hints(pkt);
    ret = m->uses_hints ? complete_from_hints(s, pkt) : 0;
    if (ret < 0)
        return ret;
    pkt->pts = ff_hevc_timeline_delayed(&m->stream.concealer.timeline, pkt->pts);
    pkt->dts = ff_hevc_timeline_delayed(&m->stream.concealer.timeline, pkt->dts);
    if (emptied) {
        ret = ff_hevc_mend_take(&s->carry, pkt, s->f.editor.length_size, HEVC_TAKE_ALL);
        return ret < 0 ? ret : AVERROR(EAGAIN);
    }
    if (m->nb_queued)
        return put_stand_ins_first(s, pkt);
    if (hevc_mend_holds_any(&s->carry) && pkt->size)
        return ff_hevc_mend_give(&s->carry, pkt, s->f.editor.length_size);
    return 0;
}

static int hevc_mend_filter(AVBSFContext *bsf, AVPacket *pkt)
{
    HEVCMendContext *s = bsf->priv_data;

    if (s->draining) {
        pop_packet(s, pkt);
        return 0;
    }
    /* What is left belongs to a packet that was lost to an error. */
    ff_hevc_mend_start_packet(&s->mender);
    if (s->unsorted->size)
        av_packet_unref(s->unsorted);
    return ff_hevc_filter_packet(bsf, pkt);
}

static void on_flush(AVBSFContext *bsf)
{
    HEVCMendContext *s = bsf->priv_data;

    ff_hevc_mend_restart(&s->mender);
    s->carry.end_type = s->draining = 0;
}

static const HEVCFilterOps ops = {
    .prepare       = sort_slices,
    .unit          = on_unit,
    .parameter_set = on_parameter_set,
    .picture       = on_picture,
    .packet        = on_packet,
    .flush         = on_flush,
    .fault         = "references stay broken or unchecked",
};

static av_cold int hevc_mend_init(AVBSFContext *bsf)
{
    HEVCMendContext *s = bsf->priv_data;
    int ret;

    ff_hevc_mend_init(&s->mender, &s->f);
    s->carry.held             = av_packet_alloc();
    s->mender.partial_picture = av_packet_alloc();
    s->unsorted               = av_packet_alloc();
    if (!s->carry.held || !s->mender.partial_picture || !s->unsorted)
        return AVERROR(ENOMEM);

    ret = ff_hevc_params_init(&s->sorter.params);
    if (ret >= 0)
        ret = ff_hevc_filter_init(bsf, &ops);
    return ret < 0 ? ret : ff_hevc_filter_start(bsf);
}

static av_cold void hevc_mend_close(AVBSFContext *bsf)
{
    HEVCMendContext *s = bsf->priv_data;

    if (s->f.started) {
        ff_hevc_mend_report_end(&s->mender.report);
        ff_hevc_mend_report_summary(&s->mender.report, s->mender.stream.options.drop);
    }
    ff_hevc_mend_clear_queue(&s->mender);
    ff_hevc_extras_free(&s->mender.extras);
    av_freep(&s->mender.hints.velocities.blocks);
    av_packet_free(&s->carry.held);
    av_packet_free(&s->mender.partial_picture);
    av_packet_free(&s->unsorted);
    ff_hevc_sorter_free(&s->sorter);
    ff_hevc_filter_close(bsf);
}

#define OFFSET(name) offsetof(HEVCMendContext, mender.stream.options.name)

static const AVOption hevc_mend_options[] = {
    { "drop", "Which pictures to drop", OFFSET(drop), AV_OPT_TYPE_INT, { .i64 = HEVC_FAULT_JOIN },
        HEVC_FAULT_JOIN, HEVC_FAULT_DAMAGE, HEVC_FILTER_FLAGS, .unit = "drop" },
    HEVC_CHOICE("joins",   "repeats, and undecodable RASL pictures",   HEVC_FAULT_JOIN,   "drop"),
    HEVC_CHOICE("start",   "also what cannot be decoded at the start", HEVC_FAULT_START,  "drop"),
    HEVC_CHOICE("damaged", "also what predicts from a lost picture",   HEVC_FAULT_DAMAGE, "drop"),

    { "conceal", "Put a copy of the nearest picture in the place of a lost one", OFFSET(conceals),
        AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, HEVC_FILTER_FLAGS },

    { "corrupt", "What a packet that is flagged as corrupt means", OFFSET(trusts_flags),
        AV_OPT_TYPE_INT, { .i64 = 0 }, 0, 1, HEVC_FILTER_FLAGS, .unit = "corrupt" },
    HEVC_CHOICE("suspect", "it is only reported",      0, "corrupt"),
    HEVC_CHOICE("damaged", "its pictures are damaged", 1, "corrupt"),

    HEVC_AUDIT_OPTIONS,
    { NULL }
};

static const AVClass hevc_mend_class = {
    .class_name = "hevc_mend",
    .item_name  = av_default_item_name,
    .option     = hevc_mend_options,
    .version    = LIBAVUTIL_VERSION_INT,
};

const FFBitStreamFilter ff_hevc_mend_bsf = {
    .p.name         = "hevc_mend",
    .p.codec_ids    = (const enum AVCodecID[]) { AV_CODEC_ID_HEVC, AV_CODEC_ID_NONE },
    .p.priv_class   = &hevc_mend_class,
    .priv_data_size = sizeof(HEVCMendContext),
    .init           = hevc_mend_init,
    .filter         = hevc_mend_filter,
    .flush          = ff_hevc_filter_flush,
    .close          = hevc_mend_close,
};
