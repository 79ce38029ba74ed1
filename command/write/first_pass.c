/*
 * The first pass of a repair, which finds out what there is to do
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
#include <string.h>

#include <libavutil/mem.h>

#include "common/array.h"
#include "common/progress.h"
#include "read/transport.h"

#include "first_pass.h"
#include "framing.h"
#include "inventory.h"
#include "mux_probe.h"
#include "schedule.h"

#define EXTRA_PPS "extra_pps=extradata"

/* Make room for the plans of so many streams, and for a spare one. */
static int grow_streams(Plan *plan, unsigned count)
{
    StreamPlan *grown = av_realloc_array(plan->streams, count + 1, sizeof(*grown));

    if (!grown)
        return AVERROR(ENOMEM);
    memset(grown + plan->nb_streams, 0, (count + 1 - plan->nb_streams) * sizeof(*grown));
    plan->streams    = grown;
    plan->nb_streams = count;
    return 0;
}

static int note_packet(void *opaque, AVPacket *pkt)
{
    FirstPass *s                 = opaque;
    const AVStream *st           = s->input.format->streams[pkt->stream_index];
    const AVCodecParameters *par = st->codecpar;
    Track *track                 = scan_find_track(&s->scan, st->index);
    StreamPlan *sp;
    int ret;

    /* A muxer has to know all tracks from the start. */
    if (pkt->stream_index >= s->plan.nb_streams && !s->plan.keeps_ts_packets)
        return 0;
    if (pkt->stream_index >= s->plan.nb_streams && grow_streams(&s->plan, st->index + 1) < 0)
        return AVERROR(ENOMEM);
    sp = &s->plan.streams[pkt->stream_index];
    if (!sp->first) {
        sp->first    = av_packet_clone(pkt);
        sp->earliest = INT64_MAX;
    }
    if (!sp->first)
        return AVERROR(ENOMEM);

    sp->nb_packets++;
    sp->has_key |= pkt->flags & AV_PKT_FLAG_KEY;
    if (par->extradata_size && brings_other_extradata(pkt, par->extradata, par->extradata_size))
        sp->changes_sets = 1;
    ret = hidden_add(&sp->hidden, pkt, track ? track->playback.picture.type : -1);
    if (ret >= 0 && track)
        ret = usage_follow(&sp->usage, pkt, par);
    /* The time of a hidden packet between two edits would hold up those after it. */
    if (!(s->input.edits.several && pkt->flags & AV_PKT_FLAG_DISCARD))
        stamps_complete(&sp->stamps, st, pkt);
    if (!track && is_continuous(st) && pkt->pts != AV_NOPTS_VALUE)
        sp->earliest = FFMIN(sp->earliest, pkt->pts);
    if (ret < 0 || !track)
        return ret;
    track->playback.times.entries[track->playback.times.nb_entries - 1].pts = pkt->pts;
    return ARRAY_ADD(sp->shifts, sp->nb_shifts, pkt->dts);
}

static int check_track(const FirstPass *s, const char *name, int number)
{
    const Options *options = s->plan.options;
    const Track *track     = &s->scan.tracks[number];
    const Summary *sum     = scan_summary(&s->scan, number);

    if (!sum->complete)
        return complain("the report is incomplete; is the disk full?");
    if (sum->encrypted)
        return complain("%s is encrypted, which a copy would not keep", name);
    if (sum->mismatches && (options->drop_damaged || options->conceal))
        return complain("track %d has a part that was merged under the wrong parameter sets, and "
                        "%s would delete it. %s", track->stream,
                        options->conceal ? "--conceal" : "--drop-damaged", merge_advice);
    if (sum->dropped && !track->nb_written)
        return complain("track %d has no intact picture", track->stream);
    return 0;
}

/* Choose the options of hevc_poc_msb: flags if they are enough, else a wider LSB if all can follow
 * it, and an extra PPS only then. */
static const char *choose_way(const FirstPass *s, int number)
{
    if (!scan_summary(&s->scan, number)->needs_more_than_flags)
        return "extra_pps=never";
    return s->trial.summaries[number].can_widen ? "lsb_bits=16" : EXTRA_PPS;
}

static int needs_change(const FirstPass *s, int number)
{
    const Summary *sum = scan_summary(&s->scan, number);
    int mends_headers  = sum->found && s->scan.tracks[number].touched;

    if (sum->needs_remux)
        return 1;
    /* What unreadable headers seem to say is no ground for a change. */
    if (sum->mismatches)
        return 0;
    if (sum->swept && s->scan.marks->nb)
        return 1;
    return sum->dropped || sum->stand_ins || sum->completed || sum->repaired ||
           sum->sorted || sum->needs_more_than_flags || mends_headers;
}

static int plan_tracks(FirstPass *s, const char *name)
{
    int readable = !s->scan.nb_tracks;

    s->ways = av_calloc(s->scan.nb_tracks + 1, sizeof(*s->ways));
    if (!s->ways)
        return AVERROR(ENOMEM);
    for (int i = 0; i < s->scan.nb_tracks; i++) {
        int ret = check_track(s, name, i);

        if (ret < 0)
            return ret;
        s->ways[i]  = choose_way(s, i);
        if (!strcmp(s->ways[i], EXTRA_PPS) && s->scan.tracks[i].stream < s->plan.nb_streams) {
            StreamPlan *sp = &s->plan.streams[s->scan.tracks[i].stream];

            sp->has_extra_pps = sp->usage.has_own = 1;
        }
        s->changes |= needs_change(s, i);
        readable   |= scan_summary(&s->scan, i)->pictures > 0;
    }
    if (readable)
        return 0;
    if (*s->scan.trouble)
        return complain("cannot read %s: %s", name, s->scan.trouble);
    return complain("cannot read %s: track %d %s", name, s->scan.tracks[0].stream,
                    playback_explain(&s->scan.tracks[0].playback));
}

static int read_through(FirstPass *s)
{
    const Options *options = s->plan.options;
    int ret                = scratch_open(&s->trial.scratch);

    snprintf(s->mend, sizeof(s->mend), "drop=%s:conceal=%d",
             options->drop_damaged ? "damaged" : "joins", options->conceal);
    s->scan = (Scan) {
        .mend   = s->mend,
        .msb    = "extra_pps=never:dry_run=1",
        .trial  = &s->trial,
        .sink   = note_packet,
        .opaque = s,
        .depth  = options->decode ? DECODE_ALL : FOLLOW_UP,
        .marks  = &s->marks,
    };
    s->scan.outcome      = s->outcome;
    s->scan.keep_mode    = options->conceal      ? KEEP_PARTS :
                           options->drop_damaged ? KEEP_WHOLE : KEEP_NONE;
    s->scan.plans_times = 1;
    if (s->known) {
        s->scan.depth = REPLAY;
        s->scan.marks = s->known;
    }
    if (ret >= 0)
        ret = scan_start(&s->scan, &s->input);
    return ret < 0 ? ret : scan_run(&s->scan, &s->input);
}

int first_pass_run(FirstPass *s, const char *in, const char *out)
{
    Plan *plan = &s->plan;
    int ret;

    if (input_open(&s->input, in, s->extension, FOR_COPY) < 0)
        return complain("cannot read %s: %s", in, s->input.trouble);
    plan_container(plan, &s->input, out);
    if (!*plan->extension && !plan->same_container)
        return complain("OUT needs an extension, such as .mp4, .mkv or .ts");
    plan->nb_probed       = s->input.format->nb_streams;
    s->input.keeps_frames = plan->keeps_ts_packets;
    if (grow_streams(plan, plan->nb_probed) < 0)
        return AVERROR(ENOMEM);

    if (s->hides_progress) {
        s->input.counted = INT64_MAX;
    } else {
        progress_start(3 * s->input.size);
        progress_label("looking");
    }
    ret = read_through(s);
    if (ret >= 0)
        ret = schedule_tracks(plan, &s->input, &s->scan);
    scan_close_tracks(&s->scan);
    if (ret < 0)
        return complain("cannot read %s: %s", in, av_err2str(ret));
    return plan_tracks(s, in);
}

int first_pass_needs_filters(const FirstPass *s)
{
    for (int i = 0; i < s->scan.nb_tracks; i++)
        if (s->scan.tracks[i].touched || scan_summary(&s->scan, i)->found)
            return 1;
    return s->changes || s->marks.nb;
}

int first_pass_copies_bytes(const FirstPass *s)
{
    int same_format = s->plan.same_container || s->plan.keeps_bytes;

    return same_format && !s->changes && !*s->scan.trouble;
}

/* Refuse or drop the tracks that FFmpeg's probe has not reached, as it has no parameters for
 * them. */
static int check_late_tracks(FirstPass *s, Warnings *warnings)
{
    char name[REASON_SIZE];

    for (unsigned i = s->plan.nb_streams; i < s->input.format->nb_streams; i++) {
        describe_stream(name, s->input.format->streams[i]);
        if (!input_count(&s->input, i))
            continue;
        s->plan.rejects_track = !s->plan.options->drop_tracks;
        if (s->plan.rejects_track)
            return complain("%s begins too late in the file to be copied. "
                            "--drop-tracks leaves out such tracks.", name);
        plan_drop_track(&s->plan, name, warnings);
    }
    return 0;
}

static void warn_of_clock(const Plan *plan, const Input *in, Warnings *warnings)
{
    char name[REASON_SIZE];

    for (const Restart *r = in->clock.restarts; r < in->clock.restarts + in->clock.nb_restarts; r++)
        note_change(warnings, "a jump of the timestamps at %s, %.3f s %s. They now run on.",
                    describe_time(name, (r->landing + r->offset) / 1000),
                    fabs((double)r->length) / AV_TIME_BASE, r->length < 0 ? "back" : "ahead");
    for (unsigned i = 0; i < in->format->nb_streams; i++) {
        const StreamClock *clock = clock_of(&in->clock, i);
        int64_t nb_outliers      = clock->outliers.found.count;

        if (plan->keeps_ts_packets && !is_hevc(in->format->streams[i]))
            continue;
        describe_stream(name, in->format->streams[i]);
        if (clock->steps_back)
            note_change(warnings, "%d step%s back of %s alone, which now runs on",
                        clock->steps_back, plural(clock->steps_back), name);
        /* For HEVC, that is a finding. */
        if (nb_outliers && !is_hevc(in->format->streams[i]))
            note_change(warnings, "the spoilt timestamp%s of %"PRId64" packet%s of %s, now in "
                        "line with the others", plural(nb_outliers), nb_outliers,
                        plural(nb_outliers), name);
    }
}

static void warn_of_audio(const Input *in, Warnings *warnings)
{
    char name[REASON_SIZE];

    for (unsigned i = 0; i < in->nb_streams; i++) {
        const AudioFramer *audio = &in->streams[i].audio;

        if (audio->nb_breaks)
            note_loss(warnings, "broken sound at %"PRId64" place%s of %s, %"PRId64" bytes in all. "
                      "The rest keeps its time.", audio->nb_breaks, plural(audio->nb_breaks),
                      describe_stream(name, in->format->streams[i]), audio->nb_bytes);
    }
}

static void warn_of_input(const FirstPass *s, Warnings *warnings)
{
    const Input *in   = &s->input;
    int64_t nb_unread = warnings ? input_count_unread(in) : 0;

    if (*s->scan.trouble)
        note_loss(warnings, "what cannot be read, as the input is damaged (%s)", s->scan.trouble);
    if (nb_unread > 0)
        note_loss(warnings, "%"PRId64" unread byte%s, in no packet of any track", nb_unread,
                  plural(nb_unread));
    for (int i = 0; nb_unread <= 0 && i < s->scan.nb_tracks; i++)
        if (scan_summary(&s->scan, i)->has_gap)
            note_loss(warnings, "an unreadable part of the file");
    warn_of_clock(&s->plan, in, warnings);
    warn_of_audio(in, warnings);
    if (input_is(in, "hevc") && !container_is(&s->plan, "hevc"))
        note_warning(warnings, "a raw stream has no timestamps, so those in the output "
                     "are guessed from its frame rate and the order of its pictures.");
    for (int i = 0; i < s->scan.nb_tracks; i++) {
        const Summary *sum = scan_summary(&s->scan, i);

        if (sum->delay)
            note_change(warnings, "the timestamps of track %d after a loss, which left no room "
                        "for a stand-in", s->scan.tracks[i].stream);
        if (sum->unchecked_layers && input_is(in, "mov"))
            note_warning(warnings, "this FFmpeg may not keep the boxes of a layer that it "
                         "does not decode.");
    }
}

/* Choose the PIDs that are written anew. A track that needs nothing, or that cannot be read, is
 * passed on like any other PID. */
static int plan_ts_packets(FirstPass *s)
{
    Plan *plan = &s->plan;

    plan->ts = av_mallocz(sizeof(*plan->ts));
    if (!plan->ts)
        return AVERROR(ENOMEM);
    plan->ts->in_size  = transport_packet_size(&s->input);
    plan->ts->out_size = ts_packet_size(plan, &s->input);
    for (int i = 0; i < s->scan.nb_tracks; i++) {
        const Summary *sum = scan_summary(&s->scan, i);
        int stream         = s->scan.tracks[i].stream;

        if (!sum->pictures || !(sum->found || s->scan.tracks[i].touched || needs_change(s, i)))
            continue;
        plan->streams[stream].copied = 1;
        plan->ts->is_rewritten[s->input.format->streams[stream]->id & NULL_PID] = 1;
    }
    return ts_plan_input(plan->ts, &s->input);
}

int first_pass_plan_copy(FirstPass *s, Warnings *warnings)
{
    int ret;

    warn_of_input(s, warnings);
    if (s->plan.keeps_ts_packets)
        return plan_ts_packets(s);
    ret = check_late_tracks(s, warnings);
    return ret < 0 ? ret : plan_contents(&s->plan, &s->input, warnings);
}

void first_pass_free(FirstPass *s)
{
    input_close(&s->input);
    scan_free(&s->scan);
    report_free(&s->trial);
    plan_free(&s->plan);
    av_freep(&s->ways);
    marks_free(&s->marks);
}
