/*
 * What a network that loses, repeats and delays packets makes of a stream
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

/*
 * lossy_link SEED units|transport FAULTS IN.ts OUT
 *
 * Applies up to four faults to the NAL units or the transport packets of IN. FAULTS has a letter
 * for each kind that may be drawn: l loses, r repeats, d delays, and o is an outage of up to half
 * the stream. Capitals stand for one slice segment, once. The first picture always arrives.
 * A unit that comes late gets the time of the picture with which it comes.
 */

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "libavformat/avformat.h"
#include "libavutil/file.h"
#include "libavutil/intreadwrite.h"
#include "libavutil/lfg.h"

#include "need.h"

#define MAX_ITEMS    (1 << 16)
#define MAX_PICTURES 4096
#define MAX_BURST    8
#define MAX_DELAY    8 // in items
#define TS_SIZE      188
#define NAL_VPS      32
#define NAL_AUD      35

/** A NAL unit with its start code, or a transport packet. */
typedef struct Item {
    const uint8_t *data;
    int size;
    int picture; ///< the index of its packet in IN
} Item;

typedef struct Link {
    AVFormatContext *in;
    AVPacket *pictures[MAX_PICTURES];
    int nb_pictures;
    Item items[MAX_ITEMS];
    int nb_items;
    int nb_spared; ///< items of the first picture
    AVLFG random;
} Link;

static int draw(Link *l, int count)
{
    return av_lfg_get(&l->random) % count;
}

static void insert_items(Link *l, int at, const Item *items, int count)
{
    need(l->nb_items + count <= MAX_ITEMS ? 0 : AVERROR(ERANGE));
    memmove(l->items + at + count, l->items + at, (l->nb_items - at) * sizeof(Item));
    memcpy(l->items + at, items, count * sizeof(Item));
    l->nb_items += count;
}

static void remove_items(Link *l, int at, int count)
{
    l->nb_items -= count;
    memmove(l->items + at, l->items + at + count, (l->nb_items - at) * sizeof(Item));
}

static int type_of(const Item *unit)
{
    return unit->data[3] >> 1;
}

static void add_units(Link *l, int picture, int keeps_delimiter)
{
    const AVPacket *pkt = l->pictures[picture];
    Item unit           = { .picture = picture };

    for (int pos = 0; pos <= pkt->size; pos++) {
        int is_start = pos + 3 < pkt->size && AV_RB24(pkt->data + pos) == 1;

        if (!is_start && pos < pkt->size)
            continue;
        if (unit.data && (keeps_delimiter || type_of(&unit) != NAL_AUD)) {
            unit.size = pkt->data + pos - unit.data;
            insert_items(l, l->nb_items, &unit, 1);
        }
        unit.data = pkt->data + pos;
    }
}

static void read_pictures(Link *l, const char *path)
{
    need(avformat_open_input(&l->in, path, NULL, NULL));
    need(avformat_find_stream_info(l->in, NULL));
    for (;; l->nb_pictures++) {
        AVPacket *pkt = av_packet_alloc();

        need(pkt && l->nb_pictures < MAX_PICTURES ? 0 : AVERROR(ENOMEM));
        l->pictures[l->nb_pictures] = pkt;
        if (av_read_frame(l->in, pkt) < 0)
            break;
    }
    need(l->nb_pictures > 1 ? 0 : AVERROR_INVALIDDATA);
}

static void apply_fault(Link *l, int letter)
{
    int fault = tolower(letter);
    int count = draw(l, 2) || letter != fault ? 1 : 1 + draw(l, MAX_BURST);
    int room  = l->nb_items - l->nb_spared;
    Item burst[MAX_BURST];
    int at;

    if (fault == 'o')
        count = 1 + draw(l, room / 2 + 1);
    if (count >= room)
        return;
    do {
        at = l->nb_spared + draw(l, room - count);
    } while (letter != fault && type_of(&l->items[at]) >= NAL_VPS);

    if (fault == 'r' || fault == 'd')
        memcpy(burst, l->items + at, count * sizeof(Item));
    if (fault != 'r')
        remove_items(l, at, count);
    if (fault == 'r' || fault == 'd') {
        at += draw(l, MAX_DELAY) + (fault == 'r' ? count : 1);
        insert_items(l, FFMIN(at, l->nb_items), burst, count);
    }
}

static void write_bytes(const Link *l, const char *path)
{
    FILE *file = fopen(path, "wb");

    need(file ? 0 : AVERROR(errno));
    for (int i = 0; i < l->nb_items; i++)
        need(fwrite(l->items[i].data, l->items[i].size, 1, file) ? 0 : AVERROR(EIO));
    need(fclose(file) ? AVERROR(errno) : 0);
}

/* Mux the units from this one up to the first of a later picture. Returns that one's index. */
static int mux_picture(const Link *l, AVFormatContext *out, int first)
{
    const AVPacket *sent = l->pictures[l->items[first].picture];
    AVPacket *pkt        = av_packet_alloc();
    int i;

    need(pkt ? 0 : AVERROR(ENOMEM));
    for (i = first; i < l->nb_items && l->items[i].picture <= l->items[first].picture; i++) {
        need(av_grow_packet(pkt, l->items[i].size));
        memcpy(pkt->data + pkt->size - l->items[i].size, l->items[i].data, l->items[i].size);
    }
    pkt->pts = sent->pts;
    pkt->dts = sent->dts;
    need(av_write_frame(out, pkt));
    av_packet_free(&pkt);
    return i;
}

static void mux_units(const Link *l, const char *path)
{
    AVFormatContext *out;
    AVStream *st;

    need(avformat_alloc_output_context2(&out, NULL, "mpegts", path));
    st = avformat_new_stream(out, NULL);
    need(st ? 0 : AVERROR(ENOMEM));
    st->codecpar->codec_type = AVMEDIA_TYPE_VIDEO;
    st->codecpar->codec_id   = AV_CODEC_ID_HEVC;
    st->codecpar->width      = l->in->streams[0]->codecpar->width;
    st->codecpar->height     = l->in->streams[0]->codecpar->height;
    need(avio_open(&out->pb, path, AVIO_FLAG_WRITE));
    need(avformat_write_header(out, NULL));
    for (int i = 0; i < l->nb_items;)
        i = mux_picture(l, out, i);
    need(av_write_trailer(out));
    need(avio_closep(&out->pb));
    avformat_free_context(out);
}

static void list_units(Link *l)
{
    int keeps_delimiters = draw(l, 2);

    for (int i = 0; i < l->nb_pictures; i++) {
        add_units(l, i, keeps_delimiters);
        if (!i)
            l->nb_spared = l->nb_items;
    }
}

static void list_transport_packets(Link *l, const uint8_t *data, size_t size)
{
    for (size_t pos = 0; pos + TS_SIZE <= size; pos += TS_SIZE)
        insert_items(l, l->nb_items, &(Item) { data + pos, TS_SIZE, 0 }, 1);
    l->nb_spared = l->pictures[1]->pos / TS_SIZE + 1;
}

int main(int argc, char **argv)
{
    static Link l;
    const char *faults;
    uint8_t *file;
    size_t size;
    int has_units;

    need(argc == 6 && *argv[3] ? 0 : AVERROR(EINVAL));
    has_units = !strcmp(argv[2], "units");
    faults    = argv[3];
    av_log_set_level(AV_LOG_QUIET);
    av_lfg_init(&l.random, atoi(argv[1]));
    read_pictures(&l, argv[4]);
    need(av_file_map(argv[4], &file, &size, 0, NULL));
    if (has_units)
        list_units(&l);
    else
        list_transport_packets(&l, file, size);

    for (int count = isupper(*faults) ? 1 : 1 + draw(&l, 4); count; count--)
        apply_fault(&l, faults[draw(&l, strlen(faults))]);
    if (has_units && av_match_ext(argv[5], "ts"))
        mux_units(&l, argv[5]);
    else
        write_bytes(&l, argv[5]);

    av_file_unmap(file, size);
    for (int i = 0; i <= l.nb_pictures; i++)
        av_packet_free(&l.pictures[i]);
    avformat_close_input(&l.in);
    return 0;
}
