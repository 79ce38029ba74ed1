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

#include "reframe.h"

static int lengths_add_up(const AVPacket *pkt, int length_size)
{
    NalReader units = nals_of_packet(pkt->data, pkt->size, length_size);

    while (next_nal(&units))
        if (units.odd)
            return 0;
    return !units.odd;
}

static int has_start_codes(const Reframer *r, const AVPacket *pkt)
{
    int is_first_or_usual = !r->nb_samples || r->start_codes.count;
    NalReader units;

    if (r->length_size != 4 || pkt->size < 6)
        return 0;
    /* No unit is one byte long. The short start code could be a length, though. */
    if (AV_RB32(pkt->data) != 1) {
        if (AV_RB24(pkt->data) != 1 || !is_first_or_usual || lengths_add_up(pkt, 4))
            return 0;
    }
    /* Only now, as this searches the sample for a start code. */
    units = nals_of_packet(pkt->data, pkt->size, 0);
    return next_nal(&units) && is_known_nal(&units);
}

static int replace_start_codes(AVPacket *pkt, int length_size)
{
    NalReader units   = nals_of_packet(pkt->data, pkt->size, 0);
    AVPacket *rebuilt = av_packet_alloc();
    int ret           = rebuilt ? 0 : AVERROR(ENOMEM);

    while (ret >= 0 && next_nal(&units))
        ret = append_nal(rebuilt, &units, length_size);
    if (ret >= 0)
        swap_data(pkt, rebuilt);
    av_packet_free(&rebuilt);
    return ret;
}

/* 7.4.7.1: the slices of a picture share their PPS and POC, and their addresses rise. */
static int is_later_slice(const Reframer *r, const NalReader *slice)
{
    NalReader units = nals_of_packet(r->held->data, r->held->size, r->length_size);
    int follows     = 0;
    SliceStart next, earlier;

    if (!param_sets_read_slice(&r->sets, slice, &next))
        return 0;
    while (next_nal(&units)) {
        if (!param_sets_read_slice(&r->sets, &units, &earlier))
            continue;
        if (earlier.slots[2] != next.slots[2] || earlier.address >= next.address)
            return 0;
        if (!earlier.is_dependent && !next.is_dependent && earlier.poc_lsb != next.poc_lsb)
            return 0;
        follows = 1;
    }
    return follows;
}

static int continues_picture(const Reframer *r, const AVPacket *pkt)
{
    NalReader units = nals_of_packet(pkt->data, pkt->size, r->length_size);
    int type;

    if (!r->is_holding || pkt->side_data_elems)
        return 0;
    if (!next_nal(&units) || !is_known_nal(&units) || units.size < 3)
        return 0;
    /* 7.3.6.1: first_slice_segment_in_pic_flag */
    if (units.type < NAL_VPS && units.data[2] & 0x80)
        return 0;
    type = first_slice_type(nals_of_packet(r->held->data, r->held->size, r->length_size));
    if (units.type == NAL_SUFFIX_SEI)
        return type >= 0 && r->split.count > 0;
    if (units.type != type || !lengths_add_up(r->held, r->length_size))
        return 0;
    /* With a time of its own, it may as well belong to a picture that has lost its first slice. */
    return pkt->pts == r->held->pts || is_later_slice(r, &units);
}

static int append_to_held(Reframer *r, AVPacket *pkt)
{
    AVPacket *held = r->held;
    int ret        = av_grow_packet(held, pkt->size);

    if (ret >= 0) {
        memcpy(held->data + held->size - pkt->size, pkt->data, pkt->size);
        held->flags   |= pkt->flags & AV_PKT_FLAG_CORRUPT;
        held->duration = pkt->pts == held->pts ? FFMAX(held->duration, pkt->duration)
                                               : av_sat_add64(held->duration, pkt->duration);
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

static int take_extradata(Reframer *r, const uint8_t *extradata, int size)
{
    r->length_size = length_size_of(extradata, size);
    return r->length_size ? param_sets_take_all(&r->sets, nals_of_extradata(extradata, size)) : 0;
}

static int follow_extradata(Reframer *r, const AVStream *st, const AVPacket *pkt)
{
    size_t size;
    const uint8_t *extradata = new_extradata_of(pkt, &size);
    int ret                  = 0;

    if (!r->nb_samples)
        ret = take_extradata(r, st->codecpar->extradata, st->codecpar->extradata_size);
    return ret >= 0 && extradata ? take_extradata(r, extradata, size) : ret;
}

static int has_late_end(NalReader units)
{
    int is_first = 1;

    /* At the end of a stream, no picture follows that it could be late for. */
    if (first_slice_type(units) < 0)
        return 0;
    while (!at_slice(&units) && next_nal(&units) && units.type >= NAL_VPS) {
        if (ends_sequence(&units) && !is_first)
            return 1;
        is_first &= ends_sequence(&units);
    }
    return 0;
}

/* Move an end of sequence to the start of its packet. The MPEG-TS muxer puts its delimiter first,
 * and FFmpeg's decoder then ends the sequence after the next picture, not before it. */
static int lead_with_end(Reframer *r, AVPacket *pkt)
{
    AVPacket *rebuilt;
    int ret;

    if (!has_late_end(nals_of_packet(pkt->data, pkt->size, r->length_size)))
        return 0;
    rebuilt = av_packet_alloc();
    ret     = rebuilt ? 0 : AVERROR(ENOMEM);
    for (int takes_ends = 1; takes_ends >= 0; takes_ends--) {
        NalReader units = nals_of_packet(pkt->data, pkt->size, r->length_size);
        int in_head     = 1;

        while (ret >= 0 && next_nal(&units)) {
            in_head &= units.type >= NAL_VPS;
            if ((in_head && ends_sequence(&units)) == takes_ends)
                ret = append_nal(rebuilt, &units, r->length_size);
        }
    }
    if (ret >= 0)
        swap_data(pkt, rebuilt);
    av_packet_free(&rebuilt);
    flaw_note(&r->late_end, r->nb_samples, pkt->pts);
    return ret;
}

/* 7.4.2.4.4: after a slice, these begin the next access unit */
static int opens_access_unit(const NalReader *unit)
{
    int type = unit->type;

    return !unit->layer && (is_parameter_set(type) || type == NAL_DELIMITER ||
                            type == NAL_PREFIX_SEI);
}

/* Count the NAL units of a sample's first picture if another follows it. Else returns 0. */
static int find_second_picture(NalReader units)
{
    int has_slice = 0, opening = 0;

    for (int count = 0; next_nal(&units); count++) {
        if (has_slice && starts_picture(&units))
            return opening ? opening : count;
        if (has_slice && !opening && opens_access_unit(&units))
            opening = count;
        if (units.type < NAL_VPS)
            opening = 0;
        has_slice |= is_base_slice(&units);
    }
    return 0;
}

/* Move all but the first units to another packet. Its time is left to the order of the POCs. */
static int split_off(const Reframer *r, AVPacket *pkt, int count, AVPacket *rest)
{
    NalReader units = nals_of_packet(pkt->data, pkt->size, r->length_size);
    AVPacket *first = av_packet_alloc();
    int ret         = first ? 0 : AVERROR(ENOMEM);

    while (ret >= 0 && next_nal(&units))
        ret = append_nal(count-- > 0 ? first : rest, &units, r->length_size);
    if (ret >= 0) {
        swap_data(pkt, first);
        rest->stream_index = pkt->stream_index;
        rest->flags        = pkt->flags & ~AV_PKT_FLAG_KEY;
        if (is_irap(first_slice_type(nals_of_packet(rest->data, rest->size, r->length_size))))
            rest->flags |= AV_PKT_FLAG_KEY;
        /* The sample's duration may be that of one picture or of all. */
        pkt->duration = rest->duration = FFMIN(pkt->duration, r->duration);
    }
    av_packet_free(&first);
    return ret;
}

int reframer_flush(Reframer *r, Queue *out)
{
    int was_holding = r->is_holding;

    r->is_holding = 0;
    return was_holding ? queue_push(out, r->held) : 0;
}

static int hold(Reframer *r, AVPacket *pkt, int stumbled, Queue *out)
{
    int ret = lead_with_end(r, pkt);

    /* A hole in the file may begin inside the sample before. */
    if (stumbled && r->is_holding)
        r->held->flags |= AV_PKT_FLAG_CORRUPT;
    if (ret >= 0)
        ret = param_sets_take_all(&r->sets, nals_of_packet(pkt->data, pkt->size, r->length_size));
    if (ret >= 0)
        ret = reframer_flush(r, out);
    if (ret < 0)
        return ret;
    follow_time(r, pkt, stumbled);
    av_packet_move_ref(r->held, pkt);
    r->is_holding = 1;
    r->nb_samples++;
    return 0;
}

static int hold_each_picture(Reframer *r, AVPacket *pkt, int stumbled, Queue *out)
{
    int count, ret = 0;

    while (ret >= 0 &&
           (count = find_second_picture(nals_of_packet(pkt->data, pkt->size, r->length_size)))) {
        AVPacket *rest;

        /* In a damaged sample, any bytes may look like the start of a picture. */
        if (!lengths_add_up(pkt, r->length_size))
            break;
        flaw_note(&r->shared, r->nb_samples, pkt->pts);
        rest = av_packet_alloc();
        ret  = rest ? split_off(r, pkt, count, rest) : AVERROR(ENOMEM);
        if (ret >= 0)
            ret = hold(r, pkt, stumbled, out);
        if (ret >= 0)
            av_packet_move_ref(pkt, rest);
        av_packet_free(&rest);
        stumbled = 0;
    }
    return ret < 0 ? ret : hold(r, pkt, stumbled, out);
}

int reframer_take(Reframer *r, const AVStream *st, AVPacket *pkt, int stumbled, Queue *out)
{
    int ret = follow_extradata(r, st, pkt);

    if (ret < 0)
        return ret;
    /* With start codes, it has been through a parser, which has framed it. */
    if (!r->length_size) {
        ret = reframer_flush(r, out);
        if (ret >= 0)
            ret = lead_with_end(r, pkt);
        r->nb_samples++;
        return ret < 0 ? ret : queue_push(out, pkt);
    }

    if (!r->held)
        r->held = av_packet_alloc();
    if (!r->held)
        return AVERROR(ENOMEM);
    if (has_start_codes(r, pkt)) {
        ret = replace_start_codes(pkt, r->length_size);
        if (ret < 0)
            return ret;
        flaw_note(&r->start_codes, r->nb_samples, pkt->pts);
    }
    if (continues_picture(r, pkt))
        return append_to_held(r, pkt);
    return hold_each_picture(r, pkt, stumbled, out);
}

void reframer_free(Reframer *r)
{
    av_packet_free(&r->held);
    param_sets_free(&r->sets);
}
