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

#include <string.h>

#include "common/units.h"

#include "playback.h"

int playback_open(Playback *p, const AVCodecParameters *par)
{
    return pictures_open(&p->reader, par);
}

/* A lost key picture makes the POCs start anew, which looks like disorder until they repeat. */
static void end_run(Playback *p, int by_loss)
{
    if (!by_loss && !p->after_loss && p->order_of_run.count) {
        flaw_note(&p->order, p->order_of_run.packet, p->order_of_run.pts);
        p->order.count += p->order_of_run.count - 1;
    }
    p->order_of_run = (Flaw) { 0 };
    p->nb_recent    = 0;
    p->after_loss   = by_loss;
    p->starts_run   = 1;
}

static int fits_run(const Playback *p, int poc)
{
    for (int i = 0; i < p->nb_recent; i++)
        if (p->recent[i].poc == poc)
            return 0;
    return p->nb_recent < MAX_REORDER || poc > p->recent[0].poc;
}

static int runs_against_pocs(const Playback *p, int poc, int64_t pts)
{
    for (int i = 0; i < p->nb_recent && pts != AV_NOPTS_VALUE; i++) {
        int64_t other = p->recent[i].pts;

        if (other != AV_NOPTS_VALUE && (poc < p->recent[i].poc ? pts > other : pts < other))
            return 1;
    }
    return 0;
}

static void follow_order(Playback *p, int poc, int64_t pts)
{
    int place;

    if (p->picture.type >= NAL_FIRST_IRAP)
        end_run(p, 0);
    else if (!fits_run(p, poc))
        end_run(p, 1);
    if (runs_against_pocs(p, poc, pts))
        flaw_note(&p->order_of_run, p->nb_packets, pts);

    for (place = p->nb_recent++; place && p->recent[place - 1].poc > poc; place--)
        p->recent[place] = p->recent[place - 1];
    p->recent[place].poc = poc;
    p->recent[place].pts = pts;
    if (p->nb_recent > MAX_REORDER)
        memmove(p->recent, p->recent + 1, --p->nb_recent * sizeof(*p->recent));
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
    /* The time of a picture that is not shown means nothing. */
    int is_shown = !(pkt->flags & AV_PKT_FLAG_DISCARD) && !p->reader.may_hide;

    p->starts_run = 0;
    if (ret >= 0 && p->picture.is_known) {
        follow_order(p, p->picture.poc, is_shown ? pkt->pts : AV_NOPTS_VALUE);
        if (has_wrong_key_flag(p, pkt)) {
            flaw_note(&p->key_flags, p->nb_packets, pkt->pts);
            pkt->flags &= ~AV_PKT_FLAG_KEY;
        }
    }
    p->nb_packets++;
    return ret;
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
    end_run(p, 0);
    /* A single one is more likely a damaged header. */
    if (p->order.count == 1)
        p->order = (Flaw) { 0 };
    pictures_close(&p->reader);
}
