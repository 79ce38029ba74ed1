/*
 * Checksums of the pictures that a player would show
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

#ifndef COMMAND_PROVE_PIXELS_H
#define COMMAND_PROVE_PIXELS_H

#include <libavcodec/avcodec.h>

/** A decoder that gives a checksum for each picture. Zeroed at the start. */
typedef struct Pixels {
    int skips_damaged; ///< set by the caller: no checksum for a picture that the decoder flags
    AVCodecContext *context;
    AVFrame *frame;
} Pixels;

typedef void TakeChecksum(void *opaque, int64_t id, uint32_t checksum);

/** Open the decoder for a track. Call pixels_close() in any case. */
int pixels_open(Pixels *p, const AVCodecParameters *par);

/**
 * Decode a packet. Call it for every packet of the track, hidden or not, and then with NULL.
 *
 * @param id comes back with the checksum of the packet's picture, if that is ever shown
 */
int pixels_decode(Pixels *p, const AVPacket *pkt, int64_t id, TakeChecksum *take, void *opaque);

void pixels_close(Pixels *p);

#endif /* COMMAND_PROVE_PIXELS_H */
