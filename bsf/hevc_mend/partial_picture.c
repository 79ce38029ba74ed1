/*
 * Writing a picture from what was kept of it, and slices that fill its gaps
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
#include "libavcodec/hevc/cuts.h"

#include "invent/append.h"
#include "invent/fill_slice.h"
#include "partial_picture.h"

#define MAX_DISTANCE 32

typedef struct Patcher {
    AVPacket *slices;
    HEVCSliceParser *parser;
    const HEVCMendDecision *d;
    int length_size;
    HEVCFill fill;
} Patcher;

/* Write up to the PPS id. A key picture that becomes an ordinary one loses a flag there. */
static int start_header(const Patcher *p, HEVCRewrite *rw, const HEVCSlice *slice, int is_first)
{
    int type = ff_hevc_mend_new_type(&p->d->plan, slice->nal.type);
    int ret  = ff_hevc_rewrite_start(p->parser, rw, slice);

    if (ret < 0)
        return ret;
    if (p->d->ordinary)
        type = p->d->ordinary->nal_type;
    hevc_put_u(&rw->bits, 16, type << 9 | (slice->nal.temporal_id + 1));
    hevc_put_u(&rw->bits, 1, is_first);
    if (hevc_is_irap(type))
        hevc_put_u(&rw->bits, 1, ff_hevc_mend_discards_prior(rw->source, type));
    rw->pos = slice->section[HEVC_SECTION_PPS_ID].start;
    return 0;
}

/* Write what all slices of a picture share (7.4.7.1), up to slice_temporal_mvp_enabled_flag. */
static void put_picture_fields(const Patcher *p, HEVCRewrite *rw)
{
    const HEVCSlice *slice = rw->slice;
    int had_flag           = slice->sps->temporal_mvp_enabled && !hevc_is_idr(slice->nal.type);

    if (p->d->ordinary) {
        ff_hevc_rewrite_section(rw, HEVC_SECTION_POC_LSB);
        ff_hevc_put_stand_in_refs(&rw->bits, p->d->ordinary, slice->sps);
    } else {
        ff_hevc_mend_put_refs(rw, &p->d->plan);
        hevc_put_range(&rw->bits, rw->source, rw->pos,
                       slice->section[HEVC_SECTION_LONG_TERM].end + had_flag);
    }
    rw->pos = slice->section[HEVC_SECTION_LONG_TERM].end + had_flag;
}

/* Write the entry points of a slice that is cut short. Those ahead of the cut stay as they were. */
static void put_entry_points(HEVCRewrite *rw, const HEVCKeptSegment *kept)
{
    const HEVCSlice *slice = rw->slice;
    int end                = slice->section[HEVC_SECTION_ENTRY_POINTS].end;
    int count              = 0;
    int nb_offsets, width;
    GetBitContext gb;

    if (!hevc_section_bits(slice, HEVC_SECTION_ENTRY_POINTS))
        return;
    for (int addr = kept->start + 1; addr < kept->end; addr++)
        count += hevc_starts_substream(slice->pps, addr);
    init_get_bits(&gb, rw->source, end);
    skip_bits_long(&gb, slice->section[HEVC_SECTION_ENTRY_POINTS].start);
    nb_offsets = get_ue_golomb_long(&gb);
    count      = FFMIN(count, nb_offsets);

    ff_hevc_rewrite_section(rw, HEVC_SECTION_ENTRY_POINTS);
    hevc_put_ue(&rw->bits, count);
    if (!count)
        return;
    width = get_ue_golomb_long(&gb) + 1;
    hevc_put_ue(&rw->bits, width - 1);
    hevc_put_range(&rw->bits, rw->source, get_bits_count(&gb), get_bits_count(&gb) + count * width);
}

/* 9.3.4.3.5: raise the code to where end_of_slice_segment_flag is 1, and set the stop bit. */
static void end_data(uint8_t *data, int size, int nb_zeros, int addend)
{
    int carry = addend * (1 << nb_zeros);

    data[size - 1] &= 0xFF << nb_zeros;
    for (int i = size - 1; i >= 0 && carry; i--) {
        carry  += data[i];
        data[i] = carry;
        carry >>= 8;
    }
    data[size - 1] |= 1 << nb_zeros;
}

static int append_with_header(const Patcher *p, const HEVCKeptSegment *kept, const uint8_t *header,
                              int header_size)
{
    const HEVCSlice *slice = kept->slice;
    int skip               = (slice->end >> 3) + 1;
    const uint8_t *source;
    int size = ff_hevc_unescape(&p->parser->scratch, &slice->nal, kept->size, &source);
    uint8_t *rbsp;
    int present, ret;

    if (size < 0)
        return size;
    /* Without any cabac_zero_words, which end in an escape. */
    while (!kept->bits && size > skip + 1 && !source[size - 1])
        size--;
    present = FFMAX(size - skip, 0);
    if (kept->bits)
        size = (kept->bits + 7) / 8;
    size = FFMAX(size - skip, 1);

    rbsp = av_calloc(3, header_size + size);
    if (!rbsp)
        return AVERROR(ENOMEM);
    memcpy(rbsp, header, header_size);
    memcpy(rbsp + header_size, source + skip, FFMIN(size, present));
    if (kept->bits)
        end_data(rbsp + header_size, size, -kept->bits & 7, kept->addend);
    size += header_size;
    ret   = ff_hevc_append_unit(p->slices, rbsp + size, ff_hevc_escape(rbsp + size, rbsp, size),
                                p->length_size);
    av_free(rbsp);
    return ret;
}

static int append_kept(const Patcher *p, const HEVCKeptSegment *kept)
{
    const HEVCSlice *slice = kept->slice;
    HEVCRewrite rw;
    int ret;

    if (!kept->bits && !p->d->ordinary && !hevc_mend_plans_any(&p->d->plan))
        return ff_hevc_append_unit(p->slices, slice->nal.data, kept->size, p->length_size);

    ret = start_header(p, &rw, slice, slice->first);
    if (ret < 0)
        return ret;
    if (!slice->dependent)
        put_picture_fields(p, &rw);
    if (!slice->dependent && !p->d->ordinary)
        ff_hevc_mend_put_lists(&rw, &p->d->plan);
    if (kept->bits)
        put_entry_points(&rw, kept);
    ret = ff_hevc_rewrite_finish(&rw);
    return ret < 0 ? ret : append_with_header(p, kept, rw.result, ret);
}

static int append_fill(const Patcher *p)
{
    const HEVCFill *fill = &p->fill;
    HEVCRewrite rw;
    int ret = start_header(p, &rw, p->d->hints->model, !fill->start);
    int nb_bits;

    if (ret < 0)
        return ret;
    ff_hevc_rewrite_section(&rw, HEVC_SECTION_ADDRESS);
    if (fill->start) {
        hevc_put_u(&rw.bits, fill->pps->dependent_slice_segments_enabled_flag, 0);
        hevc_put_u(&rw.bits, hevc_index_bits(fill->sps->ctb_size),
                   fill->pps->ctb_addr_ts_to_rs[fill->start]);
    }
    ff_hevc_rewrite_section(&rw, HEVC_SECTION_TYPE);
    hevc_put_ue(&rw.bits, fill->method == HEVC_FILL_INTRA ? HEVC_SLICE_I : HEVC_SLICE_P);
    put_picture_fields(p, &rw);

    nb_bits = rw.bits.count;
    ret     = hevc_bits_close(&rw.bits);
    return ret < 0 ? ret : ff_hevc_append_fill(p->slices, fill, rw.result, nb_bits, p->length_size);
}

/* 6.3.1: a slice that starts inside a row or a tile ends there, and others take whole tiles. */
static int find_slice_end(const HEVCPPS *pps, int start, int limit)
{
    int (*is_boundary)(const HEVCPPS *, int) = hevc_starts_row(pps, start) ? hevc_starts_tile
                                                                           : hevc_starts_row;
    int end = limit;

    for (int addr = start + 1; addr <= limit; addr++) {
        if (!is_boundary(pps, addr))
            continue;
        end = addr;
        if (!hevc_starts_tile(pps, start))
            break;
    }
    return end;
}

static int fill_gap(Patcher *p, int start, int end)
{
    int ret = 0;

    for (p->fill.start = start; ret >= 0 && p->fill.start < end; p->fill.start = p->fill.end) {
        p->fill.end = find_slice_end(p->fill.pps, p->fill.start, end);
        ret         = append_fill(p);
    }
    return ret;
}

/* Get the distance in POCs back to the picture that the fill copies. */
static int find_distance(const HEVCMendDecision *d, int64_t poc, uint64_t used)
{
    int64_t distance = 0;

    if (d->ordinary)
        distance = d->ordinary->distance;
    else if (used)
        distance = av_sat_sub64(poc, d->view.poc[ff_ctzll(used)]);
    /* Over a longer time, nothing keeps its pace. */
    return distance >= -MAX_DISTANCE && distance <= MAX_DISTANCE ? distance : 0;
}

/* 8.3.4: list 0 has the used entries in their own order. It must reach the collocated picture,
 * which all slices share. */
static void choose_fill(HEVCFill *fill, const HEVCMendDecision *d, int64_t poc)
{
    const HEVCSlice *model = d->hints->model;
    uint64_t used          = hevc_used_entries(model) & ~d->plan.removed;
    int prefers_intra      = d->hints->scene_changes && hevc_can_fill_intra(model->sps);

    *fill = (HEVCFill) {
        .sps     = model->sps,
        .pps     = model->pps,
        .method  = d->ordinary || (used && !prefers_intra) ? HEVC_FILL_COPY : HEVC_FILL_INTRA,
        .nb_refs = 1,
        .colours = d->hints->colours,
        .filters = model->filters,
    };
    fill->velocities = &d->hints->velocities;
    fill->distance   = find_distance(d, poc, used);
    if (d->ordinary)
        return;
    fill->nb_pictures  = av_popcount64(used);
    fill->temporal_mvp = model->temporal_mvp && !d->plan.drops_motion;
    if (fill->temporal_mvp && model->slice_type != HEVC_SLICE_I) {
        int collocated = d->plan.new_collocated ? d->plan.collocated
                                                : ff_hevc_mend_collocated(model);

        fill->nb_refs += av_popcount64(used & ((1ULL << collocated) - 1));
    }
}

int ff_hevc_write_partial_picture(AVPacket *slices, HEVCPictureReader *reader,
                                  const HEVCMendDecision *d)
{
    const HEVCConcealHints *s = d->hints;
    Patcher p = {
        .slices      = slices,
        .parser      = &reader->parser,
        .d           = d,
        .length_size = reader->editor->length_size,
    };
    int end = 0, ret = 0;

    choose_fill(&p.fill, d, reader->current.tracked.poc);
    if (hevc_mend_fills(d)) {
        if (p.fill.method == HEVC_FILL_INTRA && !hevc_can_fill_intra(p.fill.sps))
            return AVERROR(ERANGE);
        ret = ff_hevc_append_share_mark(slices, s->share, s->model->nal.temporal_id, p.length_size);
    }
    for (int i = 0; ret >= 0 && i < s->nb_segments; i++) {
        ret = fill_gap(&p, end, s->segments[i].start);
        if (ret >= 0)
            ret = append_kept(&p, &s->segments[i]);
        end = s->segments[i].end;
    }
    return ret < 0 ? ret : fill_gap(&p, end, p.fill.sps->ctb_size);
}

/* Whether a unit behind the slices stays when those are replaced. Others may be the remains of the
 * next picture, or a hash that no longer fits. */
static int outlives_slices(const HEVCNal *nal)
{
    if (nal->layer_id || nal->temporal_id || nal->cut_short)
        return 0;
    return hevc_is_parameter_set(nal->type) || hevc_is_end_of_sequence(nal->type) ||
           nal->type == HEVC_RPU_TYPE;
}

int ff_hevc_insert_partial_picture(AVPacket *pkt, const AVPacket *slices, int length_size)
{
    AVPacket *whole = av_packet_alloc();
    int ret         = whole ? 0 : AVERROR(ENOMEM);
    int inserted    = 0;
    HEVCNalReader reader;
    HEVCNal nal;

    ff_hevc_read_packet(&reader, pkt->data, pkt->size, length_size);
    while (ret >= 0 && ff_hevc_next_nal(&reader, &nal)) {
        if (!inserted && hevc_is_slice(nal.type)) {
            ret      = ff_hevc_append_bytes(whole, slices->data, slices->size);
            inserted = 1;
        } else if (!inserted || outlives_slices(&nal)) {
            ret = ff_hevc_append_unit(whole, nal.data, nal.size, length_size);
        }
    }
    if (ret >= 0)
        ff_hevc_take_data(pkt, whole);
    av_packet_free(&whole);
    return ret;
}
