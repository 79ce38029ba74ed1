/*
 * A plain writer of transport and program streams, over a bad link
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

#include <libavutil/bswap.h>
#include <libavutil/crc.h>
#include <libavutil/macros.h>

#include "mixer.h"

#define TS_SIZE 188
#define VIDEO_PID 0x100
#define AUDIO_PID 0x101
#define MAP_PID   0x1000

/** A PES packet: some pictures, or some frames of audio. */
typedef struct Packet {
    Bytes bytes;
    int header_size;
    Picture *picture;
    Frame *frame;
    int count;
    int is_hit, lacks_header;
} Packet;

typedef struct Writer {
    Bytes *file;
    Recording *r;
    int counters[MAP_PID + 1];
    int nb_ts_packets;           ///< with a payload of pictures or audio, so far
    int loss_from, loss_to; ///< among those
    int repeated;           ///< the same
} Writer;

static void put_time(Bytes *b, int prefix, int64_t time)
{
    put_number(b, prefix << 4 | (time >> 30 & 7) << 1 | 1, 1);
    put_number(b, (time >> 15 & 0x7FFF) << 1 | 1, 2);
    put_number(b, (time & 0x7FFF) << 1 | 1, 2);
}

static const Item *first_item(const Packet *p)
{
    return p->picture ? &p->picture->item : &p->frame->item;
}

static void build_packet(Packet *p, const Recording *r)
{
    const Item *item = first_item(p);
    int is_timed     = !p->picture || !p->picture->is_untimed;
    int nb_times     = is_timed + (is_timed && item->pts != item->dts);

    put_number(&p->bytes, p->picture ? 0x1E00000 : 0x1C00000, 6);
    put_number(&p->bytes, 0x800000 | (nb_times ? nb_times + 1 : 0) << 14 | 5 * nb_times, 3);
    if (nb_times)
        put_time(&p->bytes, nb_times + 1, item->pts);
    if (nb_times == 2)
        put_time(&p->bytes, 1, item->dts);
    p->header_size = p->bytes.size;
    if (p->picture)
        put_picture(&p->bytes, r, p->picture, 0);
    for (int i = 0; p->frame && i < p->count; i++)
        put(&p->bytes, p->frame[i].data.data, p->frame[i].data.size);
    if (p->frame || is("in", "vob"))
        set_number(&p->bytes, 4, p->bytes.size - 6, 2);
}

static int follows_on(const Recording *r, const Frame *f)
{
    return f < r->frames + r->nb_frames && !f->item.is_absent && !f[-1].item.is_absent &&
           f->item.epoch == f[-1].item.epoch;
}

/* Group the pictures and frames into PES packets. Frames share a packet unless something lies
 * between them. The first has the time of all. */
static int list_packets(Packet *packets, Recording *r)
{
    static Turn turns[MAX_PICTURES + MAX_FRAMES + 1];
    int nb_turns = list_turns(turns, r), count = 0;
    int limit    = 1 + draw(12);
    Packet *open = NULL;

    for (const Turn *t = turns; t < turns + nb_turns; t++) {
        if (t->frame && open && open->count < limit && follows_on(r, t->frame)) {
            open->count++;
            continue;
        }
        packets[count] = (Packet) { .picture = t->picture, .frame = t->frame, .count = 1 };
        if (t->frame)
            open = &packets[count];
        count++;
    }
    return count;
}

static void put_crc(Bytes *b, size_t start)
{
    uint32_t crc = av_crc(av_crc_get_table(AV_CRC_32_IEEE), -1, b->data + start, b->size - start);

    put_number(b, av_bswap32(crc), 4);
}

/* Make a transport packet with so many bytes of payload. */
static Bytes make_ts_packet(Writer *w, int pid, int starts, const uint8_t *data, int size)
{
    int stuffing = TS_SIZE - 4 - size;
    Bytes ts_packet   = { 0 };

    put_number(&ts_packet, 0x470000 | starts << 14 | pid, 3);
    put_number(&ts_packet, (stuffing ? 0x30 : 0x10) | (w->counters[pid]++ & 15), 1);
    for (int i = 0; i < stuffing; i++)
        put_number(&ts_packet, !i ? stuffing - 1 : i == 1 ? 0 : 0xFF, 1);
    put(&ts_packet, data, size);
    return ts_packet;
}

static void put_section(Writer *w, int pid, Bytes *section)
{
    Bytes ts_packet;

    set_number(section, 2, 0xB000 | section->size, 2);
    put_crc(section, 1);
    while (section->size < TS_SIZE - 4)
        put_number(section, 0xFF, 1);
    ts_packet = make_ts_packet(w, pid, 1, section->data, section->size);
    put(w->file, ts_packet.data, ts_packet.size);
}

static void put_tables(Writer *w)
{
    Bytes programs = { 0 }, map = { 0 };

    put(&programs, "\0\0\0\0\0\1\xc1\0\0\0\1\xf0\0", 13);
    put_section(w, 0, &programs);
    put(&map, "\0\2\0\0\0\1\xc1\0\0\xff\xff\xf0\0\x24\xe1\0\xf0\0", 18);
    if (w->r->nb_frames)
        put(&map, "\x0f\xe1\1\xf0\0", 5);
    put_section(w, MAP_PID, &map);
}

/* Mark what is lost with the bytes of a PES packet from start to end. */
static void note_loss(Packet *p, int start, int end)
{
    int pos = p->header_size;

    p->is_hit        = 1;
    p->lacks_header |= !start;
    if (p->picture)
        p->picture->item.is_lost = 1;
    for (Frame *f = p->frame; f && f < p->frame + p->count; pos += f++->data.size)
        f->item.is_lost |= pos < end && pos + (int)f->data.size > start;
}

static void put_ts_packets(Writer *w, Packet *p)
{
    for (int pos = 0, size; pos < (int)p->bytes.size; pos += size) {
        int in_loss = w->nb_ts_packets >= w->loss_from && w->nb_ts_packets < w->loss_to;
        Bytes ts_packet;

        size = FFMIN((int)p->bytes.size - pos, TS_SIZE - 4);
        ts_packet = make_ts_packet(w, p->picture ? VIDEO_PID : AUDIO_PID, !pos, p->bytes.data + pos,
                                   size);
        if (in_loss && !(p->picture && p->picture->is_vital))
            note_loss(p, pos, pos + size);
        else
            for (int left = w->nb_ts_packets == w->repeated ? 2 : 1; left; left--)
                put(w->file, ts_packet.data, ts_packet.size);
        w->nb_ts_packets++;
    }
}

/* Mark what else a loss harms. What has lost its header hangs on the packet before it, or is passed
 * over. The audio after a break has a time only if an intact packet follows on. */
static void spread_loss(Packet *p, const Packet *end, const Recording *r)
{
    int nb_followers = 0, has_anchor = 1;

    if (p->picture) {
        for (Picture *q = p->picture - 1; p->lacks_header && q >= r->pictures; q--)
            if (!q->item.is_absent) {
                q->item.is_lost = 1;
                break;
            }
        return;
    }
    for (const Packet *q = p + 1; q < end && nb_followers < 2; q++)
        if (q->frame) {
            has_anchor &= !q->is_hit && follows_on(r, q->frame);
            nb_followers++;
        }
    for (int i = 0; i < p->count; i++)
        p->frame[i].item.is_lost |= p->lacks_header;
    for (Frame *f = p->frame; f < r->frames + r->nb_frames && f < p->frame + 2 * 12; f++)
        f->is_loose |= p->lacks_header || !has_anchor || nb_followers < 2;
}

static void write_transport_stream(Bytes *file, Recording *r, Packet *packets, int count)
{
    static Writer w;
    int nb_ts_packets = 0;

    for (int i = 0; i < count; i++)
        nb_ts_packets += (packets[i].bytes.size + TS_SIZE - 5) / (TS_SIZE - 4);
    w.file      = file;
    w.r         = r;
    w.repeated  = is("repeat", "yes") ? draw(nb_ts_packets) : -1;
    w.loss_from = nb_ts_packets / 10 + draw(nb_ts_packets * 8 / 10);
    w.loss_to   = w.loss_from + (is("loss", "transport") ? 1 + draw(7) : 0);
    for (int i = 0; i < count; i++) {
        if (i % 10 == 0)
            put_tables(&w);
        put_ts_packets(&w, &packets[i]);
    }
    for (Packet *p = packets; p < packets + count; p++)
        if (p->is_hit)
            spread_loss(p, packets + count, r);
}

/* Write MPEG-PS as cameras do: a map of the streams, and a pack for each packet. */
static void write_program_stream(Bytes *file, const Packet *packets, int count)
{
    for (int i = 0; i < count; i++) {
        put(file, "\0\0\1\xba\x44\0\4\0\4\1\1\x89\xc3\xf8", 14);
        if (!i) {
            put(file, "\0\0\1\xbc\0\x12\xe0\xff\0\0\0\x08\x24\xe0\0\0\3\xc0\0\0", 20);
            put_crc(file, file->size - 20);
        }
        put(file, packets[i].bytes.data, packets[i].bytes.size);
    }
}

void write_mpeg(Bytes *file, Recording *r)
{
    static Packet packets[MAX_PICTURES + MAX_FRAMES];
    int count = list_packets(packets, r);

    for (int i = 0; i < count; i++)
        build_packet(&packets[i], r);
    if (is("in", "ts"))
        write_transport_stream(file, r, packets, count);
    else
        write_program_stream(file, packets, count);
}
