/*
 * Writing a picture that stands in for a lost one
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

#include "libavutil/mem.h"

#include "libavcodec/bsf/hevc_common/sei.h"
#include "libavcodec/bsf/hevc_common/short_term.h"
#include "libavcodec/hevc/cuts.h"

#include "append.h"
#include "fill_slice.h"
#include "stand_in.h"

/* D.2.7, user_data_unregistered(). Files hold these bytes, so they must never change. */
#define UUID "\x7b\x1f\xc6\x52\x9e\x34\x4d\x8a\xb3\x65\x2c\xe7\x91\x48\xd0\x5f"
static const char mark[]       = "\x05\x29" UUID "stand-in, not a recording" "\x80";
static const char share_mark[] = "\x05\x2d" UUID "partly invented, 00% recorded" "\x80";
#define MARK_SIZE       ((int)sizeof(mark) - 1)
#define SHARE_MARK_SIZE ((int)sizeof(share_mark) - 1)
#define SHARE_DIGITS    (SHARE_MARK_SIZE - 13)

#define MAX_HEADER_BYTES 512

int ff_hevc_marks_stand_in(const HEVCNal *nal)
{
    return nal->size == HEVC_NAL_HEADER_SIZE + MARK_SIZE &&
           !memcmp(nal->data + HEVC_NAL_HEADER_SIZE, mark, MARK_SIZE);
}

static void make_share_mark(uint8_t *message, int share)
{
    memcpy(message, share_mark, SHARE_MARK_SIZE);
    message[SHARE_DIGITS]     += share / 10;
    message[SHARE_DIGITS + 1] += share % 10;
}

int ff_hevc_marked_share(const HEVCNal *nal)
{
    const uint8_t *found = nal->data + HEVC_NAL_HEADER_SIZE;
    uint8_t message[SHARE_MARK_SIZE];
    int share;

    if (nal->size != HEVC_NAL_HEADER_SIZE + SHARE_MARK_SIZE)
        return 0;
    share = av_clip(10 * (found[SHARE_DIGITS] - '0') + found[SHARE_DIGITS + 1] - '0', 0, 99);
    make_share_mark(message, share);
    return memcmp(found, message, SHARE_MARK_SIZE) ? 0 : share;
}

void ff_hevc_put_stand_in_refs(HEVCBits *w, const HEVCStandIn *s, const HEVCSPS *sps)
{
    HEVCLongTermTable lt_table = hevc_long_term_table(sps);
    HEVCShortTermTable st_table;

    hevc_put_u(w, sps->log2_max_poc_lsb, s->new_poc);
    ff_hevc_import_short_term_table(&st_table, sps);
    ff_hevc_put_short_term(w, &s->st, &st_table, 0);
    ff_hevc_put_long_term(w, &s->lt, &lt_table);
    hevc_put_u(w, sps->temporal_mvp_enabled, s->temporal_mvp);
}

static void put_nal_header(HEVCBits *w, int type, int temporal_id)
{
    hevc_put_u(w, 16, type << 9 | (temporal_id + 1));
}

/* 7.3.6.1 up to slice_temporal_mvp_enabled_flag */
static void put_header(HEVCBits *w, const HEVCStandIn *s, const HEVCSlice *model)
{
    const HEVCPPS *pps = model->pps;

    put_nal_header(w, s->nal_type, s->temporal_id);
    hevc_put_u(w, 1, 1); // first_slice_segment_in_pic_flag
    hevc_put_ue(w, model->pps_id);
    hevc_put_u(w, pps->num_extra_slice_header_bits, 0);
    hevc_put_ue(w, HEVC_SLICE_P);
    hevc_put_u(w, pps->output_flag_present_flag, 1);
    ff_hevc_put_stand_in_refs(w, s, model->sps);
}

static int moves(const HEVCStandIn *s, const HEVCVelocities *v)
{
    for (int i = 0; i < v->count && FFABS(s->distance) <= HEVC_MAX_MOTION_DISTANCE; i++)
        if (v->blocks[i][0] || v->blocks[i][1])
            return 1;
    return 0;
}

static int append_slice(AVPacket *pkt, const HEVCStandIn *s, const HEVCStandInStyle *style)
{
    uint8_t start[MAX_HEADER_BYTES + AV_INPUT_BUFFER_PADDING_SIZE] = { 0 };
    HEVCFill fill = {
        .sps     = style->model->sps,
        .pps     = style->model->pps,
        .method  = HEVC_FILL_SKIP,
        .end     = style->model->sps->ctb_size,
        .nb_refs = 1,
        .filters = { .deblocks = !style->model->pps->disable_dbf, .across = 1 },
    };
    HEVCBits w;
    int nb_bits;

    if (moves(s, style->velocities)) {
        fill.method     = HEVC_FILL_COPY;
        fill.velocities = style->velocities;
        fill.distance   = s->distance;
    }
    hevc_bits_open(&w, start, MAX_HEADER_BYTES);
    put_header(&w, s, style->model);
    nb_bits = w.count;
    if (hevc_bits_close(&w) < 0)
        return AVERROR(ERANGE);
    return ff_hevc_append_fill(pkt, &fill, start, nb_bits, style->length_size);
}

/* Escape a payload, which ends in its trailing bits, and append it to a packet as a NAL unit. */
static int append_rbsp(AVPacket *pkt, int type, int temporal_id, const uint8_t *payload, int size,
                       int length_size)
{
    uint8_t *unit = av_malloc(HEVC_NAL_HEADER_SIZE + size + size / 2);
    int ret;

    if (!unit)
        return AVERROR(ENOMEM);
    unit[0] = type << 1;
    unit[1] = temporal_id + 1;
    size    = ff_hevc_escape(unit + HEVC_NAL_HEADER_SIZE, payload, size);
    ret     = ff_hevc_append_unit(pkt, unit, HEVC_NAL_HEADER_SIZE + size, length_size);
    av_free(unit);
    return ret;
}

static int append_delimiter(AVPacket *pkt, const HEVCStandIn *s, const HEVCStandInStyle *style)
{
    static const uint8_t p_picture = 0x30; // pic_type 1

    if (!style->extras->has_delimiter)
        return 0;
    return append_rbsp(pkt, HEVC_NAL_AUD, s->temporal_id, &p_picture, 1, style->length_size);
}

/* 7.4.7.1: no picture may use a PPS of a higher sub-layer, so it is sent again in ours. */
static int append_pps(AVPacket *pkt, const HEVCStandIn *s, const HEVCStandInStyle *style)
{
    const HEVCStoredPPS *pps = style->pps;
    int temporal_id          = (pps->rbsp[1] & 7) - 1;

    if (temporal_id <= s->temporal_id)
        return 0;
    return append_rbsp(pkt, HEVC_NAL_PPS, s->temporal_id, pps->rbsp + HEVC_NAL_HEADER_SIZE,
                       pps->size - HEVC_NAL_HEADER_SIZE, style->length_size);
}

static int append_timing(AVPacket *pkt, const HEVCStandIn *s, const HEVCStandInStyle *style)
{
    int size = style->timing.size;
    uint8_t message[HEVC_MAX_TIMING_SIZE + 3] = { SEI_TYPE_PIC_TIMING, size };

    if (!size)
        return 0;
    memcpy(message + 2, style->timing.payload, size);
    message[size + 2] = 0x80;
    return append_rbsp(pkt, HEVC_NAL_SEI_PREFIX, s->temporal_id, message, size + 3,
                       style->length_size);
}

static int append_mark(AVPacket *pkt, const HEVCStandIn *s, const HEVCStandInStyle *style)
{
    return append_rbsp(pkt, HEVC_NAL_SEI_PREFIX, s->temporal_id, (const uint8_t *)mark, MARK_SIZE,
                       style->length_size);
}

int ff_hevc_append_share_mark(AVPacket *pkt, int share, int temporal_id, int length_size)
{
    uint8_t message[SHARE_MARK_SIZE];

    make_share_mark(message, share);
    return append_rbsp(pkt, HEVC_NAL_SEI_PREFIX, temporal_id, message, SHARE_MARK_SIZE,
                       length_size);
}

/* Append the last picture's Dolby Vision RPU, which fits as the stand-in looks like that
 * picture. */
static int append_rpu(AVPacket *pkt, const HEVCStandIn *s, const HEVCStandInStyle *style)
{
    const HEVCExtras *extras = style->extras;

    if (!extras->rpu_size)
        return 0;
    return ff_hevc_append_unit(pkt, extras->rpu.data, extras->rpu_size, style->length_size);
}

int ff_hevc_write_stand_in(AVPacket *pkt, const HEVCStandIn *s, const HEVCStandInStyle *style)
{
    /* In the order of 7.4.2.4.4. */
    static int (*const parts[])(AVPacket *, const HEVCStandIn *, const HEVCStandInStyle *) = {
        append_delimiter, append_pps, append_timing, append_mark, append_slice, append_rpu,
    };
    int ret = 0;

    for (int i = 0; ret >= 0 && i < FF_ARRAY_ELEMS(parts); i++)
        ret = parts[i](pkt, s, style);
    return ret;
}
