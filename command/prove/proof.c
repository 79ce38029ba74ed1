/*
 * One track of IN beside its copy in OUT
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

#include "write/inventory.h"
#include "write/silence.h"

#include "proof.h"

int proof_fails(const TrackProof *p, const Note *where, const char *cause)
{
    char place[32] = "";

    if (where)
        snprintf(place, sizeof(place), ", packet %d", where->packet);
    return plan_refuse(p->plan, "the copy fails its proof in %s%s: %s", p->name, place, cause);
}

int is_harmed(const TrackProof *p, int64_t first, int64_t last)
{
    for (int64_t i = FFMAX(first, 0); i <= last && i < p->nb_packets; i++)
        if (p->harmed[i])
            return 1;
    return 0;
}

static void mark_harmed(TrackProof *p, int64_t first, int64_t last)
{
    for (int64_t i = FFMAX(first, 0); i <= last && i < p->nb_packets; i++)
        p->harmed[i] = 1;
}

static int harms_track(const Record *record, int track)
{
    return record->track == track && record->kind && record->kind->harms;
}

/* Count all pictures from a harmed one to the next key picture as harmed. An intra refresh ends a
 * span, but need not make its pictures exact (D.3.8). */
static void extend_to_key_pictures(TrackProof *p)
{
    int lasts = 0;

    for (const Note *n = p->in->notes; n < p->in->notes + p->in->nb_notes; n++) {
        lasts = (lasts && !n->is_key) || is_harmed(p, n->packet - 1, n->packet);
        mark_harmed(p, n->packet, lasts ? n->packet : -1);
    }
}

int proof_read_report(TrackProof *p, const Scan *first_pass, const Scan *copy)
{
    const Track *first_seen = scan_find_track(first_pass, p->from->index);
    const Track *track      = scan_find_track(copy, p->from->index);
    const Report *report    = &copy->report;
    int number;

    if (!track || !first_seen)
        return 0;
    number          = track - copy->tracks;
    p->told         = *scan_summary(copy, number);
    p->is_reordered = first_seen->playback.times.order.count > 0;
    if (!p->told.complete)
        return complain("the report is incomplete; is the disk full?");

    p->nb_packets = p->in->nb_notes ? p->in->notes[p->in->nb_notes - 1].packet + 1 : 0;
    p->harmed     = av_mallocz(p->nb_packets + 1);
    if (!p->harmed)
        return AVERROR(ENOMEM);
    for (const Record *r = report->records; r < report->records + report->nb_records; r++)
        if (harms_track(r, number))
            mark_harmed(p, r->packet, r->packet);
    for (const Run *run = report->runs; run < report->runs + report->nb_runs; run++)
        if (harms_track(&report->records[run->record], number))
            mark_harmed(p, run->first, run->last);
    if (p->told.refreshes)
        extend_to_key_pictures(p);
    return 0;
}

/* Find the first note of a packet, from an index on. Returns its index, or -1. */
static int find_note(const TrackLog *t, int *from, int packet)
{
    while (*from < t->nb_notes && t->notes[*from].packet < packet)
        ++*from;
    return *from < t->nb_notes && t->notes[*from].packet == packet ? *from : -1;
}

static int count_missing(const TrackProof *p)
{
    int count = 0;

    for (int i = 0; i < p->in->nb_notes; i++) {
        const Note *note = &p->in->notes[i];

        count += p->matches[i] < 0 && !note->is_hidden && (!i || note[-1].packet != note->packet);
    }
    return count;
}

static int match_pictures(TrackProof *p)
{
    int64_t nb_invented = 0, next = 0;
    int from = 0;

    for (const Written *w = p->os->written; w < p->os->written + p->os->nb_written; w++) {
        int note = find_note(p->in, &from, w->source);

        if (note >= 0 && w->amount && next < p->out->nb_notes)
            p->matches[note] = next;
        nb_invented += w->source < 0;
        next        += w->amount;
    }
    if (next != p->out->nb_notes)
        return proof_fails(p, NULL, "this container would not keep the number of its pictures");
    if (count_missing(p) > p->told.dropped)
        return proof_fails(p, NULL, "more pictures are missing than were dropped");
    if (nb_invented > p->told.stand_ins)
        return proof_fails(p, NULL, "it has pictures that are neither recorded nor stand-ins");
    return 0;
}

/* Match PCM by its bytes, as each container cuts it into packets of its own. */
static int match_samples(TrackProof *p, int64_t bytes_a_second)
{
    const Note *holder = p->out->notes, *end = holder + p->out->nb_notes;
    int64_t offset     = 0; // in that packet of OUT
    int from           = 0;

    p->times = av_malloc_array(p->in->nb_notes + 1, sizeof(*p->times));
    if (!p->times)
        return AVERROR(ENOMEM);
    for (const Written *w = p->os->written; w < p->os->written + p->os->nb_written; w++) {
        int note = find_note(p->in, &from, w->source);

        for (; holder < end && offset >= holder->content; holder++)
            offset -= holder->content;
        if (note >= 0 && holder < end) {
            int64_t ticks = av_rescale_q(offset, (AVRational) { 1, bytes_a_second },
                                         p->to->time_base);

            p->matches[note] = holder - p->out->notes;
            p->times[note]   = holder->pts == AV_NOPTS_VALUE ? holder->pts : holder->pts + ticks;
        }
        offset += w->amount;
    }
    return 0;
}

/* Match packets by their order, passing over those that a muxer has added, as that of MP4 does
 * between subtitles. */
static void match_packets(TrackProof *p)
{
    int surplus = p->out->nb_notes - p->os->nb_written;
    int from = 0, next = 0;

    for (const Written *w = p->os->written; w < p->os->written + p->os->nb_written; w++) {
        int note = find_note(p->in, &from, w->source);

        for (; surplus && p->out->notes[next].content != w->amount; surplus--)
            next++;
        if (note >= 0)
            p->matches[note] = next;
        next++;
    }
}

int proof_match(TrackProof *p, Warnings *warnings)
{
    int64_t bytes_a_second = pcm_byte_rate(p->from->codecpar);
    int lacking            = p->os->nb_written - p->out->nb_notes;
    int ret                = 0;

    p->matches = av_malloc_array(p->in->nb_notes + 1, sizeof(*p->matches));
    if (!p->matches)
        return AVERROR(ENOMEM);
    memset(p->matches, -1, p->in->nb_notes * sizeof(*p->matches));
    if (is_hevc(p->from))
        return match_pictures(p);

    if (!bytes_a_second && lacking > 0) {
        note_change(warnings, "the division of %s into packets. It now has %d fewer, and their "
                    "times could not be compared.", p->name, lacking);
        return 0;
    }
    if (bytes_a_second)
        ret = match_samples(p, bytes_a_second);
    else
        match_packets(p);
    if (ret >= 0 && count_missing(p))
        return proof_fails(p, NULL, "packets are missing");
    return ret;
}

int proof_match_passed(TrackProof *p)
{
    p->is_passed = 1;
    /* Only a restart changes its times. A packet that the demuxer gains or loses beside bytes
     * that were left out would put all later ones out of step. */
    if (!p->plan->ts->nb_restarts || !is_continuous(p->from) || p->in->nb_notes != p->out->nb_notes)
        return 0;
    p->matches = av_malloc_array(p->in->nb_notes + 1, sizeof(*p->matches));
    if (!p->matches)
        return AVERROR(ENOMEM);
    for (int i = 0; i < p->in->nb_notes; i++)
        p->matches[i] = i;
    return 0;
}

void proof_free(TrackProof *p)
{
    av_freep(&p->matches);
    av_freep(&p->times);
    av_freep(&p->harmed);
}
