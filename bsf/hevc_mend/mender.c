/*
 * Carrying out the decisions of hevc_mend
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

#include "mender.h"
#include "partial_picture.h"

#define WRAPPER_TYPE 63 // HEVC_NAL_UNSPEC63

static void fail(HEVCMender *m, const char *reason)
{
    ff_hevc_editor_log(&m->filter->editor, AV_LOG_ERROR, &m->logged,
                       "it goes out unchanged, and does not fit the mended stream: %s.", reason);
    m->filter->editor.late_error = AVERROR_INVALIDDATA;
}

static int remove_unit(HEVCMender *m, const HEVCNal *nal)
{
    m->nb_removed++;
    return ff_hevc_splice_remove(&m->filter->editor.splicer, nal);
}

static int remove_orphans(HEVCMender *m, const HEVCMendDecision *d, const HEVCPicture *pic)
{
    HEVCPictureReader *reader = &m->filter->reader;
    HEVCMendOptions options   = m->stream.options;
    int is_key                = hevc_is_irap(pic->slices[0].nal.type) && !d->ordinary;
    int after_loss            = d->nb_stand_ins || d->ordinary;
    int nb_edits              = reader->editor->splicer.nb_edits;
    int ret;

    if (d->action == HEVC_MEND_DROP)
        return ff_hevc_orphans_drop(&m->orphans, reader, pic);
    if (!options.conceals && options.drop != HEVC_FAULT_DAMAGE) {
        ff_hevc_orphans_pass(&m->orphans, pic);
        return 0;
    }
    ret = ff_hevc_orphans_remove(&m->orphans, reader, pic, after_loss, is_key);
    m->report.nb_edits[HEVC_EDIT_SWEPT] += reader->editor->splicer.nb_edits > nb_edits;
    return ret;
}

static int write_partial_picture(HEVCMender *m, const HEVCMendDecision *d)
{
    int ret = ff_hevc_write_partial_picture(m->partial_picture, &m->filter->reader, d);

    m->loses_key_flag = !!d->ordinary;
    if (ret < 0) {
        av_packet_unref(m->partial_picture);
        m->uses_hints = 0;
    }
    return ret;
}

static int carry_out(HEVCMender *m, const HEVCMendDecision *d, const HEVCPicture *pic)
{
    int ret = remove_orphans(m, d, pic);

    if (ret < 0)
        return ret;
    if (d->action == HEVC_MEND_DROP) {
        for (int i = 0; ret >= 0 && i < pic->nb_slices; i++)
            ret = remove_unit(m, &pic->slices[i].nal);
        return ret;
    }

    m->stream.nb_kept++;
    if (d->hints)
        ret = write_partial_picture(m, d);
    else if (d->action == HEVC_MEND_REWRITE)
        ret = ff_hevc_mend_rewrite(&m->filter->reader, &d->plan, pic);
    if (ret != AVERROR(ERANGE))
        return ret;
    fail(m, "a slice would outgrow its length field, or its picture began in an earlier packet");
    return 0;
}

void ff_hevc_mend_clear_queue(HEVCMender *m)
{
    while (m->nb_queued)
        av_packet_free(&m->queue[--m->nb_queued]);
}

void ff_hevc_mend_start_packet(HEVCMender *m)
{
    ff_hevc_mend_clear_queue(m);
    hevc_orphans_start_packet(&m->orphans);
    if (m->partial_picture->size)
        av_packet_unref(m->partial_picture);
    m->had_picture = m->uses_hints = 0;
    /* It points into that packet. */
    m->decision[0].hints = NULL;
}

static int packet_starts_picture(const HEVCEditor *editor)
{
    HEVCNalReader reader;
    HEVCNal nal;

    ff_hevc_read_packet(&reader, editor->packet->data, editor->packet->size, editor->length_size);
    while (ff_hevc_next_nal(&reader, &nal))
        if (!nal.layer_id && hevc_is_first_segment(&nal))
            return 1;
    return 0;
}

static int look_for_hints(HEVCMender *m, const HEVCPicture *pic)
{
    const HEVCEditor *editor = &m->filter->editor;
    int is_first             = pic->head && !m->had_picture && !m->stream.nb_kept;
    int ret;

    if (!(editor->flags & AV_PKT_FLAG_CORRUPT))
        return 0;
    ret = ff_hevc_base_layer_is_intact(editor->packet);
    m->stream.base_is_intact = ret > 0;
    if (ret)
        return FFMIN(ret, 0);
    /* A parser leaves slices whose first one is lost with the next picture. That one is meant. */
    if (is_first && !pic->slices[0].first && packet_starts_picture(editor))
        return 0;
    m->had_picture |= !!pic->head;
    if (!is_first || pic->continued)
        return 0;
    if (m->filter->reader.other_layers)
        return 0;
    ret = ff_hevc_read_conceal_hints(&m->hints, editor->packet, pic);
    if (ret > 0 && m->hints.share < 100 && !m->stream.options.conceals)
        return 0;
    if (ret > 0)
        m->stream.hints = &m->hints;
    return ret;
}

static int write_stand_ins(HEVCMender *m, const HEVCMendDecision *d, const HEVCPicture *pic)
{
    HEVCStandInStyle style = {
        .model       = pic->head,
        .pps         = &m->filter->reader.parser.params.pps[pic->head->pps_id],
        .extras      = &m->extras,
        .velocities  = &m->hints.velocities,
        .length_size = m->filter->editor.length_size,
    };
    int ret = 0;

    if (d->nb_stand_ins)
        ret = ff_hevc_read_velocities(&m->hints.velocities, m->filter->editor.packet,
                                      pic->head->sps);
    for (int i = 0; ret >= 0 && i < d->nb_stand_ins; i++) {
        AVPacket *pkt = m->queue[m->nb_queued] = av_packet_alloc();

        if (!pkt)
            return AVERROR(ENOMEM);
        m->nb_queued++;
        pkt->pts         = d->stand_ins[i].pts;
        pkt->dts         = d->stand_ins[i].dts;
        style.timing.poc = d->stand_ins[i].new_poc;
        ff_hevc_extras_time(&style.timing, &m->extras, pic->head->sps,
                            pic->tracked.poc + d->view.offset, i, d->nb_stand_ins);
        ret = ff_hevc_write_stand_in(pkt, &d->stand_ins[i], &style);
    }
    if (ret != AVERROR(ERANGE))
        return ret;
    ff_hevc_mend_clear_queue(m);
    fail(m, "a stand-in would outgrow its length field");
    return 0;
}

static int start_picture(HEVCMender *m, HEVCMendDecision *d, const HEVCPicture *pic)
{
    const HEVCSlice *first = &pic->slices[0];
    int is_base            = !first->nal.layer_id;
    /* The readable slices after an unreadable first one come as a picture of their own. */
    int reported            = is_base && m->lacks_head && !first->first && pic->head;
    int has_hints           = look_for_hints(m, pic);
    int ret                 = 0;

    if (has_hints < 0)
        return has_hints;
    if (m->stream.options.conceals)
        ret = ff_hevc_read_next_pictures(&m->stream.concealer.next, m->filter->editor.packet);
    if (ret < 0)
        return ret;
    ff_hevc_mend_decide(&m->stream, d, pic, is_base ? NULL : &m->decision[0]);
    m->uses_hints |= has_hints && d->is_reference && d->action != HEVC_MEND_DROP;
    if (!reported || has_hints)
        ff_hevc_mend_report(&m->report, d, &first->nal);
    m->lacks_head = is_base && first->first && !pic->head;
    if (!is_base)
        return 0;

    if (d->nb_stand_ins && !m->filter->dry_run)
        ret = write_stand_ins(m, d, pic);
    if (d->is_reference && d->action != HEVC_MEND_DROP)
        ff_hevc_extras_keep(&m->extras, pic->tracked.poc + d->view.offset);
    else
        ff_hevc_extras_drop(&m->extras);
    return ret;
}

static int mend_group(HEVCMender *m, const HEVCPicture *pic)
{
    const HEVCSlice *first = &pic->slices[0];
    HEVCMendDecision *d    = &m->decision[!!first->nal.layer_id];

    /* The rebuilt picture is complete without these slices. */
    if (m->partial_picture->size && pic->continued && first->status != HEVC_SLICE_STRAY)
        return 0;
    if (!pic->continued || first->status == HEVC_SLICE_STRAY) {
        int ret = start_picture(m, d, pic);

        if (ret < 0)
            return ret;
    } else if (ff_hevc_mend_rest_is_damaged(&m->stream, d, pic)) {
        d->fault = HEVC_FAULT_DAMAGE;
        d->nb_stand_ins = d->uses_stand_in = d->is_stand_in = d->is_late = d->ends_refresh = 0;
        ff_hevc_mend_report(&m->report, d, &first->nal);
    }
    return carry_out(m, d, pic);
}

/* Count the slices of a picture, but for stray ones at the end that are left of a later picture. */
static int count_own_slices(const HEVCPicture *pic)
{
    int nb = pic->nb_slices;

    for (int i = pic->nb_slices - 1; i >= 0 && !hevc_carries_rps(&pic->slices[i]); i--)
        if (pic->slices[i].status == HEVC_SLICE_STRAY)
            nb = i;
    return nb;
}

int ff_hevc_mend_picture(HEVCMender *m, const HEVCPicture *pic)
{
    int nb = count_own_slices(pic);
    HEVCPicture part;
    int ret;

    if (!nb || nb == pic->nb_slices)
        return mend_group(m, pic);

    part           = *pic;
    part.nb_slices = nb;
    if ((ret = mend_group(m, &part)) < 0)
        return ret;
    part.slices   += nb;
    part.nb_slices = pic->nb_slices - nb;
    part.head      = NULL;
    return mend_group(m, &part);
}

static int wraps_slice(const HEVCNal *nal)
{
    return nal->type == WRAPPER_TYPE && nal->size > 2 * HEVC_NAL_HEADER_SIZE &&
           hevc_is_slice(nal->data[HEVC_NAL_HEADER_SIZE] >> 1);
}

static int read_extras(HEVCMender *m, const HEVCNal *nal)
{
    HEVCPictureReader *reader = &m->filter->reader;
    int ret;

    if (!m->stream.options.conceals || nal->layer_id)
        return 0;
    if (nal->type == HEVC_NAL_SEI_PREFIX || nal->type == HEVC_NAL_AUD)
        return ff_hevc_extras_read_prefix(&m->extras, reader, nal);
    if (nal->type != HEVC_RPU_TYPE)
        return 0;

    ret = ff_hevc_reader_deliver(reader);
    if (ret < 0 || m->decision[0].action == HEVC_MEND_DROP)
        return ret;
    return ff_hevc_extras_read_rpu(&m->extras, nal);
}

static int read_prefix_sei(HEVCMender *m, const HEVCNal *nal)
{
    int share = ff_hevc_marked_share(nal);
    int ret;

    ff_hevc_orphans_add(&m->orphans, nal);
    if (nal->layer_id)
        return 0;
    if (!share && !ff_hevc_marks_stand_in(nal))
        return ff_hevc_refresh_read(&m->stream.refresh, &m->filter->reader, nal);

    /* The mark is about the next picture, and the reader may still hold the last. */
    ret                    = ff_hevc_reader_deliver(&m->filter->reader);
    m->stream.marked       = !share;
    m->stream.marked_share = share;
    return ret;
}

/* Remove a suffix SEI unit, such as a picture hash, if its picture is dropped. */
static int read_suffix_sei(HEVCMender *m, const HEVCNal *nal)
{
    int ret = ff_hevc_reader_deliver(&m->filter->reader);

    if (ret < 0 || m->decision[0].action != HEVC_MEND_DROP)
        return ret;
    return remove_unit(m, nal);
}

static int read_wrapped_slice(HEVCMender *m)
{
    /* Its picture first, as a key picture forgets the layer. */
    int ret = ff_hevc_reader_deliver(&m->filter->reader);

    m->filter->reader.other_layers |= 1ULL << HEVC_WRAPPED_LAYER;
    m->stream.has_unread_layer      = 1;
    return ret;
}

int ff_hevc_mend_unit(HEVCMender *m, const HEVCNal *nal)
{
    HEVCPictureReader *reader = &m->filter->reader;
    int ret;

    if (m->filter->editor.in_extradata)
        return ff_hevc_reader_unit(reader, nal);
    ret = read_extras(m, nal);
    if (ret < 0)
        return ret;

    if (nal->type == HEVC_NAL_SEI_PREFIX)
        return read_prefix_sei(m, nal);
    if (nal->type == HEVC_NAL_SEI_SUFFIX)
        return read_suffix_sei(m, nal);
    if (wraps_slice(nal))
        return read_wrapped_slice(m);

    ret = ff_hevc_reader_unit(reader, nal);
    if (nal->type == HEVC_NAL_AUD)
        ff_hevc_orphans_add(&m->orphans, nal);
    /* Decoders may release all pictures there. */
    if (hevc_is_end_of_sequence(nal->type))
        m->stream.concealer.has_source = 0;
    return ret;
}

void ff_hevc_mend_parameter_set(HEVCMender *m, const HEVCNal *nal, int id)
{
    ff_hevc_orphans_add_set(&m->orphans, &m->filter->reader, nal, id);
    /* A VPS counts too, as a loss may take the SPS behind it. */
    if (nal->type != HEVC_NAL_PPS && !m->filter->editor.in_extradata)
        m->report.explained = 1;
}

int ff_hevc_mend_end_packet(HEVCMender *m)
{
    const HEVCEditor *editor = &m->filter->editor;
    int emptied              = m->nb_removed && !m->stream.nb_kept;
    int is_remnant           = !m->nb_removed && !m->stream.nb_kept &&
                               editor->flags & AV_PKT_FLAG_CORRUPT;

    m->nb_removed = m->stream.nb_kept = 0;
    /* A caller that has decoded the packets gives whole pictures. */
    m->filter->reader.delimited |= m->stream.options.trusts_flags;
    if (!m->stream.options.trusts_flags) {
        if (editor->flags & AV_PKT_FLAG_CORRUPT)
            ff_hevc_mend_report_suspect(&m->report);
    } else if (editor->payload == HEVC_PAYLOAD_NO_UNITS || is_remnant) {
        HEVCMendDecision *d = &m->decision[0];

        ff_hevc_mend_decide_garbage(&m->stream, d);
        ff_hevc_mend_report(&m->report, d, &(HEVCNal) { 0 });
        emptied = d->action == HEVC_MEND_DROP;
    }
    return emptied;
}

static void reset(HEVCMender *m, enum HEVCMendPhase phase)
{
    ff_hevc_mend_report_end(&m->report);
    ff_hevc_mend_reset_stream(&m->stream, phase);
    memset(m->decision, 0, sizeof(m->decision));
    m->lacks_head = m->nb_removed = 0;
}

void ff_hevc_mend_note_encrypted(HEVCMender *m)
{
    if (m->stream.offset)
        fail(m, "it is encrypted, so its POC cannot be renumbered");
    ff_hevc_reader_flush(&m->filter->reader);
    reset(m, HEVC_PHASE_UNKNOWN);
}

void ff_hevc_mend_restart(HEVCMender *m)
{
    reset(m, HEVC_PHASE_START);
}

av_cold void ff_hevc_mend_init(HEVCMender *m, HEVCFilter *filter)
{
    m->filter        = filter;
    m->report.filter = filter;
    m->stream.reader = &filter->reader;
    filter->reader.tracker[0].follows_outages = 1;
}
