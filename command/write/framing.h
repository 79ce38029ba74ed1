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

#include "common/param_sets.h"

/**
 * Frames the packets of one track for a container. In the comments below, "its" is the container's.
 */
typedef struct Framing {
    /* Set by the caller. */
    int start_codes;   ///< the container wants start codes
    int holds_layers;  ///< its header has room for the sets of a second layer
    int delimits;      ///< its muxer puts a delimiter ahead of a packet that has none
    int strips;        ///< its header is the only place for the sets
    int takes_entries; ///< its muxer gets new extradata, and writes a sample entry for it
    int repeats;       ///< each key picture gets all sets, for seeking; may be set here too

    int in_length_size, out_length_size; ///< 0 for start codes
    ParamSets sets;
    uint8_t *extradata; ///< the extradata in force
    int extradata_size;
    int due;            ///< the next packet gets all sets
    int pending_end;    ///< NAL unit type of an end of sequence for the next packet, or 0
} Framing;

/**
 * Set up the framing of a track. FFmpeg's own conversion to start codes would put the first
 * extradata ahead of every key picture, even after the sets have changed.
 *
 * @param par is converted too, if the container wants start codes
 */
int framing_init(Framing *f, AVCodecParameters *par);

/**
 * Give the packet the sets that it needs, and frame it for the container.
 *
 * @param is_last no packet follows, which could take over an end of sequence
 */
int framing_apply(Framing *f, AVPacket *pkt, int is_last);

/** Keep what must outlive a packet that is left out. */
int framing_skip(Framing *f, AVPacket *pkt);

void framing_free(Framing *f);

/* Whether a packet of any codec brings extradata that differs from the known. */
int brings_other_extradata(const AVPacket *pkt, const uint8_t *known, int known_size);

/** Remove AV_PKT_DATA_NEW_EXTRADATA from a packet. */
void remove_new_extradata(AVPacket *pkt);

#endif /* COMMAND_WRITE_FRAMING_H */
