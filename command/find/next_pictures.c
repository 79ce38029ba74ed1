/*
 * The POCs of the next pictures, by which hevc_mend tells a late picture from a lost one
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

#include "common/nal.h"

#include "next_pictures.h"

static int add_picture(NextPictures *n, const AVPacket *pkt)
{
    TimedPicture *picture = &n->pictures[n->nb_pictures++];

    picture->pts = pkt->pts;
    picture->dts = pkt->dts;
    return pictures_read(&n->reader, pkt, &picture->header);
}

/* Parse the packets of a stream that have come into reach. */
static int read_ahead(NextPictures *n, int stream, Lookahead ahead)
{
    int nb_seen = 1, ret = 0;

    for (int i = 0; ret >= 0 && n->nb_pictures < FF_ARRAY_ELEMS(n->pictures); i++) {
        const AVPacket *pkt = ahead.peek(ahead.opaque, i);

        if (!pkt)
            break;
        if (pkt->stream_index != stream)
            continue;
        nb_seen++;
        if (nb_seen > n->nb_pictures)
            ret = add_picture(n, pkt);
    }
    return ret;
}

/* Whether the times of two pictures run against their POCs, as where an IDR picture is lost. */
static int times_contradict(const TimedPicture *a, const TimedPicture *b)
{
    if (a->pts == AV_NOPTS_VALUE || b->pts == AV_NOPTS_VALUE)
        return 0;
    return b->pts > a->pts && b->header.poc < a->header.poc;
}

/* Whether the container says that a picture is decoded after another. */
static int is_sent_after(const TimedPicture *a, const TimedPicture *b)
{
    return b->pts != AV_NOPTS_VALUE && b->dts > a->dts;
}

/* List the POC differences up to the next IDR or BLA picture, where the POCs start anew (8.3.1).
 * Where they seem to have done so without one, only pictures that the times show as late count. */
static int write_entry(const NextPictures *n, AVDictionary **hints)
{
    const TimedPicture *current = n->pictures;
    char text[NB_NEXT_PICTURES * sizeof(" -4294967296")] = "";
    int is_doubtful = 0;

    for (const TimedPicture *next = current + 1; next < n->pictures + n->nb_pictures; next++) {
        if (is_irap(next->header.type) && next->header.type != NAL_CRA)
            break;
        if (!current->header.is_known || !next->header.is_known)
            continue;
        is_doubtful |= times_contradict(current, next);
        if (!is_doubtful || !is_sent_after(current, next))
            av_strlcatf(text, sizeof(text), " %"PRId64,
                        (int64_t)next->header.poc - current->header.poc);
    }
    return *text ? av_dict_set(hints, "hevc_mend.next", text, 0) : 0;
}

int next_pictures_take(NextPictures *n, const AVStream *st, const AVPacket *pkt, Lookahead ahead,
                       AVDictionary **hints)
{
    int ret = n->reader.parser ? 0 : pictures_open(&n->reader, st->codecpar);

    if (n->nb_pictures)
        memmove(n->pictures, n->pictures + 1, --n->nb_pictures * sizeof(*n->pictures));
    if (ret >= 0 && !n->nb_pictures)
        ret = add_picture(n, pkt);
    if (ret >= 0)
        ret = read_ahead(n, st->index, ahead);
    return ret < 0 ? ret : write_entry(n, hints);
}

void next_pictures_free(NextPictures *n)
{
    pictures_close(&n->reader);
}
