/*
 * Comparing all that FFmpeg tells of two files, beside their packets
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
#include <stddef.h>
#include <string.h>

#include <libavutil/avstring.h>
#include <libavutil/pixdesc.h>

#include "common/compat.h"
#include "write/inventory.h"

#include "properties.h"

#define CHAPTER_LEEWAY 0.002 // in seconds

#define FIELD(member) .offset = offsetof(AVCodecParameters, member)

/*
 * The fields of AVCodecParameters that are compared as numbers. One that IN leaves unset may get
 * any value. codec_id, the aspect ratio, the channel layout and side data are compared below.
 * These may differ:
 *
 *   codec_tag                           each container has its own; named only from MP4 to MP4
 *   extradata                           changes its form; the sets of each picture are proven
 *   bit_rate, framerate, video_delay    are estimates; the time of each packet is proven
 *   bits_per_coded_sample, block_align, frame_size
 *                                       describe the container's own packets
 *   seek_preroll                        follows from the codec
 */
static const struct Parameter {
    const char *name;
    size_t offset;
    int unset;
    int is_vital;  ///< another value would spoil the track
    int is_detail; ///< without it, a player adds a few milliseconds of silence
} parameters[] = {
    { "width",                    FIELD(width),       .is_vital = 1 },
    { "height",                   FIELD(height),      .is_vital = 1 },
    { "sample rate",              FIELD(sample_rate), .is_vital = 1 },
    { "number of channels",       FIELD(ch_layout.nb_channels), .is_vital = 1 },
    { "format of samples",        FIELD(format),  .unset = -1 },
    { "profile",                  FIELD(profile), .unset = -99 },
    { "level",                    FIELD(level),   .unset = -99 },
    { "depth of samples",         FIELD(bits_per_raw_sample) },
    { "field order",              FIELD(field_order) },
    { "colour range",             FIELD(color_range) },
    { "colour primaries",         FIELD(color_primaries), .unset = AVCOL_PRI_UNSPECIFIED },
    { "transfer characteristics", FIELD(color_trc),       .unset = AVCOL_TRC_UNSPECIFIED },
    { "colour matrix",            FIELD(color_space),     .unset = AVCOL_SPC_UNSPECIFIED },
    { "chroma location",          FIELD(chroma_location) },
    { "padding at the start",     FIELD(initial_padding),  .is_detail = 1 },
    { "padding at the end",       FIELD(trailing_padding), .is_detail = 1 },
};

typedef struct Comparison {
    Warnings *warnings;
    const Plan *plan;
    const Input *from, *to;
    char muxing_tags[REASON_SIZE]; ///< the names of those that are lost, separated by commas
} Comparison;

static void compare_tags(Comparison *c, const char *owner, const AVDictionary *from,
                         const AVDictionary *to)
{
    for (const AVDictionaryEntry *tag = NULL; (tag = next_lost_tag(from, to, tag));) {
        char key[64] = "";

        for (size_t i = 0; i < sizeof(key) - 1 && tag->key[i]; i++)
            key[i] = av_tolower(tag->key[i]);
        if (!describes_muxing(tag))
            note_loss(c->warnings, "%s's tag %s=%s", owner, key, tag->value);
        else if (!is_one_of(key, c->muxing_tags))
            av_strlcatf(c->muxing_tags, sizeof(c->muxing_tags), "%s%s",
                        *c->muxing_tags ? "," : "", key);
    }
}

static int value_of(const struct Parameter *p, const AVStream *st)
{
    int value;

    memcpy(&value, (const char *)st->codecpar + p->offset, sizeof(value));
    return value;
}

static const char *describe_value(char text[16], const struct Parameter *p, int value)
{
    const char *name = NULL;

    if (p->offset == offsetof(AVCodecParameters, color_range))
        name = av_color_range_name(value);
    if (p->offset == offsetof(AVCodecParameters, color_primaries))
        name = av_color_primaries_name(value);
    if (p->offset == offsetof(AVCodecParameters, color_trc))
        name = av_color_transfer_name(value);
    if (p->offset == offsetof(AVCodecParameters, color_space))
        name = av_color_space_name(value);
    snprintf(text, 16, "%d", value);
    return name ? name : text;
}

/* Whether a value is the one that decoders assume where a container states nothing. */
static int is_assumed(const struct Parameter *p, int value)
{
    if (p->offset == offsetof(AVCodecParameters, field_order))
        return value == AV_FIELD_PROGRESSIVE;
    if (p->offset == offsetof(AVCodecParameters, color_range))
        return value == AVCOL_RANGE_MPEG;
    return p->offset == offsetof(AVCodecParameters, chroma_location) && value == AVCHROMA_LOC_LEFT;
}

static int compare_parameters(const Comparison *c, const char *owner, const AVStream *from,
                              const AVStream *to)
{
    for (const struct Parameter *p = parameters; p < parameters + FF_ARRAY_ELEMS(parameters); p++) {
        int value = value_of(p, from), copy = value_of(p, to);
        char number[16];

        if (value == p->unset || value == copy || (copy == p->unset && is_assumed(p, value)))
            continue;
        if (p->is_vital && copy != p->unset && !is_hevc(from))
            return plan_refuse(c->plan, "the copy fails its proof in %s: its %s would be %d in "
                               "place of %d", owner, p->name, copy, value);
        if (p->is_detail)
            note_change(c->warnings, "%s's %s, %d samples", owner, p->name, value);
        else
            note_loss(c->warnings, "%s's %s, %s", owner, p->name, describe_value(number, p, value));
    }
    return 0;
}

static double aspect_of(const AVStream *st)
{
    AVRational ratio = st->sample_aspect_ratio.num ? st->sample_aspect_ratio
                                                   : st->codecpar->sample_aspect_ratio;

    return ratio.num && ratio.den ? av_q2d(ratio) : 1;
}

static void compare_shapes(const Comparison *c, const char *owner, const AVStream *from,
                           const AVStream *to)
{
    const AVChannelLayout *layout = &from->codecpar->ch_layout, *copy = &to->codecpar->ch_layout;
    int is_known = layout->order != AV_CHANNEL_ORDER_UNSPEC && layout->nb_channels > 2;

    /* Matroska rounds it to a width in whole samples. */
    if (fabs(aspect_of(to) / aspect_of(from) - 1) * from->codecpar->width > 1)
        note_loss(c->warnings, "%s's sample aspect ratio, %.3f", owner, aspect_of(from));
    if (is_known && av_channel_layout_compare(layout, copy))
        note_loss(c->warnings, "%s's channel layout", owner);
}

static void compare_side_data(const Comparison *c, const char *owner, const AVStream *from,
                              const AVStream *to)
{
    int nb_from, nb_to;
    const AVPacketSideData *sides  = stream_side_data(from, &nb_from);
    const AVPacketSideData *copies = stream_side_data(to, &nb_to);

    for (const AVPacketSideData *side = sides; side < sides + nb_from; side++) {
        const char *name = av_packet_side_data_name(side->type);
        int kept         = side->type == AV_PKT_DATA_CPB_PROPERTIES;

        /* Containers round the numbers in most kinds, each in its own way. */
        for (int j = 0; j < nb_to; j++)
            kept |= copies[j].type == side->type && copies[j].size == side->size;
        if (!kept)
            note_loss(c->warnings, "%s's %s", owner, name ? name : "side data");
    }
}

static int has_rival(const AVFormatContext *format, const AVStream *st, int disposition)
{
    for (unsigned i = 0; i < format->nb_streams; i++) {
        const AVStream *other = format->streams[i];

        if (other != st && other->codecpar->codec_type == st->codecpar->codec_type &&
            !is_cover(other) && (other->disposition & AV_DISPOSITION_DEFAULT) == disposition)
            return 1;
    }
    return 0;
}

/* Compare the default flags of a track. In MP4, the flag says whether it is enabled. Elsewhere it
 * only ranks the tracks of a kind, but for subtitles. A container without the flag plays the first
 * of each kind. */
static void compare_default_flags(const Comparison *c, const char *owner, const AVStream *from,
                                  const AVStream *to)
{
    int has_flags   = input_is(c->to, "mov,matroska");
    int was_default = from->disposition & AV_DISPOSITION_DEFAULT;
    int is_default  = to->disposition & AV_DISPOSITION_DEFAULT;
    int is_subtitle = from->codecpar->codec_type == AVMEDIA_TYPE_SUBTITLE;
    int is_ranked   = has_rival(c->from->format, from, was_default ^ AV_DISPOSITION_DEFAULT);

    if (!input_is(c->from, "mov,matroska") || is_cover(from))
        return;
    if (!is_continuous(from) && !is_subtitle)
        return;
    if (was_default && !is_default && (is_ranked || is_subtitle))
        note_loss(c->warnings, "%s's disposition default", owner);
    if (was_default || (has_flags && !is_default))
        return;
    if (input_is(c->from, "mov"))
        note_loss(c->warnings, "that %s is disabled", owner);
    else if (is_default && (is_ranked || is_subtitle))
        note_loss(c->warnings, "that %s is no default", owner);
}

static int compare_streams(Comparison *c, const AVStream *from, const AVStream *to)
{
    int lost     = from->disposition & ~to->disposition & ~AV_DISPOSITION_DEFAULT;
    int both_mp4 = input_is(c->from, "mov") && input_is(c->to, "mov");
    char owner[REASON_SIZE];

    describe_stream(owner, from);
    compare_tags(c, owner, from->metadata, to->metadata);
    compare_side_data(c, owner, from, to);
    for (; lost; lost &= lost - 1) {
        const char *name = av_disposition_to_string(lost);

        note_loss(c->warnings, "%s's disposition %s", owner, name ? name : "flag");
    }
    compare_default_flags(c, owner, from, to);
    if (both_mp4 && from->codecpar->codec_tag != to->codecpar->codec_tag)
        note_loss(c->warnings, "%s's codec tag %s", owner,
                  av_fourcc2str(from->codecpar->codec_tag));
    compare_shapes(c, owner, from, to);
    return compare_parameters(c, owner, from, to);
}

static const AVDictionary *program_tags(const AVFormatContext *format, int id)
{
    for (unsigned i = 0; i < format->nb_programs; i++)
        if (format->programs[i]->id == id)
            return format->programs[i]->metadata;
    return NULL;
}

static void compare_chapter(Comparison *c, unsigned index)
{
    const AVChapter *from = c->from->format->chapters[index], *to = c->to->format->chapters[index];
    double origin         = (double)c->from->origin / AV_TIME_BASE;
    double start          = fmax(from->start * av_q2d(from->time_base) - origin, 0);
    double end            = from->end * av_q2d(from->time_base) - origin;
    double new_start      = to->start * av_q2d(to->time_base);
    double new_end        = to->end * av_q2d(to->time_base);
    int is_last           = index + 1 == c->from->format->nb_chapters;
    char owner[32];

    snprintf(owner, sizeof(owner), "chapter %u", index + 1);
    compare_tags(c, owner, from->metadata, to->metadata);
    if (fabs(new_start - start) > CHAPTER_LEEWAY)
        note_loss(c->warnings, "%s's start, which moves from %.3f to %.3f s", owner, start,
                  new_start);
    /* Where the last chapter states no end, each demuxer takes that of the file. */
    if (fabs(new_end - end) > (is_last ? 1 : CHAPTER_LEEWAY))
        note_loss(c->warnings, "%s's end, which moves from %.3f to %.3f s", owner, end, new_end);
}

int compare_properties(Warnings *warnings, const Plan *plan, const Input *from, const Input *to)
{
    const AVFormatContext *a = from->format, *b = to->format;
    Comparison c             = { .warnings = warnings, .plan = plan, .from = from, .to = to };
    char owner[32];
    int ret = 0;

    for (unsigned i = 0; ret >= 0 && i < plan->nb_streams; i++)
        if (plan->streams[i].copied)
            ret = compare_streams(&c, a->streams[i], find_copy(plan, a, b, i));

    compare_tags(&c, "the file", a->metadata, b->metadata);
    for (unsigned i = 0; i < a->nb_programs; i++) {
        snprintf(owner, sizeof(owner), "program %u", i + 1);
        compare_tags(&c, owner, a->programs[i]->metadata, program_tags(b, a->programs[i]->id));
    }
    if (b->nb_chapters < a->nb_chapters)
        note_loss(warnings, "%u chapter%s", a->nb_chapters - b->nb_chapters,
                  plural(a->nb_chapters - b->nb_chapters));
    for (unsigned i = 0; i < FFMIN(a->nb_chapters, b->nb_chapters); i++)
        compare_chapter(&c, i);
    if (*c.muxing_tags)
        note_change(warnings, "tags that describe the old muxing: %s", c.muxing_tags);
    return ret;
}
