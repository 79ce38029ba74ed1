/*
 * Presentation times from the POCs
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

#include <libavutil/avutil.h>
#include <libavutil/mem.h>

#include "common/intervals.h"
#include "read/pictures.h"

#include "retime.h"

/** The pictures of a track, while those without a time get one. */
typedef struct Filler {
    OutputOrder all;
    int poc_step;
    int64_t duration;
} Filler;

static int count_timed(const OutputOrder *s)
{
    int count = 0;

    for (int i = 0; i < s->count; i++)
        count += s->shown[i]->is_timed;
    return count;
}

/* Sort the times of each mixed run into output order. The track keeps its set of times, and so its
 * length and rate. */
static void deal_out_times(const OutputOrder *s)
{
    for (int i = 1; i < s->count; i++) {
        PtsEntry *hole = s->shown[i];

        for (int j = i - 1; hole->is_mixed && j >= 0 && s->shown[j]->run == hole->run; j--) {
            if (!s->shown[j]->is_mixed)
                continue;
            if (s->shown[j]->pts <= hole->pts)
                break;
            FFSWAP(int64_t, s->shown[j]->pts, hole->pts);
            hole = s->shown[j];
        }
    }
}

/* Count the pictures between two places, with the lost ones that the POCs tell of. */
static int64_t distance(const Filler *f, int from, int to)
{
    int64_t sum = 0;

    for (int i = from + 1; i <= to; i++) {
        const PtsEntry *a = f->all.shown[i - 1], *b = f->all.shown[i];

        sum += a->run == b->run ? FFMAX(((int64_t)b->poc - a->poc) / f->poc_step, 1) : 1;
    }
    return sum;
}

static int learn_duration(Filler *f)
{
    int64_t *durations = av_malloc_array(f->all.count, sizeof(*durations));
    int count          = 0;

    if (!durations)
        return AVERROR(ENOMEM);
    for (int i = 0, before = -1; i < f->all.count; i++) {
        if (!f->all.shown[i]->is_timed)
            continue;
        if (before >= 0 && f->all.shown[i]->pts > f->all.shown[before]->pts)
            durations[count++] = av_sat_sub64(f->all.shown[i]->pts, f->all.shown[before]->pts) /
                                 distance(f, before, i);
        before = i;
    }
    if (count > 2)
        f->duration = av_clip64(duration_from_intervals(durations, count), 1, INT64_MAX);
    av_free(durations);
    return 0;
}

/* Time pictures at the usual duration from one that has a time, forward or back, up to and with
 * last. */
static void count_on(const Filler *f, int from, int last)
{
    PtsEntry *const *shown = f->all.shown;

    for (int i = from + 1; i <= last; i++)
        shown[i]->pts = av_sat_add64(shown[i - 1]->pts,
                                     av_rescale(f->duration, distance(f, i - 1, i), 1));
    for (int i = from - 1; i >= last; i--)
        shown[i]->pts = av_sat_sub64(shown[i + 1]->pts,
                                     av_rescale(f->duration, distance(f, i, i + 1), 1));
}

/* Time that the POCs do not explain has passed between two runs, most likely at a loss.
 * Returns the first picture after it, or 0. */
static int find_pause(const Filler *f, int before, int after)
{
    int pause = 0;

    for (int i = before + 1; i <= after; i++) {
        int starts_run = f->all.shown[i]->run != f->all.shown[i - 1]->run;

        if (starts_run && (!pause || !f->all.shown[pause]->after_loss))
            pause = i;
    }
    return pause;
}

static void fill_between(const Filler *f, int before, int after)
{
    PtsEntry *const *shown = f->all.shown;
    int64_t span           = av_sat_sub64(shown[after]->pts, shown[before]->pts);
    int64_t length         = distance(f, before, after);
    int pause              = find_pause(f, before, after);
    int64_t done           = 0;

    if (pause && span > (length + 0.5) * f->duration) {
        count_on(f, before, pause - 1);
        count_on(f, after, pause);
        return;
    }
    for (int i = before + 1; i < after; i++) {
        done         += distance(f, i - 1, i);
        shown[i]->pts = av_sat_add64(shown[before]->pts, av_rescale(span, done, length));
    }
}

/* Give a time to each picture without one. In a program stream, only the first that begins in a
 * packet has any. */
static int fill_in_times(const OutputOrder *s, int64_t duration)
{
    Filler f   = { .all = *s, .poc_step = output_order_poc_step(s), .duration = duration };
    int before = -1;

    if (f.poc_step < 0 || learn_duration(&f) < 0)
        return AVERROR(ENOMEM);
    for (int i = 0; i < s->count; i++) {
        if (!s->shown[i]->is_timed)
            continue;
        if (before < 0)
            count_on(&f, i, 0);
        else
            fill_between(&f, before, i);
        before = i;
    }
    count_on(&f, before, s->count - 1);
    return 0;
}

/* Mark the outliers as untimed. Returns whether some picture has no time that can be trusted. */
static int forget_outliers(const OutputOrder *s)
{
    for (int i = 0; i < s->count; i++)
        s->shown[i]->is_timed &= !s->shown[i]->is_outlier;
    return count_timed(s) < s->count;
}

static int take_times_of_arrivals(PtsTable *t, const PtsTable *arrivals, int64_t duration)
{
    OutputOrder all;
    int ret = pts_table_list(&all, arrivals, 0);

    if (ret >= 0 && forget_outliers(&all) && count_timed(&all)) {
        ret = fill_in_times(&all, duration);
        for (int i = 0; i < t->nb_sources; i++) {
            PtsEntry *m = &t->entries[i];
            int source  = t->sources[i];

            if (m->is_timed || m->is_invented || source >= arrivals->nb_entries)
                continue;
            m->is_timed    = m->is_picture && arrivals->entries[source].is_picture;
            m->pts         = m->is_timed ? arrivals->entries[source].pts : m->pts;
            m->is_borrowed = m->is_timed;
        }
    }
    av_free(all.shown);
    return ret;
}

/* Mark borrowed times as unknown where they are out of order. The filters may have moved a late
 * picture. */
static void forget_misplaced_guesses(const OutputOrder *s)
{
    int64_t bound = INT64_MIN;

    for (int i = 0; i < s->count; i++) {
        PtsEntry *m = s->shown[i];

        m->is_timed &= !m->is_borrowed || m->pts > bound;
        if (m->is_timed)
            bound = m->pts;
    }
    bound = INT64_MAX;
    for (int i = s->count - 1; i >= 0; i--) {
        PtsEntry *m = s->shown[i];

        m->is_timed &= !m->is_borrowed || m->pts < bound;
        if (m->is_timed)
            bound = m->pts;
    }
}

static int complete_times(const OutputOrder *s, int64_t duration)
{
    /* A stand-in has its time from neighbours that may have had none. */
    for (int i = 0; i < s->count; i++)
        s->shown[i]->is_timed &= !s->shown[i]->is_invented;
    forget_misplaced_guesses(s);
    return count_timed(s) ? fill_in_times(s, duration) : 0;
}

static int is_time_shared(const PtsTable *t, int index, int64_t leeway)
{
    int end = FFMIN(index + 2 * MAX_REORDER + 1, t->nb_entries);

    for (int i = FFMAX(index - 2 * MAX_REORDER, 0); i < end; i++)
        if (i != index && FFABS((double)t->entries[i].pts - t->entries[index].pts) < leeway)
            return 1;
    return 0;
}

/* Move each stand-in off the time of another picture, such as one that has come late. */
static void separate_stand_ins(PtsTable *t, int64_t duration)
{
    int64_t step = FFMAX(duration / 16, 1);

    for (int i = 0; i < t->nb_entries; i++)
        while (t->entries[i].is_invented && t->entries[i].pts < INT64_MAX - step &&
               is_time_shared(t, i, step))
            t->entries[i].pts += step;
}

int retime(PtsTable *t, const PtsTable *arrivals, int64_t duration)
{
    OutputOrder all;
    int ret      = pts_table_list(&all, t, 0);
    int is_timed = count_timed(&all);

    /* Without any, the guessed times are in decoding order. */
    for (int i = 0; i < all.count && !is_timed; i++)
        all.shown[i]->is_mixed = 1;
    if (!is_timed || t->order.count)
        deal_out_times(&all);
    if (is_timed && forget_outliers(&all)) {
        ret = take_times_of_arrivals(t, arrivals, duration);
        if (ret >= 0)
            ret = complete_times(&all, duration);
    }
    separate_stand_ins(t, duration);
    av_free(all.shown);
    return ret;
}
