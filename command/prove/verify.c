/*
 * Reading a copy back before it becomes OUT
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

#include "write/inventory.h"

#include "decoding.h"
#include "properties.h"
#include "timing.h"
#include "ts_bytes.h"
#include "verify.h"

/* The end of an audio track is trimmed by less than this, which older muxers cannot write. */
#define MAX_PADDING_PACKETS 4

typedef struct Verifier {
    const Evidence *evidence;
    const Output *out;
    Scan *result;
    Input file;
    PacketLog packet_log; ///< the packets of the copy
    TrackProof *proofs;   ///< one for each stream of IN
} Verifier;

/* Whether a stand-in has the time of another picture. Players would show only one of the two. */
static int stand_in_shares_time(const TrackLog *t)
{
    for (int i = 0; i < t->nb_notes; i++) {
        int last = FFMIN(i + 2 * MAX_REORDER, t->nb_notes - 1);

        if (!t->notes[i].stands_in || t->notes[i].pts == AV_NOPTS_VALUE)
            continue;
        for (int j = FFMAX(i - 2 * MAX_REORDER, 0); j <= last; j++)
            if (j != i && t->notes[j].pts == t->notes[i].pts)
                return 1;
    }
    return 0;
}

static int verify_hidden(const TrackProof *p, Warnings *warnings)
{
    int64_t revealed = 0, hidden = 0;

    for (int i = 0; i < p->in->nb_notes; i++) {
        const Note *note = &p->in->notes[i];

        if (p->matches[i] < 0)
            continue;
        revealed += note->is_hidden && !p->out->notes[p->matches[i]].is_hidden;
        /* At the start, no player shows a RASL picture anyway. */
        hidden   += p->out->notes[p->matches[i]].is_hidden && !note->is_hidden && !note->is_rasl;
    }
    if (revealed > (is_video(p->from) ? 0 : MAX_PADDING_PACKETS))
        return plan_refuse(p->plan, "the input has an edit list that hides part of it" CANNOT_EDIT);
    if (hidden && is_video(p->from))
        note_loss(warnings, "%"PRId64" picture%s at the start of %s, which the edit list now hides",
                  hidden, plural(hidden), p->name);
    return 0;
}

static int verify_pictures(const Verifier *v, const TrackProof *p)
{
    const Track *match  = scan_find_track(v->result, p->to->index);
    const Summary *sum  = match ? scan_summary(v->result, match - v->result->tracks) : NULL;
    int64_t nb_readable = sum ? sum->pictures : 0;
    int64_t nb_left_out = p->told.dropped + p->plan->streams[p->from->index].hidden.nb_omitted;

    if (nb_readable < p->told.pictures - nb_left_out || (!nb_readable && p->told.pictures))
        return complain("track %d would lose pictures in this container", p->from->index);
    if (stand_in_shares_time(p->out))
        return plan_refuse(p->plan, "a stand-in would have the time of another picture of %s",
                           p->name);
    return prove_decoding(p, v->out->input, &v->file, sum && !sum->found);
}

static int verify_frames(const Verifier *v, const TrackProof *p)
{
    if (input_changes_format(v->out->input, p->from->index) &&
        !input_changes_format(&v->file, p->to->index))
        return proof_fails(p, NULL, "its format changes, and the copy would state only the first");
    if (p->out->nb_misframed)
        return proof_fails(p, NULL, "frames would be torn from their dependent substreams");
    return 0;
}

static int verify_stream(const Verifier *v, TrackProof *p, Warnings *warnings)
{
    int ret;

    p->in         = packet_log_of(v->evidence->packet_log, p->from->index);
    p->out        = packet_log_of(&v->packet_log, p->to->index);
    p->in_length  = input_length(v->out->input, p->from->index);
    p->out_length = input_length(&v->file, p->to->index);
    if (input_count(&v->file, p->to->index))
        p->origin = (double)v->file.streams[p->to->index].origin / AV_TIME_BASE;
    if (!p->plan->streams[p->from->index].copied)
        return proof_match_passed(p);
    ret = is_hevc(p->from) ? 0 : verify_frames(v, p);
    if (ret >= 0)
        ret = proof_read_report(p, v->evidence->first_pass, v->evidence->copy);
    if (ret >= 0)
        ret = proof_match(p, warnings);
    if (ret >= 0)
        ret = verify_hidden(p, warnings);
    if (p->os->silence.nb_added)
        note_warning(warnings, "%.3f s of silence fill the gaps of %s, as this container "
                     "has no other way to keep it in time.",
                     (double)p->os->silence.nb_added / pcm_byte_rate(p->from->codecpar), p->name);
    return ret >= 0 && is_hevc(p->from) ? verify_pictures(v, p) : ret;
}

static void start_proof(Verifier *v, const AVStream *from, const AVStream *to)
{
    TrackProof *p = &v->proofs[from->index];

    p->plan = v->out->plan;
    p->from = from;
    p->to   = to;
    p->os   = &v->out->streams[from->index];
    describe_stream(p->name, from);
}

/* Tell the check of the result which pictures are damaged, as no flag may show that any more. */
static int mark_damage(const Verifier *v, int from, int to)
{
    const OutputStream *os = &v->out->streams[from];
    const Marks *found     = v->evidence->first_pass->marks;
    int next = 0, ret = 0;

    if (!is_hevc(v->out->input->format->streams[from]))
        return 0;
    for (int i = 0; ret >= 0 && i < os->nb_written; i++)
        if (os->written[i].damaged)
            ret = marks_add(v->result->marks, to, i,
                            marks_verdict(found, &next, from, os->written[i].source));
    return ret;
}

static int match_stream(Verifier *v, const AVStream *from)
{
    const AVStream *to = find_copy(v->out->plan, v->out->input->format, v->file.format,
                                   from->index);

    start_proof(v, from, to);
    if (!is_faithful(from, to))
        return plan_refuse(v->out->plan, "it does not keep %s", v->proofs[from->index].name);
    return mark_damage(v, from->index, to->index);
}

static int match_streams(Verifier *v)
{
    const Plan *plan = v->out->plan;
    int surplus      = 0;

    for (unsigned i = 0; i < v->file.format->nb_streams; i++)
        surplus += !is_made_by_muxer(v->file.format, v->file.format->streams[i]);
    for (unsigned i = 0; i < plan->nb_streams; i++) {
        int ret = plan->streams[i].copied ? match_stream(v, v->out->input->format->streams[i]) : 0;

        if (ret < 0)
            return ret;
        surplus -= plan->streams[i].copied;
    }
    return surplus ? complain("the result cannot be read: it has tracks that were not written") : 0;
}

/* Carry the marks of damaged packets over to a copied transport stream. With the same tables in the
 * same places, the demuxer finds the tracks in the same order. */
static int mark_damage_of_pids(const Verifier *v)
{
    int ret = 0;

    for (unsigned i = 0; ret >= 0 && i < v->out->plan->nb_streams; i++)
        ret = mark_damage(v, i, i);
    return ret;
}

/* Pair the tracks of two transport streams by PID. Call it after the reading, as a track may begin
 * anywhere. */
static int match_pids(Verifier *v)
{
    const AVFormatContext *in = v->out->input->format, *out = v->file.format;

    for (unsigned i = 0; i < FFMIN(v->out->plan->nb_streams, in->nb_streams); i++) {
        int is_there = i < out->nb_streams && out->streams[i]->id == in->streams[i]->id;

        start_proof(v, in->streams[i], is_there ? out->streams[i] : NULL);
        if (!is_there && v->out->plan->streams[i].copied)
            return plan_refuse(v->out->plan, "it does not keep %s", v->proofs[i].name);
    }
    return prove_ts_bytes(v->out->plan, v->out->input->path);
}

static int read_back(Verifier *v)
{
    const Plan *plan = v->out->plan;
    Scan *result     = v->result;
    int ret;

    if (input_open(&v->file, plan->temp_path, plan->extension, FOR_VERIFY) < 0)
        return complain("the result cannot be read: %s", v->file.trouble);
    packet_log_watch(&v->packet_log, &v->file);
    ret = plan->ts ? mark_damage_of_pids(v) : match_streams(v);
    if (ret < 0)
        return ret;
    result->depth = REPLAY;
    if (scan_start(result, &v->file) < 0 || scan_run(result, &v->file) < 0 || *result->trouble)
        return complain("the result cannot be read: %s", result->trouble);
    ret = packet_log_close(&v->packet_log);
    return ret >= 0 && plan->ts ? match_pids(v) : ret;
}

static int compare(Verifier *v, Warnings *warnings)
{
    const Plan *plan = v->out->plan;
    int ret          = 0;

    for (TrackProof *p = v->proofs; ret >= 0 && p < v->proofs + plan->nb_streams; p++)
        if (p->to && p->to->codecpar->codec_type != AVMEDIA_TYPE_ATTACHMENT && !is_cover(p->from))
            ret = verify_stream(v, p, warnings);
    if (ret >= 0)
        ret = prove_timing(v->proofs, plan->nb_streams, &v->out->input->clock, warnings);
    if (ret >= 0 && !plan->ts)
        ret = compare_properties(warnings, plan, v->out->input, &v->file);
    return ret;
}

static int measure_tracks(const Verifier *v, Lengths *lengths)
{
    lengths->seconds = av_malloc_array(v->out->plan->nb_streams + 1, sizeof(*lengths->seconds));
    if (!lengths->seconds)
        return AVERROR(ENOMEM);
    for (lengths->nb = 0; lengths->nb < v->out->plan->nb_streams; lengths->nb++) {
        const AVStream *copy = v->proofs[lengths->nb].to;

        lengths->seconds[lengths->nb] = copy ? input_length(&v->file, copy->index) : NAN;
    }
    return 0;
}

int verify_copy(const Evidence *evidence, Scan *result, Lengths *lengths, Warnings *warnings)
{
    Verifier v = {
        .evidence           = evidence,
        .out                = evidence->out,
        .result             = result,
        .packet_log.decodes = evidence->packet_log->decodes,
        .proofs             = av_calloc(evidence->out->plan->nb_streams + 1, sizeof(*v.proofs)),
    };
    int ret = v.proofs ? read_back(&v) : AVERROR(ENOMEM);

    if (ret >= 0)
        ret = compare(&v, warnings);
    if (ret >= 0)
        ret = measure_tracks(&v, lengths);
    for (unsigned i = 0; v.proofs && i < v.out->plan->nb_streams; i++)
        proof_free(&v.proofs[i]);
    input_close(&v.file);
    packet_log_free(&v.packet_log);
    av_free(v.proofs);
    return ret;
}
