/*
 * What a copy lacks, beside its pictures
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

#include <string.h>

#include <libavutil/avstring.h>
#include <libavutil/mem.h>

#include "common/compat.h"

#include "inventory.h"

int is_made_by_muxer(const AVFormatContext *format, const AVStream *st)
{
    return st->codecpar->codec_type == AVMEDIA_TYPE_DATA &&
           (st->codecpar->codec_tag == MKTAG('t','m','c','d') ||
            (st->codecpar->codec_tag == MKTAG('t','e','x','t') && format->nb_chapters));
}

static int kind_of(const AVStream *st)
{
    return is_cover(st) ? AVMEDIA_TYPE_NB : st->codecpar->codec_type;
}

AVStream *find_copy(const Plan *plan, const AVFormatContext *from, const AVFormatContext *to,
                    unsigned index)
{
    int kind = kind_of(from->streams[index]), rank = 0;

    for (unsigned i = 0; i < index; i++)
        rank += plan->streams[i].copied && kind_of(from->streams[i]) == kind;
    for (unsigned i = 0; i < to->nb_streams; i++)
        if (kind_of(to->streams[i]) == kind && !is_made_by_muxer(to, to->streams[i]) && !rank--)
            return to->streams[i];
    return NULL;
}

static int is_mpeg_audio(enum AVCodecID id)
{
    return id == AV_CODEC_ID_MP1 || id == AV_CODEC_ID_MP2 || id == AV_CODEC_ID_MP3;
}

int is_faithful(const AVStream *original, const AVStream *copy)
{
    const AVCodecParameters *par = original->codecpar;

    if (!copy)
        return 0;
    if (par->codec_id == AV_CODEC_ID_NONE && par->codec_type != AVMEDIA_TYPE_ATTACHMENT)
        return par->codec_tag && copy->codecpar->codec_tag == par->codec_tag;
    /* Containers do not tell the layers of MPEG audio apart. */
    return copy->codecpar->codec_id == par->codec_id ||
           (is_mpeg_audio(par->codec_id) && is_mpeg_audio(copy->codecpar->codec_id));
}

const char *describe_stream(char text[REASON_SIZE], const AVStream *st)
{
    const AVCodecParameters *par = st->codecpar;
    const char *kind             = av_get_media_type_string(par->codec_type);
    int has_only_tag             = par->codec_id == AV_CODEC_ID_NONE && par->codec_tag;

    if (is_cover(st))
        kind = "cover art";
    snprintf(text, REASON_SIZE, "track %d (%s, %s)", st->index, kind ? kind : "unknown",
             has_only_tag ? av_fourcc2str(par->codec_tag) : avcodec_get_name(par->codec_id));
    return text;
}

static int is_rewritten(const AVDictionaryEntry *tag)
{
    return av_match_name(tag->key, "major_brand,minor_version,compatible_brands,duration");
}

/* The MP4 demuxer joins a time that the file has twice, and the muxer cannot parse that. */
static size_t useful_length(const AVDictionaryEntry *tag)
{
    return strcspn(tag->value, av_match_name(tag->key, "creation_time") ? ";" : "");
}

int copy_tags(AVDictionary **dst, const AVDictionary *src)
{
    const AVDictionaryEntry *tag = NULL;
    int ret = 0;

    while (ret >= 0 && (tag = av_dict_get(src, "", tag, AV_DICT_IGNORE_SUFFIX))) {
        char *value;

        if (is_rewritten(tag))
            continue;
        value = av_strndup(tag->value, useful_length(tag));
        ret   = value ? av_dict_set(dst, tag->key, value, AV_DICT_DONT_STRDUP_VAL)
                      : AVERROR(ENOMEM);
    }
    return ret;
}

/* What muxers write afresh, or what says nothing. */
static int is_trivial(const AVDictionaryEntry *tag)
{
    return is_rewritten(tag) || av_match_name(tag->key, "vendor_id") ||
           (av_match_name(tag->key, "encoder") && !strncmp(tag->value, "Lav", 3)) ||
           (av_match_name(tag->key, "language") && !strcmp(tag->value, "und")) ||
           (av_match_name(tag->key, "handler_name") &&
            is_one_of(tag->value, "VideoHandler,SoundHandler,SubtitleHandler,DataHandler"));
}

int compare_tags(Warnings *warnings, const char *owner, const AVDictionary *from,
                 const AVDictionary *to)
{
    const AVDictionaryEntry *tag = NULL;
    int count = 0;

    while ((tag = av_dict_get(from, "", tag, AV_DICT_IGNORE_SUFFIX))) {
        const AVDictionaryEntry *copy = av_dict_get(to, tag->key, NULL, 0);
        size_t length = useful_length(tag);
        char key[64]  = "";

        if (is_trivial(tag))
            continue;
        if (copy && useful_length(copy) == length && !strncmp(tag->value, copy->value, length))
            continue;
        for (size_t i = 0; i < sizeof(key) - 1 && tag->key[i]; i++)
            key[i] = av_tolower(tag->key[i]);
        note_loss(warnings, "%s's tag %s=%s", owner, key, tag->value);
        count++;
    }
    return count;
}

static void compare_side_data(Warnings *warnings, const char *owner, const AVStream *from,
                              const AVStream *to)
{
    int nb_from, nb_to;
    const AVPacketSideData *sides  = stream_side_data(from, &nb_from);
    const AVPacketSideData *copies = stream_side_data(to, &nb_to);

    for (int i = 0; i < nb_from; i++) {
        const char *name = av_packet_side_data_name(sides[i].type);
        int kept         = sides[i].type == AV_PKT_DATA_CPB_PROPERTIES;

        for (int j = 0; j < nb_to; j++)
            kept |= copies[j].type == sides[i].type;
        if (!kept)
            note_loss(warnings, "%s's %s", owner, name ? name : "side data");
    }
}

static void compare_streams(Warnings *warnings, const AVStream *from, const AVStream *to,
                            int both_mp4)
{
    int lost = from->disposition & ~to->disposition & ~AV_DISPOSITION_DEFAULT;
    char owner[REASON_SIZE];

    describe_stream(owner, from);
    compare_tags(warnings, owner, from->metadata, to->metadata);
    compare_side_data(warnings, owner, from, to);
    for (; lost; lost &= lost - 1) {
        const char *name = av_disposition_to_string(lost);

        note_loss(warnings, "%s's disposition %s", owner, name ? name : "flag");
    }
    if (both_mp4 && from->codecpar->codec_tag != to->codecpar->codec_tag)
        note_loss(warnings, "%s's codec tag %s", owner, av_fourcc2str(from->codecpar->codec_tag));
}

static const AVDictionary *program_tags(const AVFormatContext *format, int id)
{
    for (unsigned i = 0; i < format->nb_programs; i++)
        if (format->programs[i]->id == id)
            return format->programs[i]->metadata;
    return NULL;
}

void compare_inventories(Warnings *warnings, const Plan *plan, const Input *from, const Input *to)
{
    const AVFormatContext *a = from->format, *b = to->format;
    int both_mp4 = input_is(from, "mov") && input_is(to, "mov");
    char owner[32];

    for (unsigned i = 0; i < plan->nb_streams; i++)
        if (plan->streams[i].copied)
            compare_streams(warnings, a->streams[i], find_copy(plan, a, b, i), both_mp4);

    compare_tags(warnings, "the file", a->metadata, b->metadata);
    for (unsigned i = 0; i < a->nb_programs; i++) {
        snprintf(owner, sizeof(owner), "program %u", i + 1);
        compare_tags(warnings, owner, a->programs[i]->metadata, program_tags(b, a->programs[i]->id));
    }
    if (b->nb_chapters < a->nb_chapters)
        note_loss(warnings, "%u chapters", a->nb_chapters - b->nb_chapters);
    for (unsigned i = 0; i < FFMIN(a->nb_chapters, b->nb_chapters); i++) {
        snprintf(owner, sizeof(owner), "chapter %u", i + 1);
        compare_tags(warnings, owner, a->chapters[i]->metadata, b->chapters[i]->metadata);
    }
}
