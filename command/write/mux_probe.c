/*
 * Trying which tracks and tags a container holds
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

#include <stdarg.h>

#include <libavutil/avstring.h>

#include "common/compat.h"

#include "inventory.h"
#include "mux_probe.h"
#include "output.h"

/* An audio encoder's delay, which every MP4 file hides and other containers do not. */
#define MAX_PRIMING_PACKETS 4

#define SEVERAL_EDITS "the input has an edit list with several edits" CANNOT_EDIT

static av_printf_format(2, 3) int note_rejection(Plan *plan, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    vsnprintf(plan->rejected, sizeof(plan->rejected), format, args);
    va_end(args);
    return AVERROR_EXIT;
}

/* Plan to leave out what an edit list hides, where that list cannot be written. */
static int omit_hidden(Plan *plan, const Input *in, const AVStream *st, Warnings *warnings)
{
    HiddenPackets *hidden = &plan->streams[st->index].hidden;
    int may_stay          = is_video(st) || in->edits.several ? 0 : MAX_PRIMING_PACKETS;
    char name[REASON_SIZE];

    if (hidden->nb_hidden <= may_stay)
        return 0;
    hidden_choose_omitted(hidden, is_video(st), in->edits.several);
    if (hidden->nb_omitted)
        note_loss(warnings, "%d %s%s of %s that the edit list hides", hidden->nb_omitted,
                  is_video(st) ? "picture" : "packet", plural(hidden->nb_omitted),
                  describe_stream(name, st));
    if (hidden->nb_omitted == hidden->nb_hidden)
        return 0;
    if (in->edits.several)
        return note_rejection(plan, SEVERAL_EDITS);
    return note_rejection(plan,
                          "the input has an edit list that hides pictures which the shown ones "
                          "need" CANNOT_EDIT);
}

static int check_edits(Plan *plan, const Input *in, Warnings *warnings)
{
    int ret = 0;

    if (in->edits.shuffles)
        return note_rejection(plan, SEVERAL_EDITS);
    if (container_is(plan, MP4_MUXERS) && !in->edits.several)
        return 0;
    for (unsigned i = 0; ret >= 0 && i < plan->nb_streams; i++)
        if (plan->streams[i].copied)
            ret = omit_hidden(plan, in, in->format->streams[i], warnings);
    return ret;
}

/* Write the first packet of each chosen track, and open the result. Muxers accept much that
 * they then mislabel. */
static int try_out(const Plan *plan, const Input *in, Input *result)
{
    Output out;
    int ret = output_open(&out, plan, in, NULL);

    for (unsigned i = 0; ret >= 0 && i < plan->nb_streams; i++) {
        AVPacket *pkt;

        if (!plan->streams[i].copied || !plan->streams[i].first)
            continue;
        pkt = av_packet_clone(plan->streams[i].first);
        ret = pkt ? output_write(&out, pkt) : AVERROR(ENOMEM);
        av_packet_free(&pkt);
    }
    if (ret >= 0)
        ret = output_finish(&out);
    output_close(&out);

    *result = (Input) { 0 };
    return ret < 0 ? ret : input_open(result, plan->temp_path, plan->extension, FOR_VERIFY);
}

static int is_system_error(int error)
{
    return error == AVERROR(ENOSPC) || error == AVERROR(EFBIG) || error == AVERROR(EDQUOT) ||
           error == AVERROR(EIO)    || error == AVERROR(ENOMEM);
}

/* Whether OUT can take a change of a track's extradata. Only that of HEVC can be moved in band. */
static int takes_new_extradata(const Plan *plan, const AVStream *st)
{
    return is_hevc(st) || container_is(plan, "flv") ||
           (MP4_TAKES_NEW_EXTRADATA && container_is(plan, MP4_MUXERS));
}

/* Choose a track if the container holds it, beside those that are chosen so far: some take
 * only one of a kind. */
static int try_track(Plan *plan, const Input *in, unsigned index)
{
    const AVStream *st = in->format->streams[index];
    StreamPlan *sp     = &plan->streams[index];
    Input result;
    int ret;

    if (sp->changes_sets && !takes_new_extradata(plan, st))
        return 0;

    sp->copied = 1;
    ret        = try_out(plan, in, &result);
    sp->copied = ret >= 0 && is_faithful(st, find_copy(plan, in->format, result.format, index));
    input_close(&result);
    return is_system_error(ret) ? ret : 0;
}

static int choose_track(Plan *plan, const Input *in, const AVStream *st, Warnings *warnings)
{
    const StreamPlan *sp = &plan->streams[st->index];
    char name[REASON_SIZE];
    int ret;

    describe_stream(name, st);
    /* A program may announce a stream that never comes. */
    if (!sp->nb_packets && st->codecpar->codec_type != AVMEDIA_TYPE_ATTACHMENT) {
        note_change(warnings, "%s, which has no packets", name);
        return 0;
    }
    /* That leaves a transport stream, which needs no muxer. */
    if (input_changes_format(in, st->index))
        av_strlcat(name, ", whose format changes", sizeof(name));
    ret = input_changes_format(in, st->index) ? 0 : try_track(plan, in, st->index);
    if (ret < 0)
        return ret;
    if (sp->copied)
        return 0;
    plan->rejects_track = !plan->options->drop_tracks;
    if (plan->rejects_track)
        return note_rejection(plan, "it cannot hold %s.", name);
    plan_drop_track(plan, name, warnings);
    return 0;
}

/* Choose the track beside which the others are tried. Only its header is tried, as the first packet
 * of a damaged track may be unreadable. */
static int choose_main_track(Plan *plan, const Input *in, unsigned index)
{
    Output out;
    int ret;

    plan->streams[index].copied = 1;
    ret = output_open(&out, plan, in, NULL);
    if (ret < 0 && !is_system_error(ret))
        ret = note_rejection(plan, "%s.", messages_reason(&out.messages, ret));
    output_close(&out);
    return ret;
}

static int choose_tracks(Plan *plan, const Input *in, Warnings *warnings)
{
    int ret = 0;

    for (unsigned i = 0; i < plan->nb_streams; i++) {
        plan->streams[i].copied = 0;
        hidden_omit_none(&plan->streams[i].hidden);
    }
    for (unsigned i = 0; i < plan->nb_streams; i++)
        if (is_hevc(in->format->streams[i]) && plan->streams[i].nb_packets) {
            ret = choose_main_track(plan, in, i);
            break;
        }

    for (unsigned i = 0; ret >= 0 && i < plan->nb_streams; i++) {
        const AVStream *st = in->format->streams[i];

        if (!plan->streams[i].copied && !is_made_by_muxer(in->format, st))
            ret = choose_track(plan, in, st, warnings);
    }
    return ret;
}

static void choose_tag_layout(Plan *plan, const Input *in)
{
    Input result;

    for (unsigned i = 0; i < plan->nb_streams; i++)
        if (plan->streams[i].copied && is_cover(in->format->streams[i]))
            return;
    if (try_out(plan, in, &result) >= 0)
        plan->free_form_tags = !!next_lost_tag(in->format->metadata, result.format->metadata, NULL);
    input_close(&result);
}

static int mux_probe_container(Plan *plan, const Input *in, Warnings *warnings)
{
    int ret;

    plan->rejects_track = 0;
    if (!plan->muxer)
        return note_rejection(plan, "FFmpeg has no muxer for it.");
    ret = choose_tracks(plan, in, warnings);
    return ret < 0 ? ret : check_edits(plan, in, warnings);
}

static void find_other_containers(Plan *plan, const Input *in)
{
    static const char *const names[] = { "out.mp4", "out.mov", "out.mkv", "out.ts" };

    *plan->others = 0;
    for (size_t i = 0; i < FF_ARRAY_ELEMS(names); i++) {
        Plan other = *plan;

        plan_container(&other, in, names[i]);
        if (other.keeps_ts_packets || mux_probe_container(&other, in, NULL) >= 0)
            av_strlcatf(plan->others, sizeof(plan->others), "%s.%s", *plan->others ? " or " : "",
                        other.extension);
    }
}

static int refuse_rejected(Plan *plan, const Input *in)
{
    char others[sizeof(plan->others) + 32] = "";

    find_other_containers(plan, in);
    if (*plan->others)
        snprintf(others, sizeof(others), " A %s file can hold it.", plan->others);
    return plan_refuse(plan, "%s%s%s", plan->rejected, others,
                       plan->rejects_track ? " --drop-tracks leaves out such tracks." : "");
}

int plan_contents(Plan *plan, const Input *in, Warnings *warnings)
{
    int ret;

    if (plan->muxer && plan->muxer->flags & AVFMT_NOFILE)
        return complain("a %s output is more than one file", plan->extension);
    ret = mux_probe_container(plan, in, warnings);
    if (ret == AVERROR_EXIT)
        return refuse_rejected(plan, in);
    if (ret < 0)
        return plan_refuse(plan, "%s", av_err2str(ret));
    if (container_is(plan, MP4_MUXERS))
        choose_tag_layout(plan, in);
    return 0;
}
