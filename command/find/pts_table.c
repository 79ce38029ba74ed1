/*
 * Checking the PTS of each picture of a track against its POC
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

#include <math.h>

#include <libavutil/mem.h>

#include "common/intervals.h"
#include "read/pictures.h"

#include "pts_table.h"

/* A gap in the times, in pictures, that reordering cannot explain. */
#define LEAST_GAP          1.5
#define LEAST_UNSORTED_GAP 8 // where the times are in decoding order

typedef struct PtsCheck {
    PtsTable *t;
    OutputOrder all;
    double step;           ///< the usual time from one picture to the next
    int poc_step;
    int in_decoding_order; ///< the times are, as where a muxer had no PTS
} PtsCheck;

static int has_time(const PtsEntry *m)
{
    return m->is_picture && m->is_timed && !m->may_hide;
}

/* Insert a picture into output order. None is far from its place, so this takes few steps. */
static void insert_by_poc(OutputOrder *s, PtsEntry *m)
{
    int at = s->count++;

    for (; at && s->shown[at - 1]->run == m->run && s->shown[at - 1]->poc > m->poc; at--)
        s->shown[at] = s->shown[at - 1];
    s->shown[at] = m;
}

int pts_table_list(OutputOrder *s, const PtsTable *t, int only_timed)
{
    s->count = 0;
    s->shown = av_malloc_array(t->nb_entries + 1, sizeof(PtsEntry *));
    if (!s->shown)
        return AVERROR(ENOMEM);
    for (PtsEntry *m = t->entries; m < t->entries + t->nb_entries; m++)
        if (only_timed ? has_time(m) : m->is_picture)
            insert_by_poc(s, m);
    return 0;
}

int output_order_poc_step(const OutputOrder *s)
{
    int64_t *steps = av_malloc_array(s->count + 1, sizeof(*steps));
    int count      = 0, step;

    if (!steps)
        return AVERROR(ENOMEM);
    for (int i = 1; i < s->count; i++)
        if (s->shown[i]->run == s->shown[i - 1]->run)
            steps[count++] = (int64_t)s->shown[i]->poc - s->shown[i - 1]->poc;
    step = av_clip64(duration_from_intervals(steps, count), 1, INT_MAX);
    av_free(steps);
    return step;
}

static int count_descents(const OutputOrder *s)
{
    int count = 0;

    for (int i = 1; i < s->count; i++)
        count += s->shown[i]->pts < s->shown[i - 1]->pts;
    return count;
}

static int learn_steps(PtsCheck *c)
{
    int64_t *times = av_malloc_array(c->all.count, sizeof(*times));
    int count = 0, nb_descents = 0;

    if (!times)
        return AVERROR(ENOMEM);
    for (const PtsEntry *m = c->t->entries; m < c->t->entries + c->t->nb_entries; m++)
        if (has_time(m)) {
            nb_descents   += count && m->pts < times[count - 1];
            times[count++] = m->pts;
        }
    c->in_decoding_order = 2 * nb_descents + 1 < count_descents(&c->all);

    c->step = duration_from_times(times, count);
    c->step = FFMAX(c->step, 1);
    av_free(times);
    c->poc_step = output_order_poc_step(&c->all);
    return FFMIN(c->poc_step, 0);
}

/** The extremes of some pictures of one run. */
typedef struct Extent {
    double earliest, latest;
    int64_t lowest, highest; ///< POCs
    int count;
} Extent;

/* Find the extremes of a run's pictures from a packet on, forward or back. The times of other runs
 * count too. */
static Extent find_extent(const PtsTable *t, int from, int direction, int run)
{
    Extent e = { INFINITY, -INFINITY, INT64_MAX, INT64_MIN, 0 };
    int end  = av_clip(from + direction * MAX_REORDER, -1, t->nb_entries);

    for (int i = from; i != end; i += direction) {
        const PtsEntry *m = &t->entries[i];

        if (!has_time(m))
            continue;
        e.earliest = fmin(e.earliest, m->pts);
        e.latest   = fmax(e.latest, m->pts);
        if (m->run != run)
            continue;
        e.lowest  = FFMIN(e.lowest, m->poc);
        e.highest = FFMAX(e.highest, m->poc);
        e.count++;
    }
    return e;
}

/* Whether two pictures of a run are as far apart in time as their POCs say. */
static int keeps_pace(const PtsCheck *c, const PtsEntry *a, const PtsEntry *b)
{
    double due = ((double)b->poc - a->poc) / c->poc_step * c->step;

    return a->run == b->run && fabs((double)b->pts - a->pts - due) < c->step / 2;
}

/* Whether a packet follows a burst that has taken a key picture. The POCs after it may fit in among
 * those before it, but the times have moved on for good. */
static int follows_burst(const PtsCheck *c, int packet)
{
    const PtsEntry *entry = &c->t->entries[packet];
    Extent before         = find_extent(c->t, packet - 1, -1, entry->run);
    Extent after          = find_extent(c->t, packet, 1, entry->run);
    double gap            = (after.earliest - before.latest) / c->step;
    int64_t nb_places;

    if (!before.count || after.lowest > before.highest)
        return 0;
    if (has_time(entry - 1) && keeps_pace(c, entry - 1, entry))
        return 0;
    if (!c->in_decoding_order)
        return gap > LEAST_GAP;
    /* A still scene may have such a gap too, but it lacks no POC. */
    nb_places = (FFMAX(after.highest, before.highest) - before.lowest) / c->poc_step + 1;
    return gap > LEAST_UNSORTED_GAP && nb_places > before.count + after.count;
}

/* Start a new run after each burst. Runs are only compared for equality, so any free number will
 * do. */
static void split_at_bursts(const PtsCheck *c)
{
    PtsEntry *entries = c->t->entries;

    for (int i = 1; i < c->t->nb_entries; i++) {
        int run = entries[i].run;

        if (!has_time(&entries[i]) || !follows_burst(c, i))
            continue;
        for (int k = i; k < c->t->nb_entries && entries[k].run == run; k++) {
            entries[k].run        = -i;
            entries[k].after_loss = 1;
        }
    }
}

static int is_time_taken(const PtsCheck *c, int place, int64_t after, int64_t before)
{
    int end = FFMIN(place + 2 * MAX_REORDER, c->all.count);

    for (int i = FFMAX(place - 2 * MAX_REORDER, 0); i < end; i++)
        if (c->all.shown[i]->pts > after && c->all.shown[i]->pts < before)
            return 1;
    return 0;
}

/* Whether a picture's PTS alone is wrong: its own time is free between its neighbours, and it has
 * another. At a join, the parts may overlap although each is right in itself. */
static int is_outlier(const PtsCheck *c, int place, int64_t latest)
{
    const PtsEntry *m     = c->all.shown[place];
    const PtsEntry *below = place ? c->all.shown[place - 1] : NULL;
    const PtsEntry *above = place + 1 < c->all.count ? c->all.shown[place + 1] : NULL;

    if (m->pts > latest)
        return 1;
    if ((below && keeps_pace(c, below, m)) || (above && keeps_pace(c, m, above)))
        return 0;
    /* At either end, the next two pictures have to vouch for each other. */
    if (c->all.count < 3)
        return 0;
    if (!below)
        return m->pts >= above->pts && keeps_pace(c, above, c->all.shown[2]);
    if (!above)
        return m->pts <= below->pts && keeps_pace(c, c->all.shown[place - 2], below);
    if (m->pts > below->pts && m->pts < above->pts)
        return 0;
    if ((double)above->pts - below->pts < LEAST_GAP * c->step)
        return 0;
    return !is_time_taken(c, place, below->pts, above->pts);
}

/* Take the stand-ins off a list. They have their times from their neighbours, and so confirm
 * none. */
static void pass_over_stand_ins(OutputOrder *s)
{
    int count = 0;

    for (int i = 0; i < s->count; i++)
        if (!s->shown[i]->is_invented)
            s->shown[count++] = s->shown[i];
    s->count = count;
}

/* Mark and count the pictures whose PTS alone is wrong, and take them off the list. */
static void find_outliers(PtsCheck *c, int64_t latest)
{
    int count = 0;

    for (int i = 0; i < c->all.count; i++)
        c->all.shown[i]->is_outlier = is_outlier(c, i, latest);
    for (int i = 0; i < c->all.count; i++) {
        PtsEntry *m = c->all.shown[i];

        if (m->is_outlier)
            flaw_note(&c->t->outliers, m - c->t->entries, c->all.shown[FFMAX(count - 1, 0)]->pts);
        else
            c->all.shown[count++] = m;
    }
    c->all.count = count;
}

/* Note the pictures of one run whose times are out of order. Around a lost key picture, the POCs
 * prove nothing. */
static void judge_run(const PtsCheck *c, int first, int end)
{
    PtsEntry *const *shown = c->all.shown;
    int near_loss  = shown[first]->after_loss || (end < c->all.count && shown[end]->after_loss);
    int64_t latest = INT64_MIN;
    int is_mixed   = 0;

    if (near_loss && !c->in_decoding_order)
        return;
    for (int i = first; i < end; i++) {
        if (shown[i]->pts < latest && !near_loss)
            flaw_note(&c->t->order, shown[i] - c->t->entries, shown[i]->pts);
        is_mixed |= shown[i]->pts < latest;
        latest    = FFMAX(latest, shown[i]->pts);
    }
    for (int i = first; i < end; i++)
        shown[i]->is_mixed = is_mixed;
}

static void judge_runs(const PtsCheck *c)
{
    for (int first = 0, end = 1; first < c->all.count; first = end++) {
        while (end < c->all.count && c->all.shown[end]->run == c->all.shown[first]->run)
            end++;
        judge_run(c, first, end);
    }
    /* A single one is more likely a damaged header. */
    if (c->t->order.count == 1)
        c->t->order = (Flaw) { 0 };
}

static int judge_disorder(PtsCheck *c, int64_t latest)
{
    int ret = learn_steps(c);

    if (ret < 0)
        return ret;
    split_at_bursts(c);
    av_freep(&c->all.shown);
    ret = pts_table_list(&c->all, c->t, 1);
    if (ret < 0)
        return ret;
    if (!c->in_decoding_order) {
        pass_over_stand_ins(&c->all);
        find_outliers(c, latest);
    }
    judge_runs(c);
    for (PtsEntry *m = c->t->entries; m < c->t->entries + c->t->nb_entries; m++)
        m->is_outlier |= m->is_invented && c->t->order.count && !c->in_decoding_order;
    return 0;
}

int pts_table_judge(PtsTable *t, int64_t latest)
{
    PtsCheck c = { .t = t };
    int ret    = pts_table_list(&c.all, t, 1);

    if (ret >= 0 && c.all.count > 1)
        if (count_descents(&c.all) || c.all.shown[c.all.count - 1]->pts > latest)
            ret = judge_disorder(&c, latest);
    av_free(c.all.shown);
    return ret;
}

int pts_table_has_flaws(const PtsTable *t)
{
    PtsTable file = { .nb_entries = t->nb_entries };
    int ret;

    file.entries = av_memdup(t->entries, t->nb_entries * sizeof(*t->entries));
    if (!file.entries)
        return AVERROR(ENOMEM);
    /* In the file, each picture has a time, and a stand-in is a picture like any other. */
    for (PtsEntry *m = file.entries; m < file.entries + file.nb_entries; m++) {
        m->is_timed    = 1;
        m->is_invented = 0;
    }
    ret = pts_table_judge(&file, INT64_MAX);
    pts_table_free(&file);
    return ret < 0 ? ret : file.order.count || file.outliers.count;
}

void pts_table_free(PtsTable *t)
{
    av_freep(&t->entries);
    av_freep(&t->sources);
    t->nb_entries = t->nb_sources = 0;
}
