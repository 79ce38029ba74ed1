/*
 * Copying a transport stream, with new packets for its HEVC tracks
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

/* The clause numbers here are those of ISO/IEC 13818-1. */

#include <errno.h>

#include <libavutil/avstring.h>

#include "common/array.h"
#include "read/ts_reader.h"

#include "ts_clock.h"
#include "ts_writer.h"

#define HEADER_SIZE       4
#define VIDEO_STREAM_ID   0xE0
#define MAX_WAITING_BYTES (64 << 20) // of one track, while another has a pause

/** A track whose packets are written anew. */
typedef struct Video {
    int pid;
    Queue pictures;  ///< filtered pictures that wait for their slots
    int64_t reached; ///< all pictures that were ahead of this position in IN have been queued
    int nb_sent;     ///< bytes of the first of them
    int counter;     ///< continuity_counter of the last packet
    int has_begun;   ///< a slot has started a PES packet
} Video;

struct TsWriter {
    const TsPlan *plan;
    TsReader *in;
    AVIOContext *out;
    TsClock *clock;  ///< NULL if no clock restarts
    Video *videos;
    int nb_videos;
};

static Video *find_video(const TsWriter *w, int pid)
{
    Video *v = w->videos;

    while (v->pid != pid)
        v++;
    return v;
}

/* Write a packet with the framing of the current one, or with zeros for its parity bytes. */
static void write_ts_packet(const TsWriter *w, const uint8_t *ts_packet)
{
    static const uint8_t no_parity[MAX_TS_PACKET_SIZE - TS_PACKET_SIZE] = { 0 };
    const uint8_t *framing = w->in->buffer + w->in->start;
    int prefix             = w->plan->out_size == w->in->size ? w->in->prefix : 0;

    avio_write(w->out, w->in->ts_packet ? framing : no_parity, prefix);
    avio_write(w->out, ts_packet, TS_PACKET_SIZE);
    avio_write(w->out, ts_packet == w->in->ts_packet ? ts_packet + TS_PACKET_SIZE : no_parity,
               w->plan->out_size - prefix - TS_PACKET_SIZE);
}

/* 2.4.3.6. Returns the size of the header. A PES packet of video may leave its length open. */
static int put_pes_header(uint8_t *pes, const AVPacket *pkt)
{
    const uint8_t *id = av_packet_get_side_data(pkt, AV_PKT_DATA_MPEGTS_STREAM_ID, NULL);
    int has_dts       = pkt->dts != pkt->pts;
    const uint8_t fixed[] = {
        0, 0, 1, id && *id >> 4 == VIDEO_STREAM_ID >> 4 ? *id : VIDEO_STREAM_ID, 0, 0, 0x80,
        PES_HAS_PTS | (has_dts ? PES_HAS_DTS : 0), (1 + has_dts) * PES_TIME_SIZE,
        has_dts ? 0x31 : 0x21, 0, 1, 0, 1,
        0x11, 0, 1, 0, 1,
    };

    memcpy(pes, fixed, sizeof(fixed));
    write_pes_time(pes + PES_PTS, pkt->pts);
    write_pes_time(pes + PES_DTS, pkt->dts);
    return PES_PTS + pes[PES_HEADER_LENGTH];
}

/* 2.4.3.4: copy the adaptation field of a slot without its stuffing. Returns its size. */
static int copy_adaptation(uint8_t *ts_packet, const uint8_t *slot)
{
    /* The sizes of the PCR, the OPCR and splice_countdown; two more fields tell their own. */
    static const int sizes[] = { PCR_SIZE, PCR_SIZE, 1, 0, 0 };
    int flags = slot ? ts_packet_flags(slot) & ~RANDOM_ACCESS : 0;
    int end   = ADAPTATION_PCR;

    if (!flags)
        return 0;
    for (int i = 0; i < FF_ARRAY_ELEMS(sizes) && end < TS_PACKET_SIZE; i++)
        if (flags & HAS_PCR >> i)
            end += sizes[i] ? sizes[i] : 1 + slot[end];
    end = FFMIN(end, ADAPTATION_FLAGS + slot[ADAPTATION_LENGTH]);
    memcpy(ts_packet + HEADER_SIZE, slot + HEADER_SIZE, end - HEADER_SIZE);
    ts_packet[ADAPTATION_FLAGS] = flags;
    return end - HEADER_SIZE;
}

/* Write a packet with the next bytes of a picture, or without any if pkt is NULL.
 * slot is the packet of IN in whose place it goes, or NULL. */
static void write_video(const TsWriter *w, Video *v, AVPacket *pkt, const uint8_t *slot)
{
    uint8_t ts_packet[TS_PACKET_SIZE], pes[PES_DTS + PES_TIME_SIZE];
    int adaptation = copy_adaptation(ts_packet, slot);
    int pes_size   = pkt && !v->nb_sent ? put_pes_header(pes, pkt) : 0;
    int nb_bytes   = 0, payload;

    if (!adaptation)
        ts_packet[ADAPTATION_FLAGS] = 0;
    if (pes_size && pkt->flags & AV_PKT_FLAG_KEY) {
        ts_packet[ADAPTATION_FLAGS] |= RANDOM_ACCESS;
        adaptation              = FFMAX(adaptation, 2);
    }
    if (pkt)
        nb_bytes = av_clip(TS_PACKET_SIZE - HEADER_SIZE - adaptation - pes_size, 0,
                           pkt->size - v->nb_sent);
    pes_size   = nb_bytes ? pes_size : 0;
    payload    = TS_PACKET_SIZE - pes_size - nb_bytes;
    v->counter = (v->counter + !!nb_bytes) & 15;

    ts_packet[0] = SYNC_BYTE;
    AV_WB16(ts_packet + 1, (pes_size ? 0x4000 : 0) | v->pid);
    ts_packet[3] = (payload > HEADER_SIZE ? 0x20 : 0) | (nb_bytes ? 0x10 : 0) | v->counter;
    ts_packet[ADAPTATION_LENGTH] = payload - ADAPTATION_FLAGS;
    for (int i = HEADER_SIZE + FFMAX(adaptation, 2); i < payload; i++)
        ts_packet[i] = 0xFF;
    memcpy(ts_packet + payload, pes, pes_size);
    if (nb_bytes)
        memcpy(ts_packet + payload + pes_size, pkt->data + v->nb_sent, nb_bytes);
    write_ts_packet(w, ts_packet);

    v->nb_sent += nb_bytes;
    if (pkt && v->nb_sent == pkt->size) {
        queue_drop(&v->pictures);
        v->nb_sent = 0;
    }
}

/* Get the highest file position of a picture that is due at the current packet. The demuxer counts
 * back from the end of the 188 bytes, by the size with framing. */
static int64_t latest_due(const TsWriter *w)
{
    return w->in->pos + TS_PREFIX_SIZE;
}

static void add_packets_up_to(const TsWriter *w, Video *v, int64_t pos)
{
    while (queue_length(&v->pictures) && queue_at(&v->pictures, 0)->pos < pos)
        write_video(w, v, queue_at(&v->pictures, 0), NULL);
}

static void fill_slot(const TsWriter *w, Video *v)
{
    int64_t latest = INT64_MIN; // the position of the last picture that is due

    for (int i = 0; i < queue_length(&v->pictures); i++) {
        if (queue_at(&v->pictures, i)->pos > latest_due(w))
            break;
        latest = queue_at(&v->pictures, i)->pos;
    }
    add_packets_up_to(w, v, latest);
    write_video(w, v, latest == INT64_MIN ? NULL : queue_at(&v->pictures, 0), w->in->ts_packet);
}

/* Handle a packet of a rewritten PID. The demuxer gives nothing of scrambled ones, or of those
 * ahead of the first PES header. */
static void take_video_ts_packet(const TsWriter *w, Video *v)
{
    uint8_t *ts_packet = w->in->ts_packet;
    int is_scrambled   = ts_packet_is_scrambled(ts_packet) && !ts_packet_has_error(ts_packet);

    v->has_begun |= !!ts_packet_starts_unit(ts_packet);
    if (v->has_begun && !is_scrambled) {
        fill_slot(w, v);
        return;
    }
    if (v->has_begun)
        ts_packet[3] = (ts_packet[3] & 0xF0) |
                       ((v->counter + (ts_packet_payload(ts_packet) < TS_PACKET_SIZE)) & 15);
    v->counter = ts_packet[3] & 15;
    write_ts_packet(w, ts_packet);
}

/* Copy the packets of IN that lie ahead of a position. */
static int copy_up_to(TsWriter *w, int64_t pos)
{
    int ret = 0;

    while (ret >= 0 && w->in->ts_packet && latest_due(w) < pos) {
        int pid = ts_packet_pid(w->in->ts_packet);

        if (w->clock)
            ts_clock_shift(w->clock, w->plan, w->in->ts_packet, w->in->pos + TS_PREFIX_SIZE);
        if (w->plan->is_rewritten[pid])
            take_video_ts_packet(w, find_video(w, pid));
        else
            write_ts_packet(w, w->in->ts_packet);
        ret = ts_reader_next(w->in);
    }
    return ret < 0 ? ret : w->out->error;
}

int ts_writer_open(TsWriter **writer, const Plan *plan, const char *in_path)
{
    TsWriter *w = *writer = av_mallocz(sizeof(*w));
    char *url   = av_asprintf("file:%s", plan->temp_path);
    int ret     = w && url ? avio_open(&w->out, url, AVIO_FLAG_WRITE) : AVERROR(ENOMEM);

    av_free(url);
    if (ret < 0)
        return ret;
    w->plan = plan->ts;
    for (int pid = 0; pid < NB_PIDS; pid++) {
        Video video = { .pid = pid, .counter = 15 };

        if (w->plan->is_rewritten[pid] && ARRAY_ADD(w->videos, w->nb_videos, video) < 0)
            return AVERROR(ENOMEM);
    }
    if (w->plan->nb_restarts && !(w->clock = av_mallocz(sizeof(*w->clock))))
        return AVERROR(ENOMEM);
    return ts_reader_open(&w->in, in_path, w->plan->in_size, w->plan->is_track);
}

int ts_writer_add(TsWriter *w, int pid, AVPacket *pkt, int is_last)
{
    Video *v = find_video(w, pid);
    int64_t known;
    int ret;

    /* A stand-in has no position, nor has a picture that shared the PES packet of another. */
    pkt->pos   = FFMAX(pkt->pos, v->reached);
    v->reached = is_last ? INT64_MAX : pkt->pos;
    known      = pkt->pos;
    ret        = pkt->size ? queue_push(&v->pictures, pkt) : 0;
    for (int i = 0; i < w->nb_videos && v->pictures.nb_bytes < MAX_WAITING_BYTES; i++)
        known = FFMIN(known, w->videos[i].reached);
    return ret < 0 ? ret : copy_up_to(w, known);
}

int ts_writer_finish(TsWriter *w)
{
    int ret = copy_up_to(w, INT64_MAX);

    if (ret < 0)
        return ret;
    for (Video *v = w->videos; v < w->videos + w->nb_videos; v++)
        add_packets_up_to(w, v, INT64_MAX);
    /* A capture may end inside a packet. */
    if (w->plan->out_size == w->in->size)
        avio_write(w->out, w->in->buffer + w->in->start, w->in->end - w->in->start);
    return avio_closep(&w->out);
}

void ts_writer_close(TsWriter **writer)
{
    TsWriter *w = *writer;

    if (!w)
        return;
    for (int i = 0; i < w->nb_videos; i++)
        queue_free(&w->videos[i].pictures);
    ts_reader_close(&w->in);
    avio_closep(&w->out);
    av_free(w->videos);
    av_free(w->clock);
    av_freep(writer);
}
