/*
 * Finding the frames of an audio track again after a loss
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

#ifndef COMMAND_READ_AUDIO_FRAMER_H
#define COMMAND_READ_AUDIO_FRAMER_H

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>

#include "queue.h"

/**
 * Splits an audio track into whole frames. It holds one back, whose end the next packet may call in
 * doubt. Zeroed at the start.
 */
typedef struct AudioFramer {
    AVPacket *held;          ///< the last whole frame
    AVPacket *rest;          ///< the start of a frame that a later packet may complete
    AVCodecContext *decoder; ///< tests the frames that are in doubt
    uint32_t format;         ///< what the headers of the track have in common; 0 if unknown
    int nb_substreams;       ///< syncframes in one frame of the track; 0 if unknown
    int64_t end;             ///< where the last frame ends, in the track's time base
    int64_t duration;        ///< length of a frame, in the track's time base
    int is_untimed;          ///< no timestamp has come since the last break in the data
    int64_t lag;             ///< ticks by which the frames since then are early, at least
    Queue untimed;           ///< the frames since then, but for the held one

    int64_t nb_breaks; ///< places at which the data was broken
    int64_t nb_bytes;  ///< bytes that were left out
    int in_break;      ///< no whole frame has come since the last of those
} AudioFramer;

/**
 * The formats that a track has had: its codec, and for AAC the settings that ADTS has in band.
 * Zeroed at the start.
 */
typedef struct FormatHistory {
    int64_t last, settled; ///< the format of the last packet, and the last that has lasted
    int nb_alike;          ///< packets in a row that have had the last format
    int has_changed;       ///< the format has changed, which most containers cannot hold
} FormatHistory;

/** Take note of a packet's format. Call it for every packet of a track, in order. */
void follow_format(FormatHistory *h, const AVStream *st, const AVPacket *pkt);

/** Whether these bytes start an E-AC-3 substream that belongs to the syncframe before it. */
int is_dependent_substream(const AVStream *st, const uint8_t *data, int size);

/**
 * Whether a track is audio that a parser has cut by lengths alone, and whose headers muxers check.
 */
int needs_audio_framer(const AVFormatContext *format, const AVStream *st);

/** Take a packet over, and queue the frames that are whole. */
int audio_framer_take(AudioFramer *f, const AVStream *st, AVPacket *pkt, Queue *out);

/** Hand out the frames that are held back. Call it at the end of the file. */
int audio_framer_flush(AudioFramer *f, Queue *out);

void audio_framer_free(AudioFramer *f);

#endif /* COMMAND_READ_AUDIO_FRAMER_H */
