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

#include <inttypes.h>
#include <string.h>

#include <libavutil/mem.h>

#include "write/draft.h"
#include "tell/findings.h"
#include "write/fit.h"
#include "write/inventory.h"
#include "common/progress.h"
#include "write/verify.h"

typedef struct Repair {
    const char *in_name, *out_name;
    Plan plan;
    Input input;
    Scan look, copy, result;
    Report trial;
    Marks marks;       ///< the damaged packets of the input
    char mend[32];     ///< options of hevc_mend
    const char **ways; ///< of hevc_poc_msb, for each track
    int changes;       ///< the filters have something to do
    AVBPrint warnings;
} Repair;

static int note_packet(void *opaque, AVPacket *pkt)
{
    Repair *r          = opaque;
    const AVStream *st = r->input.format->streams[pkt->stream_index];
    StreamPlan *sp;

    if (pkt->stream_index >= r->plan.nb_streams)
        return 0;
    sp = &r->plan.streams[pkt->stream_index];
    if (!sp->nb_packets++ && !(sp->first = av_packet_clone(pkt)))
        return AVERROR(ENOMEM);
    sp->nb_hidden    += !!(pkt->flags & AV_PKT_FLAG_DISCARD);
    sp->changes_sets |= st->codecpar->extradata_size &&
                        brings_other_extradata(pkt, st->codecpar->extradata, st->codecpar->extradata_size);
    stamps_complete(&sp->stamps, st, pkt);
    return 0;
}

/* Flags if they are enough, else a wider LSB if all can follow it, and an extra PPS only then. */
static int choose_way(Repair *r, int number)
{
    const Track *track = &r->look.tracks[number];
    Summary sum        = report_sum(&r->look.report, number);

    if (!sum.complete)
        return complain("the report is incomplete; is the disk full?");
    if (sum.encrypted)
        return complain("%s is encrypted, which a copy would not keep", r->in_name);
    if (sum.mismatches && (r->plan.options->drop_damaged || r->plan.options->conceal))
        return complain("track %d has a part that was merged under the wrong parameter sets, and %s would delete it. %s",
                        track->stream, r->plan.options->conceal ? "--conceal" : "--drop-damaged", merge_advice);
    if (sum.dropped && !track->nb_written)
        return complain("track %d has no intact picture", track->stream);

    r->ways[number] = !sum.needs_more_than_flags                ? "extra_pps=never" :
                      report_sum(&r->trial, number).can_widen ? "lsb_bits=16"     : "extra_pps=extradata";
    /* What unreadable headers seem to say is no ground for a change. */
    r->changes |= !sum.mismatches && (sum.dropped || sum.stand_ins || sum.repaired || sum.needs_more_than_flags ||
                                      (sum.found && track->touched));
    return sum.pictures > 0;
}

static int look(Repair *r)
{
    int ret, readable = 0;

    if (input_open(&r->input, r->in_name, NULL, FOR_COPY) < 0)
        return complain("cannot read %s: %s", r->in_name, r->input.trouble);
    r->plan.container = choose_container(&r->input, r->out_name);
    if (!*r->plan.container.extension && !r->plan.container.same)
        return complain("OUT needs an extension, such as .mp4, .mkv or .ts");
    r->plan.streams = av_calloc(r->input.format->nb_streams + 1, sizeof(*r->plan.streams));
    if (!r->plan.streams)
        return AVERROR(ENOMEM);
    r->plan.nb_streams = r->input.format->nb_streams;

    snprintf(r->mend, sizeof(r->mend), "drop=%s:conceal=%d", r->plan.options->drop_damaged ? "damaged" : "joins",
             r->plan.options->conceal);
    progress_start(3 * r->input.size);
    progress_label("looking");
    r->look = (Scan) {
        .mend  = r->mend,
        .msb   = "extra_pps=never:dry_run=1",
        .trial = &r->trial, .sink = note_packet, .opaque = r,
        .depth = r->plan.options->decode ? DECODE_ALL : FOLLOW_UP, .marks = &r->marks,
    };
    if ((ret = report_open(&r->trial)) < 0 || (ret = scan_start(&r->look, &r->input)) < 0 ||
        (ret = scan_run(&r->look, &r->input)) < 0)
        return complain("cannot read %s: %s", r->in_name, av_err2str(ret));

    r->ways = av_calloc(r->look.nb_tracks + 1, sizeof(*r->ways));
    if (!r->ways)
        return AVERROR(ENOMEM);
    for (int i = 0; i < r->look.nb_tracks; i++) {
        if ((ret = choose_way(r, i)) < 0)
            return ret;
        readable |= ret;
    }
    if (r->look.nb_tracks && !readable)
        return complain("cannot read %s: %s", r->in_name, *r->look.trouble ? r->look.trouble : "no picture is readable");
    return 0;
}

/* FFmpeg has no parameters for a track that its probe has not reached. */
static int check_late_tracks(Repair *r)
{
    char name[REASON_SIZE];

    for (unsigned i = r->plan.nb_streams; i < r->input.format->nb_streams; i++) {
        describe_stream(name, r->input.format->streams[i]);
        if (!input_count(&r->input, i))
            continue;
        if (!r->plan.options->drop_tracks)
            return complain("%s begins too late in the file to be copied. --drop-tracks leaves out such tracks.", name);
        note_loss(&r->warnings, "%s", name);
    }
    return 0;
}

static void warn_of_input(Repair *r)
{
    if (*r->look.trouble)
        av_bprintf(&r->warnings, "Warning: the input is damaged (%s). What can be read is copied.\n", r->look.trouble);
    if (r->input.clock.jumps)
        note_loss(&r->warnings, "%d jump%s of the timestamps, which now run on", r->input.clock.jumps,
                  plural(r->input.clock.jumps));
    if (input_is(&r->input, "hevc") && !container_is(&r->plan.container, "hevc"))
        av_bprintf(&r->warnings, "Warning: a raw stream has no timestamps, so those in the output are guessed.\n");
    for (int i = 0; i < r->look.nb_tracks; i++)
        if (report_sum(&r->look.report, i).delays)
            note_loss(&r->warnings, "the timestamps of track %d after a loss, which left no room "
                      "for a stand-in", r->look.tracks[i].stream);
    for (int i = 0; i < r->look.nb_tracks && input_is(&r->input, "mov"); i++)
        if (report_sum(&r->look.report, i).unchecked_layers)
            av_bprintf(&r->warnings, "Warning: this FFmpeg may not keep the boxes of a layer that it does not decode.\n");
}

static int remux(Repair *r)
{
    Output out = { 0 };
    int ret;

    warn_of_input(r);
    if ((ret = check_late_tracks(r)) < 0 || (ret = fit_container(&r->plan, &r->input, &r->warnings)) < 0)
        return ret;

    input_close(&r->input);
    if (input_open(&r->input, r->in_name, NULL, FOR_COPY) < 0 || r->input.format->nb_streams != r->plan.nb_streams)
        return complain("%s has changed while it was read", r->in_name);
    /* A broadcast's clock starts anywhere, which only its own container makes up for. */
    if (r->plan.container.same || !(r->input.demuxer->flags & AVFMT_TS_DISCONT))
        r->input.origin = 0;

    progress_label("copying");
    r->copy = (Scan) {
        .mend  = r->mend, .msb = "dry_run=1", .ways = r->ways, .nb_ways = r->look.nb_tracks,
        .sink  = output_write, .opaque = &out,
        .depth = REPLAY, .marks = &r->marks,
    };
    if ((ret = scan_start(&r->copy, &r->input)) < 0 || (ret = output_open(&out, &r->plan, &r->input, &r->copy)) < 0 ||
        (ret = scan_run(&r->copy, &r->input)) < 0   || (ret = output_finish(&out)) < 0) {
        ret = complain("cannot write this %s file: %s", r->plan.container.extension, output_reason(&out, ret));
    } else if (strcmp(r->copy.trouble, r->look.trouble)) {
        ret = complain("cannot read %s: %s", r->in_name, r->copy.trouble);
    } else {
        progress_label("checking the result");
        r->result = (Scan) { AUDIT };
        ret       = verify_copy(&out, &r->copy, &r->result, &r->warnings);
    }
    r->copy.opaque = NULL;
    output_close(&out);
    return ret;
}

static void add_change(AVBPrint *text, int64_t count, const char *verb, const char *noun, const char *rest)
{
    if (count)
        av_bprintf(text, "%s%s %"PRId64" %s%s%s", text->len ? ", " : "", verb, count, noun, plural(count), rest);
}

/* Returns whether there were any. */
static int print_changes(Scan *copy, int number)
{
    Summary sum = report_sum(&copy->report, number);
    AVBPrint text;

    av_bprint_init(&text, 0, AV_BPRINT_SIZE_AUTOMATIC);
    add_change(&text, sum.joins,   "mended",     "join", "");
    add_change(&text, sum.misread, "renumbered", "key picture", "");
    add_change(&text, sum.dropped, "dropped",    "picture", "");
    add_change(&text, sum.stand_ins, "added",    "stand-in", "");
    if (sum.widened)
        av_bprintf(&text, "%swidened the POC LSB to 16 bits", text.len ? ", " : "");
    add_change(&text, sum.repaired, "made", "reference", " unambiguous");
    if (text.len)
        printf("Track %d: %s.\n", copy->tracks[number].stream, text.str);
    return text.len;
}

static enum Status tell(Repair *r, int remuxed)
{
    enum Status status;
    int told = 0;

    fputs(r->warnings.str, stdout);
    status = print_findings(remuxed ? &r->result : &r->look, r->out_name, 0) ? STATUS_FINDINGS : STATUS_CLEAN;
    print_safely(stdout, "Wrote %s.", r->out_name);
    putchar('\n');
    for (int i = 0; i < r->copy.nb_tracks; i++)
        told |= print_changes(&r->copy, i);

    if (status && r->plan.options->conceal)
        puts("--conceal cannot mend what remains.");
    if (!told && r->changes)
        puts("Mended the references of pictures that had changed places.");
    else if (!told && status)
        puts("Nothing was changed.");
    else if (!told)
        printf("The input is clean%s, so this is a plain copy.\n", r->look.nb_tracks ? "" : " (it has no HEVC)");
    return status;
}

static void free_repair(Repair *r)
{
    draft_abort();
    input_close(&r->input);
    scan_free(&r->look);
    scan_free(&r->copy);
    scan_free(&r->result);
    report_close(&r->trial);
    for (unsigned i = 0; i < r->plan.nb_streams; i++)
        av_packet_free(&r->plan.streams[i].first);
    av_free(r->plan.streams);
    av_free(r->ways);
    av_free(r->marks.list);
    av_bprint_finalize(&r->warnings, NULL);
}

enum Status repair(const Options *options, const char *in, const char *out)
{
    Repair r           = { in, out, { options } };
    enum Status status = STATUS_ERROR;
    int ret            = draft_check_names(in, out, options->overwrite);
    int remuxes;

    av_bprint_init(&r.warnings, 0, AV_BPRINT_SIZE_UNLIMITED);
    if (ret >= 0)
        ret = (r.plan.draft = draft_create(out)) ? look(&r) : AVERROR_EXIT;

    /* A copy of the bytes keeps all that FFmpeg does not know. */
    remuxes = r.changes || !r.plan.container.same || *r.look.trouble;
    if (ret >= 0) {
        progress_label("copying");
        ret = remuxes ? remux(&r) : draft_copy(in);
    }
    if (ret >= 0)
        ret = draft_publish(in, out, options->overwrite);
    progress_end();

    if (ret >= 0)
        status = tell(&r, remuxes);
    else if (ret != AVERROR_EXIT)
        complain("cannot write %s: %s", out, av_err2str(ret));
    free_repair(&r);
    return status;
}
