/*
 * HEVC slice segment header, parsed for rewriting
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

#define UNCHECKED_BITSTREAM_READER 0

#include <stddef.h>
#include <string.h>

#include "libavutil/mem.h"

#include "libavcodec/golomb.h"

#include "slice_header.h"

/* Holds nearly every header. A longer one is read again with more. */
#define FIRST_WINDOW 48

/* More than all sections together can grow, in any syntax that we write. */
#define MAX_GROWTH 4096

static void skip_ue(GetBitContext *gb, int count)
{
    while (count--)
        get_ue_golomb_long(gb);
}

/* Note the bit at which a section starts. One that is never reached stays empty at bit 0. */
static void start_section(HEVCSlice *slice, int section, const GetBitContext *gb)
{
    slice->section[section].start = slice->section[section].end = get_bits_count(gb);
}

static void end_section(HEVCSlice *slice, int section, const GetBitContext *gb)
{
    slice->section[section].end = get_bits_count(gb);
}

/* Scripts match on these names. */
const char *ff_hevc_status_name(const HEVCSlice *slice)
{
    return slice->status == HEVC_SLICE_NO_PPS  ? "no_parameter_sets" :
           slice->status == HEVC_SLICE_DAMAGED ? "damaged_header"    : "stray_slice";
}

int ff_hevc_list_entry(const HEVCSlice *slice, int list, int i)
{
    const HEVCRefLists *lists = &slice->lists;

    if (lists->modified[list])
        return lists->entry[list][i] % lists->nb_pictures;
    /* 8-9: the current picture takes the last place of a list too short for it */
    if (slice->pps->pps_curr_pic_ref_enabled_flag && !list &&
        lists->nb_pictures > lists->nb_active[0] && i == lists->nb_active[0] - 1)
        return lists->nb_pictures - 1;
    return i % lists->nb_pictures;
}

int ff_hevc_long_term_offset(const HEVCSlice *slice, int list)
{
    /* With two layers the base picture is always in RefPicSetInterLayer0. */
    return av_popcount(slice->st.used) + (list ? 0 : slice->inter_layer);
}

/* 7.3.6.3 */
static void skip_weights(const HEVCSlice *slice, GetBitContext *gb)
{
    int chroma = !!slice->sps->chroma_format_idc;

    skip_ue(gb, 1 + chroma);
    for (int l = 0; l < 2; l++) {
        int nb_flags = slice->lists.nb_active[l], nb_luma, nb_chroma;

        /* The current picture has no weights. */
        if (slice->pps->pps_curr_pic_ref_enabled_flag)
            for (int i = 0; i < slice->lists.nb_active[l]; i++)
                nb_flags -= ff_hevc_list_entry(slice, l, i) == slice->lists.nb_pictures - 1;

        nb_luma   = av_popcount(get_bitsz(gb, nb_flags));
        nb_chroma = av_popcount(get_bitsz(gb, chroma * nb_flags));
        skip_ue(gb, 2 * nb_luma + 4 * nb_chroma);
    }
}

static int read_list_sizes(HEVCSlice *slice, GetBitContext *gb)
{
    const HEVCPPS *pps  = slice->pps;
    HEVCRefLists *lists = &slice->lists;
    int nb_lists        = slice->slice_type == HEVC_SLICE_B ? 2 : 1;
    int override        = get_bits1(gb);

    for (int l = 0; l < nb_lists; l++) {
        unsigned minus1 = override ? get_ue_golomb_long(gb) :
                          l ? pps->num_ref_idx_l1_default_active - 1U
                            : pps->num_ref_idx_l0_default_active - 1U;

        if (minus1 >= HEVC_MAX_REFS - 1)
            return AVERROR_INVALIDDATA;
        lists->nb_active[l] = minus1 + 1;
    }

    /* 7-55 */
    lists->nb_pictures = av_popcount(slice->st.used) + ff_hevc_count_used(&slice->lt) +
                         slice->inter_layer + pps->pps_curr_pic_ref_enabled_flag;
    return lists->nb_pictures ? 0 : AVERROR_INVALIDDATA;
}

static int read_inter_fields(HEVCSliceParser *p, HEVCSlice *slice, GetBitContext *gb)
{
    const HEVCPPS *pps = slice->pps;
    int bi  = slice->slice_type == HEVC_SLICE_B;
    int ret = read_list_sizes(slice, gb);

    if (ret < 0)
        return ret;

    start_section(slice, HEVC_SECTION_LISTS, gb);
    if (hevc_has_lists_section(slice, pps->lists_modification_present_flag)) {
        ret = p->read_lists ? p->read_lists(p->opaque, slice, gb)
                            : ff_hevc_read_lists(gb, &slice->lists);
        if (ret < 0)
            return ret;
    }
    end_section(slice, HEVC_SECTION_LISTS, gb);

    skip_bits(gb, bi + pps->cabac_init_present_flag); // mvd_l1_zero_flag, cabac_init_flag
    if (slice->temporal_mvp) {
        unsigned nb_active, idx;

        start_section(slice, HEVC_SECTION_COLLOCATED, gb);
        slice->collocated_list = bi && !get_bits1(gb);
        nb_active              = slice->lists.nb_active[slice->collocated_list];
        idx                    = nb_active > 1 ? get_ue_golomb_long(gb) : 0;
        if (idx >= nb_active)
            return AVERROR_INVALIDDATA;
        slice->collocated_idx = idx;
        end_section(slice, HEVC_SECTION_COLLOCATED, gb);
    }
    if (bi ? pps->weighted_bipred_flag : pps->weighted_pred_flag)
        skip_weights(slice, gb);
    if (get_ue_golomb_long(gb) > 4) // five_minus_max_num_merge_cand
        return AVERROR_INVALIDDATA;
    skip_bits(gb, slice->sps->motion_vector_resolution_control_idc == 2);
    return 0;
}

static void read_qp_and_filters(HEVCSlice *slice, GetBitContext *gb, int sao)
{
    const HEVCPPS *pps       = slice->pps;
    HEVCLoopFilters *filters = &slice->filters;

    skip_ue(gb, 1 + 2 * pps->pic_slice_level_chroma_qp_offsets_present_flag +
                    3 * pps->pps_slice_act_qp_offsets_present_flag);
    skip_bits(gb, pps->chroma_qp_offset_list_enabled_flag);

    filters->overrides = pps->deblocking_filter_override_enabled_flag && get_bits1(gb);
    filters->deblocks  = filters->overrides ? !get_bits1(gb) : !pps->disable_dbf;
    if (filters->overrides && filters->deblocks) {
        filters->beta_offset_div2 = av_clip(get_se_golomb_long(gb), -6, 6);
        filters->tc_offset_div2   = av_clip(get_se_golomb_long(gb), -6, 6);
    }
    filters->across = pps->seq_loop_filter_across_slices_enabled_flag;
    if (filters->across && (sao || filters->deblocks))
        filters->across = get_bits1(gb);
}

static int read_rps(HEVCSliceParser *p, HEVCSlice *slice, GetBitContext *gb)
{
    HEVCLongTermTable table = hevc_long_term_table(slice->sps);
    int ret = 0;

    start_section(slice, HEVC_SECTION_SHORT_TERM, gb);
    slice->reached_rps = get_bits_left(gb) >= 0;

    if (p->read_rps)
        ret = p->read_rps(p->opaque, slice, gb);
    else if (!hevc_is_idr(slice->nal.type))
        ret = ff_hevc_read_short_term(gb, &slice->st, slice->sps, p->params.avctx);
    end_section(slice, HEVC_SECTION_SHORT_TERM, gb);
    start_section(slice, HEVC_SECTION_LONG_TERM, gb);
    if (ret < 0 || p->read_rps || hevc_is_idr(slice->nal.type))
        return ret;

    ret = ff_hevc_read_long_term(gb, &slice->lt, &table);
    end_section(slice, HEVC_SECTION_LONG_TERM, gb);
    return ret;
}

/* 7.3.6.1 and F.7.3.6.1, the part under !dependent_slice_segment_flag */
static int read_independent_fields(HEVCSliceParser *p, HEVCSlice *slice, GetBitContext *gb)
{
    const HEVCPPS *pps = slice->pps;
    const HEVCSPS *sps = slice->sps;
    const HEVCVPS *vps = sps->vps;
    int idr = hevc_is_idr(slice->nal.type);
    int sao, ret;
    unsigned slice_type;

    skip_bits(gb, pps->num_extra_slice_header_bits);
    start_section(slice, HEVC_SECTION_TYPE, gb);
    slice_type = get_ue_golomb_long(gb);
    end_section(slice, HEVC_SECTION_TYPE, gb);
    if (slice_type > HEVC_SLICE_I)
        return AVERROR_INVALIDDATA;
    slice->slice_type = slice_type;
    slice->output     = !pps->output_flag_present_flag || get_bits1(gb);
    skip_bits(gb, 2 * sps->separate_colour_plane);
    start_section(slice, HEVC_SECTION_POC_LSB, gb);
    if (!idr || (slice->layer && !(vps->poc_lsb_not_present >> slice->layer & 1)))
        slice->poc_lsb = get_bits(gb, sps->log2_max_poc_lsb);
    end_section(slice, HEVC_SECTION_POC_LSB, gb);

    ret = read_rps(p, slice, gb);
    if (ret)
        return ret;
    slice->temporal_mvp = !idr && sps->temporal_mvp_enabled && get_bits1(gb);

    if (slice->layer && vps->num_direct_ref_layers[slice->layer])
        slice->inter_layer = vps->default_ref_layers_active || get_bits1(gb);
    sao = sps->sao_enabled && get_bits(gb, 1 + !!sps->chroma_format_idc);

    if (slice_type != HEVC_SLICE_I) {
        ret = read_inter_fields(p, slice, gb);
        if (ret < 0)
            return ret;
    }
    read_qp_and_filters(slice, gb, sao);
    return 0;
}

/* Skip bits, or else to the end, which tells the caller that a larger window may help. */
static int skip_payload(GetBitContext *gb, int64_t bits)
{
    int fits = bits <= get_bits_left(gb);

    skip_bits_long(gb, fits ? bits : FFMAX(get_bits_left(gb), 0));
    return fits ? 0 : AVERROR_INVALIDDATA;
}

static int read_trailing_fields(HEVCSlice *slice, GetBitContext *gb)
{
    const HEVCPPS *pps = slice->pps;

    start_section(slice, HEVC_SECTION_ENTRY_POINTS, gb);
    if (pps->tiles_enabled_flag || pps->entropy_coding_sync_enabled_flag) {
        int64_t nb_offsets = get_ue_golomb_long(gb);
        int64_t width      = nb_offsets ? get_ue_golomb_long(gb) + 1LL : 0;

        if (nb_offsets > UINT16_MAX || width > 32 || skip_payload(gb, nb_offsets * width) < 0)
            return AVERROR_INVALIDDATA;
    }
    end_section(slice, HEVC_SECTION_ENTRY_POINTS, gb);
    if (pps->slice_header_extension_present_flag) {
        int64_t length = get_ue_golomb_long(gb);

        slice->extended  = !!length;
        slice->poc_reset = length && pps->poc_reset_info_present_flag && show_bits(gb, 2);
        return skip_payload(gb, 8 * length);
    }
    return 0;
}

static int find_parameter_sets(HEVCSliceParser *p, HEVCSlice *slice, unsigned pps_id)
{
    int layer_id = slice->nal.layer_id;
    int ret      = ff_hevc_params_get_pps(&p->params, pps_id, &slice->pps);

    if (ret == AVERROR(ENOMEM))
        return ret;
    if (ret < 0)
        return layer_id ? HEVC_SLICE_OTHER_LAYER : HEVC_SLICE_NO_PPS;

    p->activated_pps |= 1ULL << pps_id;

    slice->pps_id = pps_id;
    slice->sps    = slice->pps->sps;
    slice->layer  = !!layer_id;
    if (layer_id && (slice->sps->vps->nb_layers < 2 ||
                     slice->sps->vps->layer_id_in_nuh[1] != layer_id))
        return HEVC_SLICE_OTHER_LAYER;
    if (p->long_term_only && !slice->sps->long_term_ref_pics_present)
        return HEVC_SLICE_SKIPPED;
    return HEVC_SLICE_PARSED;
}

static int read_header(HEVCSliceParser *p, HEVCSlice *slice, GetBitContext *gb)
{
    int ret;

    /* The arrays are too large to clear for every slice. */
    memset(&slice->pps, 0, offsetof(HEVCSlice, st.delta) - offsetof(HEVCSlice, pps));
    memset(&slice->lists, 0, sizeof(*slice) - offsetof(HEVCSlice, lists));
    slice->lt.nb = slice->lt.nb_sps = 0;

    skip_bits(gb, 8 * HEVC_NAL_HEADER_SIZE);
    slice->first = get_bits1(gb);
    skip_bits(gb, hevc_is_irap(slice->nal.type));

    start_section(slice, HEVC_SECTION_PPS_ID, gb);
    ret = find_parameter_sets(p, slice, get_ue_golomb_long(gb));
    if (ret != HEVC_SLICE_PARSED)
        return ret;
    end_section(slice, HEVC_SECTION_PPS_ID, gb);

    start_section(slice, HEVC_SECTION_ADDRESS, gb);
    if (!slice->first) {
        slice->dependent = slice->pps->dependent_slice_segments_enabled_flag && get_bits1(gb);
        slice->address   = get_bitsz(gb, hevc_index_bits(slice->sps->ctb_size));
        if (slice->address >= slice->sps->ctb_size)
            return HEVC_SLICE_DAMAGED;
    }
    end_section(slice, HEVC_SECTION_ADDRESS, gb);

    ret = slice->dependent ? 0 : read_independent_fields(p, slice, gb);
    if (!ret)
        ret = read_trailing_fields(slice, gb);
    slice->end = get_bits_count(gb);
    if (ret < 0 || !get_bits1(gb) || get_bits_left(gb) < 0)
        return HEVC_SLICE_DAMAGED;
    return HEVC_SLICE_PARSED;
}

int ff_hevc_parse_slice(HEVCSliceParser *p, HEVCSlice *slice, const HEVCNal *nal)
{
    int limit = FFMIN(nal->size, HEVC_MAX_RBSP_SIZE);

    slice->nal = *nal;
    for (int window = FFMIN(FIRST_WINDOW, limit); ; window = FFMIN(4 * window, limit)) {
        const uint8_t *rbsp;
        GetBitContext gb;
        int ret = ff_hevc_unescape(&p->scratch, nal, window, &rbsp);

        if (ret < 0)
            return ret;
        init_get_bits8(&gb, rbsp, ret);
        ret = read_header(p, slice, &gb);
        if (ret < 0)
            return ret;

        slice->status = ret;
        if (ret == HEVC_SLICE_PARSED) {
            int size = (slice->end >> 3) + 1;

            slice->raw_size = rbsp == nal->data ? size : ff_hevc_raw_size(nal, size);
        }
        /* A code that starts this close to the edge may have been cut by it. */
        if (ret != HEVC_SLICE_DAMAGED || window == limit || get_bits_left(&gb) > 64)
            return 0;
    }
}

av_cold void ff_hevc_slice_parser_free(HEVCSliceParser *p)
{
    ff_hevc_params_free(&p->params);
    av_freep(&p->scratch.data);
    av_freep(&p->output.data);
}

int ff_hevc_rewrite_start(HEVCSliceParser *p, HEVCRewrite *rw, const HEVCSlice *slice)
{
    /* Of a damaged header, only the part ahead of the sets can be copied. */
    int raw_size = slice->raw_size ? slice->raw_size : FFMIN(slice->nal.size, FIRST_WINDOW);
    int size     = ff_hevc_unescape(&p->scratch, &slice->nal, raw_size, &rw->source);

    if (size < 0)
        return size;
    size += MAX_GROWTH;
    av_fast_malloc(&p->output.data, &p->output.size, size + AV_INPUT_BUFFER_PADDING_SIZE);
    if (!p->output.data)
        return AVERROR(ENOMEM);

    hevc_bits_open(&rw->bits, p->output.data, size);
    rw->slice  = slice;
    rw->result = p->output.data;
    rw->pos    = 0;
    return 0;
}

void ff_hevc_rewrite_section(HEVCRewrite *rw, enum HEVCSection section)
{
    hevc_put_range(&rw->bits, rw->source, rw->pos, rw->slice->section[section].start);
    rw->pos = rw->slice->section[section].end;
}

int ff_hevc_rewrite_finish(HEVCRewrite *rw)
{
    hevc_put_range(&rw->bits, rw->source, rw->pos, rw->slice->end);
    return hevc_bits_close(&rw->bits);
}
