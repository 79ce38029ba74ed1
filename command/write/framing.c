/*
 * Getting the parameter sets of an HEVC track to where its container needs them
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

#include <libavcodec/defs.h>
#include <libavutil/mem.h>

#include "framing.h"

/** What a packet has ahead of its first slice. */
typedef struct Head {
    NalReader slices;    ///< the rest of the packet
    NalReader delimiter; ///< with a size of 0 if there is none
    int has_end;
    int type;        ///< NAL unit type of the first slice, or -1
    int temporal_id_plus1;
    uint8_t brings[NB_SET_SLOTS];
} Head;

static int append_bytes_as_unit(const Framing *f, AVPacket *pkt, const uint8_t *data, int size)
{
    const NalReader unit = { .data = data, .size = size };

    return append_nal(pkt, &unit, f->out_length_size);
}

/* Whether a unit of an hvcC is an SEI message, which is true of the whole stream. */
static int is_message_of_header(const Framing *f, const NalReader *unit)
{
    return f->in_length_size && !is_parameter_set(unit->type);
}

static int append_sets(const Framing *f, AVPacket *pkt)
{
    NalReader units = nals_of_extradata(f->extradata, f->extradata_size);
    int ret         = 0;

    for (const Set *set = f->sets.slots; ret >= 0 && set < f->sets.slots + NB_SET_SLOTS; set++)
        if (set->data)
            ret = append_bytes_as_unit(f, pkt, set->data, set->size);
    while (ret >= 0 && next_nal(&units))
        if (is_message_of_header(f, &units))
            ret = append_nal(pkt, &units, f->out_length_size);
    return ret;
}

static int take_extradata(Framing *f, const uint8_t *extradata, int size)
{
    av_free(f->extradata);
    f->extradata      = av_memdup(extradata, size);
    f->extradata_size = f->extradata ? size : 0;
    f->in_length_size = length_size_of(extradata, size);
    if (!f->extradata)
        return AVERROR(ENOMEM);
    return param_sets_take_all(&f->sets, nals_of_extradata(extradata, size));
}

static int has_second_layer(const Framing *f)
{
    for (NalReader units = nals_of_extradata(f->extradata, f->extradata_size); next_nal(&units);)
        if (units.layer)
            return 1;
    return 0;
}

static int convert_extradata(const Framing *f, AVCodecParameters *par)
{
    AVPacket *converted = av_packet_alloc();
    int ret             = converted ? append_sets(f, converted) : AVERROR(ENOMEM);

    av_freep(&par->extradata);
    par->extradata_size = 0;
    if (ret >= 0 && converted->size) {
        par->extradata      = av_memdup(converted->data,
                                        converted->size + AV_INPUT_BUFFER_PADDING_SIZE);
        par->extradata_size = par->extradata ? converted->size : 0;
    }
    av_packet_free(&converted);
    return ret;
}

int framing_init(Framing *f, AVCodecParameters *par)
{
    int ret = par->extradata_size ? take_extradata(f, par->extradata, par->extradata_size) : 0;

    f->out_length_size = f->start_codes ? 0 : f->in_length_size;
    f->repeats        |= f->out_length_size != f->in_length_size;
    f->repeats        |= !f->holds_layers && f->in_length_size && has_second_layer(f);
    f->due             = f->repeats;
    if (ret < 0 || f->out_length_size == f->in_length_size)
        return ret;
    return convert_extradata(f, par);
}

int brings_other_extradata(const AVPacket *pkt, const uint8_t *known, int known_size)
{
    size_t size;
    const uint8_t *extradata = new_extradata_of(pkt, &size);

    return extradata && (size != known_size || memcmp(extradata, known, size));
}

void remove_new_extradata(AVPacket *pkt)
{
    for (int i = pkt->side_data_elems - 1; i >= 0; i--)
        if (pkt->side_data[i].type == AV_PKT_DATA_NEW_EXTRADATA) {
            av_free(pkt->side_data[i].data);
            pkt->side_data[i] = pkt->side_data[--pkt->side_data_elems];
        }
}

static int follow_extradata(Framing *f, AVPacket *pkt)
{
    size_t size;
    const uint8_t *extradata = new_extradata_of(pkt, &size);
    int ret                  = 0;

    if (brings_other_extradata(pkt, f->extradata, f->extradata_size)) {
        ret     = take_extradata(f, extradata, size);
        f->due |= !f->takes_entries;
    }
    if (f->takes_entries)
        f->out_length_size = f->in_length_size;
    else
        remove_new_extradata(pkt);
    return ret;
}

/* Read the NAL units of a packet up to its first slice, and store its parameter sets. */
static int read_head(Framing *f, Head *head, const AVPacket *pkt)
{
    NalReader units = nals_of_packet(pkt->data, pkt->size, f->in_length_size);

    *head = (Head) { .slices = units, .type = -1, .temporal_id_plus1 = 1 };
    while (next_nal(&units)) {
        int slot = param_sets_find_slot(&units);

        if (units.type < NAL_VPS) {
            head->type              = units.type;
            head->temporal_id_plus1 = units.size > 1 ? units.data[1] & 7 : 1;
            break;
        }
        if (units.type == NAL_DELIMITER && !head->delimiter.size)
            head->delimiter = units;
        if (slot >= 0)
            head->brings[slot] = 1;
        if (param_sets_take(&f->sets, &units) < 0)
            return AVERROR(ENOMEM);
        head->has_end |= ends_sequence(&units);
        head->slices   = units;
    }
    return 0;
}

static int lacks_sets(const Framing *f, const Head *head)
{
    for (NalReader units = nals_of_extradata(f->extradata, f->extradata_size); next_nal(&units);)
        if (f->start_codes && is_message_of_header(f, &units))
            return 1;
    for (int i = 0; i < NB_SET_SLOTS; i++)
        if (f->sets.slots[i].data && !head->brings[i])
            return 1;
    return 0;
}

/** The changes to one packet. */
typedef struct Rebuilding {
    Head head;
    int adds_sets;
    int passes_end_on; ///< one that follows its slices goes to the next packet
} Rebuilding;

/* Append the units that must open a packet. Decoders take an end of sequence for that of the packet
 * before only if nothing precedes it. Then comes the delimiter (7.4.2.4.4). */
static int append_opening(const Framing *f, AVPacket *to, const AVPacket *pkt, const Head *head)
{
    const uint8_t end[]       = { f->pending_end << 1, 1 };
    const uint8_t delimiter[] = { NAL_DELIMITER << 1, head->temporal_id_plus1, 0x50 };
    NalReader units = nals_of_packet(pkt->data, pkt->size, f->in_length_size);
    int ret         = 0;

    if (f->pending_end && !head->has_end)
        ret = append_bytes_as_unit(f, to, end, sizeof(end));
    while (ret >= 0 && head->has_end && next_nal(&units) && units.type >= NAL_VPS)
        if (ends_sequence(&units))
            ret = append_nal(to, &units, f->out_length_size);
    if (ret >= 0 && head->delimiter.size)
        ret = append_nal(to, &head->delimiter, f->out_length_size);
    else if (ret >= 0 && to->size && f->delimits && head->type >= 0)
        ret = append_bytes_as_unit(f, to, delimiter, sizeof(delimiter));
    return ret;
}

/* Whether an SEI unit lies ahead of a second layer. FFmpeg's parser would start a new packet there,
 * and so cut that layer off. */
static int splits_layers(const Framing *f, const NalReader *unit)
{
    NalReader next = *unit;

    if (!f->start_codes || !f->in_length_size || unit->type != NAL_PREFIX_SEI || unit->layer)
        return 0;
    return next_nal(&next) && next.layer;
}

static int append_late_messages(const Framing *f, AVPacket *to, NalReader slices)
{
    int ret = 0;

    while (ret >= 0 && next_nal(&slices))
        if (splits_layers(f, &slices))
            ret = append_nal(to, &slices, f->out_length_size);
    return ret;
}

static int stays_in_place(const Framing *f, const Rebuilding *r, const NalReader *unit, int in_head)
{
    if (ends_sequence(unit))
        return !in_head && !r->passes_end_on;
    if (!in_head && splits_layers(f, unit))
        return 0;
    if (f->strips || (in_head && r->adds_sets))
        if (param_sets_hold(&f->sets, unit))
            return 0;
    return unit->data != r->head.delimiter.data;
}

static int rebuild(const Framing *f, AVPacket *pkt, const Rebuilding *r)
{
    NalReader units   = nals_of_packet(pkt->data, pkt->size, f->in_length_size);
    AVPacket *rebuilt = av_packet_alloc();
    int ret           = rebuilt ? append_opening(f, rebuilt, pkt, &r->head) : AVERROR(ENOMEM);
    int in_head       = 1;

    if (ret >= 0 && r->adds_sets)
        ret = append_sets(f, rebuilt);
    while (ret >= 0 && next_nal(&units)) {
        if (in_head && units.type < NAL_VPS && f->in_length_size)
            ret = append_late_messages(f, rebuilt, units);
        in_head &= units.type >= NAL_VPS;
        if (ret >= 0 && stays_in_place(f, r, &units, in_head))
            ret = append_nal(rebuilt, &units, f->out_length_size);
    }
    if (ret >= 0 && rebuilt->size)
        swap_data(pkt, rebuilt);
    av_packet_free(&rebuilt);
    return ret;
}

/* Find an end of sequence among NAL units. Returns its type, or 0. */
static int find_end(NalReader units)
{
    while (next_nal(&units))
        if (ends_sequence(&units))
            return units.type;
    return 0;
}

static int needs_rebuilding(const Framing *f, const Rebuilding *r)
{
    if (f->strips || f->in_length_size != f->out_length_size)
        return 1;
    return r->adds_sets || r->passes_end_on || f->pending_end || (f->delimits && r->head.has_end);
}

int framing_apply(Framing *f, AVPacket *pkt, int is_last)
{
    AVBufferRef *original;
    Rebuilding r;
    int is_key, end;
    int ret = follow_extradata(f, pkt);

    if (ret >= 0)
        ret = read_head(f, &r.head, pkt);
    if (ret < 0)
        return ret;
    is_key      = pkt->flags & AV_PKT_FLAG_KEY || is_irap(r.head.type);
    r.adds_sets = (f->due || (f->repeats && is_key)) && lacks_sets(f, &r.head);
    /* A parser gives an end of sequence to the next picture, whose timestamp might then be lost. */
    end             = f->start_codes && f->in_length_size && !is_last ? find_end(r.head.slices) : 0;
    r.passes_end_on = !!end;

    /* Sets that follow the slices are for later pictures. */
    original = av_buffer_ref(pkt->buf);
    ret      = original ? 0 : AVERROR(ENOMEM);
    if (ret >= 0 && needs_rebuilding(f, &r))
        ret = rebuild(f, pkt, &r);
    if (ret >= 0)
        ret = param_sets_take_all(&f->sets, r.head.slices);
    av_buffer_unref(&original);
    f->due         = 0;
    f->pending_end = end;
    return ret;
}

int framing_skip(Framing *f, AVPacket *pkt)
{
    int ret         = follow_extradata(f, pkt);
    NalReader units = nals_of_packet(pkt->data, pkt->size, f->in_length_size);

    if (ret >= 0)
        ret = param_sets_take_all(&f->sets, units);
    f->due        |= ret > 0;
    f->pending_end = FFMAX(f->pending_end, find_end(units));
    return ret;
}

void framing_free(Framing *f)
{
    av_freep(&f->extradata);
    param_sets_free(&f->sets);
}
