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
#include <sys/stat.h>

#include <libavutil/mem.h>

#include "common/progress.h"
#include "prove/verify.h"
#include "tell/changes.h"
#include "tell/findings.h"
#include "tell/repair_json.h"
#include "write/first_pass.h"
#include "write/temp_output.h"
#include "write/trim.h"

#include "actions.h"

const OutcomeInfo outcomes[NB_OUTCOMES] = {
    [OUTCOME_REPAIRED]     = { "repaired",     "repaired",                   STATUS_CLEAN },
    [OUTCOME_STILL_BROKEN] = { "still_broken", "still with findings",        STATUS_FINDINGS },
    [OUTCOME_FAILED]       = { "failed",       "failed",                     STATUS_ERROR },
    [OUTCOME_CLEAN]        = { "clean",        "clean",                      STATUS_CLEAN },
    [OUTCOME_NOT_MENDED]   = { "not_mended",   "in need of other options",   STATUS_FINDINGS },
    [OUTCOME_DONE_BEFORE]  = { "done_before",  "done before",                STATUS_CLEAN },
    [OUTCOME_SKIPPED]      = { "skipped",      "skipped (no HEVC)",          STATUS_CLEAN },
};

typedef struct Repair {
    const char *in_name, *out_name;
    FirstPass first_pass;
    Scan copy, result;    ///< unless the bytes are copied
    PacketLog packet_log; ///< the packets of IN, as it is read for the copy
    Marks marks;          ///< of the result, which has no other sign of its damage
    Warnings warnings;
    Lengths lengths;
    int remains;       ///< OUT has findings
    int is_in_folder;  ///< it is one of many files, and is copied only if it needs a repair
} Repair;

static int reopen_input(Repair *r)
{
    const Plan *plan = &r->first_pass.plan;
    Input *in        = &r->first_pass.input;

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
    FirstPass *s = &r->first_pass;
    int ret;

    r->copy = (Scan) {
        .mend    = first_pass_needs_filters(s) ? s->mend : NULL,
        .msb     = "dry_run=1",
        .ways    = s->ways,
        .nb_ways = s->scan.nb_tracks,
        .sink    = output_write,
        .opaque  = out,
        .depth   = REPLAY,
        .marks   = &s->marks,
    };
    s->marks.have_hints     = 1;
    r->copy.keep_mode       = r->copy.mend ? s->scan.keep_mode : KEEP_NONE;
    r->copy.moves_stand_ins = 1;
    r->copy.ignores_times   = 1;
    r->packet_log.decodes   = s->plan.options->decode;
    /* A picture that is wrong in IN may be right in OUT, once what has harmed it is gone. */
    r->packet_log.skips_damaged = 1;
    packet_log_watch(&r->packet_log, &s->input);
    ret = scan_start(&r->copy, &s->input);
    if (ret >= 0)
        ret = output_open(out, &s->plan, &s->input, &r->copy);
    if (ret >= 0)
        ret = scan_run(&r->copy, &s->input);
    if (ret >= 0)
        ret = packet_log_close(&r->packet_log);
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

/* Get the scan whose report tells what the filters have done. */
static const Scan *filtered(const Repair *r)
{
    return r->copy.mend ? &r->copy : &r->first_pass.scan;
}

static int remux(Repair *r)
{
    Output out = { 0 };
    int ret    = first_pass_plan_copy(&r->first_pass, &r->warnings);

    if (ret >= 0)
        ret = reopen_input(r);
    if (ret >= 0)
        ret = write_copy(r, &out);
    if (ret >= 0) {
        Evidence evidence = { &out, &r->packet_log, &r->first_pass.scan, filtered(r) };

        progress_label("checking the result");
        r->result = (Scan) { AUDIT, .marks = &r->marks };
        ret       = verify_copy(&evidence, &r->result, &r->lengths, &r->warnings);
    }
    output_close(&out);
    return ret;
}

/* Get the scan that tells which findings OUT has. */
static const Scan *result_of(const Repair *r)
{
    return first_pass_copies_bytes(&r->first_pass) ? &r->first_pass.scan : &r->result;
}

static int tell_findings(Repair *r, const char *path, const char *name)
{
    const Scan *scan = result_of(r);
    Advice advice;

    r->remains = judge_findings(scan) != STATUS_CLEAN;
    if (r->first_pass.plan.options->json)
        return 0;
    find_advice(&advice, scan, scan->marks, path, r->first_pass.plan.extension);
    progress_end();
    if (r->is_in_folder && r->warnings.text.len) {
        print_safely(stdout, "%s", r->in_name);
        putchar('\n');
    }
    fputs(r->warnings.text.str, stdout);
    print_findings(scan, &advice, name, 0);
    return fflush(stdout) || ferror(stdout) ? AVERROR_EXIT : 0;
}

static void tell_changes(const Repair *r)
{
    const FirstPass *s = &r->first_pass;
    int remains        = r->remains, told;

    print_safely(stdout, "Wrote %s.", r->out_name);
    putchar('\n');
    told = !first_pass_copies_bytes(s) && print_changes(&s->scan, filtered(r));

    if (remains && s->plan.options->conceal)
        puts("--conceal cannot mend what remains.");
    if (!told && remains)
        puts("Nothing was changed.");
    else if (!told && *s->scan.trouble)
        puts("What could be read needed no mending.");
    else if (!told)
        printf("The input is clean%s, so this is a plain copy.\n",
               s->scan.nb_tracks ? "" : " (it has no HEVC)");
}

/* Write, check and publish OUT. It needs the first pass and the temporary output. */
static int write_out(Repair *r)
{
    const Options *options = r->first_pass.plan.options;
    int ret;

    progress_label("copying");
    ret = first_pass_copies_bytes(&r->first_pass) ? temp_output_copy(r->in_name) : remux(r);
    if (ret >= 0 && options->strict && *r->warnings.first_loss)
        return complain("OUT would not keep %s (--strict)", r->warnings.first_loss);
    /* Ahead of the publishing, so that there is no OUT whose faults went untold. */
    if (ret >= 0)
        ret = tell_findings(r, r->first_pass.plan.temp_path, r->out_name);
    if (ret >= 0 && r->is_in_folder)
        temp_output_keep_time(r->in_name);
    return ret < 0 ? ret : temp_output_publish(r->in_name, r->out_name, options->overwrite);
}

static int create_temp_output(Repair *r)
{
    r->first_pass.plan.temp_path = temp_output_create(r->out_name);
    return r->first_pass.plan.temp_path ? 0 : AVERROR_EXIT;
}

/* Repair a file that was named alone. This and repair_in_folder() return an Outcome, or an
 * error. */

static int repair_alone(Repair *r)
{
    int ret = temp_output_check_names(r->in_name, r->out_name,
                                      r->first_pass.plan.options->overwrite);

    if (ret >= 0)
        ret = create_temp_output(r);
    if (ret >= 0)
        ret = first_pass_run(&r->first_pass, r->in_name, r->out_name);
    if (ret >= 0)
        ret = write_out(r);
    return ret < 0 ? ret : r->remains ? OUTCOME_STILL_BROKEN : OUTCOME_REPAIRED;
}

static int is_none_of_our_business(const char *path)
{
    Input in;
    int is_ours = input_open(&in, path, NULL, FOR_CHECK) < 0 ? input_claims_video(&in)
                                                             : input_may_have_hevc(&in);

    input_close(&in);
    return !is_ours;
}

/* Whether an earlier run has written OUT. OUT gets its name only when it is complete, and has the
 * time of IN. Some file systems count that in steps of two seconds. */
static int is_done(const Repair *r)
{
    struct stat in, out;

    if (r->first_pass.plan.options->overwrite || stat(r->in_name, &in) || stat(r->out_name, &out))
        return 0;
    return S_ISREG(out.st_mode) && FFABS(in.st_mtime - out.st_mtime) <= 2;
}

static int repair_in_folder(Repair *r)
{
    int ret;

    if (is_done(r))
        return OUTCOME_DONE_BEFORE;
    if (is_none_of_our_business(r->in_name))
        return OUTCOME_SKIPPED;
    ret = first_pass_run(&r->first_pass, r->in_name, r->out_name);
    if (ret >= 0 && !r->first_pass.scan.nb_tracks)
        return OUTCOME_SKIPPED;
    if (ret >= 0 && first_pass_copies_bytes(&r->first_pass)) {
        ret = tell_findings(r, r->in_name, r->in_name);
        return ret < 0 ? ret : r->remains ? OUTCOME_NOT_MENDED : OUTCOME_CLEAN;
    }
    if (ret >= 0)
        ret = temp_output_check_names(r->in_name, r->out_name,
                                      r->first_pass.plan.options->overwrite);
    if (ret >= 0)
        ret = temp_output_make_folders(r->in_name, r->out_name);
    if (ret >= 0)
        ret = create_temp_output(r);
    if (ret >= 0)
        ret = write_out(r);
    return ret < 0 ? ret : r->remains ? OUTCOME_STILL_BROKEN : OUTCOME_REPAIRED;
}

static void tell_outcome(const Repair *r, enum Outcome outcome, const char *reason)
{
    int is_written      = outcome == OUTCOME_REPAIRED || outcome == OUTCOME_STILL_BROKEN;
    RepairResult result = {
        .in         = r->in_name,
        .out        = is_written || outcome == OUTCOME_DONE_BEFORE ? r->out_name : NULL,
        .status     = outcomes[outcome].status,
        .outcome    = outcomes[outcome].name,
        .reason     = outcome == OUTCOME_FAILED ? reason : NULL,
        .first_pass = is_written ? &r->first_pass : NULL,
        .copy       = first_pass_copies_bytes(&r->first_pass) ? NULL : filtered(r),
        .lengths    = &r->lengths,
        .warnings   = &r->warnings,
    };

    if (outcome == OUTCOME_FAILED && *reason && r->is_in_folder)
        complain("%s: %s", r->in_name, reason);
    else if (outcome == OUTCOME_FAILED && *reason)
        complain("%s", reason);
    if (r->first_pass.plan.options->json && outcome != OUTCOME_SKIPPED)
        print_repair_json(&result);
    else if (is_written)
        tell_changes(r);
}

static enum Outcome run(const Options *options, const char *in, const char *out, int is_in_folder)
{
    Repair r = { .in_name = in, .out_name = out, .is_in_folder = is_in_folder };
    char reason[COMPLAINT_SIZE] = "";
    int ret;

    r.first_pass.plan.options   = options;
    r.first_pass.hides_progress = is_in_folder;
    av_bprint_init(&r.warnings.text, 0, AV_BPRINT_SIZE_UNLIMITED);
    divert_complaints(reason);
    ret = is_in_folder ? repair_in_folder(&r) : repair_alone(&r);
    if (ret < 0 && ret != AVERROR_EXIT)
        complain("cannot write %s: %s", out, av_err2str(ret));
    divert_complaints(NULL);
    progress_end();
    tell_outcome(&r, ret < 0 ? OUTCOME_FAILED : ret, reason);

    temp_output_abort();
    first_pass_free(&r.first_pass);
    scan_free(&r.copy);
    scan_free(&r.result);
    packet_log_free(&r.packet_log);
    marks_free(&r.marks);
    av_free(r.lengths.seconds);
    av_bprint_finalize(&r.warnings.text, NULL);
    return ret < 0 ? OUTCOME_FAILED : ret;
}

enum Status repair(const Options *options, const char *in, const char *out)
{
    return outcomes[run(options, in, out, 0)].status;
}

enum Outcome repair_if_needed(const Options *options, const char *in, const char *out)
{
    return run(options, in, out, 1);
}
