/*
 * The filters' report, as typed records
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

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include <libavutil/avutil.h>

#include "common/array.h"
#include "common/text.h"

#include "report.h"

#define MAX_FIELDS 40

/** A line of JSON without nested objects or escapes, as the filters write it. */
typedef struct Fields {
    int nb;
    const char *key[MAX_FIELDS];
    const char *value[MAX_FIELDS]; ///< without quotes
} Fields;

/* End the text that starts here at one of these characters. Returns what follows. */
static char *cut_at(char *text, const char *ends)
{
    text += strcspn(text, ends);
    if (*text)
        *text++ = 0;
    return text;
}

/* Split a JSON record into keys and values. Arrays hold only numbers, so each quote after a value
 * opens the next key. */
static void split_fields(Fields *fields, char *text)
{
    fields->nb = 0;
    for (text = strchr(text, '"'); text && fields->nb < MAX_FIELDS; text = strchr(text, '"')) {
        int quoted;

        fields->key[fields->nb] = ++text;
        text   = cut_at(text, "\"");
        text  += *text == ':';
        quoted = *text == '"';
        fields->value[fields->nb++] = text + quoted;
        text   = cut_at(text + quoted, quoted ? "\"" : ",}");
    }
}

/* Get the value of a field as text. Returns "" if it is absent or null. */
static const char *text_of(const Fields *fields, const char *key)
{
    for (int i = 0; i < fields->nb; i++)
        if (!strcmp(fields->key[i], key))
            return strcmp(fields->value[i], "null") ? fields->value[i] : "";
    return "";
}

static int64_t number_of(const Fields *fields, const char *key)
{
    return strtoll(text_of(fields, key), NULL, 10);
}

static int field_is(const Fields *fields, const char *key, const char *values)
{
    return is_one_of(text_of(fields, key), values);
}

static int is_of_kind(const Fields *fields, const Kind *kind)
{
    if (!field_is(fields, "type", kind->type))
        return 0;
    if (kind->values)
        return field_is(fields, kind->field, kind->values);
    return !kind->field || number_of(fields, kind->field);
}

static Record read_record(const Fields *fields)
{
    Record record = {
        .track       = number_of(fields, "track"),
        .layer       = number_of(fields, "layer"),
        .packet      = number_of(fields, "packet"),
        .last_packet = number_of(fields, "last_packet"),
        .pts         = *text_of(fields, "pts") ? number_of(fields, "pts") : AV_NOPTS_VALUE,
        .pictures    = number_of(fields, "pictures") + number_of(fields, "count"),
        .stand_ins   = number_of(fields, "stand_ins"),
        .partial     = number_of(fields, "partial"),
        .kept        = number_of(fields, "kept"),
        .duration    = number_of(fields, "duration"),
    };

    for (const Kind *kind = kinds; kind->type && !record.kind; kind++)
        if (is_of_kind(fields, kind))
            record.kind = kind;
    return record;
}

static void add_to_summary(Summary *sum, const Fields *fields, const Kind *kind)
{
    if (!field_is(fields, "type", "summary")) {
        sum->found       |= kind && kind->is_finding;
        sum->needs_remux |= kind && kind->remedy;
        sum->delay        = av_sat_add64(sum->delay, number_of(fields, "delay"));
        sum->has_gap     |= field_is(fields, "type", "gap");
        sum->encrypted   |= field_is(fields, "reason", "encrypted");
        if (field_is(fields, "action", "conceal")) {
            sum->completed += number_of(fields, "partial");
            sum->kept      += number_of(fields, "partial") * number_of(fields, "kept");
        }
        if (field_is(fields, "reason", "msb_above_current,cycle_too_large,no_extra_pps"))
            sum->needs_more_than_flags = 1;
    } else if (field_is(fields, "filter", "hevc_mend")) {
        sum->complete         = 1;
        sum->pictures         = number_of(fields, "pictures");
        sum->joins            = number_of(fields, "joins");
        sum->misread          = number_of(fields, "misread");
        sum->mismatches       = number_of(fields, "mismatches");
        sum->dropped          = number_of(fields, "dropped");
        sum->stand_ins        = number_of(fields, "stand_ins");
        sum->renumbered       = number_of(fields, "renumbered");
        sum->retyped          = number_of(fields, "retyped");
        sum->pruned           = number_of(fields, "pruned");
        sum->late             = number_of(fields, "late");
        sum->new_motion       = number_of(fields, "new_motion");
        sum->swept            = number_of(fields, "swept");
        sum->sorted           = number_of(fields, "sorted");
        sum->refreshes        = number_of(fields, "refreshes");
        sum->unchecked_layers = number_of(fields, "unchecked_layers");
    } else {
        sum->repaired  = number_of(fields, "repaired");
        sum->widened   = number_of(fields, "pictures_widened");
        sum->can_widen = field_is(fields, "unconverted", "0") && !*text_of(fields, "declined");
    }
}

int report_add_flaw(const Report *report, int track, const char *type, const Flaw *flaw)
{
    FILE *file = fopen(report->scratch.path, "a");

    if (!file)
        return AVERROR(errno);
    fprintf(file, "{\"type\":\"%s\",\"packet\":%"PRId64",", type, flaw->packet);
    if (flaw->pts == AV_NOPTS_VALUE)
        fputs("\"pts\":null,", file);
    else
        fprintf(file, "\"pts\":%"PRId64",", flaw->pts);
    fprintf(file, "\"count\":%"PRId64",\"duration\":%"PRId64",\"track\":%d}\n", flaw->count,
            flaw->duration, track);
    return fclose(file) ? AVERROR(errno) : 0;
}

/* Read the next line of the report. Returns whether there was a whole one. */
static int read_line(const Report *report, char **line, size_t *capacity)
{
    ssize_t size = report->scratch.file ? getline(line, capacity, report->scratch.file) : 0;

    return size > 0 && (*line)[size - 1] == '\n';
}

/* Read the field "packets", an array of pairs. Call it before the line is split. */
static int read_runs(Report *report, const char *line)
{
    static const char key[] = "\"packets\":[";
    const char *text        = strstr(line, key);
    Run run                 = { .record = report->nb_records };
    int length, ret = 0;

    for (text = text ? text + strlen(key) : ""; ret >= 0; text += length + (text[length] == ',')) {
        length = 0;
        sscanf(text, "[%"SCNd64",%"SCNd64"]%n", &run.first, &run.last, &length);
        if (!length)
            break;
        ret = ARRAY_ADD(report->runs, report->nb_runs, run);
    }
    return ret;
}

int report_parse(Report *report, int nb_tracks)
{
    char *line      = NULL;
    size_t capacity = 0;
    int ret         = 0;

    report->summaries = av_calloc(nb_tracks + 1, sizeof(*report->summaries));
    if (!report->summaries)
        return AVERROR(ENOMEM);
    while (ret >= 0 && nb_tracks && read_line(report, &line, &capacity)) {
        Fields fields;
        Record record;

        ret = read_runs(report, line);
        if (ret < 0)
            break;
        split_fields(&fields, line);
        record       = read_record(&fields);
        record.track = av_clip(record.track, 0, nb_tracks - 1);
        add_to_summary(&report->summaries[record.track], &fields, record.kind);
        ret = ARRAY_ADD(report->records, report->nb_records, record);
    }
    free(line);
    return ret;
}

void report_replay(const Report *report,
                   void (*take)(void *opaque, const Record *record, const char *text),
                   void *opaque)
{
    char *line      = NULL;
    size_t capacity = 0;

    if (report->scratch.file)
        rewind(report->scratch.file);
    for (int i = 0; i < report->nb_records && read_line(report, &line, &capacity); i++) {
        char *colon = strrchr(line, ':'); // the track comes last

        if (!colon)
            continue;
        colon[1] = 0;
        take(opaque, &report->records[i], line);
    }
    free(line);
}

void report_free(Report *report)
{
    scratch_close(&report->scratch);
    av_free(report->records);
    av_free(report->runs);
    av_free(report->summaries);
    *report = (Report) { 0 };
}
