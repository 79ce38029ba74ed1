/*
 * HEVC test stream generator: parameter sets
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

#include <stdlib.h>

#include "hevcgen.h"

#define DPB_SIZE 16

static void put_profile(Bits *b, const Config *c, int with_profile)
{
    int profile = c->scc ? 9 : c->range || c->mono ? 4 : 1;

    if (with_profile) {
        put(b, 8, profile);
        put(b, 32, 1U << (31 - profile));
        put(b, 4, 9);      // progressive, frames only
        put(b, 32, 0);
        put(b, 12, 0);
    }
    put(b, 8, 123);        // level 4.1, the last that allows 16x16 CTBs
    if (c->sub_layers > 1)
        put(b, 16, 0);     // no sub-layer profiles, and the padding after them
}

static void put_dpb_size(Bits *b, const Config *c)
{
    put_ue(b, DPB_SIZE - 1);
    put_ue(b, c->reorder);
    put_ue(b, 0);
}

/* F.7.3.2.1.1, for a second view or an alpha plane */
static void put_vps_extension(Bits *b, const Config *c)
{
    int stereo = c->layer == STEREO_LAYER;

    put(b, -b->count & 7, 0xFF);
    put_profile(b, c, 0);
    put(b, 1, 0);                          // splitting_flag
    put(b, 16, stereo ? 0x4000 : 0x1000);  // scalability_mask_flag
    put(b, 3 + 1, 0);                      // 1-bit dimension, no explicit layer id
    put(b, 1, 1);                          // dimension_id
    put(b, 4, stereo);                     // view_id_len
    put(b, 2 * stereo, 1);                 // view_id_val
    put(b, 1, stereo);                     // direct_dependency_flag
    if (!stereo)
        put_ue(b, 0);                      // num_add_layer_sets
    put(b, 3, 0);                          // no sub-layer limits, explicit inter-layer refs
    put_ue(b, 1);                          // vps_num_profile_tier_level_minus1
    put_ue(b, 0);                          // num_add_olss
    put(b, 2, 0);                          // default_output_layer_idc
    put(b, 2, 3);                          // profile_tier_level_idx
    put_ue(b, 0);                          // vps_num_rep_formats_minus1
    put(b, 16, c->width  * CTB_SIZE);
    put(b, 16, c->height * CTB_SIZE);
    put(b, 3, c->mono ? 4 : 5);
    put(b, 8 + 1, 0);                      // 8 bits a sample, no window
    put(b, 2, 2);                          // one active reference layer
    put(b, !stereo, c->options);           // poc_lsb_not_present_flag
    put(b, 1, 0);                          // sub_layer_flag_info_present_flag
    for (int i = 0; i < c->sub_layers; i++) {
        put_ue(b, DPB_SIZE - 1);
        put_dpb_size(b, c);
    }
    put_ue(b, 0);                          // direct_dep_type_len_minus2
    put(b, 3, 4);                          // sample prediction for all layers
    put_ue(b, 0);                          // vps_non_vui_extension_length
    put(b, 2, 0);                          // no VUI, no further extension
}

static void write_vps(Stream *s)
{
    const Config *c = &s->config;
    int two = c->layer != NO_LAYER;
    Bits b  = { 0 };

    start_nal(&b, VPS, 0, 0);
    put(&b, 6, 3);
    put(&b, 6, two);
    put(&b, 3, c->sub_layers - 1);
    put(&b, 1, c->sub_layers == 1);
    put(&b, 16, 0xFFFF);
    put_profile(&b, c, 1);
    put(&b, 1, 0);
    put_dpb_size(&b, c);
    put(&b, 6, two);     // vps_max_layer_id
    put_ue(&b, two);     // vps_num_layer_sets_minus1
    put(&b, 2 * two, 3); // layer_id_included_flag
    put(&b, 1, 0);       // vps_timing_info_present_flag
    put(&b, 1, two);
    if (two)
        put_vps_extension(&b, c);
    finish_nal(s, &b);
}

static const Ref *find_delta(const RefList *set, int delta)
{
    for (int i = 0; i < set->nb; i++)
        if (set->ref[i].poc == delta)
            return &set->ref[i];
    return NULL;
}

/* 7.3.7 with inter_ref_pic_set_prediction_flag, if base can give the set */
static int put_predicted_set(Bits *b, const RefList *set, const RefList *base, int distance)
{
    for (int shift = -16; shift <= 16; shift++) {
        int covered = 0;

        for (int i = 0; i < set->nb; i++)
            covered += set->ref[i].poc == shift || find_delta(base, set->ref[i].poc - shift);
        if (!shift || covered < set->nb)
            continue;

        put(b, 1, 1);
        if (distance)
            put_ue(b, distance - 1);
        put(b, 1, shift < 0);
        put_ue(b, abs(shift) - 1);
        for (int i = 0; i <= base->nb; i++) {
            const Ref *ref = find_delta(set, shift + (i < base->nb ? base->ref[i].poc : 0));

            put(b, 1, ref && ref->used);
            put(b, !ref || !ref->used, !!ref);
        }
        return 1;
    }
    return 0;
}

void put_short_term_set(Bits *b, const Config *c, const RefList *set, int index)
{
    int in_slice = index == c->nb_sps_st, nb_negative = 0;
    int reach    = in_slice || !index ? index : 1;

    for (int distance = 1; c->inter_rps && distance <= reach; distance++)
        if (put_predicted_set(b, set, &c->sps_st[index - distance], in_slice * distance))
            return;

    for (int i = 0; i < set->nb; i++)
        nb_negative += set->ref[i].poc < 0;
    put(b, !!index, 0);
    put_ue(b, nb_negative);
    put_ue(b, set->nb - nb_negative);
    for (int i = 0; i < set->nb; i++) {
        int previous = i && i != nb_negative ? set->ref[i - 1].poc : 0;

        put_ue(b, abs(set->ref[i].poc - previous) - 1);
        put(b, 1, set->ref[i].used);
    }
}

static void put_sps_sets(Bits *b, const Config *c)
{
    put_ue(b, c->nb_sps_st);
    for (int i = 0; i < c->nb_sps_st; i++)
        put_short_term_set(b, c, &c->sps_st[i], i);

    put(b, 1, c->long_term);
    if (!c->long_term)
        return;
    put_ue(b, c->sps_lt.nb);
    for (int i = 0; i < c->sps_lt.nb; i++) {
        put(b, c->lsb_bits, c->sps_lt.ref[i].poc);
        put(b, 1, c->sps_lt.ref[i].used);
    }
}

static void write_sps(Stream *s, int layer)
{
    const Config *c = &s->config;
    Bits b = { 0 };

    start_nal(&b, SPS, layer, 0);
    put(&b, 4, 0);
    put(&b, 3, c->sub_layers - 1);
    put(&b, 1, c->sub_layers == 1);
    put_profile(&b, c, 1);
    put_ue(&b, layer);            // sps_seq_parameter_set_id
    put_ue(&b, !c->mono);
    put_ue(&b, c->width  * CTB_SIZE);
    put_ue(&b, c->height * CTB_SIZE);
    put(&b, 3, 3);                // no window, 8 bits a sample
    put_ue(&b, c->lsb_bits - 4);
    put(&b, 1, 0);
    put_dpb_size(&b, c);
    put_ue(&b, 1);                // coding blocks of 16x16 only
    put_ue(&b, 0);
    put_ue(&b, 0);                // transform blocks of 4x4 to 16x16
    put_ue(&b, 2);
    put(&b, 4, 12);               // no transform tree, scaling lists or AMP
    put(&b, 1, c->options);       // sample_adaptive_offset_enabled_flag
    put(&b, 1, 1);                // pcm_enabled_flag
    put(&b, 4, c->pcm_bits - 1);
    put(&b, 4, c->pcm_bits - 1);
    put_ue(&b, 1);
    put_ue(&b, 0);
    put(&b, 1, 1);                // pcm_loop_filter_disabled_flag
    put_sps_sets(&b, c);
    put(&b, 1, c->tmvp);
    put(&b, 2, 0);                // no strong intra smoothing, no VUI
    put(&b, 1, c->scc);
    if (c->scc) {
        put(&b, 8, 0x10);
        put(&b, 2, 2);            // current picture referencing, no palette
        put(&b, 3, 4);            // motion vector resolution in each slice
    }
    finish_nal(s, &b);
}

static void put_pps_extensions(Bits *b, const Config *c)
{
    int flags = c->range << 7 | c->poc_reset << 6 | c->scc << 4;

    put(b, 1, !!flags);
    put(b, 8 * !!flags, flags);
    if (c->range) {
        put(b, 2, 1);  // chroma_qp_offset_list_enabled_flag
        put(b, 6, 63); // six Exp-Golomb zeros: one offset pair, no SAO scale
    }
    put(b, 4 * c->poc_reset, 10); // poc_reset_info_present_flag alone
    if (c->scc) {
        put(b, 3, 7);  // current picture referencing, ACT with slice offsets
        put_se(b, 5);
        put_se(b, 5);
        put_se(b, 3);
        put(b, 1, 0);
    }
}

void write_pps(Stream *s, int id, int layer, int tid, int list_mod)
{
    const Config *c = &s->config;
    Bits b = { 0 };

    start_nal(&b, PPS, layer, tid);
    put_ue(&b, id);
    put_ue(&b, layer);
    put(&b, 1, c->dependent);
    put(&b, 1, c->options);     // output_flag_present_flag
    put(&b, 3, 2 * c->options); // num_extra_slice_header_bits
    put(&b, 2, c->options);     // cabac_init_present_flag
    put_ue(&b, 1);              // default list sizes of 2 and 1
    put_ue(&b, 0);
    put_se(&b, 0);              // init_qp_minus26
    put(&b, 5, 3);              // no QP deltas or offsets
    put(&b, 1, c->options);     // pps_slice_chroma_qp_offsets_present_flag
    put(&b, 2, 3 * c->weights);
    put(&b, 2, !!c->tiles);
    put(&b, 1, c->wpp);
    if (c->tiles) {
        put_ue(&b, 0);          // one column
        put_ue(&b, c->height / c->tiles - 1);
        put(&b, 2, 2);
    }
    put(&b, 1, c->options);     // pps_loop_filter_across_slices_enabled_flag
    put(&b, 3, 5 | c->options << 1); // deblocking is off unless a slice overrides it
    put(&b, 2, list_mod);
    put_ue(&b, 0);
    put(&b, 1, !!c->extension);
    put_pps_extensions(&b, c);
    finish_nal(s, &b);
}

void write_parameter_sets(Stream *s)
{
    const Config *c = &s->config;

    if (!c->base_sets_only)
        write_vps(s);
    write_sps(s, 0);
    if (c->layer && !c->base_sets_only)
        write_sps(s, 1);
    for (int id = 0; id < c->pps_count; id++)
        write_pps(s, id, 0, 0, c->list_mod);
    if (c->layer && !c->base_sets_only)
        write_pps(s, c->pps_count, 1, 0, c->list_mod);
}
