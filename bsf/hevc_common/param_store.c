/*
 * Parameter sets for the HEVC header filters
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

#include <string.h>

#include "libavutil/mem.h"

#include "libavcodec/golomb.h"

#include "bits.h"
#include "param_store.h"

av_cold int ff_hevc_params_init(HEVCParamStore *p)
{
    p->avctx = avcodec_alloc_context3(NULL);
    if (!p->avctx)
        return AVERROR(ENOMEM);
    /* The parsers would complain about every repeat; the filters say it once. */
    p->avctx->log_level_offset = AV_LOG_DEBUG - AV_LOG_ERROR;
    return 0;
}

av_cold void ff_hevc_params_free(HEVCParamStore *p)
{
    ff_hevc_ps_uninit(&p->sets);
    avcodec_free_context(&p->avctx);
    av_freep(&p->scratch.data);
    for (int i = 0; i < HEVC_MAX_PPS_COUNT; i++)
        av_freep(&p->pps[i].rbsp);
}

static void open_rbsp(GetBitContext *gb, const uint8_t *rbsp, int size)
{
    init_get_bits(gb, rbsp, hevc_rbsp_bits(rbsp, size));
    skip_bits(gb, 8 * HEVC_NAL_HEADER_SIZE);
}

static int rejection(int err)
{
    return err == AVERROR(ENOMEM) ? err : AVERROR_INVALIDDATA;
}

static int find_sps(const HEVCParamStore *p, int size)
{
    for (int id = 0; id < HEVC_MAX_SPS_COUNT; id++) {
        const HEVCSPS *sps = ff_hevc_get_sps(&p->sets, id);

        if (sps && sps->data_size == size && !memcmp(sps->data, p->rbsp, size))
            return id;
    }
    return AVERROR_INVALIDDATA;
}

static int parse_sps(HEVCParamStore *p, GetBitContext *gb, int layer_id)
{
    int size = (hevc_rbsp_bits(p->rbsp, p->rbsp_size) + 7) >> 3;
    int id   = find_sps(p, size);
    int ret;

    if (id >= 0)
        return id;

    ret = ff_hevc_decode_nal_sps(gb, p->avctx, &p->sets, layer_id, 0);
    id  = ret < 0 ? rejection(ret) : find_sps(p, size);
    if (id < 0)
        return id;

    p->changed        = 1;
    p->sps_serial[id] = ++p->last_serial;
    for (int i = 0; i < HEVC_MAX_PPS_COUNT; i++)
        p->pps[i].parsed = 0;
    return id;
}

static int parse_pps(HEVCParamStore *p, GetBitContext *gb)
{
    GetBitContext peek = *gb;
    unsigned id = get_ue_golomb_long(&peek);
    const HEVCPPS *pps;
    HEVCStoredPPS *stored;
    uint8_t *copy;
    int ret;

    if (id >= HEVC_MAX_PPS_COUNT)
        return AVERROR_INVALIDDATA;
    stored = &p->pps[id];
    if (stored->size == p->rbsp_size && !memcmp(stored->rbsp, p->rbsp, stored->size) &&
        ff_hevc_get_pps(&p->sets, id))
        return id;

    copy = av_mallocz(p->rbsp_size + AV_INPUT_BUFFER_PADDING_SIZE);
    if (!copy)
        return AVERROR(ENOMEM);
    memcpy(copy, p->rbsp, p->rbsp_size);

    /* The parser keeps the old PPS when it rejects one, at times returning 0. */
    ret = ff_hevc_decode_nal_pps(gb, p->avctx, &p->sets);
    pps = ff_hevc_get_pps(&p->sets, id);
    if (!pps || pps->data_size > p->rbsp_size || memcmp(pps->data, copy, pps->data_size))
        ret = rejection(ret);
    if (ret < 0 && pps) {
        av_free(copy);
        return rejection(ret);
    }

    av_free(stored->rbsp);
    *stored    = (HEVCStoredPPS) { copy, p->rbsp_size, 1 };
    p->changed = 1;
    return ret < 0 ? ret : (int)id;
}

static int parse_vps(HEVCParamStore *p, GetBitContext *gb)
{
    int id          = show_bits(gb, 4);
    const void *old = p->sets.vps_list[id]; // the parser keeps one that is the same
    int ret         = ff_hevc_decode_nal_vps(gb, p->avctx, &p->sets);

    p->changed = old != p->sets.vps_list[id];
    return ret < 0 ? rejection(ret) : id;
}

int ff_hevc_params_unescape(HEVCParamStore *p, const HEVCNal *nal)
{
    int size = ff_hevc_unescape(&p->scratch, nal, ff_hevc_trimmed_size(nal), &p->rbsp);

    p->changed = 0;
    if (size < 0)
        return size;
    while (size > HEVC_NAL_HEADER_SIZE && !p->rbsp[size - 1])
        size--;
    p->rbsp_size = size;
    return size > HEVC_NAL_HEADER_SIZE ? 0 : AVERROR_INVALIDDATA;
}

int ff_hevc_params_are_exact(const HEVCParamStore *p, const HEVCNal *nal)
{
    return ff_hevc_escapes_to(p->rbsp, p->rbsp_size, nal, ff_hevc_trimmed_size(nal));
}

int ff_hevc_params_parse(HEVCParamStore *p, const HEVCNal *nal)
{
    GetBitContext gb;

    open_rbsp(&gb, p->rbsp, p->rbsp_size);
    if (nal->type == HEVC_NAL_SPS)
        return parse_sps(p, &gb, nal->layer_id);
    if (nal->type == HEVC_NAL_PPS)
        return parse_pps(p, &gb);
    return parse_vps(p, &gb);
}

int ff_hevc_params_declare_layer(const HEVCParamStore *p, int layer_id)
{
    for (int id = 0; id < HEVC_MAX_SPS_COUNT; id++) {
        const HEVCSPS *sps = ff_hevc_get_sps(&p->sets, id);

        if (sps && sps->vps->vps_max_layers > 1 && layer_id <= sps->vps->vps_max_layer_id)
            return 1;
    }
    return 0;
}

int ff_hevc_params_get_pps(HEVCParamStore *p, unsigned id, const HEVCPPS **pps)
{
    HEVCStoredPPS *stored;

    if (id >= HEVC_MAX_PPS_COUNT)
        return AVERROR_INVALIDDATA;
    stored = &p->pps[id];

    /* 7.4.2.4.2 lets a PPS precede or outlive its SPS; the parser does not. */
    if (!ff_hevc_get_pps(&p->sets, id) && stored->rbsp && !stored->parsed) {
        GetBitContext gb;

        open_rbsp(&gb, stored->rbsp, stored->size);
        if (ff_hevc_decode_nal_pps(&gb, p->avctx, &p->sets) == AVERROR(ENOMEM))
            return AVERROR(ENOMEM);
        stored->parsed = 1;
    }
    *pps = ff_hevc_get_pps(&p->sets, id);
    return *pps ? 0 : AVERROR_INVALIDDATA;
}
