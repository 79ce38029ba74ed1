/*
 * hevc-refs repair: look, copy, verify
 *
 * This program is free software; you can redistribute it and/or
 * modify it under the terms of the GNU Lesser General Public
 * License as published by the Free Software Foundation; either
 * version 2.1 of the License, or (at your option) any later version.
 *
 * This program is distributed in the hope that it will be useful,
 * but WITHOUT ANY WARRANTY; without even the implied warranty of
 * MERCHANTABILITY or FITNESS FOR A PARTICULAR PURPOSE.  See the GNU
 * Lesser General Public License for more details.
 *
 * You should have received a copy of the GNU Lesser General Public
 * License along with this program; if not, write to the Free Software
 * Foundation, Inc., 51 Franklin Street, Fifth Floor, Boston, MA 02110-1301 USA
 */

#include <string.h>

#include "common/progress.h"
#include "prove/verify.h"
#include "tell/changes.h"
#include "tell/findings.h"
#include "write/draft.h"
#include "write/survey.h"
#include "write/trim.h"

#include "actions.h"

typedef struct Repair {
    const char *in_name, *out_name;
    Survey survey;
    Scan copy, result; ///< unless the bytes are copied
    Ledger ledger;     ///< of IN, as it is read for the copy
    Marks marks;       ///< of the result, which has no other sign of its damage
    Warnings warnings;
    int remains;       ///< OUT has findings
} Repair;

static int reopen_input(Repair *r)
{
    const Plan *plan = &r->survey.plan;
    Input *in        = &r->survey.input;

    input_close(in);
    if (input_open(in, r->in_name, NULL, FOR_COPY) < 0 ||
        in->format->nb_streams != plan->nb_probed)
        return complain("%s has changed while it was read", r->in_name);
    /* A broadcast's clock starts anywhere, which only its own container makes up for. */
    in->keeps_clock  = plan->same_container || plan->keeps_ts_packets ||
                       !(in->demuxer->flags & AVFMT_TS_DISCONT);
    in->keeps_frames = plan->keeps_ts_packets;
    if (in->keeps_clock)
        in->origin = 0;
    return 0;
}

static int write_copy(Repair *r, Output *out)
{
    Survey *s = &r->survey;
    int ret;

    r->copy = (Scan) {
        .mend    = survey_needs_filters(s) ? s->mend : NULL,
        .msb     = "dry_run=1",
        .ways    = s->ways,
        .nb_ways = s->scan.nb_tracks,
        .sink    = output_write,
        .opaque  = out,
        .depth   = REPLAY,
        .marks   = &s->marks,
    };
    s->marks.are_salvaged = 1;
    r->copy.salvages      = s->scan.salvages;
    r->copy.ignores_times = 1;
    r->ledger.decodes     = s->plan.options->decode;
    ledger_watch(&r->ledger, &s->input);
    ret = scan_start(&r->copy, &s->input);
    if (ret >= 0)
        ret = output_open(out, &s->plan, &s->input, &r->copy);
    if (ret >= 0)
        ret = scan_run(&r->copy, &s->input);
    if (ret >= 0)
        ret = ledger_close(&r->ledger);
    if (ret >= 0)
        ret = output_finish(out);
    if (ret >= 0)
        ret = trim_edit_lists(out);
    r->copy.opaque = NULL;

    if (ret < 0)
        return plan_refuse(&s->plan, "%s", messages_reason(&out->messages, ret));
    if (strcmp(r->copy.trouble, s->scan.trouble))
        return complain("cannot read %s: %s", r->in_name, r->copy.trouble);
    return 0;
}

/* The scan whose report tells what the filters have done. */
static const Scan *filtered(const Repair *r)
{
    return r->copy.mend ? &r->copy : &r->survey.scan;
}

static int remux(Repair *r)
{
    Output out = { 0 };
    int ret    = survey_plan_copy(&r->survey, &r->warnings);

    if (ret >= 0)
        ret = reopen_input(r);
    if (ret >= 0)
        ret = write_copy(r, &out);
    if (ret >= 0) {
        Evidence evidence = { &out, &r->ledger, &r->survey.scan, filtered(r) };

        progress_label("checking the result");
        r->result = (Scan) { AUDIT, .marks = &r->marks };
        ret       = verify_copy(&evidence, &r->result, &r->warnings);
    }
    output_close(&out);
    return ret;
}

/* Ahead of the publishing, so that there is no OUT whose faults went untold. */
static int tell_faults(Repair *r)
{
    Survey *s        = &r->survey;
    const Scan *scan = survey_copies_bytes(s) ? &s->scan : &r->result;
    Advice advice;

    find_advice(&advice, scan, scan->marks, s->plan.draft, s->plan.extension);
    progress_end();
    fputs(r->warnings.text.str, stdout);
    r->remains = print_findings(scan, &advice, r->out_name, 0);
    return fflush(stdout) || ferror(stdout) ? AVERROR_EXIT : 0;
}

static enum Status tell(const Repair *r)
{
    const Survey *s = &r->survey;
    int remains     = r->remains, told;

    print_safely(stdout, "Wrote %s.", r->out_name);
    putchar('\n');
    told = !survey_copies_bytes(s) && print_changes(&s->scan, filtered(r));

    if (remains && s->plan.options->conceal)
        puts("--conceal cannot mend what remains.");
    if (!told && remains)
        puts("Nothing was changed.");
    else if (!told && *s->scan.trouble)
        puts("What could be read needed no mending.");
    else if (!told)
        printf("The input is clean%s, so this is a plain copy.\n",
               s->scan.nb_tracks ? "" : " (it has no HEVC)");
    return remains ? STATUS_FINDINGS : STATUS_CLEAN;
}

static int write_out(Repair *r)
{
    Plan *plan = &r->survey.plan;
    int ret    = draft_check_names(r->in_name, r->out_name, plan->options->overwrite);

    if (ret < 0)
        return ret;
    plan->draft = draft_create(r->out_name);
    if (!plan->draft)
        return AVERROR_EXIT;
    ret = survey_run(&r->survey, r->in_name, r->out_name);
    if (ret < 0)
        return ret;

    progress_label("copying");
    ret = survey_copies_bytes(&r->survey) ? draft_copy(r->in_name) : remux(r);
    if (ret >= 0)
        ret = tell_faults(r);
    return ret < 0 ? ret : draft_publish(r->in_name, r->out_name, plan->options->overwrite);
}

enum Status repair(const Options *options, const char *in, const char *out)
{
    Repair r           = { .in_name = in, .out_name = out, .survey.plan.options = options };
    enum Status status = STATUS_ERROR;
    int ret;

    av_bprint_init(&r.warnings.text, 0, AV_BPRINT_SIZE_UNLIMITED);
    ret = write_out(&r);
    progress_end();
    if (ret >= 0)
        status = tell(&r);
    else if (ret != AVERROR_EXIT)
        complain("cannot write %s: %s", out, av_err2str(ret));

    draft_abort();
    survey_free(&r.survey);
    scan_free(&r.copy);
    scan_free(&r.result);
    ledger_free(&r.ledger);
    marks_free(&r.marks);
    av_bprint_finalize(&r.warnings.text, NULL);
    return status;
}
