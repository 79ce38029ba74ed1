/*
 * Making each sample of a track one picture, with length fields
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

#include <libavutil/intreadwrite.h>

#include "common/units.h"

#include "reframe.h"

int needs_reframer(const AVStream *st)
{
    return length_size_of(st->codecpar->extradata, st->codecpar->extradata_size);
}

static int lengths_add_up(const AVPacket *pkt, int length_size)
{
    Units units = units_of_packet(pkt->data, pkt->size, length_size);

    while (next_unit(&units))
        if (units.odd)
            return 0;
    return !units.odd;
}

static int has_start_codes(const Reframer *r, const AVPacket *pkt)
{
    int is_first_or_usual = !r->nb_samples || r->start_codes.count;
    Units units;

    if (r->length_size != 4 || pkt->size < 6)
        return 0;
    /* No unit is one byte long. The short start code could be a length, though. */
    if (AV_RB32(pkt->data) != 1) {
        if (AV_RB24(pkt->data) != 1 || !is_first_or_usual || lengths_add_up(pkt, 4))
            return 0;
    }
    /* Only now, as this searches the sample for a start code. */
    units = units_of_packet(pkt->data, pkt->size, 0);
    return next_unit(&units) && is_known_unit(&units);
}

static int replace_start_codes(AVPacket *pkt, int length_size)
{
    Units units       = units_of_packet(pkt->data, pkt->size, 0);
    AVPacket *rebuilt = av_packet_alloc();
    int ret           = rebuilt ? 0 : AVERROR(ENOMEM);

    while (ret >= 0 && next_unit(&units))
        ret = append_unit(rebuilt, &units, length_size);
    if (ret >= 0)
        swap_data(pkt, rebuilt);
    av_packet_free(&rebuilt);
    return ret;
}

static int continues_picture(const Reframer *r, const AVPacket *pkt)
{
    Units units = units_of_packet(pkt->data, pkt->size, r->length_size);
    int type;

    if (!r->is_holding || pkt->pts != r->held->pts || pkt->side_data_elems)
        return 0;
    type = first_slice_type(units_of_packet(r->held->data, r->held->size, r->length_size));
    if (type < 0 || !next_unit(&units) || !is_known_unit(&units) || units.size < 3)
        return 0;
    if (units.type == NAL_SUFFIX_SEI)
        return r->split.count > 0;
    /* 7.3.6.1: first_slice_segment_in_pic_flag */
    return units.type == type && !(units.data[2] & 0x80) && lengths_add_up(r->held, r->length_size);
}

static int append_to_held(Reframer *r, AVPacket *pkt)
{
    AVPacket *held = r->held;
    int ret        = av_grow_packet(held, pkt->size);

    if (ret >= 0) {
        memcpy(held->data + held->size - pkt->size, pkt->data, pkt->size);
        held->flags   |= pkt->flags & AV_PKT_FLAG_CORRUPT;
        held->duration = FFMAX(held->duration, pkt->duration);
        flaw_note(&r->split, r->nb_samples - 1, held->pts);
    }
    av_packet_unref(pkt);
    return ret;
}

static void follow_time(Reframer *r, const AVPacket *pkt, int stumbled)
{
    int64_t missing;

    if (pkt->pts == AV_NOPTS_VALUE)
        return;
    missing = av_sat_sub64(pkt->pts, r->end);
    if (stumbled && r->nb_samples && missing > r->duration / 2) {
        flaw_note(&r->gap, r->nb_samples, r->end);
        r->gap.duration = av_sat_add64(r->gap.duration, missing);
    }
    if (pkt->duration > 0)
        r->duration = pkt->duration;
    if (!r->nb_samples || av_sat_add64(pkt->pts, r->duration) > r->end)
        r->end = av_sat_add64(pkt->pts, r->duration);
}

static void follow_extradata(Reframer *r, const AVStream *st, const AVPacket *pkt)
{
    size_t size;
    const uint8_t *extradata = new_extradata_of(pkt, &size);

    if (!r->nb_samples)
        r->length_size = length_size_of(st->codecpar->extradata, st->codecpar->extradata_size);
    if (extradata)
        r->length_size = length_size_of(extradata, size);
}

int reframer_swap(Reframer *r, const AVStream *st, AVPacket *pkt, int stumbled)
{
    int was_holding = r->is_holding;

    if (!r->held)
        r->held = av_packet_alloc();
    if (!r->held)
        return AVERROR(ENOMEM);
    follow_extradata(r, st, pkt);
    if (has_start_codes(r, pkt)) {
        int ret = replace_start_codes(pkt, r->length_size);

        if (ret < 0)
            return ret;
        flaw_note(&r->start_codes, r->nb_samples, pkt->pts);
    }
    if (continues_picture(r, pkt))
        return append_to_held(r, pkt);

    /* A hole in the file may begin inside the sample before. */
    if (stumbled && was_holding)
        r->held->flags |= AV_PKT_FLAG_CORRUPT;
    follow_time(r, pkt, stumbled);
    FFSWAP(AVPacket, *pkt, *r->held);
    r->is_holding = 1;
    r->nb_samples++;
    return was_holding;
}

int reframer_flush(Reframer *r, AVPacket *pkt)
{
    if (!r->is_holding)
        return 0;
    av_packet_move_ref(pkt, r->held);
    r->is_holding = 0;
    return 1;
}

void reframer_free(Reframer *r)
{
    av_packet_free(&r->held);
}
