/*
 * A note of each packet of a file, made as it is read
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

#include "common/array.h"

#include "packet_log.h"

static int take_extradata(TrackLog *t, const uint8_t *extradata, int size)
{
    t->length_size = length_size_of(extradata, size);
    return param_sets_take_all(&t->sets, nals_of_extradata(extradata, size));
}

static int take_set(TrackLog *t, const NalReader *unit, int packet)
{
    int slot    = param_sets_find_slot(unit);
    int changes = param_sets_take(&t->sets, unit);

    if (slot < 0 || changes < 0)
        return changes;
    t->slots[slot].is_fresh = 1;
    t->slots[slot].varies  |= changes;
    if (changes)
        t->slots[slot].arrival = packet;
    return 0;
}

static int note_setting(TrackLog *t, const NalReader *slice)
{
    Setting setting = { .first = t->nb_notes };
    SliceStart start;

    if (param_sets_read_slice(&t->sets, slice, &start)) {
        for (int i = 0; i < FF_ARRAY_ELEMS(start.slots); i++) {
            SlotHistory *history = &t->slots[start.slots[i]];

            setting.digests[i]     = t->sets.slots[start.slots[i]].digest;
            setting.arrival        = FFMAX(setting.arrival, history->arrival);
            history->is_relied_on |= setting.digests[i] && !history->is_fresh;
        }
        setting.poc_bits = t->sets.slots[start.slots[1]].poc_bits;
    }
    if (t->nb_settings &&
        !memcmp(setting.digests, t->settings[t->nb_settings - 1].digests, sizeof(setting.digests)))
        return 0;
    return ARRAY_ADD(t->settings, t->nb_settings, setting);
}

static int note_picture(TrackLog *t, const NalReader *slice, Note note)
{
    int ret = note_setting(t, slice);

    note.is_key    = is_irap(slice->type);
    note.is_cra    = slice->type == NAL_CRA;
    note.is_rasl   = is_rasl(slice->type);
    note.after_end = t->after_end;
    t->after_end   = 0;
    return ret < 0 ? ret : ARRAY_ADD(t->notes, t->nb_notes, note);
}

/* Whether a packet is the rest of an access unit. FFmpeg's parser before 7.1 starts one at a second
 * layer, and a late slice of the base layer may then lie in it. */
static int opens_with_second_layer(NalReader units)
{
    while (next_nal(&units))
        if (units.type < NAL_VPS)
            return units.layer > 0;
    return 0;
}

static int note_units(TrackLog *t, const AVPacket *pkt, Note note)
{
    const NalReader whole = nals_of_packet(pkt->data, pkt->size, t->length_size);
    NalReader units       = whole;
    int nb_slices = 0, nb_starts = 0, ret = 0;

    if (pkt->flags & AV_PKT_FLAG_KEY || is_irap(first_slice_type(units)))
        for (int i = 0; i < NB_SET_SLOTS; i++)
            t->slots[i].is_fresh = 0;
    while (ret >= 0 && next_nal(&units)) {
        t->after_end    |= ends_sequence(&units);
        note.stands_in  |= is_stand_in_mark(&units);
        note.is_partial |= is_share_mark(&units);
        nb_slices       += is_base_slice(&units);
        if (is_parameter_set(units.type))
            ret = take_set(t, &units, note.packet);
        if (!starts_picture(&units))
            continue;
        ret      = note_picture(t, &units, note);
        note.pts = AV_NOPTS_VALUE;
        nb_starts++;
    }
    if (nb_slices && !nb_starts)
        t->nb_misframed += !opens_with_second_layer(whole);
    t->nb_misframed += nb_starts > 1;
    return ret;
}

static void take_checksum(void *track, int64_t note, uint32_t checksum)
{
    TrackLog *t = track;

    if (note >= 0 && note < t->nb_notes)
        t->notes[note].content = checksum % ((1 << CONTENT_BITS) - 1) + 1;
}

static int note_hevc(const PacketLog *packet_log, TrackLog *t, const AVStream *st,
                     const AVPacket *pkt, Note note)
{
    size_t size;
    const uint8_t *extradata = new_extradata_of(pkt, &size);
    int first = t->nb_notes, ret = 0;

    if (!t->started) {
        t->started              = 1;
        t->pixels.skips_damaged = packet_log->skips_damaged;

        ret = take_extradata(t, st->codecpar->extradata, st->codecpar->extradata_size);
        if (ret >= 0 && packet_log->decodes)
            ret = pixels_open(&t->pixels, st->codecpar);
    }
    if (ret >= 0 && extradata)
        ret = take_extradata(t, extradata, size);
    if (ret >= 0)
        ret = note_units(t, pkt, note);
    if (ret < 0 || !packet_log->decodes)
        return ret;
    return pixels_decode(&t->pixels, pkt, first < t->nb_notes ? first : -1, take_checksum, t);
}

static int note_packet(void *opaque, const AVStream *st, const AVPacket *pkt)
{
    PacketLog *packet_log = opaque;
    Note note             = {
        .pts              = pkt->pts,
        .packet           = number_of_packet(pkt),
        .is_hidden        = !!(pkt->flags & AV_PKT_FLAG_DISCARD),
    };
    TrackLog *t;

    if (st->index >= packet_log->nb_tracks) {
        t = av_realloc_array(packet_log->tracks, st->index + 1, sizeof(*t));
        if (!t)
            return AVERROR(ENOMEM);
        memset(t + packet_log->nb_tracks, 0, (st->index + 1 - packet_log->nb_tracks) * sizeof(*t));
        packet_log->tracks    = t;
        packet_log->nb_tracks = st->index + 1;
    }
    t = &packet_log->tracks[st->index];
    packet_log->nb_packets++;
    while (t->nb_places * NOTES_A_PLACE <= t->nb_notes)
        if (ARRAY_ADD(t->places, t->nb_places, packet_log->nb_packets) < 0)
            return AVERROR(ENOMEM);
    if (is_hevc(st))
        return note_hevc(packet_log, t, st, pkt, note);
    note.content     = pkt->size;
    t->nb_misframed += is_dependent_substream(st, pkt->data, pkt->size);
    return ARRAY_ADD(t->notes, t->nb_notes, note);
}

void packet_log_watch(PacketLog *packet_log, Input *in)
{
    in->on_packet        = note_packet;
    in->on_packet_opaque = packet_log;
}

int packet_log_close(PacketLog *packet_log)
{
    int ret = 0;

    for (TrackLog *t = packet_log->tracks; t < packet_log->tracks + packet_log->nb_tracks; t++) {
        if (ret >= 0 && t->pixels.context)
            ret = pixels_decode(&t->pixels, NULL, -1, take_checksum, t);
        pixels_close(&t->pixels);
    }
    return ret;
}

const TrackLog *packet_log_of(const PacketLog *packet_log, int stream)
{
    static const TrackLog empty = { 0 };

    return stream < packet_log->nb_tracks ? &packet_log->tracks[stream] : &empty;
}

void packet_log_free(PacketLog *packet_log)
{
    for (int i = 0; i < packet_log->nb_tracks; i++) {
        av_free(packet_log->tracks[i].notes);
        av_free(packet_log->tracks[i].places);
        av_free(packet_log->tracks[i].settings);
        param_sets_free(&packet_log->tracks[i].sets);
        pixels_close(&packet_log->tracks[i].pixels);
    }
    av_freep(&packet_log->tracks);
    packet_log->nb_tracks = 0;
}
