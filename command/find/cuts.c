/*
 * The slice segments of a damaged picture, and how much of each stays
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

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <libavutil/avstring.h>

#include "common/array.h"

#include "cuts.h"

static int parse_line(Cuts *cuts, const char *line)
{
    Segment *last   = cuts->nb_segments ? &cuts->segments[cuts->nb_segments - 1] : NULL;
    Segment segment = { .nb_guessed = INT_MAX };
    Ctu ctu;

    if (sscanf(line, "segment %d %d %d %d %d", &segment.offset, &segment.start, &segment.dependent,
               &cuts->ctb_size, &cuts->nb_ctbs) == 5)
        return ARRAY_ADD(cuts->segments, cuts->nb_segments, segment);
    if (!last)
        return 0;
    if (sscanf(line, "ctu %d %d %d %d %d %d", &ctu.column, &ctu.row, &ctu.bits, &ctu.addend,
               &ctu.may_end, &ctu.ends_substream) == 6) {
        last->nb_ctus++;
        return ARRAY_ADD(cuts->ctus, cuts->nb_ctus, ctu);
    }
    last->has_end  |= av_strstart(line, "end", NULL);
    last->is_whole |= av_strstart(line, "whole", NULL);
    return 0;
}

static int parse_triple(Triple **list, int *count, char *numbers)
{
    Triple triple;

    for (int i = 0; i < 3; i++)
        triple.value[i] = strtol(numbers, &numbers, 10);
    return ARRAY_ADD(*list, *count, triple);
}

/* Parse a line "guess". A segment that the decoder has refused has a guess too, but no line of its
 * own. */
static void parse_guess(Cuts *cuts, char *numbers)
{
    Segment *last = cuts->nb_segments ? &cuts->segments[cuts->nb_segments - 1] : NULL;
    int nb_intact = strtol(numbers, &numbers, 10);

    cuts->is_new_scene = strtol(numbers, NULL, 10);
    if (last && last->nb_guessed == INT_MAX)
        last->nb_guessed = nb_intact;
}

int cuts_parse(Cuts *cuts, char *text)
{
    char *rest = NULL;
    int is_invalid = 0, ret = 0;

    for (char *line = av_strtok(text, "\n", &rest); line; line = av_strtok(NULL, "\n", &rest)) {
        is_invalid |= av_strstart(line, "invalid", NULL);
        is_invalid &= !av_strstart(line, "segment", NULL);
        if (ret >= 0 && av_strstart(line, "fill", NULL))
            ret = parse_triple(&cuts->motions, &cuts->nb_motions, line + strlen("fill"));
        else if (ret >= 0 && av_strstart(line, "colour", NULL))
            ret = parse_triple(&cuts->colours, &cuts->nb_colours, line + strlen("colour"));
        else if (av_strstart(line, "guess", NULL))
            parse_guess(cuts, line + strlen("guess"));
        else if (ret >= 0 && !is_invalid)
            ret = parse_line(cuts, line);
    }
    for (int i = 0, first = 0; ret >= 0 && cuts->ctus && i < cuts->nb_segments; i++) {
        cuts->segments[i].ctus = cuts->ctus + first;
        first                 += cuts->segments[i].nb_ctus;
    }
    return ret;
}

int narrow_by_rows(Segment *segment)
{
    int proven = 0;

    for (int i = 0; i < segment->nb_ctus; i++) {
        if (segment->ctus[i].ends_substream > 0)
            proven = i + 1;
        if (segment->ctus[i].ends_substream < 0)
            segment->nb_ctus = i + 1;
    }
    return proven;
}

static int stays_whole(const Segment *segment)
{
    return segment->is_whole && segment->nb_kept == segment->nb_ctus;
}

static int can_end_slice(const Segment *segment)
{
    const Ctu *last = &segment->ctus[segment->nb_kept - 1];

    return last->may_end && (last->bits || stays_whole(segment));
}

int cuts_settle(Cuts *cuts)
{
    Segment *all = cuts->segments;
    int end = 0, sum = 0;

    /* A dependent segment goes on from the state of the one before it. */
    for (int i = 0; i < cuts->nb_segments; i++) {
        int follows = i && all[i - 1].nb_kept && stays_whole(&all[i - 1]) && all[i].start == end;

        if (all[i].start < end || (all[i].dependent && !follows))
            all[i].nb_kept = 0;
        if (all[i].nb_kept)
            end = all[i].start + all[i].nb_kept;
    }
    for (int i = cuts->nb_segments - 1; i >= 0; i--) {
        int goes_on = i + 1 < cuts->nb_segments && all[i + 1].dependent && all[i + 1].nb_kept;

        while (all[i].nb_kept && !goes_on && !can_end_slice(&all[i]))
            all[i].nb_kept--;
        sum += all[i].nb_kept;
    }
    return sum;
}

void cuts_print(AVBPrint *text, const Cuts *cuts)
{
    for (const Segment *s = cuts->segments; s < cuts->segments + cuts->nb_segments; s++) {
        const Ctu *last;

        if (!s->nb_kept)
            continue;
        last = &s->ctus[s->nb_kept - 1];
        av_bprintf(text, "%d %d %d %d %d ", s->start, s->nb_kept, s->size,
                   stays_whole(s) ? 0 : last->bits, last->addend);
    }
}

void print_triples(AVBPrint *text, const Triple *triples, int count)
{
    for (const Triple *t = triples; t < triples + count; t++)
        av_bprintf(text, "%d %d %d ", t->value[0], t->value[1], t->value[2]);
}

void cuts_free(Cuts *cuts)
{
    av_freep(&cuts->segments);
    av_freep(&cuts->ctus);
    av_freep(&cuts->motions);
    av_freep(&cuts->colours);
}
