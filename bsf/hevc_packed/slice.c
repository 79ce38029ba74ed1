/*
 * The packed format of the hevc_rps filter: slice headers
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

#include "libavcodec/golomb.h"

#include "libavcodec/bsf/hevc_common/lt_layout.h"
#include "slice.h"

/* An IDR slice has no RPS to make invalid, so it gets this slice_qp_delta. The
 * code is too long for libde265, and FFmpeg finds even its low byte out of range. */
#define REFUSED_QP_DELTA ((1 << 21) + 128)

#define VERBATIM_CHECK_SIZE 16

static int sao_flag_count(const HEVCSPS *sps)
{
    return sps->sao_enabled ? 1 + !!sps->chroma_format_idc : 0;
}

static int check_of(const uint8_t *data, int size)
{
    return ff_hevc_rps_crc(data, size) & 0xFF;
}

static int verbatim_check(const HEVCNal *nal, int offset)
{
    int size = ff_hevc_trimmed_size(nal) - offset;

    return check_of(nal->data + offset, av_clip(size, 0, VERBATIM_CHECK_SIZE));
}

/* Write the bits that mark a packed slice, its check and its form. Decoders refuse the slice here:
 * outside IDR pictures, this bit is short_term_ref_pic_set_sps_flag, and the packed SPS has no
 * sets. */
static void put_opening(HEVCBits *w, const HEVCSlice *slice, int check, enum RPSForm form)
{
    if (hevc_is_idr(slice->nal.type)) {
        hevc_put_u(w, sao_flag_count(slice->sps), 0);
        hevc_put_se(w, REFUSED_QP_DELTA);
    } else {
        hevc_put_u(w, 1, 1);
    }
    hevc_put_u(w, 8, check);
    hevc_put_u(w, 1, form == RPS_FORM_USUAL);
    hevc_put_u(w, form != RPS_FORM_USUAL, form == RPS_FORM_EXACT);
}

static int read_opening(RPSState *state, const HEVCSlice *slice, GetBitContext *gb)
{
    int idr = hevc_is_idr(slice->nal.type);

    if (idr ? get_bitsz(gb, sao_flag_count(slice->sps)) ||
                  get_se_golomb_long(gb) != REFUSED_QP_DELTA
            : !get_bits1(gb))
        return AVERROR_INVALIDDATA;
    state->check = get_bits(gb, 8);
    state->form  = get_bits1(gb)   ? RPS_FORM_USUAL
                   : get_bits1(gb) ? RPS_FORM_EXACT
                                   : RPS_FORM_VERBATIM;
    return idr && state->form != RPS_FORM_VERBATIM ? AVERROR_INVALIDDATA : 0;
}

/* Write the escape for what H.265 says about long-term entries beyond their POCs: their order,
 * their groups, and which ones have an MSB. */
static void put_long_term_escape(HEVCBits *w, const HEVCSlice *slice, const RPSPackedPicture *pic,
                                 enum RPSForm form)
{
    const HEVCLongTermSet *lt = &slice->lt;
    const int32_t *poc        = pic->record.lt_poc;
    int nb_candidates         = slice->sps->num_long_term_ref_pics_sps;
    int shuffled              = 0;

    for (int i = 1; i < lt->nb; i++)
        shuffled |= poc[i] > poc[i - 1];
    hevc_put_u(w, lt->nb > 1, shuffled);
    if (lt->nb && nb_candidates)
        hevc_put_ue(w, lt->nb_sps);

    for (int i = 0; i < lt->nb; i++) {
        int rank = 0;

        for (int j = i + 1; j < lt->nb; j++)
            rank += poc[j] > poc[i];
        hevc_put_u(w, shuffled * hevc_index_bits(lt->nb - i), rank);
        hevc_put_u(w, 1, lt->entry[i].msb_present);
        if (i < lt->nb_sps && form == RPS_FORM_EXACT)
            hevc_put_u(w, hevc_index_bits(nb_candidates), lt->entry[i].sps_idx);
    }
}

static int read_long_term_escape(const RPSState *state, HEVCSlice *slice, GetBitContext *gb,
                                 RPSSet *set)
{
    HEVCLongTermTable table = hevc_long_term_table(slice->sps);
    HEVCLongTermSet *lt     = &slice->lt;
    int nb          = set->nb[RPS_LONG_TERM];
    int shuffled    = nb > 1 && get_bits1(gb);
    unsigned nb_sps = nb && table.nb ? get_ue_golomb_long(gb) : 0;

    if (nb_sps > nb)
        return AVERROR_INVALIDDATA;
    lt->nb     = nb;
    lt->nb_sps = nb_sps;

    for (int i = 0; i < nb; i++) {
        RPSOp take               = { RPS_OP_REMOVE, RPS_LONG_TERM,
                                     get_bitsz(gb, shuffled * hevc_index_bits(nb - i)) };
        RPSEntry source          = set->entry[RPS_LONG_TERM][take.index];
        HEVCLongTermEntry *entry = &lt->entry[i];
        int64_t cycle = (state->clock.poc >> table.lsb_bits) - (source.poc >> table.lsb_bits);

        *entry = (HEVCLongTermEntry) {
            .lsb         = source.poc & ((1 << table.lsb_bits) - 1),
            .used        = source.used,
            .msb_present = get_bits1(gb),
        };
        if (ff_hevc_rps_apply(set, &take) < 0 ||
            (entry->msb_present && (cycle < 0 || cycle > INT32_MAX)))
            return AVERROR_INVALIDDATA;
        entry->cycle = entry->msb_present ? cycle : 0;
        if (i < lt->nb_sps)
            entry->sps_idx = state->form == RPS_FORM_EXACT
                                 ? get_bitsz(gb, hevc_index_bits(table.nb))
                                 : ff_hevc_find_candidate(&table, entry);
    }
    return 0;
}

int ff_hevc_rps_pack_slice(RPSState *state, HEVCRewrite *rw, const HEVCSlice *slice,
                           const RPSPackedPicture *pic, enum RPSForm form)
{
    int ret = ff_hevc_rewrite_start(state->parser, rw, slice);
    int nb_lists;

    if (ret < 0)
        return ret;

    ff_hevc_rewrite_section(rw, HEVC_SECTION_SHORT_TERM);
    if (form == RPS_FORM_VERBATIM) {
        put_opening(&rw->bits, slice, verbatim_check(&slice->nal, 0), form);
        return hevc_bits_close(&rw->bits);
    }

    put_opening(&rw->bits, slice, check_of(rw->source, (slice->end >> 3) + 1), form);
    ff_hevc_rewrite_section(rw, HEVC_SECTION_LONG_TERM);
    ff_hevc_rps_put_choice(&rw->bits, &pic->choice, &pic->item.set, slice->sps);
    put_long_term_escape(&rw->bits, slice, pic, form);
    if (form == RPS_FORM_EXACT)
        hevc_put_range(&rw->bits, rw->source, slice->section[HEVC_SECTION_SHORT_TERM].start,
                       slice->section[HEVC_SECTION_SHORT_TERM].end);

    nb_lists = ff_hevc_rps_nb_lists(slice);
    if (nb_lists) {
        int index = pic->choice.index;
        RPSReorder wanted;

        ff_hevc_rps_find_reorder(&wanted, slice);
        ff_hevc_rewrite_section(rw, HEVC_SECTION_LISTS);
        ff_hevc_rps_put_lists(&rw->bits, &wanted, nb_lists,
                              index < 0 ? NULL : &state->table.item[index], &pic->item.set);
        for (int l = 0; l < nb_lists && form == RPS_FORM_EXACT; l++)
            hevc_put_u(&rw->bits, 1, slice->lists.modified[l]);
    }
    return ff_hevc_rewrite_finish(rw);
}

static int read_set(RPSState *state, const HEVCSlice *slice, GetBitContext *gb, RPSSet *set)
{
    unsigned index;
    RPSOps ops;

    state->predefined = NULL;
    if (!get_bits1(gb)) // ref_pic_set_predefined_flag
        return ff_hevc_rps_read_set(gb, set, slice->sps);

    index = get_ue_golomb_long(gb);
    if (state->table_is_invalid || index >= state->table.nb ||
        ff_hevc_rps_read_ops(gb, &ops, slice->sps, &state->clock.poc) < 0)
        return AVERROR_INVALIDDATA;
    state->predefined = &state->table.item[index];
    *set              = state->predefined->set;
    return ff_hevc_rps_apply_all(set, &ops);
}

static int read_packed_rps(void *opaque, HEVCSlice *slice, GetBitContext *gb)
{
    RPSState *state      = opaque;
    HEVCShortTermSet *st = &slice->st;
    RPSSet set;

    state->is_packed = ff_hevc_rps_enter_slice(state, slice);
    if (!state->is_packed) {
        /* The mark of a packed slice, under an SPS that has lost its own. */
        state->is_packed = slice->reached_rps && !slice->nal.layer_id && !slice->sps->nb_st_rps &&
                           read_opening(state, slice, gb) >= 0;
        return AVERROR_INVALIDDATA;
    }

    if (read_opening(state, slice, gb) < 0)
        return AVERROR_INVALIDDATA;
    if (state->form == RPS_FORM_VERBATIM)
        return 1;
    if (read_set(state, slice, gb, &set) < 0 || read_long_term_escape(state, slice, gb, &set) < 0)
        return AVERROR_INVALIDDATA;

    st->nb_negative = set.nb[RPS_NEGATIVE];
    for (int group = RPS_NEGATIVE; group <= RPS_POSITIVE; group++)
        for (int i = 0; i < set.nb[group]; i++) {
            st->used           |= (uint32_t)set.entry[group][i].used << st->nb;
            st->delta[st->nb++] = set.entry[group][i].poc;
        }
    if (state->form == RPS_FORM_USUAL)
        return ff_hevc_short_term_is_regular(st) ? 0 : AVERROR_INVALIDDATA;

    state->short_term_start = get_bits_count(gb);
    if (ff_hevc_read_short_term(gb, st, slice->sps, state->parser->params.avctx) < 0)
        return AVERROR_INVALIDDATA;
    state->short_term_end = get_bits_count(gb);
    return 0;
}

static int read_packed_lists(void *opaque, HEVCSlice *slice, GetBitContext *gb)
{
    const RPSState *state = opaque;
    HEVCRefLists *lists   = &slice->lists;
    int nb_lists          = ff_hevc_rps_nb_lists(slice);
    RPSReorder own;

    if (ff_hevc_rps_read_reorder(gb, &own, nb_lists) < 0)
        return AVERROR_INVALIDDATA;

    for (int l = 0; l < nb_lists; l++) {
        int sizes[RPS_LIST_END];

        ff_hevc_rps_list_sizes(sizes, slice, l);
        if (ff_hevc_rps_build_list(lists->entry[l], lists->nb_active[l],
                                   ff_hevc_rps_pick_reorder(&own, state->predefined, nb_lists), l,
                                   sizes) < 0)
            return AVERROR_INVALIDDATA;
        for (int i = 0; i < lists->nb_active[l]; i++)
            lists->modified[l] |= lists->entry[l][i] != i % lists->nb_pictures;
        if (state->form == RPS_FORM_EXACT)
            lists->modified[l] = get_bits1(gb);
    }
    return 0;
}

static int write_original(const RPSState *state, HEVCRewrite *rw, const HEVCSlice *slice)
{
    HEVCLongTermTable table = hevc_long_term_table(slice->sps);
    int ret = ff_hevc_rewrite_start(state->parser, rw, slice);

    if (ret < 0)
        return ret;

    ff_hevc_rewrite_section(rw, HEVC_SECTION_SHORT_TERM);
    if (state->form == RPS_FORM_EXACT)
        hevc_put_range(&rw->bits, rw->source, state->short_term_start, state->short_term_end);
    else
        ff_hevc_put_short_term(&rw->bits, &slice->st, &state->original_sets, 0);
    ff_hevc_put_long_term(&rw->bits, &slice->lt, &table);

    if (ff_hevc_rps_nb_lists(slice)) {
        ff_hevc_rewrite_section(rw, HEVC_SECTION_LISTS);
        ff_hevc_put_lists(&rw->bits, &slice->lists);
    }
    ret = ff_hevc_rewrite_finish(rw);
    return ret >= 0 && check_of(rw->result, ret) == state->check ? ret : AVERROR_INVALIDDATA;
}

int ff_hevc_rps_unpack_slice(RPSState *state, HEVCRewrite *rw, HEVCSlice *slice, const HEVCNal *nal)
{
    HEVCSliceParser *parser = state->parser;
    int ret;

    state->is_packed   = 0;
    parser->opaque     = state;
    parser->read_rps  = read_packed_rps;
    parser->read_lists = read_packed_lists;
    ret = ff_hevc_parse_slice(parser, slice, nal);
    parser->read_rps  = parser->read_lists = NULL;

    // cppcheck-suppress knownConditionTrueFalse ; read_packed_rps() sets it
    if (ret < 0 || !state->is_packed)
        return ret;
    if (slice->status != HEVC_SLICE_PARSED)
        return AVERROR_INVALIDDATA;
    if (state->form == RPS_FORM_VERBATIM) {
        rw->result = NULL;
        return verbatim_check(nal, slice->raw_size) == state->check ? 0 : AVERROR_INVALIDDATA;
    }
    return ff_hevc_cycles_rise(&slice->lt) ? write_original(state, rw, slice) : AVERROR_INVALIDDATA;
}
