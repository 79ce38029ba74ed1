/*
 * Finding out which repair would leave a file clean, by trying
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

#include <libavutil/avstring.h>

#include "write/first_pass.h"

#include "advice.h"

typedef struct Choice {
    const char *flags;
    Options options;

    int works;
    int64_t dropped, stand_ins, completed, smeared; ///< pictures
    char condition[COMPLAINT_SIZE]; ///< what else the repair needs
    char refusal[COMPLAINT_SIZE];
} Choice;

typedef struct File {
    const char *path;
    char extension[EXTENSION_SIZE];
    Marks *marks;
} File;

static int leaves_findings(const FirstPass *s)
{
    if (s->plan.leaves_wrong_times && !first_pass_copies_bytes(s))
        return 1;
    for (int i = 0; i < s->scan.nb_tracks; i++)
        if (s->outcome->summaries[i].found)
            return 1;
    for (int i = 0; i < s->scan.report.nb_records; i++) {
        const Kind *kind = s->scan.report.records[i].kind;

        if (kind && kind->is_finding && kind->advice)
            return 1;
    }
    return 0;
}

static void count_costs(Choice *choice, const FirstPass *s)
{
    for (int i = 0; i < s->scan.nb_tracks; i++) {
        choice->dropped   += scan_summary(&s->scan, i)->dropped;
        choice->completed += scan_summary(&s->scan, i)->completed;
        choice->stand_ins += scan_summary(&s->scan, i)->stand_ins;
    }
    for (int i = 0; i < s->outcome->nb_records; i++)
        if (s->outcome->records[i].stand_ins || s->outcome->records[i].partial)
            choice->smeared += s->outcome->records[i].pictures;
}

/* Whether some container takes the tracks. IN's own comes first, and losing a track last. */
static int find_container(Choice *choice, FirstPass *s)
{
    int ret;

    if (first_pass_copies_bytes(s) || first_pass_plan_copy(s, NULL) >= 0)
        return 1;
    if (!*s->plan.others && s->plan.rejects_track) {
        choice->options.drop_tracks = 1;
        *s->plan.dropped            = 0;
        ret                         = first_pass_plan_copy(s, NULL);
        snprintf(choice->condition, sizeof(choice->condition),
                 " Give it --drop-tracks too, which leaves out %s.", s->plan.dropped);
        if (ret >= 0)
            return 1;
    }
    if (*s->plan.others)
        av_strlcatf(choice->condition, sizeof(choice->condition), " OUT must be a %s file.",
                    s->plan.others);
    return *s->plan.others;
}

static void try_choice(Choice *choice, const File *file)
{
    Report outcome    = { 0 };
    Scratch temp_path = { 0 };
    FirstPass s       = { .extension = file->extension, .known = file->marks, .outcome = &outcome };
    char out[EXTENSION_SIZE + 4];
    char *outer;
    int ret;

    snprintf(out, sizeof(out), "out.%s", file->extension);
    s.plan.options   = &choice->options;
    s.plan.temp_path = temp_path.path;
    s.hides_progress = 1;
    outer            = divert_complaints(choice->refusal);
    ret = scratch_open(&temp_path);
    if (ret >= 0)
        ret = scratch_open(&outcome.scratch);
    if (ret >= 0)
        ret = first_pass_run(&s, file->path, out);
    if (ret >= 0 && !leaves_findings(&s)) {
        count_costs(choice, &s);
        choice->works = find_container(choice, &s);
    }
    divert_complaints(outer);
    first_pass_free(&s);
    report_free(&outcome);
    scratch_close(&temp_path);
}

static void describe_choice(Advice *advice, const Choice *c)
{
    char *text  = advice->text;
    size_t size = sizeof(advice->text);

    av_strlcatf(text, size, "%srepair %s loses %"PRId64" picture%s", *text ? " Or else " : "",
                c->flags, c->dropped, plural(c->dropped));
    if (c->completed)
        av_strlcatf(text, size, "%s completes %"PRId64, c->stand_ins ? "," : " and", c->completed);
    if (c->stand_ins)
        av_strlcatf(text, size, " and adds %"PRId64" stand-in%s", c->stand_ins,
                    plural(c->stand_ins));
    if (c->stand_ins || c->completed)
        av_strlcatf(text, size, ", after which %"PRId64" may smear", c->smeared);
    av_strlcat(text, ".", size);
}

/* Advise those of two repairs that work. Returns the better one, or NULL. */
static const Choice *offer_choices(Advice *advice, const Choice *first, const Choice *second)
{
    int second_is_better = second->works && (!first->works || second->dropped < first->dropped);

    if (second_is_better)
        FFSWAP(const Choice *, first, second);
    if (first->works)
        describe_choice(advice, first);
    if (second->works)
        describe_choice(advice, second);
    return first->works ? first : NULL;
}

static void sort_findings(const Scan *scan, int *found, int *is_damaged)
{
    for (int i = 0; i < scan->report.nb_records; i++) {
        const Kind *kind = scan->report.records[i].kind;

        *found      |= kind && kind->is_finding;
        *is_damaged |= kind && kind->takes_dropping;
    }
}

void find_advice(Advice *advice, const Scan *scan, Marks *marks, const char *path,
                 const char *extension)
{
    Choice plain   = { .flags = "" };
    Choice conceal = { .flags = "--conceal",      .options.conceal      = 1 };
    Choice drop    = { .flags = "--drop-damaged", .options.drop_damaged = 1 };
    Choice both    = { .flags = "--conceal --drop-damaged",
                       .options = { .conceal = 1, .drop_damaged = 1 } };
    File file      = { .path = path, .marks = marks };
    int found = 0, is_damaged = 0;
    const Choice *best;

    *advice = (Advice) { 0 };
    sort_findings(scan, &found, &is_damaged);
    /* Of such a file, all has been said. */
    for (int i = 0; i < scan->nb_tracks; i++)
        if (scan_summary(scan, i)->mismatches || !scan_summary(scan, i)->pictures)
            return;
    if (!found)
        return;
    find_extension(file.extension, path);
    if (extension)
        av_strlcpy(file.extension, extension, sizeof(file.extension));

    try_choice(&plain, &file);
    advice->is_plain = plain.works;
    best             = plain.works ? &plain : NULL;
    if (!best && is_damaged) {
        try_choice(&conceal, &file);
        try_choice(&drop, &file);
        if (!conceal.works)
            try_choice(&both, &file);
        /* If it invents nothing, it is no other choice. */
        both.works &= both.stand_ins || both.completed || !drop.works;
        best        = offer_choices(advice, conceal.works ? &conceal : &both, &drop);
    }

    if (!best) {
        const char *refusal = *plain.refusal ? plain.refusal : conceal.refusal;

        snprintf(advice->text, sizeof(advice->text), "No repair leaves this file clean%s%.500s",
                 *refusal ? ": " : ".", refusal);
        return;
    }
    if (best != &plain && marks->nb && scan->depth != FOLLOW_UP)
        av_strlcat(advice->text, " Give it --decode too.", sizeof(advice->text));
    av_strlcat(advice->text, best->condition, sizeof(advice->text));
}
