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

#ifndef COMMAND_WRITE_FRAMING_H
#define COMMAND_WRITE_FRAMING_H

#include <libavcodec/codec_par.h>
#include <libavcodec/packet.h>

typedef struct Framing {
    int in_length_size, out_length_size; ///< 0 for start codes
    uint8_t *sets;                       ///< the extradata in force
    int sets_size;
    int strips;  ///< the header is the only place for them
    int due;     ///< the next packet gets them
    int repeats; ///< and so does each key picture, for seeking
} Framing;

/**
 * FFmpeg's own conversion to start codes would put the first extradata ahead of
 * every key picture, even after the sets have changed.
 *
 * @param start_codes  whether the container wants those; then par is converted too
 * @param holds_layers whether its header has room for the sets of a second layer
 */
int framing_init(Framing *f, AVCodecParameters *par, int start_codes, int holds_layers);

/** Move new extradata into the packet, and frame it for the container. */
int framing_apply(Framing *f, AVPacket *pkt);

void framing_free(Framing *f);

/** Whether the packet has no parameter sets but those of this extradata, all of the base layer. */
int keeps_to_extradata(const AVPacket *pkt, const AVCodecParameters *par);

/* For any codec. */
int brings_other_extradata(const AVPacket *pkt, const uint8_t *known, int known_size);
void remove_new_extradata(AVPacket *pkt);

#endif /* COMMAND_WRITE_FRAMING_H */
