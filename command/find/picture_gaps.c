/*
 * Whether a picture is missing near another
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

#include "common/intervals.h"

#include "picture_gaps.h"

#define CLOSE 4 // pictures in decoding order

/* Read the POC and PTS of a packet's picture. Returns whether it has one. */
static int read_place(PicturePlace *place, const PictureGaps *h, const AVPacket *pkt,
                      const PicturePlace *last)
{
    NalReader units = nals_of_packet(pkt->data, pkt->size, h->length_size);
    SliceStart start;

    while (next_nal(&units)) {
        int64_t range;

        if (!param_sets_read_slice(&h->sets, &units, &start) || start.is_dependent)
            continue;
        range  = 1 << h->sets.slots[start.slots[1]].poc_bits;
        *place = (PicturePlace) { .pts = pkt->pts, .period = last->period };
        if (units.type == NAL_IDR_W_RADL || units.type == NAL_IDR_N_LP)
            place->period++;
        else
            place->poc = last->poc + ((start.poc_lsb - last->poc + range / 2) & (range - 1)) -
                         range / 2;
        return 1;
    }
    return 0;
}

int picture_gaps_follow(PictureGaps *h, const AVStream *st, const AVPacket *pkt)
{
    size_t size;
    const uint8_t *extradata = new_extradata_of(pkt, &size);
    PicturePlace place;
    int ret = 0;

    if (!extradata && !h->nb_past) {
        extradata = st->codecpar->extradata;
        size      = st->codecpar->extradata_size;
    }
    if (extradata) {
        h->length_size = length_size_of(extradata, size);
        ret            = param_sets_take_all(&h->sets, nals_of_extradata(extradata, size));
    }
    if (ret >= 0)
        ret = param_sets_take_all(&h->sets, nals_of_packet(pkt->data, pkt->size, h->length_size));
    if (ret < 0 || !read_place(&place, h, pkt, &h->past[FFMAX(h->nb_past - 1, 0)]))
        return ret;
    if (h->nb_past == GAP_REACH)
        memmove(h->past, h->past + 1, --h->nb_past * sizeof(*h->past));
    h->past[h->nb_past++] = place;
    return 0;
}

static int has_gap(const PicturePlace *places, int count, int own, int by_time)
{
    int64_t values[2 * GAP_REACH], scratch[2 * GAP_REACH], step;
    int64_t low = INT64_MAX, high = INT64_MIN;
    int nb = 0;

    for (int i = 0; i < count; i++) {
        if (by_time ? places[i].pts == AV_NOPTS_VALUE : places[i].period != places[own].period)
            continue;
        values[nb] = by_time ? places[i].pts : places[i].poc;
        if (FFABS(i - own) <= CLOSE) {
            low  = FFMIN(low, values[nb]);
            high = FFMAX(high, values[nb]);
        }
        nb++;
    }
    sort_values(values, nb);
    memcpy(scratch, values, nb * sizeof(*values));
    step = duration_from_times(scratch, nb);
    for (int i = 1; i < nb; i++)
        if (values[i - 1] >= low && values[i] <= high &&
            (double)values[i] - values[i - 1] > 1.5 * step)
            return 1;
    return 0;
}

int picture_gaps_find(const PictureGaps *h, int stream, Lookahead ahead)
{
    PicturePlace places[2 * GAP_REACH];
    int count = h->nb_past, own = h->nb_past - 1;
    const AVPacket *pkt;

    if (!count)
        return 0;
    memcpy(places, h->past, count * sizeof(*places));
    for (int i = 0; count < own + GAP_REACH && (pkt = ahead.peek(ahead.opaque, i)); i++)
        if (pkt->stream_index == stream)
            count += read_place(&places[count], h, pkt, &places[count - 1]);
    return has_gap(places, count, own, 0) || has_gap(places, count, own, 1);
}

void picture_gaps_free(PictureGaps *h)
{
    param_sets_free(&h->sets);
}
