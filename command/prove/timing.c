/*
 * Proving that the packets of OUT stand in time as those of IN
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
#include <math.h>

#include <libavutil/mem.h>

#include "common/intervals.h"
#include "write/inventory.h"

#include "timing.h"

#define NB_PROBES 63

/* Tolerances, in seconds */
#define AUDIO_LEEWAY 0.002 // audio that is cut into other packets may move a little
#define LEAST_HEARD  0.04  // one picture's time
#define LENGTH_LEEWAY 0.5  // for the length of an audio track
#define LEAST_RUN    1.5   // that a track must last to show that it has not restarted

/** The times of one track, in seconds. NAN stands for none. */
typedef struct Timing {
    const TrackProof *p;
    double *due;   ///< for each note of IN, with the offsets that the clock has logged
    double shift;  ///< of all tracks, as some containers start at 0
    double leeway;
    const DtsOutliers *outliers; ///< the timestamps that the clock has put back
    double step;   ///< the usual one between pictures
} Timing;

/** Packets, by what has become of their time. */
typedef struct Tally {
    int64_t untimed, moved, rounded, waiting;
    const Note *first_fault;
    double worst;
} Tally;

static double seconds(const AVStream *st, int64_t time)
{
    return time == AV_NOPTS_VALUE ? NAN : time * av_q2d(st->time_base);
}

static double time_in_copy(const TrackProof *p, int note)
{
    if (p->matches[note] < 0)
        return NAN;
    return p->origin + seconds(p->to, p->times ? p->times[note]
                                               : p->out->notes[p->matches[note]].pts);
}

static int start_timing(Timing *t, const TrackProof *p, const Clock *clock)
{
    const Move *move = clock->moves, *end = clock->moves + clock->nb_moves;
    int64_t offset   = 0;

    t->p        = p;
    t->outliers = &clock_of(clock, p->from->index)->outliers;
    t->due      = av_malloc_array(p->in->nb_notes + 1, sizeof(*t->due));
    if (!t->due)
        return AVERROR(ENOMEM);
    for (int i = 0; i < p->in->nb_notes; i++) {
        for (; move < end && (move->stream != p->from->index ||
                              move->packet <= p->in->notes[i].packet); move++)
            if (move->stream == p->from->index && !(move->is_alone && p->is_passed))
                offset = av_rescale_q(move->offset, AV_TIME_BASE_Q, p->from->time_base);
        t->due[i] = seconds(p->from, p->in->notes[i].pts) + seconds(p->from, offset);
    }
    return 0;
}

/* Find by how much a whole track has moved: the median difference from IN, at places all over
 * it. */
static double find_shift(const Timing *t)
{
    int64_t shifts[NB_PROBES];
    int nb_notes = t->p->in->nb_notes, count = 0;

    for (int i = 0; i < nb_notes && count < NB_PROBES; i++) {
        double shift = time_in_copy(t->p, i) - t->due[i];

        if (fabs(shift) < INT32_MAX && (int64_t)count * nb_notes <= (int64_t)i * NB_PROBES)
            shifts[count++] = llrint(shift * 1e9);
    }
    return count ? median_of(shifts, count) / 1e9 : NAN;
}

/* Estimate the time between pictures, as the median of their distances from the nearest one. */
static double find_step(const Timing *t)
{
    int64_t steps[NB_PROBES];
    int nb_notes = t->p->in->nb_notes, count = 0;

    for (int i = 0; i < nb_notes && count < NB_PROBES; i += nb_notes / NB_PROBES + 1) {
        double least = INT32_MAX;

        for (int j = FFMAX(i - MAX_REORDER, 0); j < FFMIN(i + MAX_REORDER, nb_notes); j++)
            if (fabs(t->due[j] - t->due[i]) > 0)
                least = fmin(least, fabs(t->due[j] - t->due[i]));
        steps[count++] = llrint(least * 1e9);
    }
    return median_of(steps, count) / 1e9;
}

/** The times that IN has around a picture, without its own. */
typedef struct Vicinity {
    double earliest, latest;
    int is_sorted; ///< they are in decoding order
} Vicinity;

static Vicinity find_vicinity(const Timing *t, int note)
{
    Vicinity v = { .earliest = INFINITY, .latest = -INFINITY, .is_sorted = 1 };
    int end    = FFMIN(note + 2 * MAX_REORDER + 1, t->p->in->nb_notes);

    for (int i = FFMAX(note - 2 * MAX_REORDER, 0); i < end; i++) {
        if (i == note || isnan(t->due[i]))
            continue;
        v.is_sorted &= t->due[i] >= v.latest;
        v.earliest   = fmin(v.earliest, t->due[i]);
        v.latest     = fmax(v.latest, t->due[i]);
    }
    return v;
}

/* Whether sorting the times explains a picture's move. It goes no further than reordering can. */
static int is_put_in_order(const Timing *t, int note, double move)
{
    Vicinity v;

    if (!t->p->is_reordered)
        return 0;
    if (fabs(move) <= MAX_REORDER * t->step + t->leeway)
        return 1;
    v = find_vicinity(t, note);
    return v.is_sorted && t->due[note] + move > v.earliest - t->step &&
           t->due[note] + move < v.latest + t->step;
}

static int is_listed(const int *packets, int count, int packet)
{
    for (int i = 0; i < count; i++)
        if (packets[i] == packet)
            return 1;
    return 0;
}

static int is_named_as_outlier(const Timing *t, int packet)
{
    const StreamPlan *sp = &t->p->plan->streams[t->p->from->index];

    return is_listed(sp->outliers, sp->nb_outliers, packet) ||
           is_listed(t->outliers->packets, t->outliers->nb_packets, packet);
}

static int is_told(const Timing *t, int note, double move)
{
    const TrackProof *p = t->p;

    if (fabs(move) <= seconds(p->from, p->told.delay) + t->leeway)
        return 1;
    return is_named_as_outlier(t, p->in->notes[note].packet) || is_put_in_order(t, note, move);
}

static Tally compare_times(const Timing *t)
{
    const TrackProof *p = t->p;
    double latest       = -INFINITY; // of the times in IN so far
    Tally tally         = { 0 };

    for (int i = 0; i < p->in->nb_notes; i++) {
        double move = time_in_copy(p, i) - t->shift - t->due[i];
        /* An audio packet that steps back in IN waits for those before it, and no longer. */
        int waits   = !is_video(p->from) && move > 0 && t->due[i] + move <= latest + t->leeway;

        if (p->matches[i] < 0 || isnan(t->due[i]) || p->in->notes[i].is_hidden)
            continue;
        if (isnan(time_in_copy(p, i))) {
            tally.untimed++;
        } else if (fabs(move) <= t->leeway) {
            tally.rounded += fabs(move) > av_q2d(p->from->time_base) / 2;
        } else if (is_told(t, i, move)) {
            continue;
        } else if (waits) {
            tally.waiting++;
        } else {
            if (!tally.moved++)
                tally.first_fault = &p->in->notes[i];
            tally.worst = fmax(tally.worst, fabs(move));
        }
        latest = fmax(latest, t->due[i]);
    }
    return tally;
}

/* Whether OUT stores each packet's time. Some containers count audio samples, or stamp only some
 * packets. */
static int stores_each_time(const TrackProof *p)
{
    if (container_is(p->plan, "hevc,vob,mpeg,dvd,svcd,avi,asf"))
        return 0;
    return !p->times || !container_is(p->plan, MP4_MUXERS);
}

static int judge_times(const Timing *t, Warnings *warnings)
{
    const TrackProof *p = t->p;
    Tally tally         = compare_times(t);
    int is_coarser      = av_cmp_q(p->to->time_base, p->from->time_base) > 0;
    int is_noticed      = is_video(p->from) || (is_continuous(p->from) && stores_each_time(p) &&
                                                tally.worst > LEAST_HEARD);
    char cause[REASON_SIZE];

    if (tally.moved && is_noticed) {
        snprintf(cause, sizeof(cause), "%"PRId64" packet%s would move by up to %.3f s", tally.moved,
                 plural(tally.moved), tally.worst);
        return proof_fails(p, tally.first_fault, cause);
    }
    /* Where the times of the packets prove little, the length of the whole still does. */
    if (is_continuous(p->from) && !is_video(p->from) && (tally.moved || tally.untimed) &&
        fabs(p->out_length - p->in_length) > LENGTH_LEEWAY) {
        snprintf(cause, sizeof(cause), "it would last %.3f s in place of %.3f s", p->out_length,
                 p->in_length);
        return proof_fails(p, NULL, cause);
    }
    if (tally.waiting)
        note_change(warnings, "the timestamps of %"PRId64" packet%s of %s, which were out of order",
                    tally.waiting, plural(tally.waiting), p->name);
    if (tally.moved)
        note_loss(warnings, "the timestamps of %"PRId64" packet%s of %s, which move by up to "
                  "%.3f s, as this container counts them from others", tally.moved,
                  plural(tally.moved), p->name, tally.worst);
    if (tally.untimed)
        note_loss(warnings, "the timestamps of %"PRId64" packet%s of %s, as this container does "
                  "not store one for each", tally.untimed, plural(tally.untimed), p->name);
    if (tally.rounded && is_coarser && is_video(p->from))
        note_change(warnings, "the exact timestamps of %s, as this container counts in 1/%d s",
                    p->name, p->to->time_base.den);
    return 0;
}

static int takes_offset(const Clock *clock, int stream, int64_t offset)
{
    for (const Move *m = clock->moves; m < clock->moves + clock->nb_moves; m++)
        if (m->stream == stream && m->offset == offset)
            return 1;
    return 0;
}

/* Find the last known place in the file at or ahead of a packet. Returns its index. */
static int place_index(const TrackLog *t, int64_t packet)
{
    int index = 0;

    while ((index + 1) * NOTES_A_PLACE < t->nb_notes &&
           t->notes[(index + 1) * NOTES_A_PLACE].packet <= packet)
        index++;
    return index;
}

static int runs_on_between(const Timing *t, uint32_t start, uint32_t end)
{
    const TrackLog *in = t->p->in;
    double first       = NAN;

    for (int i = 0; i < in->nb_notes && in->places[i / NOTES_A_PLACE] < end; i += NOTES_A_PLACE) {
        if (in->places[i / NOTES_A_PLACE] < start)
            continue;
        if (t->due[i] - first > LEAST_RUN)
            return 1;
        if (isnan(first))
            first = t->due[i];
    }
    return 0;
}

/* Check a restart that the clock has reported: no other track may go on as before. */
static int prove_restart(const Timing *timings, int count, const Clock *clock, const Move *move)
{
    const TrackProof *p = timings[move->stream].p;
    const Move *next    = move + 1, *end = clock->moves + clock->nb_moves;
    int first           = place_index(p->in, move->packet) + 1;
    int last;

    while (next < end && next->stream != move->stream)
        next++;
    last = place_index(p->in, next < end ? next->packet : INT64_MAX);
    for (const Timing *t = timings; t < timings + count && first < last; t++) {
        if (!t->p || !is_continuous(t->p->from) || takes_offset(clock, t - timings, move->offset))
            continue;
        if (clock_of(clock, t - timings)->program != clock_of(clock, move->stream)->program)
            continue;
        if (runs_on_between(t, p->in->places[first], p->in->places[last]))
            return proof_fails(p, NULL, "a jump of its times would be closed while another track "
                               "runs on");
    }
    return 0;
}

/* Rank a track as the one that the others are timed against. Best is video that keeps all its
 * times, and worst one that does not. */
static int rank_as_reference(const Timing *t)
{
    if (!t->p || isnan(find_shift(t)))
        return 0;
    if (t->p->is_reordered || t->p->told.delay || !is_continuous(t->p->from))
        return 1;
    return is_video(t->p->from) ? 3 : 2;
}

static int prove_tracks(Timing *timings, int count, const Clock *clock, Warnings *warnings)
{
    const Timing *reference = timings;
    int ret                 = 0;

    for (const Move *m = clock->moves; ret >= 0 && m < clock->moves + clock->nb_moves; m++)
        if (m->stream < count && timings[m->stream].p && !m->is_alone)
            ret = prove_restart(timings, count, clock, m);
    for (const Timing *t = timings; t < timings + count; t++)
        if (rank_as_reference(t) > rank_as_reference(reference))
            reference = t;

    for (Timing *t = timings; ret >= 0 && t < timings + count; t++) {
        if (!t->p)
            continue;
        t->step   = find_step(t);
        t->leeway = FFMAX(1.5 * av_q2d(t->p->to->time_base),
                          is_video(t->p->from) ? 0 : AUDIO_LEEWAY);
        if (rank_as_reference(reference)) {
            t->shift   = find_shift(reference);
            t->leeway += t == reference ? 0 : av_q2d(reference->p->to->time_base);
        }
        /* Beside packets that are passed on, nothing may move but by a wrap of the clock. */
        if (t->p->plan->ts) {
            t->shift   = find_shift(t);
            t->shift  -= remainder(t->shift, (double)PES_TIME_RANGE / PES_TIME_BASE);
            t->leeway += av_q2d(t->p->to->time_base);
        }
        ret = isnan(t->shift) ? 0 : judge_times(t, warnings);
    }
    return ret;
}

int prove_timing(const TrackProof *proofs, int count, const Clock *clock, Warnings *warnings)
{
    Timing *timings = av_calloc(count + 1, sizeof(*timings));
    int ret         = timings ? 0 : AVERROR(ENOMEM);

    for (int i = 0; ret >= 0 && i < count; i++)
        if (proofs[i].matches)
            ret = start_timing(&timings[i], &proofs[i], clock);
    if (ret >= 0)
        ret = prove_tracks(timings, count, clock, warnings);
    for (int i = 0; timings && i < count; i++)
        av_free(timings[i].due);
    av_free(timings);
    return ret;
}
