/*
 * The packed format of the hevc_rps filter: parameter sets and state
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

#include "format.h"

/* After the payload of an SPS: its size (2), a CRC (4), the version (1), this. */
static const uint8_t signature[] = { 'R', 'P', 'S', 0x80 };
#define FOOTER_SIZE (7 + (int)sizeof(signature))

/* After the NAL unit header of a supplement: a CRC. */
#define SUPPLEMENT_HEADER_SIZE (HEVC_NAL_HEADER_SIZE + 4)

static int reserve(HEVCScratch *scratch, int size)
{
    av_fast_padded_malloc(&scratch->data, &scratch->size, size);
    return scratch->data ? 0 : AVERROR(ENOMEM);
}

int ff_hevc_rps_is_packed_sps(const uint8_t *rbsp, int size)
{
    return size > FOOTER_SIZE &&
           !memcmp(rbsp + size - sizeof(signature), signature, sizeof(signature));
}

void ff_hevc_rps_inherit(RPSTable *table, const HEVCSPS *sps)
{
    table->nb = 0;
    for (int i = 0; i < sps->nb_st_rps; i++) {
        RPSPredefined *item = memset(&table->item[table->nb], 0, sizeof(*item));
        HEVCShortTermSet set;

        ff_hevc_import_short_term(&set, &sps->st_rps[i]);
        table->nb += ff_hevc_rps_add_short_term(&item->set, &set) >= 0;
    }
}

void ff_hevc_rps_put_sps_table(RPSState *state, HEVCBits *w, const RPSTable *table,
                               const HEVCSPS *sps)
{
    RPSTable *own = &state->table;
    int inherits;

    state->table_is_stale = 1;
    ff_hevc_rps_inherit(own, sps);
    inherits = table->nb >= own->nb &&
               !memcmp(table->item, own->item, own->nb * sizeof(*own->item));
    hevc_put_u(w, 1, inherits);
    ff_hevc_rps_put_table(w, table, inherits ? own->nb : 0, sps);
}

int ff_hevc_rps_pack_sps(RPSState *state, const HEVCSPS *sps, const RPSTable *table,
                         int *table_bits)
{
    const HEVCParamStore *params = &state->parser->params;
    int ret = reserve(&state->buffer, params->rbsp_size + RPS_MAX_PAYLOAD + FOOTER_SIZE);
    int sps_size, payload_size;
    uint8_t *footer;
    HEVCBits w;

    if (ret < 0)
        return ret;

    /* Still a valid SPS, for muxers and parsers, but one without any sets. */
    hevc_bits_open(&w, state->buffer.data, params->rbsp_size);
    hevc_put_range(&w, params->rbsp, 0, sps->st_rps_pos);
    hevc_put_ue(&w, 0);
    hevc_put_range(&w, params->rbsp, sps->lt_rps_pos,
                   hevc_rbsp_bits(params->rbsp, params->rbsp_size));
    sps_size = hevc_bits_close(&w);
    if (sps_size < 0)
        return sps_size;

    hevc_bits_open(&w, state->buffer.data + sps_size, RPS_MAX_PAYLOAD);
    hevc_put_ue(&w, sps->st_rps_pos);
    hevc_put_ue(&w, sps->lt_rps_pos - sps->st_rps_pos);
    hevc_put_range(&w, params->rbsp, sps->st_rps_pos, sps->lt_rps_pos);
    *table_bits = -w.count;
    ff_hevc_rps_put_sps_table(state, &w, table, sps);
    *table_bits += w.count;
    payload_size = hevc_bits_close(&w);
    if (payload_size < 0)
        return payload_size;

    footer = state->buffer.data + sps_size + payload_size;
    AV_WB16(footer, payload_size);
    AV_WB32(footer + 2, ff_hevc_rps_crc(state->buffer.data, sps_size + payload_size + 2));
    footer[6] = RPS_FORMAT_VERSION;
    memcpy(footer + 7, signature, sizeof(signature));
    return sps_size + payload_size + FOOTER_SIZE;
}

int ff_hevc_rps_set_table(RPSState *state, int sps_id, const RPSTable *table)
{
    RPSTable **slot = &state->sps_table[sps_id];

    state->table_is_stale = 1;
    if (!table) {
        av_freep(slot);
        return 0;
    }
    if (!*slot && !(*slot = av_malloc(sizeof(**slot))))
        return AVERROR(ENOMEM);
    hevc_rps_copy_table(*slot, table);
    return 0;
}

/* Put the sets back in place of the one bit that says there are none. */
static int restore_sps(RPSState *state, const uint8_t *packed, int sps_size, GetBitContext *payload)
{
    HEVCParamStore *params = &state->parser->params;
    unsigned position = get_ue_golomb_long(payload);
    unsigned nb_bits  = get_ue_golomb_long(payload);
    int start         = get_bits_count(payload);
    int ret           = reserve(&state->buffer, params->rbsp_size);
    HEVCBits w;

    if (ret < 0)
        return ret;
    if (!packed[sps_size - 1] || position >= hevc_rbsp_bits(packed, sps_size) ||
        position < 8 * HEVC_NAL_HEADER_SIZE || (int64_t)nb_bits > get_bits_left(payload))
        return AVERROR_INVALIDDATA;
    skip_bits_long(payload, nb_bits);

    hevc_bits_open(&w, state->buffer.data, params->rbsp_size);
    hevc_put_range(&w, packed, 0, position);
    hevc_put_range(&w, packed + sps_size, start, start + nb_bits);
    hevc_put_range(&w, packed, position + 1, hevc_rbsp_bits(packed, sps_size));
    params->rbsp      = state->buffer.data;
    params->rbsp_size = hevc_bits_close(&w);
    return 0;
}

int ff_hevc_rps_unpack_sps(RPSState *state, const HEVCNal *nal)
{
    HEVCParamStore *params = &state->parser->params;
    const uint8_t *packed  = params->rbsp;
    const uint8_t *footer  = packed + params->rbsp_size - FOOTER_SIZE;
    int payload_size       = AV_RB16(footer);
    int sps_size           = footer - packed - payload_size;
    const HEVCSPS *sps;
    GetBitContext gb;
    int id, ret;

    if (footer[6] > RPS_FORMAT_VERSION)
        return AVERROR_PATCHWELCOME;
    if (footer[6] != RPS_FORMAT_VERSION || sps_size <= HEVC_NAL_HEADER_SIZE ||
        AV_RB32(footer + 2) != ff_hevc_rps_crc(packed, footer + 2 - packed))
        return AVERROR_INVALIDDATA;

    init_get_bits8(&gb, packed + sps_size, payload_size);
    if ((ret = restore_sps(state, packed, sps_size, &gb)) < 0)
        return ret;
    if ((id = ff_hevc_params_parse(params, nal)) < 0)
        return id;

    sps                   = ff_hevc_get_sps(&params->sets, id);
    state->table_is_stale = 1;
    state->table.nb       = 0;
    if (get_bits1(&gb))
        ff_hevc_rps_inherit(&state->table, sps);
    if ((ret = ff_hevc_rps_read_table(&gb, &state->table, sps)) < 0 ||
        (ret = ff_hevc_rps_set_table(state, id, &state->table)) < 0)
        return ret;
    return id;
}

int ff_hevc_rps_make_supplement(RPSState *state, const HEVCNal *slice, int nb_changes,
                                const uint8_t *changes, int nb_bits)
{
    int size = reserve(&state->buffer, SUPPLEMENT_HEADER_SIZE + RPS_MAX_PAYLOAD);
    uint8_t *payload;
    HEVCBits w;

    if (size < 0)
        return size;
    payload = state->buffer.data + SUPPLEMENT_HEADER_SIZE;

    hevc_bits_open(&w, payload, RPS_MAX_PAYLOAD);
    hevc_put_ue(&w, nb_changes);
    hevc_put_range(&w, changes, 0, nb_bits);
    size = hevc_bits_close(&w);
    if (size < 0)
        return size;

    AV_WB16(state->buffer.data, RPS_NAL_SUPPLEMENT << 9 | (slice->temporal_id + 1));
    AV_WB32(state->buffer.data + HEVC_NAL_HEADER_SIZE, ff_hevc_rps_crc(payload, size));
    return SUPPLEMENT_HEADER_SIZE + size;
}

int ff_hevc_rps_is_supplement(const uint8_t *rbsp, int size)
{
    return size > SUPPLEMENT_HEADER_SIZE &&
           AV_RB32(rbsp + HEVC_NAL_HEADER_SIZE) ==
           ff_hevc_rps_crc(rbsp + SUPPLEMENT_HEADER_SIZE, size - SUPPLEMENT_HEADER_SIZE);
}

int ff_hevc_rps_take_supplement(RPSState *state, const uint8_t *rbsp, int size)
{
    int ret;

    size -= SUPPLEMENT_HEADER_SIZE;
    state->supplement_size = 0;
    state->table_is_stale  = 1;
    if ((ret = reserve(&state->supplement, size)) < 0)
        return ret;
    memcpy(state->supplement.data, rbsp + SUPPLEMENT_HEADER_SIZE, size);
    state->supplement_size   = size;
    state->supplement_is_new = 1;
    return 0;
}

static void rebuild_table(RPSState *state, const HEVCSlice *slice)
{
    GetBitContext gb;

    ff_hevc_import_short_term_table(&state->original_sets, slice->sps);
    hevc_rps_copy_table(&state->table, state->sps_table[slice->pps->sps_id]);
    state->table_is_stale = state->table_is_invalid = 0;
    if (!state->supplement_size)
        return;

    init_get_bits8(&gb, state->supplement.data, state->supplement_size);
    state->table_is_invalid = ff_hevc_rps_read_changes(&gb, &state->table, slice->sps) < 0;
}

int ff_hevc_rps_enter_slice(RPSState *state, const HEVCSlice *slice)
{
    uint64_t serial;

    if (!slice->reached_rps || slice->nal.layer_id || !state->sps_table[slice->pps->sps_id])
        return 0;

    /* Changes end at an IRAP picture, so that unpacking can start there. */
    serial = state->parser->params.sps_serial[slice->pps->sps_id];
    if (serial != state->sps_serial || (hevc_is_irap(slice->nal.type) && slice->first)) {
        if (!state->supplement_is_new)
            state->supplement_size = 0;
        state->sps_serial     = serial;
        state->table_is_stale = 1;
    }
    if (state->table_is_stale)
        rebuild_table(state, slice);
    ff_hevc_rps_tick(&state->clock, slice);
    return 1;
}

void ff_hevc_rps_leave_slice(RPSState *state)
{
    state->supplement_is_new = 0;
}

void ff_hevc_rps_state_flush(RPSState *state)
{
    state->supplement_size = state->supplement_is_new = 0;
    state->table_is_stale  = 1;
}

av_cold void ff_hevc_rps_state_free(RPSState *state)
{
    for (int i = 0; i < HEVC_MAX_SPS_COUNT; i++)
        av_freep(&state->sps_table[i]);
    av_freep(&state->supplement.data);
    av_freep(&state->buffer.data);
}
