/*
 * The units of a packet as the decoder gets them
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

#ifndef COMMAND_FIND_DECODER_INPUT_H
#define COMMAND_FIND_DECODER_INPUT_H

#include "common/nal.h"
#include "read/transport.h"

#include "cuts.h"

typedef struct DecoderInput {
    /* Set by the caller. */
    int wants_cuts;
    int is_alone;         ///< the decoder does not have the pictures before it
    int padding;          ///< the most zeros that have followed an intact slice
    const Losses *losses; ///< set for a damaged packet

    AVPacket *units;
    Segment *slices;      ///< of a damaged packet, with their offsets and sizes
    int nb_slices;
    int nb_hashes;
} DecoderInput;

int count_trailing_zeros(const NalReader *unit);

/**
 * Append NAL units to what the decoder will get.
 *
 * @param pkt that the units lie in; NULL to leave the slices out
 */
int decoder_input_add(DecoderInput *input, NalReader units, const AVPacket *pkt);

#endif /* COMMAND_FIND_DECODER_INPUT_H */
