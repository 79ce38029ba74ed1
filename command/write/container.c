/*
 * Choosing the container of OUT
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

#include "container.h"

static const struct {
    const char *demuxer, *muxer, *relatives;
} families[] = {
    { "mov",      "mp4",      MP4_MUXERS          },
    { "matroska", "matroska", "matroska,webm"     },
    { "mpeg",     "vob",      "vob,mpeg,dvd,svcd" },
};

static const AVOutputFormat *muxer_for(const char *extension)
{
    char name[EXTENSION_SIZE + 4];

    snprintf(name, sizeof(name), "out.%s", extension);
    return is_one_of(extension, "bit,265") ? av_guess_format("hevc", NULL, NULL) :
           is_one_of(extension, "m4v")     ? av_guess_format("mp4", NULL, NULL)  : av_guess_format(NULL, name, NULL);
}

Container choose_container(const Input *in, const char *out)
{
    const AVDictionaryEntry *brand = av_dict_get(in->format->metadata, "major_brand", NULL, 0);
    const char *own = in->demuxer->name, *relatives = own;
    Container c     = { 0 };
    int same_extension;

    for (size_t i = 0; i < FF_ARRAY_ELEMS(families); i++)
        if (input_is(in, families[i].demuxer)) {
            own       = families[i].muxer;
            relatives = families[i].relatives;
        }
    if (input_is(in, "mov") && (!brand || !strncmp(brand->value, "qt", 2)))
        own = "mov";

    find_extension(c.extension, out);
    same_extension = !strcmp(c.extension, in->extension);
    c.muxer        = muxer_for(c.extension);

    /* An extension such as .bin or .heic says nothing that a muxer could act on. */
    if (same_extension && (!c.muxer || c.muxer->video_codec == AV_CODEC_ID_NONE || c.muxer->flags & AVFMT_NOFILE)) {
        c.muxer = av_guess_format(own, NULL, NULL);
        c.same  = 1;
    } else if (same_extension) {
        c.same = container_is(&c, relatives);
    } else {
        /* Those have a longer transport packet. */
        c.same = container_is(&c, own) && !is_one_of(c.extension, "m2ts,mts") && !is_one_of(in->extension, "m2ts,mts");
    }
    return c;
}
