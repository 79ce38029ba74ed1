/*
 * Giving an HEVC stream a wider POC LSB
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

#include "libavutil/intreadwrite.h"
#include "libavutil/mem.h"

#include "libavcodec/bsf/hevc_common/sei.h"

#include "widen.h"

#define MAX_SPS_GROWTH 64 // 32 candidates gain 12 bits each

void ff_hevc_widen_fail(HEVCWidener *w, int layer_id, const char *reason)
{
    HEVCFilter *f = w->filter;

    ff_hevc_editor_log(&f->editor, AV_LOG_ERROR, &w->logged_errors,
                       "in layer %d, a unit cannot follow the wider LSB (%s), so the output "
                       "is not valid. Repair this stream without lsb_bits.", layer_id, reason);
    f->editor.late_error = AVERROR_INVALIDDATA;
    w->nb_unconverted++;

    if (!ff_hevc_json_start(&f->json, "unconverted"))
        return;
    ff_hevc_json_place(&f->json, &f->editor.place, layer_id);
    ff_hevc_json_name(&f->json, "reason", reason);
    ff_hevc_json_end(&f->json);
}

/* Handle a unit that cannot be converted: call the widening off, or fail once an SPS has
 * changed. */
static void meet_obstacle(HEVCWidener *w, int layer_id, const char *reason)
{
    if (w->started)
        ff_hevc_widen_fail(w, layer_id, reason);
    else if (!w->declined)
        w->declined = reason;
}

static int write_sps(HEVCWidener *w, const HEVCNal *nal, const HEVCSPS *sps)
{
    const HEVCParamStore *params = &w->filter->reader.parser.params;
    HEVCLongTermTable table      = hevc_long_term_table(sps);
    int size                     = params->rbsp_size + MAX_SPS_GROWTH;
    HEVCBits old_width           = { 0 }, bits;

    av_fast_malloc(&w->rbsp.data, &w->rbsp.size, size);
    if (!w->rbsp.data)
        return AVERROR(ENOMEM);
    hevc_put_ue(&old_width, sps->log2_max_poc_lsb - 4);
    table.lsb_bits = w->lsb_bits;

    hevc_bits_open(&bits, w->rbsp.data, size);
    hevc_put_range(&bits, params->rbsp, 0, sps->poc_lsb_pos);
    hevc_put_ue(&bits, w->lsb_bits - 4);
    hevc_put_range(&bits, params->rbsp, sps->poc_lsb_pos + old_width.count, sps->lt_rps_pos);
    ff_hevc_put_candidates(&bits, &table);
    hevc_put_range(&bits, params->rbsp, sps->rps_end_pos,
                   hevc_rbsp_bits(params->rbsp, params->rbsp_size));

    size = hevc_bits_close(&bits);
    return size < 0 ? size : ff_hevc_splice_replace(&w->filter->editor.splicer, nal,
                                                    ff_hevc_trimmed_size(nal), w->rbsp.data, size);
}

static const char *find_sps_obstacle(const HEVCWidener *w, const HEVCNal *nal, const HEVCSPS *sps)
{
    if (sps->vps->vps_max_layers > FFMAX(sps->vps->nb_layers, 1))
        return "other_layer";
    if (!ff_hevc_params_are_exact(&w->filter->reader.parser.params, nal))
        return "unusable_sps";
    /* With one byte for a length, some slice is bound to outgrow it. */
    return w->filter->editor.length_size == 1 ? "nal_too_long" : NULL;
}

static int widen_sps(HEVCWidener *w, const HEVCNal *nal, int id)
{
    HEVCEditor *editor = &w->filter->editor;
    const HEVCSPS *sps = ff_hevc_get_sps(&w->filter->reader.parser.params.sets, id);
    /* The layers of an access unit share their POC, also after a seek. */
    int wanted = nal->layer_id ? w->base_is_wide : sps->long_term_ref_pics_present;
    const char *obstacle;
    int ret;

    w->is_wide &= ~(1U << id);
    if (!nal->layer_id)
        w->base_is_wide = wanted;
    if (!wanted || sps->log2_max_poc_lsb >= w->lsb_bits)
        return 0;

    if ((obstacle = find_sps_obstacle(w, nal, sps)))
        meet_obstacle(w, nal->layer_id, obstacle);
    if (w->declined && !editor->reading_ahead && !w->logged)
        ff_hevc_editor_log(editor, AV_LOG_WARNING, &w->logged,
                           "the POC LSB stays as it is, as not "
                           "all of the stream could follow (%s). Flags are still set.",
                           w->declined);
    if (obstacle || w->declined || editor->reading_ahead)
        return 0;

    if (!w->sps[id] && !(w->sps[id] = av_malloc(sizeof(*sps))))
        return AVERROR(ENOMEM);
    ret = write_sps(w, nal, sps);
    if (ret == AVERROR(ERANGE))
        meet_obstacle(w, nal->layer_id, "nal_too_long");
    if (ret < 0)
        return ret == AVERROR(ERANGE) ? 0 : ret;

    memcpy(w->sps[id], sps, sizeof(*sps));
    w->sps[id]->log2_max_poc_lsb = w->lsb_bits;
    w->is_wide |= 1U << id;
    w->started  = 1;
    /* A second layer has to follow even if it has no long-term pictures. */
    w->filter->reader.parser.long_term_only = 0;
    if (!w->logged)
        ff_hevc_editor_log(editor, AV_LOG_INFO, &w->logged, "the POC LSB goes from %d to %d bits. "
                           "The output joins with files widened alike, but not with unwidened "
                           "ones under one hvcC.", sps->log2_max_poc_lsb, w->lsb_bits);
    return 0;
}

/* F.7.3.6.1: the extension may give a POC in units of the old width. */
static int extension_has_poc(const HEVCPPS *pps)
{
    return pps->poc_reset_info_present_flag || pps->sps->vps->vps_max_layers > 1;
}

int ff_hevc_widen_parameter_set(HEVCWidener *w, const HEVCNal *nal, int id)
{
    if (nal->type == HEVC_NAL_SPS && id >= 0)
        return widen_sps(w, nal, id);

    if (w->filter->editor.reading_ahead && nal->type == HEVC_NAL_SPS) {
        meet_obstacle(w, nal->layer_id, "unusable_sps");
    } else if (w->filter->editor.reading_ahead && nal->type == HEVC_NAL_PPS && id >= 0) {
        const HEVCPPS *pps = ff_hevc_get_pps(&w->filter->reader.parser.params.sets, id);

        if (pps->slice_header_extension_present_flag && extension_has_poc(pps))
            meet_obstacle(w, nal->layer_id, "header_extension");
    }
    return 0;
}

int ff_hevc_widen_check_unit(HEVCWidener *w, const HEVCNal *nal)
{
    const uint8_t *payload;
    /* No message has a field of that width, but this one holds whole SPSs. */
    int ret = ff_hevc_find_sei(&w->filter->reader.parser.scratch, nal,
                               SEI_TYPE_MCTS_EXTRACTION_INFO_SETS, &payload);

    if (ret > 0)
        meet_obstacle(w, nal->layer_id, "sei_with_sps");
    return FFMIN(ret, 0);
}

void ff_hevc_widen_check_packet(HEVCWidener *w)
{
    if (w->filter->editor.payload == HEVC_PAYLOAD_ENCRYPTED)
        meet_obstacle(w, 0, "encrypted");
}

static int is_wide(const HEVCWidener *w, const HEVCSlice *slice)
{
    return slice->pps && w->is_wide >> slice->pps->sps_id & 1;
}

/* Whether a slice is of a layer that its VPS lacks. The reader takes that for damage, and gives it
 * to the base layer. */
static int has_undeclared_layer(const HEVCSlice *slice)
{
    return !slice->nal.layer_id && slice->nal.size > 1 && AV_RB16(slice->nal.data) >> 3 & 63;
}

static void check_slice(HEVCWidener *w, const HEVCSlice *slice)
{
    int layer_id = slice->nal.layer_id;

    if (slice->status == HEVC_SLICE_OTHER_LAYER || has_undeclared_layer(slice))
        meet_obstacle(w, layer_id, "other_layer");
    else if (slice->status == HEVC_SLICE_NO_PPS)
        meet_obstacle(w, layer_id, ff_hevc_status_name(slice));
    else if (!is_wide(w, slice))
        return;
    else if (hevc_is_unreadable(slice) && !slice->dependent)
        ff_hevc_widen_fail(w, layer_id, ff_hevc_status_name(slice));
    else if (slice->extended && extension_has_poc(slice->pps))
        ff_hevc_widen_fail(w, layer_id, "header_extension");
}

/* Get a POC with its MSB. One whose MSB is unknown is put below every POC of the sequence. */
static int64_t full_poc(const HEVCPicture *pic, int64_t poc)
{
    const HEVCSPS *sps = pic->head->sps;

    return hevc_msb_is_known(poc) ? poc : hevc_lsb_of(sps, poc) - (2 << sps->log2_max_poc_lsb);
}

static int shares_lsb(const HEVCSPS *sps, const HEVCPicture *pic, int index)
{
    const HEVCTrackedPicture *tracked = &pic->tracked;
    int64_t poc                       = tracked->lt[index].poc;

    for (int i = 0; i < tracked->before.nb; i++)
        if (tracked->before.picture[i].poc != poc &&
            !hevc_lsb_of(sps, full_poc(pic, tracked->before.picture[i].poc) - poc))
            return 1;
    for (int i = 0; i < pic->head->lt.nb; i++)
        if (i != index && !hevc_lsb_of(sps, full_poc(pic, tracked->lt[i].poc) - poc))
            return 1;
    return 0;
}

/* Give a picture's long-term entries the wider LSB. It ends in the old one, so an entry can only
 * lose candidates, and the rule still picks the same. A flag stays where a rival is left. */
static void widen_rps(HEVCWidener *w, const HEVCPicture *pic)
{
    const HEVCSlice *head   = pic->head;
    const HEVCSPS *sps      = w->sps[head->pps->sps_id];
    HEVCLongTermTable table = hevc_long_term_table(sps);
    int64_t poc = head->layer ? ff_hevc_derive_poc(head->sps, w->base_poc, head->poc_lsb)
                              : pic->tracked.poc;

    w->base_poc  = poc;
    w->poc_lsb   = hevc_lsb_of(sps, poc);
    w->lt.nb     = head->lt.nb;
    w->lt.nb_sps = head->lt.nb_sps;

    for (int i = 0; i < w->lt.nb; i++) {
        HEVCLongTermEntry *entry = &w->lt.entry[i];
        int64_t target           = full_poc(pic, pic->tracked.lt[i].poc) + poc - pic->tracked.poc;

        *entry             = head->lt.entry[i];
        entry->lsb         = hevc_lsb_of(sps, target);
        entry->msb_present = entry->msb_present && shares_lsb(sps, pic, i);
        entry->cycle = entry->msb_present ? (poc >> w->lsb_bits) - (target >> w->lsb_bits) : 0;
    }
    ff_hevc_refit_candidates(&w->lt, &table);
}

static void track(HEVCWidener *w, const HEVCPicture *pic)
{
    const HEVCPictureReader *reader = &w->filter->reader;
    HEVCRefTracker *t               = &w->tracker[pic->head->layer];

    if (pic->tracked.new_sequence)
        hevc_tracker_restart(t);
    t->unread = reader->tracker[pic->head->layer].unread;
    w->picture.tracked.identity = pic->tracked.identity;
    /* The reader's array may have moved since it tracked the picture. */
    w->picture.tracked.identity.slices = pic->slices;
    ff_hevc_track_picture(w->tracker, &w->picture.tracked, w->picture.head,
                          reader->parser.params.sps_serial[pic->head->pps->sps_id]);
    w->nb_widened++;
}

int ff_hevc_widen_picture(HEVCWidener *w, const HEVCPicture *pic, const HEVCPicture **wide)
{
    HEVCSlice *slices;

    *wide = pic;
    for (int i = 0; i < pic->nb_slices; i++)
        check_slice(w, &pic->slices[i]);
    if (!pic->head || !is_wide(w, pic->head))
        return 0;

    slices = av_fast_realloc(w->slices, &w->slices_size, pic->nb_slices * sizeof(*slices));
    if (!slices)
        return AVERROR(ENOMEM);
    w->slices = memcpy(slices, pic->slices, pic->nb_slices * sizeof(*slices));

    if (!pic->continued)
        widen_rps(w, pic);
    for (int i = 0; i < pic->nb_slices; i++) {
        if (!hevc_carries_rps(&slices[i]))
            continue;
        slices[i].sps = w->sps[pic->head->pps->sps_id];
        /* An IDR picture without the field has the LSB 0 at any width. */
        if (hevc_section_bits(&slices[i], HEVC_SECTION_POC_LSB))
            slices[i].poc_lsb = w->poc_lsb;
        memcpy(&slices[i].lt, &w->lt,
               offsetof(HEVCLongTermSet, entry) + w->lt.nb * sizeof(*w->lt.entry));
    }

    w->picture.slices    = slices;
    w->picture.nb_slices = pic->nb_slices;
    w->picture.head      = slices + (pic->head - pic->slices);
    w->picture.continued = pic->continued;
    if (!pic->continued)
        track(w, pic);
    *wide = &w->picture;
    return 0;
}

av_cold void ff_hevc_widen_free(HEVCWidener *w)
{
    for (int i = 0; i < HEVC_MAX_SPS_COUNT; i++)
        av_freep(&w->sps[i]);
    av_freep(&w->rbsp.data);
    av_freep(&w->slices);
}
