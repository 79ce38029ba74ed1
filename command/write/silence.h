/*
 * Silence for the gaps of PCM audio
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

#ifndef COMMAND_WRITE_SILENCE_H
#define COMMAND_WRITE_SILENCE_H

#include <libavformat/avformat.h>

/** How much PCM a track has had. Zeroed at the start. */
typedef struct Silence {
    int started;
    int64_t start;     ///< the track's first time, in its time base
    int64_t nb_bytes;  ///< bytes so far, with the silence
    int64_t nb_added;  ///< the bytes of silence
} Silence;

/** Get the bytes in a second of PCM, or 0 for any other codec. */
int pcm_byte_rate(const AVCodecParameters *par);

/**
 * Make silence for a gap ahead of a packet, as some containers play PCM without a pause. Call it
 * until it returns 0.
 *
 * @return 1 if filler has been given silence that goes ahead of pkt, 0, or an error
 */
int silence_fill(Silence *s, const AVStream *st, const AVPacket *pkt, AVPacket *filler);

#endif /* COMMAND_WRITE_SILENCE_H */
