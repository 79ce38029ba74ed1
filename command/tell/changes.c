/*
 * Telling what a repair has changed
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

#include <libavutil/bprint.h>

#include "changes.h"

static void add_change(AVBPrint *text, int64_t count, const char *verb, const char *noun,
                       const char *rest)
{
    if (count)
        av_bprintf(text, "%s%s %"PRId64" %s%s%s", text->len ? ", " : "", verb, count, noun,
                   plural(count), rest);
}

static void describe_changes(AVBPrint *text, const Summary *sum)
{
    add_change(text, sum->joins,     "mended",     "join", "");
    add_change(text, sum->misread,   "renumbered", "key picture", "");
    add_change(text, sum->dropped,   "dropped",    "picture", "");
    add_change(text, sum->stand_ins, "added",      "stand-in", "");
    add_change(text, sum->completed, "completed",  "picture", "");
    if (sum->completed)
        av_bprintf(text, " of which %"PRId64"%% was kept", sum->kept / sum->completed);
    if (sum->widened)
        av_bprintf(text, "%swidened the POC LSB to 16 bits", text->len ? ", " : "");
    add_change(text, sum->repaired,  "made",       "reference", " unambiguous");
    add_change(text, sum->late,       "kept the references around", "late picture", "");
    add_change(text, sum->renumbered, "changed the POC of", "picture", "");
    add_change(text, sum->retyped,    "changed the type of", "picture", "");
    add_change(text, sum->pruned,     "took absent references out of", "picture", "");
    add_change(text, sum->new_motion, "changed the source of motion of", "picture", "");
    add_change(text, sum->swept,      "cleared the remains of a loss from", "picture", "");
    add_change(text, sum->sorted,     "sorted the slices of", "picture", "");
}

static void describe_remedies(AVBPrint *text, const Report *report, int track)
{
    for (int i = 0; i < report->nb_records; i++) {
        const Record *record = &report->records[i];

        if (record->track != track || !record->kind || !record->kind->remedy)
            continue;
        if (!strstr(text->str, record->kind->remedy))
            av_bprintf(text, "%s%s", text->len ? ", " : "", record->kind->remedy);
    }
}

void describe_track_changes(AVBPrint *text, const Scan *first_pass, const Scan *copy, int track)
{
    describe_changes(text, scan_summary(copy, track));
    describe_remedies(text, &first_pass->report, track);
}

int print_changes(const Scan *first_pass, const Scan *copy)
{
    int told = 0;

    for (int i = 0; i < copy->nb_tracks; i++) {
        AVBPrint text;

        av_bprint_init(&text, 0, AV_BPRINT_SIZE_UNLIMITED);
        describe_track_changes(&text, first_pass, copy, i);
        if (text.len)
            printf("Track %d: %s.\n", copy->tracks[i].stream, text.str);
        told |= text.len > 0;
        av_bprint_finalize(&text, NULL);
    }
    return told;
}
