/*
 * Log lines and JSON Lines report of the hevc_mend filter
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

#include "libavcodec/hevc/slice_order.h"

#include "report.h"

/* One row for each kind of record. Scripts match on the names. */
static const struct {
    const char *type;  ///< the value of "type" in its records
    const char *count; ///< the summary's field for their number
    const char *drop;  ///< the value of the option that has this fault's number
    const char *text;  ///< for the log, ahead of the number of pictures
} faults[HEVC_NB_FAULTS] = {
    [HEVC_FAULT_JOIN]      = { .type = "join",     .count = "joins",         .drop = "joins",
                               .text = "a join cuts off" },
    [HEVC_FAULT_START]     = { .type = "start",    .count = "starts",        .drop = "start",
                               .text = "the start of the stream leaves undecodable" },
    [HEVC_FAULT_DAMAGE]    = { .type = "damage",   .count = "damaged_spans", .drop = "damaged",
                               .text = "a loss damages" },
    [HEVC_FAULT_REPEAT]    = { .type = "repeat",   .count = "repeats",
                               .text = "the stream repeats" },
    [HEVC_FAULT_MISREAD]   = { .type = "misread",  .count = "misread" },
    [HEVC_FAULT_MISMATCH]  = { .type = "mismatch", .count = "mismatches",
                               .text = "the wrong parameter sets leave unreadable" },
    [HEVC_FAULT_CONCEALED] = { .type = "conceal",  .count = "concealed_spans" },
};

static const char *const boundary_actions[] = {
    [HEVC_BOUNDARY_LEAVE]    = "none",
    [HEVC_BOUNDARY_CONTINUE] = "continue",
    [HEVC_BOUNDARY_BLA]      = "bla",
    [HEVC_BOUNDARY_RENUMBER] = "renumber",
};

static const char *const edit_counts[HEVC_NB_EDITS] = {
    [HEVC_EDIT_RENUMBERED] = "renumbered",
    [HEVC_EDIT_RETYPED]    = "retyped",
    [HEVC_EDIT_PRUNED]     = "pruned",
    [HEVC_EDIT_LATE]       = "late",
    [HEVC_EDIT_MOTION]     = "new_motion",
    [HEVC_EDIT_SWEPT]      = "swept",
    [HEVC_EDIT_SORTED]     = "sorted",
};

static const HEVCPlace nowhere = { .packet = -1, .pts = AV_NOPTS_VALUE, .dts = AV_NOPTS_VALUE };

static void put_place(HEVCJson *json, const char *packet_key, const char *pts_key,
                      const HEVCPlace *place)
{
    ff_hevc_json_number(json, packet_key, place->packet, place->packet >= 0);
    ff_hevc_json_number(json, pts_key, place->pts, place->pts != AV_NOPTS_VALUE);
}

static const char *action_of(const HEVCMendSpan *span)
{
    if (span->action)
        return span->action;
    return span->nb_dropped ? "drop" : "none";
}

static void write_span(HEVCJson *json, const HEVCMendSpan *span)
{
    if (!ff_hevc_json_start(json, faults[span->fault].type))
        return;
    ff_hevc_json_place(json, &span->first, span->layer_id);

    ff_hevc_json_start_array(json, "missing");
    for (int i = 0; i < span->nb_missing; i++)
        ff_hevc_json_number(json, NULL, span->missing[i], hevc_msb_is_known(span->missing[i]));
    ff_hevc_json_end_array(json);

    ff_hevc_json_number(json, "pictures", span->nb_pictures, 1);
    ff_hevc_json_start_array(json, "packets");
    for (int i = 0; i < span->nb_runs; i++) {
        ff_hevc_json_start_array(json, NULL);
        ff_hevc_json_number(json, NULL, span->run[i][0], 1);
        ff_hevc_json_number(json, NULL, span->run[i][1], 1);
        ff_hevc_json_end_array(json);
    }
    ff_hevc_json_end_array(json);

    put_place(json, "last_packet", "last_pts", &span->last);
    put_place(json, "recovery_packet", "recovery_pts", &span->recovery);
    if (span->fault == HEVC_FAULT_CONCEALED)
        ff_hevc_json_number(json, "stand_ins", span->nb_stand_ins, 1);
    if (span->nb_partial) {
        ff_hevc_json_number(json, "partial", span->nb_partial, 1);
        ff_hevc_json_number(json, "kept", span->shares / span->nb_partial, 1);
    }
    if (span->delay)
        ff_hevc_json_number(json, "delay", span->delay, 1);
    if (span->nb_corrupt)
        ff_hevc_json_number(json, "corrupt", span->nb_corrupt, 1);
    ff_hevc_json_number(json, "dropped", span->nb_dropped, 1);
    ff_hevc_json_name(json, "action", action_of(span));
    ff_hevc_json_end(json);
}

static void log_span(HEVCMendReport *report, const HEVCMendSpan *span)
{
    const HEVCFilter *f = report->filter;
    int *counter        = &report->logged[span->fault];
    int64_t packet      = span->first.packet;
    int stays           = f->dry_run || span->nb_dropped < span->nb_pictures;

    if (span->fault == HEVC_FAULT_MISREAD)
        ff_hevc_log_at(&f->editor, packet, AV_LOG_WARNING, counter,
                       "its BLA picture is valid, but FFmpeg 7.1 to 9.0 take it for a duplicate.");
    else if (span->fault == HEVC_FAULT_CONCEALED)
        ff_hevc_log_at(&f->editor, packet, AV_LOG_INFO, counter,
                       "%"PRId64" stand-ins conceal a loss, and %"PRId64" pictures predict "
                       "from them.", span->nb_stand_ins + span->nb_partial, span->nb_pictures);
    else
        ff_hevc_log_at(&f->editor, packet, stays ? AV_LOG_WARNING : AV_LOG_INFO, counter,
                       "%s %"PRId64" pictures in layer %d; %"PRId64" %s.",
                       faults[span->fault].text, span->nb_pictures, span->layer_id,
                       span->nb_dropped, f->dry_run ? "to drop" : "dropped");
}

static void close_span(HEVCMendReport *report, HEVCMendSpan *span)
{
    if (!span->open)
        return;
    span->open = 0;
    log_span(report, span);
    write_span(&report->filter->json, span);
}

static void open_span(HEVCMendReport *report, HEVCMendSpan *span, enum HEVCFault fault,
                      int layer_id)
{
    close_span(report, span);
    *span = (HEVCMendSpan) {
        .open     = 1,
        .fault    = fault,
        .layer_id = layer_id,
        .first    = report->filter->editor.place,
        .last     = nowhere,
        .recovery = nowhere,
    };
}

static void add_missing_poc(HEVCMendSpan *span, int64_t poc)
{
    int i = 0;

    while (i < span->nb_missing && span->missing[i] != poc)
        i++;
    if (i == span->nb_missing && i < FF_ARRAY_ELEMS(span->missing))
        span->missing[span->nb_missing++] = poc;
}

static void add_missing(HEVCMendSpan *span, const HEVCMendView *view, uint64_t entries)
{
    for (; entries; entries &= entries - 1)
        add_missing_poc(span, view->poc[ff_ctzll(entries)]);
}

/* Count the current packet's picture, in a new span if need be. */
static void add_picture(HEVCMendReport *report, HEVCMendSpan *span, enum HEVCFault fault,
                        int layer_id)
{
    const HEVCPlace *place = &report->filter->editor.place;
    int goes_on            = span->open && span->fault == fault;
    int extends_run        = goes_on && span->nb_runs && span->last.packet >= place->packet - 1;
    int is_full            = !extends_run && span->nb_runs == FF_ARRAY_ELEMS(span->run);

    if (!goes_on || is_full) {
        open_span(report, span, fault, layer_id);
        /* A join is counted where it happens. */
        report->nb_spans[fault] += fault != HEVC_FAULT_JOIN;
    }
    if (!extends_run)
        span->run[span->nb_runs++][0] = place->packet;
    span->run[span->nb_runs - 1][1] = place->packet;
    span->last                      = *place;
    span->recovery                  = nowhere;
    span->nb_pictures++;
}

static void report_boundary(HEVCMendReport *report, const HEVCMendDecision *d)
{
    HEVCMendSpan *span = &report->span[0];

    open_span(report, span, d->boundary, 0);
    span->action = boundary_actions[d->boundary_action];
    if (d->boundary == HEVC_FAULT_JOIN)
        add_missing(span, &d->view, d->view.entries);
    report->nb_spans[d->boundary]++;
    report->filter->fault |= report->filter->dry_run || d->boundary_action == HEVC_BOUNDARY_LEAVE;
}

static void report_harm(HEVCMendReport *report, const HEVCMendDecision *d, int layer_id)
{
    HEVCFilter *f      = report->filter;
    HEVCMendSpan *span = &report->span[!!layer_id];
    int dropped        = d->action == HEVC_MEND_DROP;
    int inherits       = d->is_reference && hevc_mend_lists_harmed(&d->view);

    if (d->fault == HEVC_FAULT_REPEAT)
        span = &report->repeats;
    add_picture(report, span, d->fault, layer_id);
    if (d->is_reference && d->fault != HEVC_FAULT_JOIN)
        add_missing(span, &d->view, d->view.absent & d->view.listed);

    span->nb_dropped += dropped;
    /* A picture hash also fails for what a picture inherits. */
    span->nb_corrupt += d->corrupt && !inherits;
    report->nb_suffering++;
    f->fault |= f->dry_run || !dropped;
}

static void report_intact(HEVCMendReport *report, HEVCMendSpan *span, const HEVCMendView *view,
                          int type)
{
    /* After a join, more may suffer among the leading pictures. After a loss, they may while the
     * RPS holds on to a harmed picture. */
    int is_over = span->fault == HEVC_FAULT_JOIN ? hevc_is_trailing(type)
                                                 : !(view->harmed & ~view->absent);

    if (!span->open)
        return;
    if (span->recovery.packet < 0)
        span->recovery = report->filter->editor.place;
    if (is_over)
        close_span(report, span);
}

static void report_stand_ins(HEVCMendReport *report, const HEVCMendDecision *d)
{
    HEVCMendSpan *span = &report->concealed;
    int is_invented    = d->is_stand_in || d->share;

    if (!span->open && (d->nb_stand_ins || is_invented)) {
        open_span(report, span, HEVC_FAULT_CONCEALED, 0);
        report->nb_spans[HEVC_FAULT_CONCEALED]++;
    }
    for (int i = 0; i < d->nb_stand_ins; i++)
        add_missing_poc(span, d->stand_ins[i].poc);
    if (d->nb_stand_ins || hevc_mend_fills(d))
        span->action = "conceal";
    if (d->delay)
        ff_hevc_editor_log(&report->filter->editor, AV_LOG_WARNING, &report->logged_delays,
                           "no timestamp is free for a stand-in, so all later ones rise by "
                           "%"PRId64" ticks.", d->delay);
    span->delay            = av_sat_add64(span->delay, d->delay);
    span->nb_stand_ins    += d->nb_stand_ins + d->is_stand_in;
    span->nb_partial      += d->share > 0;
    span->shares          += d->share;
    report->nb_stand_ins  += d->nb_stand_ins;
    report->filter->fault |= d->nb_stand_ins && report->filter->dry_run;

    if (d->uses_stand_in && !is_invented) {
        add_picture(report, span, HEVC_FAULT_CONCEALED, 0);
    } else if (span->open && !is_invented) {
        if (span->recovery.packet < 0)
            span->recovery = report->filter->editor.place;
        if (!d->view.concealed)
            close_span(report, span);
    }
}

static void end_group(HEVCMendReport *report, int last)
{
    HEVCMendSpan span = { 0 };
    HEVCStretch run;

    if (!ff_hevc_mismatch_end_group(&report->mismatch, &run, last))
        return;
    open_span(report, &span, HEVC_FAULT_MISMATCH, 0);
    span.first       = run.first;
    span.last        = run.last;
    span.nb_pictures = run.nb_pictures;
    span.nb_runs     = 1;
    span.run[0][0]   = run.first.packet;
    span.run[0][1]   = run.last.packet;
    report->nb_spans[HEVC_FAULT_MISMATCH]++;
    close_span(report, &span);
}

static void follow_mismatch(HEVCMendReport *report, const HEVCMendDecision *d, const HEVCNal *nal)
{
    const HEVCEditor *editor = &report->filter->editor;
    HEVCStretch picture = {
        .last          = editor->place,
        .nb_unreadable = d->bad_header,
        .nb_bad        = d->bad_header || d->corrupt,
        .new_sps       = d->new_sps,
        /* Under start codes, all parameter sets come in band. */
        .explained     = !editor->length_size || report->explained,
    };

    if (hevc_is_irap(nal->type))
        end_group(report, 0);
    ff_hevc_mismatch_add(&report->mismatch, &picture);
    report->explained = 0;
}

static void count_edits(HEVCMendReport *report, const HEVCMendPlan *plan, int type)
{
    report->nb_edits[HEVC_EDIT_RENUMBERED] += plan->new_lsb;
    report->nb_edits[HEVC_EDIT_RETYPED]    += ff_hevc_mend_new_type(plan, type) != type;
    report->nb_edits[HEVC_EDIT_PRUNED]     += !!plan->removed;
    report->nb_edits[HEVC_EDIT_MOTION]     += plan->new_collocated || plan->drops_motion;
}

void ff_hevc_mend_report(HEVCMendReport *report, const HEVCMendDecision *d, const HEVCNal *nal)
{
    if (report->repeats.open && d->fault != HEVC_FAULT_REPEAT && !nal->layer_id) {
        if (d->fault == HEVC_FAULT_NONE)
            report->repeats.recovery = report->filter->editor.place;
        close_span(report, &report->repeats);
    }
    if (!nal->layer_id)
        follow_mismatch(report, d, nal);
    if (d->boundary != HEVC_FAULT_NONE)
        report_boundary(report, d);

    if (d->fault != HEVC_FAULT_NONE)
        report_harm(report, d, nal->layer_id);
    else if (d->is_reference)
        report_intact(report, &report->span[!!nal->layer_id], &d->view, nal->type);
    if (d->is_reference && d->action != HEVC_MEND_DROP && !nal->layer_id)
        report_stand_ins(report, d);
    if (d->action == HEVC_MEND_REWRITE)
        count_edits(report, &d->plan, nal->type);
    if (d->action != HEVC_MEND_DROP && d->hints && !hevc_mend_fills(d))
        report->nb_edits[HEVC_EDIT_SWEPT]++;
    report->nb_edits[HEVC_EDIT_LATE] += d->is_late;
    report->nb_refreshes             += d->ends_refresh;
    report->nb_dropped               += d->action == HEVC_MEND_DROP;
}

void ff_hevc_mend_report_disorder(HEVCMendReport *report, int found, int is_sorted)
{
    HEVCFilter *f  = report->filter;
    int is_foreign = !!(found & HEVC_DISORDER_FOREIGN);
    int stays      = f->dry_run || !is_sorted;

    report->nb_edits[HEVC_EDIT_SORTED] += is_sorted;
    f->fault                           |= stays;
    ff_hevc_editor_log(&f->editor, stays ? AV_LOG_WARNING : AV_LOG_INFO,
                       &report->logged_disorder, "its slices are %s.",
                       is_foreign ? "mixed with those of another picture"
                                  : "out of order or repeated");
    if (!ff_hevc_json_start(&f->json, "disorder"))
        return;
    ff_hevc_json_place(&f->json, &f->editor.place, 0);
    ff_hevc_json_name(&f->json, "reason", is_foreign ? "foreign" : "order");
    ff_hevc_json_name(&f->json, "action", is_sorted ? "sort" : "none");
    ff_hevc_json_end(&f->json);
}

void ff_hevc_mend_report_suspect(HEVCMendReport *report)
{
    HEVCFilter *f = report->filter;

    report->nb_suspects++;
    report->mismatch.group.explained = 1;
    ff_hevc_editor_log(&f->editor, AV_LOG_WARNING, &report->logged_suspects,
                       "it is flagged as corrupt. It or the next may be damaged, which headers "
                       "cannot show.");
    if (!ff_hevc_json_start(&f->json, "suspect"))
        return;
    ff_hevc_json_place(&f->json, &f->editor.place, 0);
    ff_hevc_json_end(&f->json);
}

void ff_hevc_mend_report_end(HEVCMendReport *report)
{
    for (int layer = 0; layer < FF_ARRAY_ELEMS(report->span); layer++)
        close_span(report, &report->span[layer]);
    close_span(report, &report->repeats);
    close_span(report, &report->concealed);
    end_group(report, 1);
}

av_cold void ff_hevc_mend_report_summary(const HEVCMendReport *report, enum HEVCFault drop)
{
    HEVCFilter *f = report->filter;

    av_log(f->editor.bsf, report->nb_suffering > report->nb_dropped ? AV_LOG_WARNING : AV_LOG_INFO,
           "%"PRId64" pictures: %"PRId64" joins, %"PRId64" damaged spans, %"PRId64" pictures "
           "affected, %"PRId64" %s\n", f->reader.nb_pictures, report->nb_spans[HEVC_FAULT_JOIN],
           report->nb_spans[HEVC_FAULT_START] + report->nb_spans[HEVC_FAULT_DAMAGE],
           report->nb_suffering, report->nb_dropped, f->dry_run ? "to drop" : "dropped");
    if (!ff_hevc_json_start(&f->json, "summary"))
        return;

    ff_hevc_json_name(&f->json, "drop", faults[drop].drop);
    ff_hevc_json_flag(&f->json, "dry_run", f->dry_run);
    ff_hevc_json_number(&f->json, "packets", f->editor.place.packet + 1, 1);
    ff_hevc_json_number(&f->json, "pictures", f->reader.nb_pictures, 1);
    for (int fault = 0; fault < HEVC_NB_FAULTS; fault++)
        ff_hevc_json_number(&f->json, faults[fault].count, report->nb_spans[fault], 1);
    ff_hevc_json_number(&f->json, "stand_ins", report->nb_stand_ins, 1);
    ff_hevc_json_number(&f->json, "suspects", report->nb_suspects, 1);
    ff_hevc_json_number(&f->json, "pictures_affected", report->nb_suffering, 1);
    ff_hevc_json_number(&f->json, "dropped", report->nb_dropped, 1);
    for (int edit = 0; edit < HEVC_NB_EDITS; edit++)
        if (report->nb_edits[edit])
            ff_hevc_json_number(&f->json, edit_counts[edit], report->nb_edits[edit], 1);
    if (report->nb_refreshes)
        ff_hevc_json_number(&f->json, "refreshes", report->nb_refreshes, 1);
    ff_hevc_json_number(&f->json, "unreadable", f->reader.nb_unreadable + f->nb_unread, 1);
    ff_hevc_end_summary(f);
}
