/*
 * Finding out what a container can hold, before the copy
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

#include "common/compat.h"
#include "fit.h"
#include "inventory.h"
#include "output.h"

/* An audio encoder's delay, which every MP4 file hides and other containers do not. */
#define MAX_PRIMING_PACKETS 4

int refuse_edits(const Plan *plan, const char *what)
{
    return complain("cannot write this %s file: %s, and FFmpeg cannot write that there. "
                    "What was trimmed away would be seen again.", plan->container.extension, what);
}

static int check_edits(const Plan *plan, const Input *in)
{
    if (in->edits.several)
        return refuse_edits(plan, "the input has an edit list with several edits");
    for (unsigned i = 0; i < plan->nb_streams && !container_is(&plan->container, MP4_MUXERS); i++) {
        int is_video = in->format->streams[i]->codecpar->codec_type == AVMEDIA_TYPE_VIDEO;

        if (plan->streams[i].copied && plan->streams[i].nb_hidden > (is_video ? 0 : MAX_PRIMING_PACKETS))
            return refuse_edits(plan, "the input has an edit list that hides part of it");
    }
    return 0;
}

/* Write the first packet of each chosen track, and open the result. Muxers accept much that they then mislabel. */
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
    return ret < 0 ? ret : input_open(result, plan->draft, plan->container.extension, FOR_VERIFY);
}

static int is_system_error(int error)
{
    return error == AVERROR(ENOSPC) || error == AVERROR(EFBIG) || error == AVERROR(EDQUOT) ||
           error == AVERROR(EIO)    || error == AVERROR(ENOMEM);
}

/* The tracks that are chosen so far come along, as some containers take only one of a kind. */
static int holds(Plan *plan, const Input *in, unsigned index)
{
    Input result;
    int ret;

    /* Only those of HEVC can be moved in band. */
    if (plan->streams[index].changes_sets && !is_hevc(in->format->streams[index]) &&
        !container_is(&plan->container, MP4_TAKES_NEW_EXTRADATA ? "flv," MP4_MUXERS : "flv"))
        return 0;

    plan->streams[index].copied = 1;
    ret = try_out(plan, in, &result);
    plan->streams[index].copied = ret >= 0 && is_faithful(in->format->streams[index],
                                                          find_copy(plan, in->format, result.format, index));
    input_close(&result);
    return is_system_error(ret) ? ret : plan->streams[index].copied;
}

static int choose_tracks(Plan *plan, const Input *in, AVBPrint *losses)
{
    char name[REASON_SIZE];

    /* If the first HEVC track does not fit, the muxer will say why. */
    for (unsigned i = 0; i < plan->nb_streams; i++)
        if ((plan->streams[i].copied = is_hevc(in->format->streams[i]) && plan->streams[i].nb_packets))
            break;

    for (unsigned i = 0; i < plan->nb_streams; i++) {
        const AVStream *st = in->format->streams[i];
        int empty = !plan->streams[i].nb_packets && st->codecpar->codec_type != AVMEDIA_TYPE_ATTACHMENT;
        int ret;

        if (plan->streams[i].copied || is_made_by_muxer(in->format, st))
            continue;
        /* A program may announce a stream that never comes. */
        ret = empty ? 0 : holds(plan, in, i);
        if (ret < 0)
            return complain("cannot write this %s file: %s", plan->container.extension, av_err2str(ret));
        if (!ret && !empty && !plan->options->drop_tracks)
            return complain("cannot write this %s file: it cannot hold %s. --drop-tracks leaves out such tracks.",
                            plan->container.extension, describe_stream(name, st));
        if (!ret)
            note_loss(losses, "%s%s", describe_stream(name, st), empty ? ", which has no packets" : "");
    }
    return 0;
}

static void choose_tag_layout(Plan *plan, const Input *in)
{
    AVBPrint ignored;
    Input result;

    for (unsigned i = 0; i < plan->nb_streams; i++)
        if (plan->streams[i].copied && is_cover(in->format->streams[i]))
            return;
    av_bprint_init(&ignored, 0, AV_BPRINT_SIZE_COUNT_ONLY);
    if (try_out(plan, in, &result) >= 0)
        plan->free_form_tags = compare_tags(&ignored, "", in->format->metadata, result.format->metadata);
    input_close(&result);
}

int fit_container(Plan *plan, const Input *in, AVBPrint *losses)
{
    const Container *container = &plan->container;
    int ret;

    if (!container->muxer)
        return complain("cannot write this %s file: FFmpeg has no muxer for it. Try .mkv.", container->extension);
    if (container->muxer->flags & AVFMT_NOFILE)
        return complain("a %s output is more than one file", container->extension);
    if ((ret = choose_tracks(plan, in, losses)) < 0)
        return ret;
    if (container_is(container, MP4_MUXERS))
        choose_tag_layout(plan, in);
    return check_edits(plan, in);
}
