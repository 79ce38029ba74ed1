/*
 * HEVC test stream generator: slice segment headers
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

#include "hevcgen.h"

/* Choose a QP so low that deblocking, where a slice turns it on, changes no sample. */
int slice_qp(const Slice *slice)
{
    return 2 + (slice->pic->poc & 3);
}

int cabac_init_flag(const Slice *slice)
{
    return slice->config->options && slice->pic->poc & 2;
}

/* Choose a weight's offset by its place in the final list, so that a wrong place shows. */
int luma_offset(const Slice *slice, int list, int i)
{
    return slice->config->weights && i % 3 != 2 && i < 8 ? (list ? -1 : 1) * (i + 1) : 0;
}

/* Choose the chroma flags so that, with the luma flags, they are within the 24 of 7.4.7.3. */
static int chroma_weight_flag(int i)
{
    return i & 1 && i < 6;
}

static void put_short_term(Bits *b, const Config *c, const RefList *set)
{
    for (int i = 0; i < c->nb_sps_st; i++) {
        if (set->nb == c->sps_st[i].nb &&
            !memcmp(set->ref, c->sps_st[i].ref, set->nb * sizeof(*set->ref))) {
            put(b, 1, 1);
            put(b, index_bits(c->nb_sps_st), i);
            return;
        }
    }
    put(b, 1, 0);
    put_short_term_set(b, c, set, c->nb_sps_st);
}

static int sps_candidate(const Config *c, const Ref *ref)
{
    for (int i = 0; i < c->sps_lt.nb; i++)
        if (c->sps_lt.ref[i].poc == (ref->poc & ((1 << c->lsb_bits) - 1)) &&
            c->sps_lt.ref[i].used == ref->used)
            return i;
    fail("long-term entry", "sps_lt has no candidate for it");
    return 0;
}

static void put_long_term(Bits *b, const Config *c, const Picture *pic)
{
    int nb_sps = 0, sum = 0;

    while (nb_sps < pic->lt.nb && pic->lt.ref[nb_sps].via_sps)
        nb_sps++;
    if (c->sps_lt.nb)
        put_ue(b, nb_sps);
    put_ue(b, pic->lt.nb - nb_sps);

    for (int i = 0; i < pic->lt.nb; i++) {
        const Ref *ref = &pic->lt.ref[i];
        int cycle      = (pic->poc >> c->lsb_bits) - (ref->poc >> c->lsb_bits);

        if (i < nb_sps) {
            put(b, index_bits(c->sps_lt.nb), sps_candidate(c, ref));
        } else {
            put(b, c->lsb_bits, ref->poc);
            put(b, 1, ref->used);
        }
        if (i == nb_sps)
            sum = 0;
        put(b, 1, ref->msb);
        if (!ref->msb)
            continue;
        if (cycle < sum)
            fail("long-term entry", "its MSB cycle would be negative");
        put_ue(b, cycle - sum);
        sum = cycle;
    }
}

static int has_weights(const Slice *slice, int list, int i)
{
    return !slice->config->scc || slice->entry[list][i] != slice->nb_pictures - 1;
}

static void put_weights(Bits *b, const Slice *slice)
{
    int chroma = !slice->config->mono;

    put_ue(b, 2);
    if (chroma)
        put_se(b, 0);
    for (int l = 0; l < 2; l++) {
        for (int i = 0; i < slice->nb_active[l]; i++)
            put(b, has_weights(slice, l, i), !!luma_offset(slice, l, i));
        for (int i = 0; chroma && i < slice->nb_active[l]; i++)
            put(b, has_weights(slice, l, i), chroma_weight_flag(i));
        for (int i = 0; i < slice->nb_active[l]; i++) {
            if (!has_weights(slice, l, i))
                continue;
            if (luma_offset(slice, l, i)) {
                put_se(b, 0);
                put_se(b, luma_offset(slice, l, i));
            }
            put(b, 4 * chroma * chroma_weight_flag(i), 15); // chroma weights that change nothing
        }
    }
}

static void put_inter_fields(Bits *b, const Slice *slice)
{
    const Config *c    = slice->config;
    const Picture *pic = slice->pic;
    int bi             = slice->type == SLICE_B;
    int override       = slice->nb_active[0] != 2 || slice->nb_active[1] > 1;

    put(b, 1, override);
    for (int l = 0; override && l <= bi; l++)
        put_ue(b, slice->nb_active[l] - 1);

    for (int l = 0; (c->list_mod || pic->extra_pps) && slice->nb_pictures > 1 && l <= bi; l++) {
        put(b, 1, !!pic->list[l].nb);
        for (int i = 0; i < pic->list[l].nb; i++)
            put(b, index_bits(slice->nb_pictures), slice->entry[l][i]);
    }

    put(b, bi, 0); // mvd_l1_zero_flag
    put(b, c->options, cabac_init_flag(slice));
    if (c->tmvp && pic->type != IDR_W_RADL) {
        int list = bi && pic->poc & 1;

        put(b, bi, !list);
        if (slice->nb_active[list] > 1)
            put_ue(b, !c->scc);
    }
    if (c->weights)
        put_weights(b, slice);
    put_ue(b, pic->poc & 3); // five_minus_max_num_merge_cand
    put(b, c->scc, 1);       // use_integer_mv_flag
}

static void put_qp_and_filters(Bits *b, const Slice *slice)
{
    const Config *c = slice->config;
    int override    = (slice->pic->poc + slice->index) & 3;

    put_se(b, slice_qp(slice) - 26);
    for (int i = 0; i < 2 * c->options + 3 * c->scc; i++)
        put_se(b, i - 2);
    put(b, c->range, 0); // cu_chroma_qp_offset_enabled_flag
    if (!c->options)
        return;

    put(b, 1, !!override);
    put(b, !!override, override == 1);
    if (override > 1) {
        put_se(b, -1);
        put_se(b, -2);
        put(b, 1, 1);    // slice_loop_filter_across_slices_enabled_flag
    }
}

static void put_independent_fields(Bits *b, const Slice *slice)
{
    const Config *c    = slice->config;
    const Picture *pic = slice->pic;

    put(b, 2 * c->options, 0);
    put_ue(b, slice->type);
    put(b, c->options, !pic->hidden);
    if (pic->type != IDR_W_RADL || (pic->layer && !(c->layer == ALPHA_LAYER && c->options)))
        put(b, c->lsb_bits, pic->poc);
    if (pic->type != IDR_W_RADL) {
        put_short_term(b, c, &pic->st);
        if (c->long_term)
            put_long_term(b, c, pic);
        put(b, c->tmvp, 1);
    }
    put(b, pic->layer && c->layer == STEREO_LAYER, 1); // inter_layer_pred_enabled_flag
    put(b, c->options * (2 - c->mono), 0);             // no SAO
    if (slice->type != SLICE_I)
        put_inter_fields(b, slice);
    put_qp_and_filters(b, slice);
}

void put_slice_header(Bits *b, const Slice *slice)
{
    const Config *c    = slice->config;
    const Picture *pic = slice->pic;

    start_nal(b, pic->type, pic->layer, pic->tid);
    put(b, 1, !slice->index);
    put(b, is_irap(pic->type), 0);
    put_ue(b, pic->extra_pps ? pic->extra_pps : pic->layer ? c->pps_count : pic->pps);
    if (slice->index) {
        put(b, c->dependent, slice->dependent);
        put(b, index_bits(c->width * c->height), slice->start);
    }
    if (!slice->dependent)
        put_independent_fields(b, slice);

    if (c->tiles || c->wpp) {
        put_ue(b, slice->nb_substreams - 1);
        if (slice->nb_substreams > 1)
            put_ue(b, 30); // long offsets, whose zeros need escapes
        for (int i = 0; i < slice->nb_substreams - 1; i++)
            put(b, 31, slice->substream_size[i] - 1);
    }
    if (c->extension) {
        put_ue(b, c->extension);
        for (int i = 0; i < c->extension; i++)
            put(b, 8, i ? i % 4 == 3 : pic->reset << 6);
    }
    put_trailing(b);
}
