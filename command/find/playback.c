/*
 * Whether a track's times and key flags agree with its pictures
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

#include <limits.h>
#include <string.h>

#include "common/array.h"
#include "common/nal.h"

#include "playback.h"

int playback_open(Playback *p, const AVCodecParameters *par)
{
    p->key_poc = INT_MIN;
    return pictures_open(&p->reader, par);
}

static int fits_run(const Playback *p, int poc)
{
    /* 7.4.2.2: a trailing picture is shown after its key picture */
    if (!p->after_loss && p->picture.type < NAL_RADL_N && poc < p->key_poc)
        return 0;
    for (int i = 0; i < p->nb_recent; i++)
        if (p->recent[i] == poc)
            return 0;
    return p->nb_recent < MAX_REORDER || poc > p->recent[0];
}

/* Start a new run at a key picture, or at a POC that does not fit the last. A lost key picture
 * makes the POCs start anew, which looks like disorder until they repeat. */
static void follow_runs(Playback *p, int poc)
{
    int is_key = p->picture.type >= NAL_FIRST_IRAP;
    int place;

    if (is_key || !fits_run(p, poc)) {
        p->run++;
        p->nb_recent  = 0;
        p->after_loss = !is_key;
        p->key_poc    = poc;
    }
    for (place = p->nb_recent++; place && p->recent[place - 1] > poc; place--)
        p->recent[place] = p->recent[place - 1];
    p->recent[place] = poc;
    if (p->nb_recent > MAX_REORDER)
        memmove(p->recent, p->recent + 1, --p->nb_recent * sizeof(*p->recent));
}

static int add_moment(Playback *p, const AVPacket *pkt)
{
    int source     = number_of_packet(pkt);
    PtsEntry entry = {
        .pts         = pkt->pts,
        .poc         = p->picture.poc,
        .run         = p->run,
        .is_invented = source < 0,
        .is_picture  = p->picture.is_known && !(pkt->flags & AV_PKT_FLAG_DISCARD),
        .is_timed    = pkt->pts != AV_NOPTS_VALUE,
        .may_hide    = p->reader.may_hide,
        .after_loss  = p->after_loss,
    };
    int ret = p->keeps_sources ? ARRAY_ADD(p->times.sources, p->times.nb_sources, source) : 0;

    return ret < 0 ? ret : ARRAY_ADD(p->times.entries, p->times.nb_entries, entry);
}

static int has_wrong_key_flag(const Playback *p, const AVPacket *pkt)
{
    /* Demuxers make the first packet a place to start at, whatever it is. */
    if (!p->nb_packets || !(pkt->flags & AV_PKT_FLAG_KEY))
        return 0;
    return p->picture.needs_others;
}

int playback_follow(Playback *p, AVPacket *pkt)
{
    int ret = pictures_read(&p->reader, pkt, &p->picture);

    if (ret >= 0 && p->picture.is_known) {
        follow_runs(p, p->picture.poc);
        if (has_wrong_key_flag(p, pkt)) {
            flaw_note(&p->key_flags, p->nb_packets, pkt->pts);
            pkt->flags &= ~AV_PKT_FLAG_KEY;
        }
    }
    p->nb_packets++;
    return ret >= 0 && p->keeps_times ? add_moment(p, pkt) : ret;
}

const char *playback_explain(const Playback *p)
{
    static const char *const reasons[] = {
        "has no readable picture",
        "has no VPS, and so no readable picture",
        "has no SPS, and so no readable picture",
        "has no PPS, and so no readable picture",
    };

    for (int i = 0; i < 3 && p->nb_packets; i++)
        if (!(p->reader.sets >> i & 1))
            return reasons[i + 1];
    return reasons[0];
}

void playback_close(Playback *p)
{
    pts_table_free(&p->times);
    pictures_close(&p->reader);
}
