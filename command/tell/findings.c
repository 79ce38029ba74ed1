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

/** The records of one kind in one track. */
typedef struct Line {
    const Kind *kind;
    int64_t events, pictures, stand_ins;
    int64_t partial, kept; ///< partly invented pictures, and the sum of their shares
    double missing; ///< in seconds
    const Record *last;
    char times[128];
} Line;

typedef struct Lines {
    Line line[MAX_KINDS]; ///< in the order of their first records
    int nb;
    int64_t hidden_from, hidden_to; ///< packets; see Kind.hides_others
} Lines;

typedef struct Printer {
    const Scan *scan;
    const Advice *advice;
    const Kind *last_kind; ///< of the last line with a finding, which gets the advice
    int last_track;
    const char *name;
    int json;
    int named; ///< the name has been printed
} Printer;

static void add_time(Line *line, const Record *record, AVRational time_base)
{
    int64_t ms = av_rescale_q(FFMAX(record->pts, 0), time_base, (AVRational) { 1, 1000 });
    char text[REASON_SIZE];

    av_strlcat(line->times, line->events > 1 ? ", " : "", sizeof(line->times));
    if (record->pts == AV_NOPTS_VALUE)
        av_strlcatf(line->times, sizeof(line->times), "packet %"PRId64, record->packet);
    else
        av_strlcat(line->times, describe_time(text, ms), sizeof(line->times));
}

static Line *line_for(Lines *lines, const Kind *kind)
{
    for (int i = 0; i < lines->nb; i++)
        if (lines->line[i].kind == kind)
            return &lines->line[i];
    lines->line[lines->nb].kind = kind;
    return &lines->line[lines->nb++];
}

static void add_record(Line *line, const Record *record, AVRational time_base)
{
    /* What hits two layers of one packet is one event, and several entries are one picture. */
    int same_packet  = line->last && line->last->packet == record->packet;
    int same_picture = same_packet && line->last->layer == record->layer;

    if (!same_packet && ++line->events <= MAX_TIMES)
        add_time(line, record, time_base);
    line->pictures  += record->kind->one_picture ? !same_picture : record->pictures;
    line->stand_ins += record->stand_ins;
    line->partial   += record->partial;
    line->kept      += record->partial * record->kept;
    line->missing   += record->duration * av_q2d(time_base);
    line->last       = record;
}

static void gather(Lines *lines, const Scan *scan, int track)
{
    const Record *records = scan->report.records;

    *lines = (Lines) { .hidden_from = INT64_MAX };
    for (int i = 0; i < scan->report.nb_records; i++) {
        if (records[i].track != track || !records[i].kind || !records[i].kind->hides_others)
            continue;
        lines->hidden_from = FFMIN(lines->hidden_from, records[i].packet);
        lines->hidden_to   = records[i].last_packet;
    }
    for (int i = 0; i < scan->report.nb_records; i++) {
        const Record *record = &records[i];
        int hidden = record->packet >= lines->hidden_from && record->packet <= lines->hidden_to;

        if (record->track != track || !record->kind)
            continue;
        if (!hidden || record->kind->hides_others)
            add_record(line_for(lines, record->kind), record, scan->tracks[track].time_base);
    }
}

static void print_invented(const Line *line)
{
    if (line->stand_ins)
        printf("%"PRId64" invented picture%s%s", line->stand_ins, plural(line->stand_ins),
               line->partial ? " and " : "");
    if (line->partial)
        printf("%"PRId64" partly invented picture%s (%"PRId64"%% recorded)", line->partial,
               plural(line->partial), line->kept / line->partial);
    if ((line->stand_ins || line->partial) && line->pictures)
        fputs(", after which ", stdout);
}

static void print_facts(const Line *line)
{
    const Kind *kind = line->kind;

    if (kind->many)
        printf("%"PRId64" ", line->events);
    fputs(kind->many && line->events > 1 ? kind->many : kind->one, stdout);
    if (kind->is_finding || kind->effect)
        printf(" at %s%s", line->times, line->events > MAX_TIMES ? " and later" : "");
    if (line->missing > 0)
        printf(": a gap of %.3f s", line->missing);
    if (kind->effect && (line->pictures || line->stand_ins || line->partial))
        fputs(": ", stdout);
    print_invented(line);
    if (kind->effect && line->pictures) {
        printf("%"PRId64" picture%s %s", line->pictures, plural(line->pictures), kind->effect);
    }
    putchar('.');
}

static void print_line(const Printer *p, const Line *line, int track)
{
    const Kind *kind = line->kind;
    const char *text = p->advice->text;

    print_facts(line);
    if (kind->advice)
        printf(" %s", kind->advice);
    else if (p->advice->is_plain)
        fputs(" repair mends this.", stdout);
    if (kind == p->last_kind && track == p->last_track && *text)
        print_safely(stdout, "%s%s", *text == ' ' ? "" : " ", text);
    putchar('\n');
}

static void find_last_finding(Printer *p)
{
    Lines lines;

    for (int track = 0; track < p->scan->nb_tracks; track++) {
        gather(&lines, p->scan, track);
        for (int i = 0; i < lines.nb; i++)
            if (lines.line[i].kind->is_finding) {
                p->last_kind  = lines.line[i].kind;
                p->last_track = track;
            }
    }
}

/* Print a JSON record with its file, and with the stream index, by which users know a track. */
static void print_record(void *opaque, const Record *record, const char *text)
{
    const Printer *p = opaque;

    printf("%s%d,\"file\":", text, p->scan->tracks[record->track].stream);
    print_json_string(p->name);
    puts("}");
}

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

static const char *problem_of(const Scan *scan, int track)
{
    const Summary *sum = scan_summary(scan, track);

    if (!sum->complete)
        return *scan->trouble ? NULL : "has an incomplete report; is the disk full?";
    if (sum->encrypted)
        return "is encrypted";
    return sum->pictures ? NULL : playback_explain(&scan->tracks[track].playback);
}

static void print_lines(Printer *p, int track)
{
    const Summary *sum = scan_summary(p->scan, track);
    Lines lines;

    gather(&lines, p->scan, track);
    for (int i = 0; i < lines.nb; i++) {
        start_line(p);
        if (p->scan->nb_tracks > 1)
            printf("track %d: ", p->scan->tracks[track].stream);
        print_line(p, &lines.line[i], track);
    }
    if (sum->unchecked_layers) {
        start_line(p);
        printf("%"PRId64" layer%s that this FFmpeg does not decode went unchecked.\n",
               sum->unchecked_layers, plural(sum->unchecked_layers));
    }
}

static void print_track(Printer *p, int track)
{
    const char *problem = problem_of(p->scan, track);
    char reason[REASON_SIZE];

    if (!p->json)
        print_lines(p, track);
    if (problem) {
        snprintf(reason, sizeof(reason), "track %d %s", p->scan->tracks[track].stream, problem);
        print_problem(p, reason);
    }
}

enum Status judge_findings(const Scan *scan)
{
    enum Status status = scan->unsupported || *scan->trouble ? STATUS_ERROR : STATUS_CLEAN;

    for (int track = 0; track < scan->nb_tracks; track++) {
        if (problem_of(scan, track))
            status = STATUS_ERROR;
        else if (scan_summary(scan, track)->found)
            status = FFMAX(status, STATUS_FINDINGS);
    }
    return status;
}

enum Status print_findings(const Scan *scan, const Advice *advice, const char *name, int json)
{
    Printer p = { .scan = scan, .advice = advice, .name = name, .json = json };

    find_last_finding(&p);
    if (json)
        report_replay(&scan->report, print_record, &p);
    for (int track = 0; track < scan->nb_tracks; track++)
        print_track(&p, track);
    if (scan->unsupported)
        print_problem(&p, "FFmpeg cannot decode its pictures, so their data went unchecked");
    if (*scan->trouble)
        print_problem(&p, scan->trouble);
    return judge_findings(scan);
}
