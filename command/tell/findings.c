/*
 * Telling what a scan has found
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

#include <libavutil/avstring.h>
#include <libavutil/mem.h>

#include "findings.h"

#define MAX_TIMES 3

const char merge_advice[] = "Merge the original parts again through MPEG-TS, as the manual shows.";

#define MENDS    "repair mends this."
#define CONCEALS "repair --conceal fills the gap, and --drop-damaged cuts it out."

enum Kind { JOIN, REPEAT, START, DAMAGE, CORRUPT, MISMATCH, MISREAD, AMBIGUOUS, UNSEEN, CONCEALED, NB_KINDS };

/* A line is: [count] one or many, the times, the pictures, what a viewer sees of them, and the advice. */
static const struct {
    const char *type;
    const char *one, *many; ///< without the second, there is no count
    const char *effect, *advice;
} kinds[NB_KINDS] = {
    [JOIN]      = { "join",     "join",   "joins",            "would be garbled or skipped",   MENDS },
    [REPEAT]    = { "repeat",   "repeat", "repeats",          "would stutter or freeze",       MENDS },
    [START]     = { "start",    "an incomplete start", NULL,  "would be grey or skipped",
                    "repair --drop-damaged cuts that out." },
    [DAMAGE]    = { "damage",   "loss",   "losses",           "would be grey, smeared or frozen", CONCEALS },
    [CORRUPT]   = { "",         "broken picture data", NULL,  "would show blocks or smears",   CONCEALS },
    [MISMATCH]  = { "mismatch", "a part that was merged under the wrong parameter sets", NULL,
                    "would be garbage or missing", merge_advice },
    [MISREAD]   = { "misread",  "valid references that some decoders misread", NULL,
                    "may be wrong in some players", MENDS },
    [AMBIGUOUS] = { "",         "ambiguous references", NULL, "may show parts of an older one", MENDS },
    [UNSEEN]    = { "",         "ambiguous references", NULL, "may show parts of an older one",
                    "repair cannot tell which is meant, as that one is missing." },
    [CONCEALED] = { "conceal",  "concealed loss", "concealed losses", "may smear", "This is no finding." },
};

/** The findings of one kind in one track. */
typedef struct Line {
    int64_t events, pictures, stand_ins;
    int64_t last_picture; ///< of an entry, as several make one finding
    char times[128];
} Line;

typedef struct Findings {
    Line lines[NB_KINDS];
    enum Kind order[NB_KINDS];
    int nb_lines;
    int64_t mismatch_from, mismatch_to; ///< packets
    Summary summary;
} Findings;

static enum Kind kind_of(const char *record)
{
    enum Kind kind = 0;

    if (record_is(record, "type", "entry"))
        return record_is(record, "reason", "not_seen")                                 ? UNSEEN    :
               record_is(record, "rule", "shared_in_dpb,shared_in_rps,prev_poc_vals") ? AMBIGUOUS : MISREAD;
    if (record_is(record, "type", "damage") && record_number(record, "corrupt", 0))
        return CORRUPT;
    while (kind < NB_KINDS && !record_is(record, "type", kinds[kind].type))
        kind++;
    return kind;
}

static void add_time(Line *line, const char *record, AVRational time_base)
{
    int64_t pts = record_number(record, "pts", AV_NOPTS_VALUE);
    int64_t ms  = av_rescale_q(FFMAX(pts, 0), time_base, (AVRational) { 1, 1000 });

    av_strlcat(line->times, line->events > 1 ? ", " : "", sizeof(line->times));
    if (pts == AV_NOPTS_VALUE)
        av_strlcatf(line->times, sizeof(line->times), "packet %"PRId64, record_number(record, "packet", 0));
    else
        av_strlcatf(line->times, sizeof(line->times), "%"PRId64":%02d:%02d.%03d", ms / 3600000,
                    (int)(ms / 60000 % 60), (int)(ms / 1000 % 60), (int)(ms % 1000));
}

static void add_record(Findings *f, const char *record, AVRational time_base)
{
    enum Kind kind  = kind_of(record);
    int64_t packet  = record_number(record, "packet", 0);
    int64_t picture = 64 * packet + record_number(record, "layer", 0) + 1;
    int is_entry    = record_is(record, "type", "entry");
    Line *line;

    /* Headers that are read with the wrong parameter sets say anything. */
    if (kind == NB_KINDS || (kind != MISMATCH && packet >= f->mismatch_from && packet <= f->mismatch_to))
        return;
    line = &f->lines[kind];
    if (is_entry && line->last_picture == picture)
        return;

    /* What hits two layers of one packet is one event. */
    if (!line->events || (line->last_picture - 1) / 64 != packet) {
        if (!line->events++)
            f->order[f->nb_lines++] = kind;
        if (line->events <= MAX_TIMES)
            add_time(line, record, time_base);
    }
    line->pictures    += is_entry || kind == MISREAD ? 1 : record_number(record, "pictures", 0);
    line->stand_ins   += record_number(record, "stand_ins", 0);
    line->last_picture = picture;
}

static void gather(Findings *f, Scan *scan, int track)
{
    const char *record;

    *f = (Findings) { .mismatch_from = INT64_MAX, .summary = report_sum(&scan->report, track) };
    for (report_rewind(&scan->report); f->summary.mismatches && (record = report_next(&scan->report));)
        if (record_number(record, "track", -1) == track && kind_of(record) == MISMATCH) {
            f->mismatch_from = FFMIN(f->mismatch_from, record_number(record, "packet", 0));
            f->mismatch_to   = record_number(record, "last_packet", 0);
        }
    for (report_rewind(&scan->report); (record = report_next(&scan->report));)
        if (record_number(record, "track", -1) == track)
            add_record(f, record, scan->tracks[track].time_base);
}

static void print_line(const Findings *f, enum Kind kind, int decoded)
{
    const Line *line = &f->lines[kind];

    if (kinds[kind].many)
        printf("%"PRId64" ", line->events);
    printf("%s at %s%s: ", kinds[kind].many && line->events > 1 ? kinds[kind].many : kinds[kind].one,
           line->times, line->events > MAX_TIMES ? " and later" : "");
    if (kind == CONCEALED)
        printf("%"PRId64" invented picture%s, after which ", line->stand_ins, plural(line->stand_ins));
    printf("%"PRId64" picture%s %s.", line->pictures, plural(line->pictures), kinds[kind].effect);

    /* Dropping would take the unreadable part too. */
    if (!f->summary.mismatches || (kind != START && kind != DAMAGE && kind != CORRUPT))
        printf(" %s", kinds[kind].advice);
    puts(kind == CORRUPT && decoded && !f->summary.mismatches ? " Give it --decode too." : "");
}

static void print_records(Scan *scan, const char *name)
{
    const char *record;

    for (report_rewind(&scan->report); (record = report_next(&scan->report));) {
        int64_t track = record_number(record, "track", 0);

        /* The track comes last. Users know it by its stream index. */
        printf("%.*s%d,\"file\":", (int)(strrchr(record, ':') + 1 - record), record,
               scan->tracks[av_clip(track, 0, scan->nb_tracks - 1)].stream);
        print_json_string(name);
        puts("}");
    }
}

typedef struct Printer {
    const char *name;
    int json, named;
    enum Status status;
} Printer;

static void start_line(Printer *p)
{
    if (!p->named++) {
        print_safely(stdout, "%s", p->name);
        putchar('\n');
    }
    fputs("  ", stdout);
}

static void print_problem(Printer *p, const char *reason)
{
    p->status = STATUS_ERROR;
    if (p->json) {
        fputs("{\"type\":\"error\",\"reason\":", stdout);
        print_json_string(reason);
        fputs(",\"file\":", stdout);
        print_json_string(p->name);
        puts("}");
    } else {
        start_line(p);
        print_safely(stdout, "could not be read: %s", reason);
        putchar('\n');
    }
}

static void print_track(Printer *p, Scan *scan, int track)
{
    int stream = scan->tracks[track].stream;
    char reason[REASON_SIZE];
    const char *problem;
    Findings f;

    gather(&f, scan, track);
    if (f.nb_lines > !!f.lines[CONCEALED].events)
        p->status = FFMAX(p->status, STATUS_FINDINGS);
    for (int i = 0; i < f.nb_lines && !p->json; i++) {
        start_line(p);
        if (scan->nb_tracks > 1)
            printf("track %d: ", stream);
        print_line(&f, f.order[i], scan->depth != FOLLOW_UP);
    }
    if (f.summary.unchecked_layers && !p->json) {
        start_line(p);
        printf("%"PRId64" layer%s that this FFmpeg does not decode went unchecked.\n",
               f.summary.unchecked_layers, plural(f.summary.unchecked_layers));
    }

    problem = !f.summary.complete   ? (*scan->trouble ? NULL : "has an incomplete report; is the disk full?") :
              f.summary.encrypted   ? "is encrypted"            :
              !f.summary.pictures   ? "has no readable picture" : NULL;
    if (problem) {
        snprintf(reason, sizeof(reason), "track %d %s", stream, problem);
        print_problem(p, reason);
    }
}

enum Status print_findings(Scan *scan, const char *name, int json)
{
    Printer p = { name, json };

    if (json)
        print_records(scan, name);
    for (int track = 0; track < scan->nb_tracks; track++)
        print_track(&p, scan, track);
    if (scan->unsupported)
        print_problem(&p, "FFmpeg cannot decode its pictures, so their data went unchecked");
    if (*scan->trouble)
        print_problem(&p, scan->trouble);
    return p.status;
}
