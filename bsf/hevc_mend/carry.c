/*
 * What a dropped packet hands on to the next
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

#include <string.h>

#include "libavutil/error.h"

#include "libavcodec/bsf/hevc_common/nal_framing.h"

#include "carry.h"
#include "invent/append.h"

/* Whether side data of this type is about one picture, and so would be wrong on any other. */
static int describes_picture(enum AVPacketSideDataType type)
{
    return type == AV_PKT_DATA_MATROSKA_BLOCKADDITIONAL || type == AV_PKT_DATA_S12M_TIMECODE ||
           type == AV_PKT_DATA_DYNAMIC_HDR10_PLUS;
}

static int copy_side_data(AVPacket *dst, const AVPacket *src, int replace)
{
    for (int i = 0; i < src->side_data_elems; i++) {
        const AVPacketSideData *side = &src->side_data[i];
        uint8_t *copy;

        if (describes_picture(side->type))
            continue;
        if (!replace && av_packet_get_side_data(dst, side->type, NULL))
            continue;
        copy = av_packet_new_side_data(dst, side->type, side->size);
        if (!copy)
            return AVERROR(ENOMEM);
        memcpy(copy, side->data, side->size);
    }
    return 0;
}

/* Forget the carried NAL units if a packet has new extradata, which old sets would undo. */
static void yield_to_extradata(HEVCMendCarry *carry, const AVPacket *pkt)
{
    if (av_packet_get_side_data(pkt, AV_PKT_DATA_NEW_EXTRADATA, NULL))
        av_shrink_packet(carry->held, 0);
}

int ff_hevc_mend_take(HEVCMendCarry *carry, const AVPacket *pkt, int length_size,
                      enum HEVCTake what)
{
    int ret = copy_side_data(carry->held, pkt, 1);
    HEVCNalReader reader;
    HEVCNal nal;

    yield_to_extradata(carry, pkt);
    ff_hevc_read_packet(&reader, pkt->data, pkt->size, length_size);
    while (ret >= 0 && what != HEVC_TAKE_SIDE_DATA && ff_hevc_next_nal(&reader, &nal)) {
        if (what == HEVC_TAKE_HEAD && hevc_is_slice(nal.type))
            break;
        if (hevc_is_parameter_set(nal.type))
            ret = ff_hevc_append_unit(carry->held, nal.data, nal.size, length_size);
        else if (hevc_is_end_of_sequence(nal.type) && !nal.layer_id)
            carry->end_type = nal.type;
    }
    return ret;
}

/* 7.4.2.4.4: a delimiter stays first in its access unit */
static int delimiter_size(const AVPacket *pkt, int length_size)
{
    HEVCNalReader reader;
    HEVCNal nal;

    ff_hevc_read_packet(&reader, pkt->data, pkt->size, length_size);
    if (!ff_hevc_next_nal(&reader, &nal) || nal.type != HEVC_NAL_AUD)
        return 0;
    /* Nothing can go between two units under one length field. */
    if (nal.field && nal.next)
        return 0;
    return nal.data + nal.size - pkt->data;
}

static int prepend_units(const HEVCMendCarry *carry, AVPacket *pkt, int length_size)
{
    const uint8_t end[HEVC_NAL_HEADER_SIZE] = { carry->end_type << 1, 1 };
    int split        = delimiter_size(pkt, length_size);
    AVPacket *joined = av_packet_alloc();
    int ret          = joined ? 0 : AVERROR(ENOMEM);

    if (ret >= 0 && carry->end_type)
        ret = ff_hevc_append_unit(joined, end, sizeof(end), length_size);
    if (ret >= 0)
        ret = ff_hevc_append_bytes(joined, pkt->data, split);
    if (ret >= 0)
        ret = ff_hevc_append_bytes(joined, carry->held->data, carry->held->size);
    if (ret >= 0)
        ret = ff_hevc_append_bytes(joined, pkt->data + split, pkt->size - split);
    if (ret >= 0)
        ff_hevc_take_data(pkt, joined);
    av_packet_free(&joined);
    return ret;
}

int ff_hevc_mend_give(HEVCMendCarry *carry, AVPacket *pkt, int length_size)
{
    int ret;

    yield_to_extradata(carry, pkt);
    ret = copy_side_data(pkt, carry->held, 0);
    if (ret >= 0 && (carry->end_type || carry->held->size))
        ret = prepend_units(carry, pkt, length_size);
    if (ret < 0)
        return ret;

    av_packet_unref(carry->held);
    carry->end_type = 0;
    return 0;
}
