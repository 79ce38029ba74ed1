/*
 * A copy of an HEVC PPS that also allows reference list modification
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

#include "extra_pps.h"

#define MAX_ID_GROWTH 2 // ue(63) has 13 bits

static HEVCParamStore *store_of(const HEVCExtraPPS *x)
{
    return &x->reader->parser.params;
}

/* ISO/IEC 14496-15 keeps parameter sets out of the samples of these entries. */
static int tag_forbids_inband(const AVCodecParameters *par)
{
    return par->codec_tag == MKTAG('h', 'v', 'c', '1') ||
           par->codec_tag == MKTAG('d', 'v', 'h', '1');
}

/* Write a PPS to x->rbsp under the given id, for use in the access unit of nal. */
static int copy_pps(HEVCExtraPPS *x, int source_id, int id, int as_extra, const HEVCNal *nal)
{
    const HEVCStoredPPS *source = &store_of(x)->pps[source_id];
    const HEVCPPS *pps          = ff_hevc_get_pps(&store_of(x)->sets, source_id);
    int end                     = hevc_rbsp_bits(source->rbsp, source->size);
    int flag_pos                = as_extra ? pps->lists_modification_flag_pos : end;
    HEVCBits old_id             = { 0 }, w;

    if (as_extra && flag_pos >= end) // the parser accepts a PPS that is cut short
        return AVERROR(ENOSPC);
    av_fast_malloc(&x->rbsp.data, &x->rbsp.size, source->size + MAX_ID_GROWTH);
    if (!x->rbsp.data)
        return AVERROR(ENOMEM);
    hevc_put_ue(&old_id, source_id);

    hevc_bits_open(&w, x->rbsp.data, source->size + MAX_ID_GROWTH);
    hevc_put_u(&w, 7, HEVC_NAL_PPS);
    hevc_put_u(&w, 6, nal->layer_id);
    hevc_put_u(&w, 3, nal->temporal_id + 1);
    hevc_put_ue(&w, id);
    hevc_put_range(&w, source->rbsp, 8 * HEVC_NAL_HEADER_SIZE + old_id.count, flag_pos);
    hevc_put_u(&w, as_extra, 1);
    hevc_put_range(&w, source->rbsp, flag_pos + 1, end);
    return hevc_bits_close(&w);
}

static int send_pps(HEVCExtraPPS *x, int source_id, int id, int as_extra, const HEVCNal *before)
{
    int size = copy_pps(x, source_id, id, as_extra, before);

    return size < 0 ? size : ff_hevc_splice_insert(&x->reader->editor->splicer, before,
                                                   x->rbsp.data, size);
}

static int find_in_extradata(HEVCExtraPPS *x, int source_id, const HEVCNal *nal)
{
    for (int id = 0; id < HEVC_MAX_PPS_COUNT; id++) {
        const HEVCStoredPPS *stored = &store_of(x)->pps[id];
        int size;

        if (!(x->in_extradata >> id & 1))
            continue;
        size = copy_pps(x, source_id, id, 1, nal);
        if (size < 0)
            return size;
        if (size == stored->size &&
            !memcmp(stored->rbsp + HEVC_NAL_HEADER_SIZE, x->rbsp.data + HEVC_NAL_HEADER_SIZE,
                    size - HEVC_NAL_HEADER_SIZE))
            return id;
    }
    return AVERROR(ENOSPC);
}

/* Find a PPS id that the stream has not used. Search from the top, as encoders count up from 0. */
static int find_free_id(const HEVCExtraPPS *x)
{
    for (int id = HEVC_MAX_PPS_COUNT - 1; id >= 0; id--)
        if (!store_of(x)->pps[id].rbsp)
            return id;
    return AVERROR(ENOSPC);
}

/* Choose a PPS id to overwrite. No earlier picture names it, so seeking back is safe; later ones
 * get their PPS back from ff_hevc_extra_pps_restore(). That must not fail, as it could with 1-byte
 * lengths and a PPS from the extradata. */
static int borrow_id(HEVCExtraPPS *x)
{
    HEVCSliceParser *parser = &x->reader->parser;

    for (int id = HEVC_MAX_PPS_COUNT - 1; id >= 0 && x->reader->editor->length_size != 1; id--) {
        if (parser->activated_pps >> id & 1 || x->in_extradata >> id & 1)
            continue;
        x->borrowed           |= 1ULL << id;
        parser->long_term_only = 0;
        return id;
    }
    return AVERROR(ENOSPC);
}

static int add_to_extradata(HEVCExtraPPS *x, const HEVCNal *nal, int source_id)
{
    int ret = find_in_extradata(x, source_id, nal);

    if (ret != AVERROR(ENOSPC))
        return FFMIN(ret, 0);

    ret = find_free_id(x);
    if (ret >= 0)
        ret = send_pps(x, source_id, ret, 1, nal);
    if (ret < 0)
        return ret == AVERROR(ENOMEM) ? ret : 0;
    x->adding = 0;
    x->added  = 1;
    return 0;
}

int ff_hevc_extra_pps_note(HEVCExtraPPS *x, const HEVCNal *nal, int id)
{
    const HEVCEditor *editor = x->reader->editor;
    int at_init              = editor->place.packet < 0;
    const HEVCPPS *pps;

    x->sets_in_band |= !editor->in_extradata;
    /* New extradata replaces the old, with its extra PPSs. */
    if (editor->in_extradata && !at_init)
        x->in_extradata = 0;
    if (nal->type != HEVC_NAL_PPS || id < 0)
        return 0;

    pps = ff_hevc_get_pps(&store_of(x)->sets, id);
    x->in_extradata &= ~(1ULL << id);
    if (pps->lists_modification_present_flag)
        x->in_extradata |= (uint64_t)at_init << id;
    else if (x->adding && pps->sps->long_term_ref_pics_present)
        return add_to_extradata(x, nal, id);
    return 0;
}

av_cold int ff_hevc_extra_pps_init(HEVCExtraPPS *x, int widens)
{
    HEVCEditor *editor = x->reader->editor;
    int ret = 0;

    /* The MP4 muxer strips parameter sets from Annex B packets under such a tag. */
    x->out_of_band = x->place == HEVC_EXTRA_PPS_EXTRADATA ||
                     (x->place == HEVC_EXTRA_PPS_AUTO && !editor->length_size &&
                      tag_forbids_inband(editor->bsf->par_in));

    /* One extra PPS a pass, so that the next pass reads it and its id is taken. */
    x->added = x->out_of_band && (x->place == HEVC_EXTRA_PPS_EXTRADATA || !widens);
    for (int pass = 0; x->added && ret >= 0 && pass < HEVC_MAX_PPS_COUNT; pass++) {
        x->adding = 1;
        x->added  = 0;
        ret       = ff_hevc_editor_start(editor);
    }
    x->adding = 0;
    return ret;
}

static void announce_inband(HEVCExtraPPS *x)
{
    const HEVCEditor *editor = x->reader->editor;

    /* Only here is it certain that the extra PPS in the extradata reaches the file. */
    if (x->announced || (x->out_of_band && tag_forbids_inband(editor->bsf->par_in)))
        return;
    ff_hevc_editor_log(editor, AV_LOG_WARNING, &x->announced,
                       "the repair needs an extra PPS in band. An MP4 file with the hvc1 tag, "
                       "written now or by a later remux, may lose or ignore it and then shows "
                       "wrong pictures: use -tag:v hev1 there%s.%s",
                       editor->length_size && !x->out_of_band ? ", or extra_pps=extradata" : "",
                       x->advice);
}

int ff_hevc_extra_pps_provide(HEVCExtraPPS *x, const HEVCSlice *slice)
{
    int id, ret;

    if (x->place == HEVC_EXTRA_PPS_NEVER)
        return AVERROR(ENOSPC);

    if (x->out_of_band) {
        id = find_in_extradata(x, slice->pps_id, &slice->nal);
        /* Raw output has no extradata, and an in-band SPS may cancel the extra PPS. */
        if (id < 0 || (slice->nal.length_size && !x->sets_in_band))
            return id;
    } else if ((id = find_free_id(x)) < 0 && (id = borrow_id(x)) < 0) {
        return id;
    }

    ret = send_pps(x, slice->pps_id, id, 1, &slice->nal);
    if (ret < 0)
        return ret;
    announce_inband(x);
    return id;
}

int ff_hevc_extra_pps_restore(HEVCExtraPPS *x, const HEVCSlice *slice)
{
    if (!slice->pps || !(x->borrowed >> slice->pps_id & 1))
        return 0;
    return send_pps(x, slice->pps_id, slice->pps_id, 0, &slice->nal);
}

av_cold void ff_hevc_extra_pps_free(HEVCExtraPPS *x)
{
    av_freep(&x->rbsp.data);
}
