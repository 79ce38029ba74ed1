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

#include "verify.h"

/* The end of an audio track is trimmed by less than this, which older muxers cannot write. */
#define MAX_PADDING_PACKETS 4

typedef struct Comparison {
    const AVStream *from, *to;
    const OutputStream *os;
    int64_t count;
    int64_t moved, rounded, untimed; ///< packets, by their PTS
    int64_t revealed, hidden;
} Comparison;

typedef struct Verifier {
    const Output *out;
    Input file;
    Comparison *streams; ///< by the input's index
    Marks *marks;
    int has_shift;
    double shift; ///< in seconds, as some containers move all tracks to start at 0
} Verifier;

static void compare_time(Verifier *v, Comparison *c, int64_t pts, int64_t expected)
{
    double unit   = av_q2d(c->to->time_base);
    /* Sound that is cut into other packets may move a little. */
    double leeway = FFMAX(1.5 * unit, is_video(c->from) ? 0 : 0.002);
    double error;

    if (pts == AV_NOPTS_VALUE) {
        c->untimed++;
        return;
    }
    error = pts * unit - expected * av_q2d(c->from->time_base);
    if (!v->has_shift && is_video(c->from)) {
        v->shift     = error;
        v->has_shift = 1;
    }
    if (!v->has_shift)
        return;
    error       = fabs(error - v->shift);
    c->moved   += error > leeway;
    c->rounded += error > av_q2d(c->from->time_base) / 2;
}

static int compare_packet(void *opaque, AVPacket *pkt)
{
    Verifier *v = opaque;

    for (Comparison *c = v->streams; c < v->streams + v->out->plan->nb_streams; c++) {
        int hidden = !!(pkt->flags & AV_PKT_FLAG_DISCARD);
        const Written *written;

        if (!c->to || c->to->index != pkt->stream_index)
            continue;
        c->count++;
        if (c->count > c->os->nb_written || is_cover(c->from))
            continue;
        written      = &c->os->written[c->count - 1];
        c->revealed += written->hidden && !hidden;
        c->hidden   += hidden && !written->hidden && !written->rasl;
        compare_time(v, c, pkt->pts, written->pts);
    }
    return 0;
}

/* Players show only one of two pictures with the same time. */
static int stand_in_shares_time(const OutputStream *os)
{
    for (int i = 0; i < os->nb_written; i++) {
        int last = FFMIN(i + 2 * MAX_REORDER, os->nb_written - 1);

        for (int j = FFMAX(i - 2 * MAX_REORDER, 0); os->written[i].stand_in && j <= last; j++)
            if (j != i && os->written[j].has_picture && os->written[j].pts == os->written[i].pts)
                return 1;
    }
    return 0;
}

static int verify_stream(const Verifier *v, const Comparison *c, AVBPrint *losses)
{
    const Plan *plan = v->out->plan;
    int video        = is_video(c->from);
    int guessed      = input_is(v->out->input, "hevc");
    char name[REASON_SIZE];

    describe_stream(name, c->from);
    if (c->revealed > (video ? 0 : MAX_PADDING_PACKETS))
        return plan_refuse(plan, "the input has an edit list that hides part of it" CANNOT_EDIT);
    if (stand_in_shares_time(c->os))
        return plan_refuse(plan, "a stand-in would have the time of another picture of %s", name);
    if (c->hidden && video)
        note_loss(losses, "%"PRId64" picture%s at the start of %s, which the edit list now hides",
                  c->hidden, plural(c->hidden), name);
    if (c->os->stamps.moved)
        note_loss(losses, "some timestamps of %s, which were out of order", name);

    if (c->count != c->os->nb_written) {
        /* Other containers cut sound into other packets, and so do all with PCM. */
        int is_pcm     = av_get_exact_bits_per_sample(c->from->codecpar->codec_id);
        /* HEVC is counted in pictures. */
        int comparable = plan->same_container && !is_pcm && !is_hevc(c->from);

        if (comparable && c->count < c->os->nb_written)
            note_loss(losses, "%"PRId64" packets of %s", c->os->nb_written - c->count, name);
        return 0;
    }
    if (c->moved && video)
        return plan_refuse(plan, "the timestamps of %s would change", name);
    if (guessed)
        return 0;
    if (c->moved || c->untimed == c->count)
        note_loss(losses, "the timestamps of %s", name);
    else if (c->rounded && video)
        note_loss(losses, "the exact timestamps of %s, as this container counts in 1/%d s",
                  name, c->to->time_base.den);
    return 0;
}

static int count_pictures(const Verifier *v, Scan *copy, Scan *result)
{
    for (int i = 0; i < copy->nb_tracks; i++) {
        const Track *track = &copy->tracks[i];
        const Track *twin;
        const Summary *before;
        int64_t after, dropped;

        if (track->stream >= v->out->plan->nb_streams || !v->streams[track->stream].to)
            continue;
        twin   = scan_find_track(result, v->streams[track->stream].to->index);
        before = scan_summary(copy, i);
        after  = twin ? scan_summary(result, twin - result->tracks)->pictures : 0;
        if (!before->complete)
            return complain("the report is incomplete; is the disk full?");
        dropped = before->dropped + v->out->plan->streams[track->stream].hidden.nb_omitted;
        if (after < before->pictures - dropped || (!after && before->pictures))
            return complain("track %d would lose pictures in this container", track->stream);
    }
    return 0;
}

static int match_stream(Verifier *v, const AVStream *from)
{
    const Plan *plan = v->out->plan;
    Comparison *c    = &v->streams[from->index];
    char name[REASON_SIZE];
    int ret = 0;

    c->from = from;
    c->to   = find_copy(plan, v->out->input->format, v->file.format, from->index);
    c->os   = &v->out->streams[from->index];
    if (!is_faithful(from, c->to))
        return plan_refuse(plan, "it does not keep %s", describe_stream(name, from));
    for (int i = 0; ret >= 0 && i < c->os->nb_written && is_hevc(from); i++)
        if (c->os->written[i].damaged)
            ret = marks_add(v->marks, c->to->index, i);
    return ret;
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

static int read_back(Verifier *v, Scan *copy, Scan *result, AVBPrint *losses)
{
    const Plan *plan = v->out->plan;
    int ret;

    if (input_open(&v->file, plan->draft, plan->extension, FOR_VERIFY) < 0)
        return complain("the result cannot be read: %s", v->file.trouble);
    ret = match_streams(v);
    if (ret < 0)
        return ret;
    if (scan_start(result, &v->file) < 0 || scan_run(result, &v->file) < 0 || *result->trouble)
        return complain("the result cannot be read: %s", result->trouble);

    for (unsigned i = 0; ret >= 0 && i < plan->nb_streams; i++)
        if (v->streams[i].to && v->streams[i].os->nb_written && !is_cover(v->streams[i].from))
            ret = verify_stream(v, &v->streams[i], losses);
    if (ret < 0)
        return ret;
    compare_inventories(losses, plan, v->out->input, &v->file);
    return count_pictures(v, copy, result);
}

int verify_copy(const Output *out, Scan *copy, Scan *result, AVBPrint *losses)
{
    Verifier v = { .out = out, .marks = result->marks };
    int ret;

    v.streams      = av_calloc(out->plan->nb_streams + 1, sizeof(*v.streams));
    result->sink   = compare_packet;
    result->opaque = &v;
    result->depth  = REPLAY;
    ret = v.streams ? read_back(&v, copy, result, losses) : AVERROR(ENOMEM);
    result->sink   = NULL;
    result->opaque = NULL;
    input_close(&v.file);
    av_free(v.streams);
    return ret;
}
