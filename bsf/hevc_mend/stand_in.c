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

#include "carry.h"
#include "skip_data.h"
#include "stand_in.h"

/* D.2.7, user_data_unregistered(). Files hold these bytes, so they must never change. */
static const char mark[] = "\x05\x29"
                           "\x7b\x1f\xc6\x52\x9e\x34\x4d\x8a\xb3\x65\x2c\xe7\x91\x48\xd0\x5f"
                           "stand-in, not a recording" "\x80";
#define MARK_SIZE ((int)sizeof(mark) - 1)

#define MAX_CTB_BYTES    32  // with its entry point
#define MAX_HEADER_BYTES 512

int ff_hevc_marks_stand_in(const HEVCNal *nal)
{
    return nal->size == HEVC_NAL_HEADER_SIZE + MARK_SIZE &&
           !memcmp(nal->data + HEVC_NAL_HEADER_SIZE, mark, MARK_SIZE);
}

static void put_nal_header(HEVCBits *w, int type, int temporal_id)
{
    hevc_put_u(w, 16, type << 9 | (temporal_id + 1));
}

/* 7.3.6.1 up to the entry points. A 1 is also the code of a zero ue(v) or se(v). */
static void put_header(HEVCBits *w, const HEVCStandIn *s, const HEVCSlice *model)
{
    const HEVCSPS *sps         = model->sps;
    const HEVCPPS *pps         = model->pps;
    HEVCLongTermTable lt_table = hevc_long_term_table(sps);
    int chroma                 = !!sps->chroma_format_idc;
    HEVCShortTermTable st_table;

    put_nal_header(w, s->nal_type, s->temporal_id);
    hevc_put_u(w, 1, 1); // first_slice_segment_in_pic_flag
    hevc_put_ue(w, model->pps_id);
    hevc_put_u(w, pps->num_extra_slice_header_bits, 0);
    hevc_put_ue(w, HEVC_SLICE_P);
    hevc_put_u(w, pps->output_flag_present_flag, 1);
    hevc_put_u(w, sps->log2_max_poc_lsb, s->new_poc);

    ff_hevc_import_short_term_table(&st_table, sps);
    ff_hevc_put_short_term(w, &s->st, &st_table, 0);
    ff_hevc_put_long_term(w, &s->lt, &lt_table);

    hevc_put_u(w, sps->temporal_mvp_enabled + sps->sao_enabled * (1 + chroma), 0);
    hevc_put_u(w, 2, 3); // num_ref_idx_active_override_flag, and one reference
    hevc_put_u(w, pps->cabac_init_present_flag, 0);
    if (pps->weighted_pred_flag) {
        hevc_put_u(w, 1 + chroma, 3); // the denominators
        hevc_put_u(w, 1 + chroma, 0); // no weights
    }
    hevc_put_ue(w, 4); // one merge candidate
    hevc_put_u(w, sps->motion_vector_resolution_control_idc == 2, 0);

    hevc_put_se(w, HEVC_SKIP_QP - 26 - pps->pic_init_qp_minus26);
    hevc_put_u(w, 2 * pps->pic_slice_level_chroma_qp_offsets_present_flag +
                  3 * pps->pps_slice_act_qp_offsets_present_flag, 31);
    hevc_put_u(w, pps->chroma_qp_offset_list_enabled_flag, 0);
    hevc_put_u(w, pps->deblocking_filter_override_enabled_flag, 0);
    hevc_put_u(w, pps->seq_loop_filter_across_slices_enabled_flag && !pps->disable_dbf, 1);
}

/* The offsets count escaped bytes. A substream ends in a nonzero byte, so each is escaped alone. */
static void put_entry_points(HEVCBits *w, const uint8_t *data, const int *ends, int nb,
                             uint8_t *scratch)
{
    int bits = 0;

    for (int i = 0; i < nb - 1; i++)
        bits = FFMAX(bits, av_log2(2 * (ends[i] - (i ? ends[i - 1] : 0))) + 1);
    hevc_put_ue(w, nb - 1);
    if (nb > 1)
        hevc_put_ue(w, bits - 1);
    for (int i = 0; i < nb - 1; i++) {
        int start = i ? ends[i - 1] : 0;

        hevc_put_u(w, bits, ff_hevc_escape(scratch, data + start, ends[i] - start) - 1);
    }
}

/* data and rbsp have capacity bytes each, and unit twice as many. */
static int write_slice(uint8_t *unit, const HEVCStandIn *s, const HEVCSlice *model,
                       uint8_t *data, uint8_t *rbsp, int capacity, int *ends)
{
    const HEVCPPS *pps = model->pps;
    HEVCBits w;
    int nb, size;

    hevc_bits_open(&w, data, capacity);
    nb = ff_hevc_put_skip_data(&w, ends, model->sps, pps);
    if (hevc_bits_close(&w) < 0)
        return AVERROR(ERANGE);

    hevc_bits_open(&w, rbsp, capacity);
    put_header(&w, s, model);
    if (pps->tiles_enabled_flag || pps->entropy_coding_sync_enabled_flag)
        put_entry_points(&w, data, ends, nb, unit);
    hevc_put_u(&w, pps->slice_header_extension_present_flag, 1);
    size = hevc_bits_close(&w);
    if (size < 0 || size + ends[nb - 1] > capacity)
        return AVERROR(ERANGE);

    memcpy(rbsp + size, data, ends[nb - 1]);
    return ff_hevc_escape(unit, rbsp, size + ends[nb - 1]);
}

static int append_slice(AVPacket *pkt, const HEVCStandIn *s, const HEVCStandInStyle *style)
{
    int nb_ctbs     = style->model->sps->ctb_size;
    int capacity    = MAX_HEADER_BYTES + MAX_CTB_BYTES * nb_ctbs;
    uint8_t *buffer = av_malloc_array(4, capacity);
    int *ends       = av_malloc_array(nb_ctbs, sizeof(*ends));
    int ret         = AVERROR(ENOMEM);

    if (buffer && ends)
        ret = write_slice(buffer, s, style->model, buffer + 2 * capacity, buffer + 3 * capacity,
                          capacity, ends);
    if (ret >= 0)
        ret = ff_hevc_append_unit(pkt, buffer, ret, style->length_size);
    av_free(buffer);
    av_free(ends);
    return ret;
}

/* The payload ends in its trailing bits. */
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

/* A stand-in looks like the picture before it, so that one's metadata fits. */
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
