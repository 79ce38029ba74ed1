/*
 * Choosing and cutting the NAL units that the decoder gets of a packet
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
    int wants_cuts;       ///< the decoder is to tell where the slices can be cut
    int is_alone;         ///< the decoder does not have the pictures before it
    int padding;          ///< the most zeros that have followed an intact slice
    const Losses *losses; ///< where a damaged packet has lost bytes; else NULL

    AVPacket *units; ///< the chosen units, with start codes
    Segment *slices; ///< offset and size of each slice of a damaged packet
    int nb_slices;
    int nb_hashes;   ///< picture hashes in the packet
} DecoderInput;

/** Count the zero bytes at the end of the current unit. */
int count_trailing_zeros(const NalReader *unit);

/**
 * Append NAL units to what the decoder will get.
 *
 * @param pkt that the units lie in; NULL to leave the slices out
 */
int decoder_input_add(DecoderInput *input, NalReader units, const AVPacket *pkt);

#endif /* COMMAND_FIND_DECODER_INPUT_H */
