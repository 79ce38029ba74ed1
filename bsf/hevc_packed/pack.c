/*
 * hevc_rps with mode=pack: write the packed format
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

#include <inttypes.h>
#include <string.h>

#include "libavutil/mem.h"

#include "libavcodec/bsf/hevc_common/scan.h"

#include "modes.h"
#include "slice.h"

/* Pictures between two looks at whether new changes would pay. */
#define REVIEW_INTERVAL 16

typedef struct Pack {
    RPSState state;
    RPSPackedPicture pic;
    int modelled;      ///< the model can hold the current picture

    RPSWindow past;
    int64_t since_irap;
    int64_t irap_interval;
    RPSTally items;
    RPSTable proposal;
    uint8_t changes[RPS_MAX_PAYLOAD + AV_INPUT_BUFFER_PADDING_SIZE];
    HEVCScratch trial;

    /* What was used, for the verbose summary */
    int64_t nb_slice_ops[RPS_OP_TO_SHORT_TERM + 1];
    int64_t nb_from_sps, nb_modified_in_pps, nb_appended_in_pps, nb_predefined_lists;
} Pack;

typedef struct Usage {
    RPSTally whole, short_term;
} Usage;

static av_cold int init_items(RPSTally *items)
{
    return ff_hevc_rps_tally_init(items, sizeof(RPSItem), offsetof(RPSItem, poc), RPS_MAX_ITEMS);
}

static void count_picture(void *opaque, const RPSRecord *record)
{
    Usage *usage = opaque;
    RPSItem item;

    if (record->layer || ff_hevc_rps_make_item(&item, record) < 0)
        return;
    ff_hevc_rps_tally_add(&usage->whole, &item, record->nb_slices);
    hevc_rps_drop_long_term(&item.set);
    ff_hevc_rps_tally_add(&usage->short_term, &item, record->nb_slices);
}

static int64_t bits_with(Pack *p, const RPSTable *table, const RPSPlanRequest *req)
{
    HEVCBits w = { 0 };

    ff_hevc_rps_put_sps_table(&p->state, &w, table, req->sps);
    return req->nb_repeats * w.count + ff_hevc_rps_total_bits(req->items, table, req->sps);
}

/* Plan the table of an SPS with and without its own sets, and take the cheaper. Inherited sets cost
 * nothing, but push up the indices of better ones. */
static int plan_table(Pack *p, RPSTable *table, const RPSPlanRequest *req)
{
    int ret;

    ff_hevc_rps_inherit(table, req->sps);
    p->proposal.nb = 0;
    if ((ret = ff_hevc_rps_plan(table, NULL, req)) < 0 ||
        (ret = ff_hevc_rps_plan(&p->proposal, NULL, req)) < 0)
        return ret;
    if (bits_with(p, &p->proposal, req) < bits_with(p, table, req))
        hevc_rps_copy_table(table, &p->proposal);
    return 0;
}

static int plan_from_log(HEVCRpsContext *s, const HEVCSPS *sps, void *table)
{
    Usage usage = { 0 };
    RPSStatistics statistics;
    int ret;

    if ((ret = init_items(&usage.whole)) >= 0 && (ret = init_items(&usage.short_term)) >= 0 &&
        (ret = ff_hevc_rps_log_statistics(&s->log, sps, &statistics, count_picture, &usage)) >= 0) {
        /* Long-term pictures that vary this much are left to the PPS. */
        RPSPlanRequest req = { sps, usage.whole.dropped ? &usage.short_term : &usage.whole,
                               .nb_repeats = statistics.nb_repeats };

        ret = plan_table(s->priv, table, &req);
    }
    ff_hevc_rps_tally_free(&usage.whole);
    ff_hevc_rps_tally_free(&usage.short_term);
    return ret;
}

static int already_packed(HEVCRpsContext *s)
{
    return ff_hevc_rps_fail(s, AVERROR_INVALIDDATA, "the stream is packed already.");
}

static int pack_parameter_set(HEVCRpsContext *s, const HEVCNal *nal, int id)
{
    const HEVCParamStore *params = &s->f.reader.parser.params;
    Pack *p           = s->priv;
    const void *table = NULL;
    int raw_size      = ff_hevc_trimmed_size(nal);
    int table_bits, size, ret;
    const HEVCSPS *sps;

    if (nal->type != HEVC_NAL_SPS || id < 0)
        return 0;
    ff_hevc_rps_set_table(&p->state, id, NULL);
    if (ff_hevc_rps_is_packed_sps(params->rbsp, params->rbsp_size))
        return already_packed(s);
    /* Unpacking escapes the SPS anew, which has to give the same bytes. */
    if (nal->layer_id || !ff_hevc_params_are_exact(params, nal))
        return 0;

    sps = ff_hevc_get_sps(&params->sets, id);
    if (s->pass &&
        (ret = ff_hevc_rps_get_plan(s, sps, sizeof(RPSTable), plan_from_log, &table)) < 0)
        return ret;
    if (!table) {
        ff_hevc_rps_inherit(&p->proposal, sps);
        table = &p->proposal;
    }

    ret = size = ff_hevc_rps_pack_sps(&p->state, sps, table, &table_bits);
    if (ret >= 0)
        ret = ff_hevc_splice_replace(&s->f.editor.splicer, nal, raw_size, p->state.buffer.data,
                                     size);
    if (ret < 0)
        return ret == AVERROR(ERANGE) ? 0 : ret;

    if (hevc_rps_is_stored(s)) {
        s->added_bits   += table_bits;
        s->framing_bits += 8 * (size - params->rbsp_size) - table_bits;
    }
    return ff_hevc_rps_set_table(&p->state, id, table);
}

/* Tally the pictures that new changes would serve: with a log those up to the
 * next IRAP picture, else as many of the last ones as are likely to follow. */
static void gather_items(HEVCRpsContext *s)
{
    Pack *p = s->priv;
    const RPSWindow *window = s->log.in_step ? &s->log.ahead : &p->past;
    int64_t likely          = p->irap_interval - p->since_irap;
    int first = !s->log.in_step && likely > 0 && likely < window->nb ? window->nb - likely : 0;

    p->items.nb = 0;
    for (int i = first; i < window->nb; i++) {
        const RPSRecord *record = hevc_rps_window_at(window, i);
        RPSItem item;

        if (record->layer)
            continue;
        if (s->log.in_step && i && record->irap)
            break;
        if (record->sps_crc == p->pic.record.sps_crc && record->nb_slices &&
            ff_hevc_rps_make_item(&item, record) >= 0)
            ff_hevc_rps_tally_add(&p->items, &item, record->nb_slices);
    }
}

/* Insert a supplement between a unit's prefix and its data, so that removing it is exact even if a
 * parser has given the zero_byte to the packet before. */
static int insert_supplement(HEVCRpsContext *s, const HEVCNal *before, const uint8_t *rbsp,
                             int size)
{
    static const uint8_t start_code[] = { 0, 0, 1 };
    HEVCSplicer *splicer = &s->f.editor.splicer;
    int ret;

    if (before->length_size)
        return ff_hevc_splice_insert(splicer, before, rbsp, size);
    ret = ff_hevc_splice_replace(splicer, before, 0, rbsp, size);
    return ret < 0 ? ret
                   : ff_hevc_splice_bytes(splicer, before->data, 0, start_code, sizeof(start_code));
}

static int review_changes(HEVCRpsContext *s, const HEVCSlice *head)
{
    Pack *p = s->priv;
    RPSPlanRequest req = { head->sps, &p->items, .in_pps = 1, .nb_repeats = 1,
                           .live = s->log.in_step ? NULL : &p->pic.item.set };
    int nb_changes, nb_bits, size, cost, ret;
    HEVCBits w;

    gather_items(s);
    hevc_rps_copy_table(&p->proposal, p->state.sps_table[head->pps->sps_id]);
    hevc_bits_open(&w, p->changes, RPS_MAX_PAYLOAD);
    nb_changes = ff_hevc_rps_plan(&p->proposal, &w, &req);
    nb_bits    = w.count;
    if (nb_changes < 0)
        return nb_changes;

    ret = size = hevc_bits_close(&w);
    if (ret >= 0)
        ret = size = ff_hevc_rps_make_supplement(&p->state, &head->nal, nb_changes, p->changes,
                                                 nb_bits);
    cost = 8 * (size + (head->nal.length_size ? head->nal.length_size : 3));
    if (ret >= 0 && ff_hevc_rps_total_bits(&p->items, &p->proposal, head->sps) + cost >=
                    ff_hevc_rps_total_bits(&p->items, &p->state.table, head->sps))
        return 0;

    if (ret >= 0)
        ret = insert_supplement(s, &head->nal, p->state.buffer.data, size);
    if (ret >= 0)
        ret = ff_hevc_rps_take_supplement(&p->state, p->state.buffer.data, size);
    if (ret < 0)
        return ret == AVERROR(ERANGE) ? 0 : ret;

    hevc_put_ue(memset(&w, 0, sizeof(w)), nb_changes);
    s->added_bits   += nb_bits + w.count;
    s->framing_bits += cost - nb_bits - w.count;
    return 0;
}

static int start_picture(HEVCRpsContext *s, const HEVCPicture *pic)
{
    Pack *p               = s->priv;
    const HEVCSlice *head = pic->head;
    int is_packed         = ff_hevc_rps_enter_slice(&p->state, head);
    int ret               = 0;

    ff_hevc_rps_make_record(&p->pic.record, pic, p->state.clock.poc);
    ff_hevc_rps_follow_log(s, &p->pic.record);
    if (!is_packed)
        return 0;
    p->modelled = ff_hevc_rps_make_item(&p->pic.item, &p->pic.record) >= 0;

    if (p->past.nb == RPS_WINDOW)
        hevc_rps_window_drop_first(&p->past);
    *hevc_rps_window_at(&p->past, p->past.nb++) = p->pic.record;
    if (p->pic.record.irap) {
        p->irap_interval = p->since_irap;
        p->since_irap    = 0;
    }
    if (!(p->since_irap % REVIEW_INTERVAL))
        ret = review_changes(s, head);
    p->since_irap++;
    return ret;
}

/* Keep the header in p->trial if unpacking it gives back the original bytes.
 * Returns its size, 0 if it does not, or an error. */
static int try_form(HEVCRpsContext *s, const HEVCSlice *slice, enum RPSForm form, int *added_bits)
{
    Pack *p     = s->priv;
    HEVCNal nal = slice->nal;
    HEVCSlice read_back;
    HEVCRewrite rw;
    int size = ff_hevc_rps_pack_slice(&p->state, &rw, slice, &p->pic, form);
    int restored;

    if (size < 0)
        return size == AVERROR(ENOMEM) ? size : 0;
    *added_bits = hevc_rbsp_bits(rw.result, size) - slice->end;

    av_fast_padded_malloc(&p->trial.data, &p->trial.size, 3 * size);
    if (!p->trial.data)
        return AVERROR(ENOMEM);
    memcpy(p->trial.data, rw.result, size);
    nal.data = p->trial.data + size;
    nal.size = ff_hevc_escape(p->trial.data + size, rw.result, size);

    restored = ff_hevc_rps_unpack_slice(&p->state, &rw, &read_back, &nal);
    if (restored <= 0)
        return restored == AVERROR(ENOMEM) ? restored : 0;
    return read_back.raw_size == nal.size &&
           ff_hevc_escapes_to(rw.result, restored, &slice->nal, slice->raw_size) ? size : 0;
}

static void count_uses(Pack *p, const HEVCSlice *slice)
{
    static const RPSReorder none;
    const RPSTable *sps_table = p->state.sps_table[slice->pps->sps_id];
    const RPSChoice *choice   = &p->pic.choice;
    const RPSPredefined *item;

    if (choice->index < 0)
        return;
    item = &p->state.table.item[choice->index];
    if (choice->index >= sps_table->nb)
        p->nb_appended_in_pps++;
    else if (memcmp(item, &sps_table->item[choice->index], sizeof(*item)))
        p->nb_modified_in_pps++;
    else
        p->nb_from_sps++;

    for (int i = 0; i < choice->ops.nb; i++)
        p->nb_slice_ops[choice->ops.op[i].type]++;
    p->nb_predefined_lists += memcmp(&p->pic.item.reorder, &none, sizeof(none)) &&
        !memcmp(&p->pic.item.reorder, ff_hevc_rps_pick_reorder(&none, item, 2), sizeof(none));
}

static int pack_slice(HEVCRpsContext *s, const HEVCSlice *slice)
{
    Pack *p = s->priv;
    int size = 0, added_bits = 0;
    HEVCRewrite rw;

    if (p->modelled && slice->status == HEVC_SLICE_PARSED && !hevc_is_idr(slice->nal.type)) {
        ff_hevc_rps_choose(&p->pic.choice, &p->pic.item, &p->state.table, slice->sps);
        for (int form = RPS_FORM_USUAL; !size && form < RPS_FORM_VERBATIM; form++)
            size = try_form(s, slice, form, &added_bits);
    }
    if (size < 0)
        return size;

    s->nb_changed++;
    if (size) {
        count_uses(p, slice);
        s->added_bits   += added_bits - RPS_SLICE_FRAMING_BITS;
        s->framing_bits += RPS_SLICE_FRAMING_BITS;
        return ff_hevc_splice_replace(&s->f.editor.splicer, &slice->nal, slice->raw_size,
                                      p->trial.data, size);
    }

    size = ff_hevc_rps_pack_slice(&p->state, &rw, slice, NULL, RPS_FORM_VERBATIM);
    if (size < 0)
        return size;
    /* Outside IDR pictures this form is an escape, and counts as one. */
    *(hevc_is_idr(slice->nal.type) ? &s->framing_bits : &s->added_bits) += 8 * size;
    return ff_hevc_splice_replace(&s->f.editor.splicer, &slice->nal, 0, rw.result, size);
}

static int pack_picture(HEVCRpsContext *s, const HEVCPicture *pic)
{
    Pack *p = s->priv;
    int ret = 0;

    if (!pic->continued) {
        p->modelled = 0;
        if (pic->head)
            ret = start_picture(s, pic);
    }

    for (int i = 0; ret >= 0 && i < pic->nb_slices; i++) {
        if (!ff_hevc_rps_enter_slice(&p->state, &pic->slices[i]))
            continue;
        ret = pack_slice(s, &pic->slices[i]);
        ff_hevc_rps_leave_slice(&p->state);
        if (ret == AVERROR(ERANGE))
            ret = ff_hevc_rps_fail(s, ret, "a slice would outgrow its length field and is not "
                                   "packed. Convert the stream to Annex B first.");
    }
    return ret;
}

/* Pack one NAL unit. A supplement in the input is an error, as unpacking would take it for ours. */
static int pack_unit(HEVCRpsContext *s, const HEVCNal *nal)
{
    HEVCParamStore *params = &s->f.reader.parser.params;

    /* The first pass has seen more units in such a field than the format does. */
    if (s->log.in_step && nal->field &&
        ff_hevc_find_start_code(nal->data, nal->data + nal->size) < nal->data + nal->size)
        s->log.in_step = 0;

    if (nal->type == RPS_NAL_SUPPLEMENT) {
        int ret = ff_hevc_params_unescape(params, nal);

        if (ret == AVERROR(ENOMEM))
            return ret;
        if (ret >= 0 && ff_hevc_rps_is_supplement(params->rbsp, params->rbsp_size))
            return already_packed(s);
    }
    return ff_hevc_reader_unit(&s->f.reader, nal);
}

static void pack_packet(HEVCRpsContext *s)
{
    if (s->f.editor.payload == HEVC_PAYLOAD_ENCRYPTED)
        ff_hevc_rps_fail(s, AVERROR_INVALIDDATA, "an encrypted stream cannot be packed.");
}

static av_cold int pack_init(HEVCRpsContext *s)
{
    Pack *p = s->priv;

    av_log(s->f.editor.bsf, AV_LOG_WARNING, "mode=pack is experimental. Its output is not HEVC: "
           "nothing plays it before hevc_rps=mode=unpack has restored it.\n");
    p->state.parser = &s->f.reader.parser;
    p->past.records = av_malloc_array(RPS_WINDOW, sizeof(*p->past.records));
    return p->past.records ? init_items(&p->items) : AVERROR(ENOMEM);
}

static av_cold void pack_close(HEVCRpsContext *s)
{
    Pack *p = s->priv;

    av_log(s->f.editor.bsf, AV_LOG_VERBOSE, "Slices used: sps=%"PRId64" pps_modified=%"PRId64
           " pps_appended=%"PRId64" predefined_lists=%"PRId64,
           p->nb_from_sps, p->nb_modified_in_pps, p->nb_appended_in_pps, p->nb_predefined_lists);
    for (int op = RPS_OP_REMOVE; op <= RPS_OP_TO_SHORT_TERM; op++)
        av_log(s->f.editor.bsf, AV_LOG_VERBOSE, " op%d=%"PRId64"%s", op, p->nb_slice_ops[op],
               op == RPS_OP_TO_SHORT_TERM ? "\n" : "");

    ff_hevc_rps_state_free(&p->state);
    ff_hevc_rps_tally_free(&p->items);
    av_freep(&p->past.records);
    av_freep(&p->trial.data);
}

/* No flush: the state has to stay that of a reader of all the output. */
const HEVCRpsMode ff_hevc_rps_pack = {
    .priv_size     = sizeof(Pack),
    .whole_fields  = 1,
    .init          = pack_init,
    .unit          = pack_unit,
    .parameter_set = pack_parameter_set,
    .picture       = pack_picture,
    .packet        = pack_packet,
    .close         = pack_close,
};
