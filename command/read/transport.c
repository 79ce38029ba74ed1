/*
 * Where in a picture a transport stream has lost something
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

#include <stdio.h>
#include <string.h>

#include <libavutil/intreadwrite.h>
#include <libavutil/opt.h>

#include "transport.h"
#include "ts_packet.h"

#define TAIL_SIZE 24 // enough to find a place again
#define MAX_BYTES (32 << 20)

typedef struct PesTimes {
    int is_set;
    int64_t pts, dts;
} PesTimes;

typedef struct Follower {
    const AVPacket *pkt;
    Losses *losses;
    int counter;                  ///< continuity_counter of the last transport packet, or -1
    uint8_t last[TS_PACKET_SIZE]; ///< that transport packet
    int64_t nb_bytes;             ///< bytes of payload so far
    uint8_t tail[TAIL_SIZE];      ///< the last of those bytes
    uint8_t earlier_tail[TAIL_SIZE]; ///< tail as it was a transport packet before

    int picture_offset;      ///< of the first slice of the packet's picture
    PesTimes first, own;     ///< of the first PES packet, and of the one that this slice begins in
} Follower;

/* Note a loss after the given bytes, by searching the picture for them. The parser may have put its
 * start a byte earlier, or much later. */
static void note_loss_after(Follower *f, const uint8_t *tail)
{
    Losses *losses = f->losses;
    int earliest   = FFMAX(losses->nb ? losses->offsets[losses->nb - 1] + 1 : 0, TAIL_SIZE);

    for (int end = FFMIN(f->nb_bytes + 1, f->pkt->size); end >= earliest; end--)
        if (losses->nb < MAX_LOSSES && !memcmp(f->pkt->data + end - TAIL_SIZE, tail, TAIL_SIZE)) {
            losses->offsets[losses->nb++] = end;
            return;
        }
}

static void read_pes_times(PesTimes *times, const uint8_t *ts_packet)
{
    const uint8_t *pes = ts_packet + ts_packet_timed_pes(ts_packet);

    times->is_set = 1;
    times->pts    = read_pes_time(pes + PES_PTS);
    times->dts    = pes[PES_FLAGS] & PES_HAS_DTS ? read_pes_time(pes + PES_DTS) : times->pts;
}

static void take_ts_packet(Follower *f, const uint8_t *ts_packet)
{
    int has_error = ts_packet_has_error(ts_packet);
    int counter   = ts_packet[3] & 15;
    int start     = ts_packet_payload(ts_packet);
    int size      = FFMIN(TS_PACKET_SIZE - start, TAIL_SIZE);

    if (size <= 0 || ts_packet_repeats(f->last, ts_packet))
        return;
    memcpy(f->last, ts_packet, TS_PACKET_SIZE);
    if (has_error || (f->counter >= 0 && counter != (f->counter + 1) % 16))
        note_loss_after(f, f->tail);
    f->counter   = counter;
    if (ts_packet_timed_pes(ts_packet) && f->nb_bytes <= f->picture_offset)
        read_pes_times(f->nb_bytes ? &f->own : &f->first, ts_packet);
    f->nb_bytes += TS_PACKET_SIZE - start;
    /* 2.4.3.6: the header of a PES packet */
    if (ts_packet_starts_unit(ts_packet) && start + 9 <= TS_PACKET_SIZE)
        f->nb_bytes -= 9 + ts_packet[start + 8];
    memcpy(f->earlier_tail, f->tail, TAIL_SIZE);
    memmove(f->tail, f->tail + size, TAIL_SIZE - size);
    memcpy(f->tail + TAIL_SIZE - size, ts_packet + TS_PACKET_SIZE - size, size);
}

/* Skip bytes of a file up to a sync byte. Returns whether there was one within the budget. */
static int find_sync_byte(FILE *file, int64_t *budget)
{
    int byte = 0;

    while (byte != SYNC_BYTE && byte != EOF && --*budget > 0)
        byte = getc(file);
    return byte == SYNC_BYTE && ungetc(byte, file) != EOF;
}

static void follow_ts_packets(Follower *f, FILE *file, int pid, int ts_packet_size)
{
    int64_t budget = MAX_BYTES;
    uint8_t ts_packet[MAX_TS_PACKET_SIZE];

    if (!find_sync_byte(file, &budget))
        return;
    /* The picture may begin late in the first packet, and its end may be all that is lost. */
    while (f->nb_bytes < f->pkt->size + 2 * TS_PACKET_SIZE && (budget -= ts_packet_size) > 0) {
        if (fread(ts_packet, 1, ts_packet_size, file) != (size_t)ts_packet_size)
            return;
        /* The loss was not of whole packets, and so began inside the last. */
        if (ts_packet[0] != SYNC_BYTE) {
            note_loss_after(f, f->earlier_tail);
            return;
        }
        if (ts_packet_pid(ts_packet) == pid)
            take_ts_packet(f, ts_packet);
    }
}

int transport_packet_size(const Input *in)
{
    int64_t size = 0;

    av_opt_get_int(in->format, "ts_packetsize", AV_OPT_SEARCH_CHILDREN, &size);
    return av_clip64(size, TS_PACKET_SIZE, MAX_TS_PACKET_SIZE);
}

static void follow_packet(Follower *f, const Input *in, int64_t pos)
{
    FILE *file;

    f->counter    = -1;
    f->losses->nb = 0;
    if (!input_is(in, "mpegts") || pos < 0)
        return;
    file = fopen(in->path, "rb");
    if (!file)
        return;
    if (!fseeko(file, pos, SEEK_SET))
        follow_ts_packets(f, file, in->format->streams[f->pkt->stream_index]->id,
                          transport_packet_size(in));
    fclose(file);
}

void find_transport_losses(Losses *losses, const Input *in, const AVPacket *pkt, int64_t pos)
{
    follow_packet(&(Follower) { .pkt = pkt, .losses = losses }, in, pos);
}

void restore_own_times(Input *in, AVPacket *pkt)
{
    int *usual        = &in->streams[pkt->stream_index].nb_delimiters;
    NalReader units   = nals_of_packet(pkt->data, pkt->size, 0);
    Follower f        = { .pkt = pkt, .losses = &(Losses) { .nb = 0 } };
    int nb_delimiters = 0, has_remains;

    while (!at_first_slice(&units) && next_nal(&units))
        nb_delimiters += units.type == NAL_DELIMITER;
    /* Some muxers write two delimiters for each picture. */
    has_remains = nb_delimiters > FFMAX(*usual, 1);
    if (!at_first_slice(&units) || pkt->pts == AV_NOPTS_VALUE || pkt->dts == AV_NOPTS_VALUE)
        return;
    f.picture_offset = units.pos - pkt->data;
    if (has_remains)
        follow_packet(&f, in, pkt->pos);
    if (f.first.is_set && f.own.is_set) {
        pkt->pts += pes_time_step(f.first.pts, f.own.pts);
        pkt->dts += pes_time_step(f.first.dts, f.own.dts);
    } else {
        *usual = nb_delimiters;
    }
}

int has_gap_in_slice(const Input *in, const AVPacket *pkt)
{
    NalReader units = nals_of_packet(pkt->data, pkt->size, 0);
    Losses losses;

    find_transport_losses(&losses, in, pkt, pkt->pos);
    while (losses.nb && next_nal(&units))
        for (int i = 0; i < losses.nb && units.type < NAL_VPS && !units.layer; i++) {
            int offset = pkt->data + losses.offsets[i] - units.data;

            if (offset > 0 && offset < units.size - TS_PACKET_SIZE)
                return 1;
        }
    return 0;
}
