/*
 * Predicting the DTS of the next packet of a track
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

#ifndef COMMAND_READ_DTS_PREDICTOR_H
#define COMMAND_READ_DTS_PREDICTOR_H

#include <libavformat/avformat.h>

/* Bounds of a plain step, in AV_TIME_BASE. A smaller step back is packets that have changed
 * places. */
#define MAX_STEP_BACK    (AV_TIME_BASE / 2)
#define MAX_STEP_FORWARD (10 * AV_TIME_BASE)

/**
 * Predicts the next DTS of a track. The times are the demuxer's, in AV_TIME_BASE. Zeroed at the
 * start.
 */
typedef struct DtsPredictor {
    int started;
    int64_t last;     ///< the last DTS
    int64_t next;     ///< the DTS that is due next
    int64_t end;      ///< where the latest picture or audio since the last jump ends
    int64_t duration; ///< the length of one packet
    int64_t interval; ///< the DTS step between the last two packets of video
    int64_t longest;  ///< the longest interval so far
    int nb_since;     ///< packets since the last DTS, the one that had it included
} DtsPredictor;

/** A view of the packets that follow the current one in the file. */
typedef struct Lookahead {
    /** @return NULL at the end, or beyond what may be held */
    const AVPacket *(*peek)(void *opaque, int index);
    void *opaque;
} Lookahead;

static inline int is_video(const AVStream *st)
{
    return st->codecpar->codec_type == AVMEDIA_TYPE_VIDEO;
}

/** Whether a track is video or audio, of which one packet follows another without a pause. */
int is_continuous(const AVStream *st);

/** Get a packet's duration in its time base, or else a guess. */
int64_t duration_of(const AVStream *st, const AVPacket *pkt);

/** Get a packet's DTS in AV_TIME_BASE. It must be set. */
int64_t time_of(const AVStream *st, const AVPacket *pkt);

/** Get how much later than predicted a packet comes; 0 if that is not known. */
int64_t dts_predictor_step(const DtsPredictor *p, const AVStream *st, const AVPacket *pkt);

/** Move the prediction past a packet. */
void dts_predictor_advance(DtsPredictor *p, const AVStream *st, const AVPacket *pkt);

/** Whether a track may take this step without a jump of its clock. */
static inline int is_plain_step(int64_t step)
{
    return step >= -MAX_STEP_BACK && step <= MAX_STEP_FORWARD;
}

/** Add an offset to the timestamps that a packet has. */
void shift_packet(AVPacket *pkt, int64_t offset);

#endif /* COMMAND_READ_DTS_PREDICTOR_H */
