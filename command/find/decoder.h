/*
 * Asking the decoder whether one packet is damaged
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

#ifndef COMMAND_FIND_DECODER_H
#define COMMAND_FIND_DECODER_H

#include <stdatomic.h>

#include <libavcodec/avcodec.h>

#include "hash.h"

enum Verdict {
    SOUND,
    DAMAGED,
    UNSUPPORTED, ///< FFmpeg cannot decode it, damaged or not
};

/** Zeroed before its first use. */
typedef struct Decoder {
    AVCodecContext *context;
    AVFrame *frame;
    AVFrame *current; ///< in sequence: the base layer's picture of the last packet
    int width, height;
    atomic_int complained; ///< in sequence: of the last packet, as it does of a lost reference
    int nb_sets;      ///< for the caller: how many packets of parameter sets it has had
} Decoder;

/**
 * @param in_sequence decode true pictures, as hashes need. Else each packet is parsed
 *                    alone, since slice data can be without its references.
 */
int decoder_open(Decoder *d, int in_sequence);

/** For the log callback. The context may be any codec's. */
void decoder_note_error(const AVCodecContext *context);

/** All packets have start codes. */
void decoder_take_sets(Decoder *d, const AVPacket *sets);

/** @return a Verdict, or AVERROR(ENOMEM) */
int decoder_judge(Decoder *d, const AVPacket *slices);

/** In sequence, after decoder_judge(). */
int decoder_matches(const Decoder *d, const PictureHash *hash);

void decoder_close(Decoder *d);

#endif /* COMMAND_FIND_DECODER_H */
