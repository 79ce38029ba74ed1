/*
 * The tracks and tags of a file, and which of them a copy has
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

/* Get the length of a tag's value, without the second copy of a time that the MP4 demuxer appends.
 * The muxer cannot parse that. */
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

/* Whether a tag is one that muxers write afresh, or that says nothing. */
static int is_trivial(const AVDictionaryEntry *tag)
{
    static const struct {
        const char *key, *values;
    } defaults[] = {
        { "language",         "und" },
        { "handler_name",     "VideoHandler,SoundHandler,SubtitleHandler,DataHandler" },
        { "service_name",     "Service01,Service02,Service03,Service04" },
        { "service_provider", "FFmpeg" },
    };

    for (size_t i = 0; i < FF_ARRAY_ELEMS(defaults); i++)
        if (av_match_name(tag->key, defaults[i].key) && is_one_of(tag->value, defaults[i].values))
            return 1;
    if (av_match_name(tag->key, "encoder,software") && !strncmp(tag->value, "Lav", 3))
        return 1;
    return is_rewritten(tag) || av_match_name(tag->key, "vendor_id");
}

/* A tag of Matroska may end in its language. */
int describes_muxing(const AVDictionaryEntry *tag)
{
    char key[32];

    av_strlcpy(key, tag->key, FFMIN(sizeof(key), strcspn(tag->key, "-") + 1));
    return av_stristart(key, "_statistics_", NULL) ||
           av_match_name(key, "bps,duration,number_of_frames,number_of_bytes,encoder,software,"
                              "handler_name");
}

const AVDictionaryEntry *next_lost_tag(const AVDictionary *from, const AVDictionary *to,
                                       const AVDictionaryEntry *tag)
{
    while ((tag = av_dict_get(from, "", tag, AV_DICT_IGNORE_SUFFIX))) {
        const AVDictionaryEntry *copy = av_dict_get(to, tag->key, NULL, 0);
        size_t length                 = useful_length(tag);

        if (is_trivial(tag))
            continue;
        if (!copy || useful_length(copy) != length || strncmp(tag->value, copy->value, length))
            break;
    }
    return tag;
}
