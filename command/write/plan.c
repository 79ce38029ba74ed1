/*
 * Deciding on the container of OUT, and on what goes into it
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
#include <string.h>

#include <libavutil/avstring.h>
#include <libavutil/mem.h>

#include "read/transport.h"

#include "plan.h"

static const struct {
    const char *demuxer, *muxer, *relatives;
} families[] = {
    { .demuxer = "mov",      .muxer = "mp4",      .relatives = MP4_MUXERS          },
    { .demuxer = "matroska", .muxer = "matroska", .relatives = "matroska,webm"     },
    { .demuxer = "mpeg",     .muxer = "vob",      .relatives = "vob,mpeg,dvd,svcd" },
};

static const AVOutputFormat *muxer_for(const char *extension)
{
    char name[EXTENSION_SIZE + 4];

    if (is_one_of(extension, "bit,265"))
        return av_guess_format("hevc", NULL, NULL);
    if (is_one_of(extension, "m4v"))
        return av_guess_format("mp4", NULL, NULL);
    snprintf(name, sizeof(name), "out.%s", extension);
    return av_guess_format(NULL, name, NULL);
}

/* Whether a muxer writes video to one file. Those for extensions such as .bin or .heic do not. */
static int writes_video_file(const AVOutputFormat *muxer)
{
    return muxer && muxer->video_codec != AV_CODEC_ID_NONE && !(muxer->flags & AVFMT_NOFILE);
}

int ts_packet_size(const Plan *plan, const Input *in)
{
    int size = transport_packet_size(in);

    if (!strcmp(plan->extension, in->extension))
        return size;
    /* Only a muxer can make up the time code of each packet. */
    if (has_long_transport_packets(plan->extension))
        return size == TS_PREFIX_SIZE + TS_PACKET_SIZE ? size : 0;
    return size == TS_PREFIX_SIZE + TS_PACKET_SIZE ? TS_PACKET_SIZE : size;
}

void plan_container(Plan *plan, const Input *in, const char *out)
{
    const AVDictionaryEntry *brand = av_dict_get(in->format->metadata, "major_brand", NULL, 0);
    const char *own = in->demuxer->name, *relatives = own;

    for (size_t i = 0; i < FF_ARRAY_ELEMS(families); i++)
        if (input_is(in, families[i].demuxer)) {
            own       = families[i].muxer;
            relatives = families[i].relatives;
        }
    if (input_is(in, "mov") && (!brand || !strncmp(brand->value, "qt", 2)))
        own = "mov";

    find_extension(plan->extension, out);
    plan->muxer = muxer_for(plan->extension);
    plan->keeps_bytes = !strcmp(plan->extension, in->extension) &&
                        !av_guess_format(own, NULL, NULL);
    if (strcmp(plan->extension, in->extension)) {
        plan->same_container = container_is(plan, own) &&
                               !has_long_transport_packets(plan->extension) &&
                               !has_long_transport_packets(in->extension);
    } else if (writes_video_file(plan->muxer)) {
        plan->same_container = container_is(plan, relatives);
    } else {
        plan->muxer          = av_guess_format(own, NULL, NULL);
        plan->same_container = 1;
    }
    plan->keeps_ts_packets = input_is(in, "mpegts") && container_is(plan, "mpegts") &&
                             ts_packet_size(plan, in);
}

void plan_drop_track(Plan *plan, const char *name, Warnings *warnings)
{
    av_strlcatf(plan->dropped, sizeof(plan->dropped), "%s%s", *plan->dropped ? ", " : "", name);
    note_loss(warnings, "%s", name);
}

int plan_refuse(const Plan *plan, const char *format, ...)
{
    char reason[COMPLAINT_SIZE];
    va_list args;

    va_start(args, format);
    vsnprintf(reason, sizeof(reason), format, args);
    va_end(args);
    return complain("cannot write this %s file: %s", plan->extension, reason);
}

void plan_free(Plan *plan)
{
    for (unsigned i = 0; i < plan->nb_streams; i++) {
        av_packet_free(&plan->streams[i].first);
        av_free(plan->streams[i].shifts);
        av_free(plan->streams[i].outliers);
        av_free(plan->streams[i].hidden.roles);
        param_sets_free(&plan->streams[i].usage.sets);
    }
    av_freep(&plan->streams);
    if (plan->ts)
        av_free(plan->ts->restarts);
    av_freep(&plan->ts);
    plan->nb_streams = 0;
}
