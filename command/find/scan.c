/*
 * One pass of a recording through the filters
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

#include <libavutil/avstring.h>
#include <libavutil/bprint.h>
#include <libavutil/mem.h>

#include "scan.h"

Track *scan_find_track(const Scan *scan, int stream)
{
    for (int i = 0; i < scan->nb_tracks; i++)
        if (scan->tracks[i].stream == stream)
            return &scan->tracks[i];
    return NULL;
}

const Summary *scan_summary(const Scan *scan, int track)
{
    static const Summary none = { 0 };

    return scan->report.summaries ? &scan->report.summaries[track] : &none;
}

static void list_filters(AVBPrint *chain, const Scan *scan, int number)
{
    const char *path = scan->report.scratch.path;

    av_bprintf(chain, "hevc_mend=%s:corrupt=damaged:stats_file=%s,", scan->mend, path);
    if (scan->trial)
        av_bprintf(chain, "hevc_poc_msb=lsb_bits=16:dry_run=1:stats_file=%s,",
                   scan->trial->scratch.path);
    av_bprintf(chain, "hevc_poc_msb=%s:stats_file=%s",
               number < scan->nb_ways ? scan->ways[number] : scan->msb, path);
    if (scan->outcome)
        av_bprintf(chain, ",hevc_mend=dry_run=1:corrupt=damaged:stats_file=%s",
                   scan->outcome->scratch.path);
}

static int open_filters(const Scan *scan, Track *track, const AVStream *st)
{
    AVBPrint chain;
    int ret;

    av_bprint_init(&chain, 0, AV_BPRINT_SIZE_AUTOMATIC);
    if (scan->mend)
        list_filters(&chain, scan, track - scan->tracks);
    ret = av_bsf_list_parse_str(scan->mend ? chain.str : NULL, &track->filters);
    if (ret < 0)
        return ret;
    track->filters->time_base_in = st->time_base;
    ret = avcodec_parameters_copy(track->filters->par_in, st->codecpar);
    return ret < 0 ? ret : av_bsf_init(track->filters);
}

static int add_track(Scan *scan, const Input *in, const AVStream *st)
{
    int ret = scan->report.scratch.file ? 0 : scratch_open(&scan->report.scratch);
    Track *track;

    if (ret < 0)
        return ret;
    track = av_realloc_array(scan->tracks, scan->nb_tracks + 1, sizeof(*track));
    if (!track)
        return AVERROR(ENOMEM);
    scan->tracks = track;
    track       += scan->nb_tracks++;
    *track       = (Track) { .stream = st->index, .time_base = st->time_base };
    ret          = open_filters(scan, track, st);

    track->playback.keeps_times = !scan->ignores_times;
    /* Where few pictures have a time, those that the filters drop are needed too. */
    track->arrivals.keeps_times = scan->plans_times && in->demuxer->flags & AVFMT_TS_DISCONT;
    track->playback.keeps_sources = scan->plans_times;
    if (ret >= 0 && track->arrivals.keeps_times)
        ret = playback_open(&track->arrivals, st->codecpar);
    return ret < 0 ? ret : playback_open(&track->playback, track->filters->par_out);
}

static int note_error(Scan *scan, int error)
{
    if (error < 0 && !*scan->trouble)
        av_strerror(error, scan->trouble, sizeof(scan->trouble));
    return error;
}

int scan_start(Scan *scan, const Input *in)
{
    int ret = 0;

    for (unsigned i = 0; ret >= 0 && i < in->format->nb_streams; i++)
        if (is_hevc(in->format->streams[i]))
            ret = add_track(scan, in, in->format->streams[i]);
    return note_error(scan, ret);
}

static int deliver(const Scan *scan, AVPacket *pkt)
{
    int ret = scan->sink ? scan->sink(scan->opaque, pkt) : 0;

    av_packet_unref(pkt);
    return ret;
}

static int finds_stand_ins(const Scan *scan)
{
    return scan->keep_mode == KEEP_PARTS && !scan->moves_stand_ins;
}

/* Pass a packet through the filters to the sink. An empty one stands for the end of the track. */
static int filter_packet(const Scan *scan, Track *track, AVPacket *pkt)
{
    /* While the trial holds on to a packet, no edit can be made in place and go unseen. */
    AVBufferRef *original = scan->trial && pkt->buf ? av_buffer_ref(pkt->buf) : NULL;
    const uint8_t *data   = pkt->data;
    int64_t nb_before     = track->nb_written;
    int ret               = av_bsf_send_packet(track->filters, pkt);

    while (ret >= 0) {
        ret = av_bsf_receive_packet(track->filters, pkt);
        /* The check of the result will find what a filter could not mend. */
        if (ret == AVERROR_INVALIDDATA) {
            ret = 0;
        } else if (ret >= 0) {
            track->touched   |= pkt->data != data;
            pkt->stream_index = track->stream;
            track->nb_written++;
            ret = playback_follow(&track->playback, pkt);
            if (ret >= 0)
                ret = deliver(scan, pkt);
        }
    }
    av_buffer_unref(&original);
    if (ret != AVERROR(EAGAIN) && ret != AVERROR_EOF)
        return ret;

    ret = 0;
    /* Only stand-ins make several packets of one. */
    if (finds_stand_ins(scan) && track->nb_written > nb_before + 1)
        ret = marks_add_loss(scan->marks, track->stream, track->nb_read);
    track->nb_read++;
    return ret;
}

static int take_packet(Scan *scan, const Input *in, AVPacket *pkt)
{
    const AVStream *st = in->format->streams[pkt->stream_index];
    Track *track;
    int ret;

    if (!is_hevc(st))
        return deliver(scan, pkt);
    ret = scan_find_track(scan, st->index) ? 0 : add_track(scan, in, st);
    if (ret < 0)
        return ret;
    track = scan_find_track(scan, st->index);
    if (track->arrivals.keeps_times) {
        int flags = pkt->flags;

        ret        = playback_follow(&track->arrivals, pkt);
        pkt->flags = flags;
    }
    return ret < 0 ? ret : filter_packet(scan, track, pkt);
}

static int judge_times(Track *track, const Input *in)
{
    int64_t latest = INT64_MAX;
    int ret;

    /* Edits may show the pictures in any order. */
    if (in->edits.several)
        return 0;
    if (in->demuxer->flags & AVFMT_TS_DISCONT &&
        clock_of(&in->clock, track->stream)->predictor.started)
        latest = av_rescale_q(clock_latest(&in->clock, track->stream), AV_TIME_BASE_Q,
                              track->time_base);
    ret = pts_table_judge(&track->arrivals.times, latest);
    return ret < 0 ? ret : pts_table_judge(&track->playback.times, latest);
}

static void close_track(Track *track)
{
    av_bsf_free(&track->filters);
    playback_close(&track->playback);
    playback_close(&track->arrivals);
}

static int64_t count_repeats(const Input *in)
{
    int64_t count = 0;

    for (unsigned i = 0; i < in->format->nb_streams; i++)
        count += repeats_count(in->repeats, in->format->streams[i]->id);
    return count;
}

/* Get the unreadable parts of a track. A hole between fragments counts even if no time is
 * missing. */
static Flaw find_gaps(const Input *in, const Reframer *r, int number)
{
    if (r->gap.count || number)
        return r->gap;
    return (Flaw) { .count = in->layout.nb_holes, .packet = r->nb_samples, .pts = AV_NOPTS_VALUE };
}

/* Add what is wrong with the container to what the filters have found. */
static int report_flaws(const Scan *scan, const Input *in, int number)
{
    static const Reframer unused = { 0 };
    const Track *track = &scan->tracks[number];
    const Reframer *r  = input_count(in, track->stream) ? &in->streams[track->stream].reframer
                                                        : &unused;
    const struct {
        const char *type;
        Flaw flaw;
    } flaws[] = {
        { "start_codes", r->start_codes },
        { "split",       r->split },
        { "shared",      r->shared },
        { "late_end",    r->late_end },
        { "gap",         find_gaps(in, r, number) },
        { "key_flags",   track->playback.key_flags },
        { "order",       track->playback.times.order },
        { "stray_time",  track->playback.times.outliers },
        { "stray_time",  clock_of(&in->clock, track->stream)->outliers.found },
        { "sent_twice",  { .count = number ? 0 : count_repeats(in), .pts = AV_NOPTS_VALUE } },
        { "unfinished",  { .count = in->unfinished && !number, .pts = AV_NOPTS_VALUE } },
    };
    int ret = 0;

    for (size_t i = 0; ret >= 0 && i < FF_ARRAY_ELEMS(flaws); i++)
        if (flaws[i].flaw.count)
            ret = report_add_flaw(&scan->report, number, flaws[i].type, &flaws[i].flaw);
    return ret;
}

int scan_run(Scan *scan, Input *in)
{
    Inspector inspector = {
        .input           = in,
        .depth           = scan->depth,
        .marks           = scan->marks,
        .keep_mode       = scan->keep_mode,
        .moves_stand_ins = scan->moves_stand_ins,
    };
    AVPacket *pkt       = av_packet_alloc();
    int ret             = pkt ? 0 : AVERROR(ENOMEM);

    if (finds_stand_ins(scan))
        scan->marks->nb_losses = 0;
    while (ret >= 0 && (ret = inspector_read(&inspector, pkt)) > 0)
        ret = take_packet(scan, in, pkt);
    scan->unsupported = inspector.unsupported;
    scan->nb_decoded  = inspector.nb_decoded;
    inspector_free(&inspector);
    for (int i = 0; i < scan->nb_tracks; i++) {
        if (ret >= 0)
            ret = filter_packet(scan, &scan->tracks[i], pkt);
        av_bsf_free(&scan->tracks[i].filters);
        if (ret >= 0)
            ret = judge_times(&scan->tracks[i], in);
        if (ret >= 0)
            ret = report_flaws(scan, in, i);
        if (!scan->plans_times)
            close_track(&scan->tracks[i]);
    }
    av_packet_free(&pkt);

    /* What was found ahead of an error is still worth telling. */
    if (report_parse(&scan->report, scan->nb_tracks) < 0)
        ret = AVERROR(ENOMEM);
    if (scan->trial && report_parse(scan->trial, scan->nb_tracks) < 0)
        ret = AVERROR(ENOMEM);
    if (scan->outcome && report_parse(scan->outcome, scan->nb_tracks) < 0)
        ret = AVERROR(ENOMEM);
    av_strlcpy(scan->trouble, in->trouble, sizeof(scan->trouble));
    return note_error(scan, ret);
}

void scan_close_tracks(Scan *scan)
{
    for (int i = 0; i < scan->nb_tracks; i++)
        close_track(&scan->tracks[i]);
}

void scan_free(Scan *scan)
{
    scan_close_tracks(scan);
    av_freep(&scan->tracks);
    scan->nb_tracks = 0;
    report_free(&scan->report);
}
