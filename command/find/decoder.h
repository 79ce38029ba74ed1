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

#include <libavcodec/avcodec.h>

#include "common/messages.h"

#include "cuts.h"

enum Verdict {
    INTACT,
    DAMAGED,
    WRONG_HASH,           ///< it decodes without an error, but to other samples than it should
    SECOND_LAYER_DAMAGED, ///< the base layer is intact
    UNSUPPORTED,          ///< FFmpeg cannot decode it, damaged or not
};

enum DecoderMode {
    BASE_ALONE,  ///< each packet by itself, as slice data can be parsed without its references
    ALL_ALONE,   ///< like BASE_ALONE, with every layer
    IN_SEQUENCE, ///< all packets in order, which gives the true samples for hashes
    FOR_CUTS,    ///< in order too, going on after errors and telling where slices can be cut
};

/** How far a picture that differs from its hash is to blame itself. */
enum HashTrust {
    TRUST_NONE,     ///< it may predict from something that is missing or damaged
    TRUST_TRAILING, ///< since the last key picture, only RASL pictures may
    TRUST_ALL,
};

/** One of libavcodec's HEVC decoders, with one thread. Zeroed before its first use. */
typedef struct Decoder {
    DecoderMessages messages; ///< first, as the context's opaque field serves for both
    enum DecoderMode mode;
    AVCodecContext *context;
    AVFrame *frame;
    int nb_sets;              ///< for the caller: how many packets of parameter sets it has had

    /* In sequence */
    AVFrame *current;  ///< the base layer's picture of the last packet
    int width, height; ///< coded size of that picture
    int hashes_work;   ///< a hash has matched. Some encoders get all wrong, as x265 its CRC.
    enum HashTrust trust;
    int is_damaged;    ///< set by the caller: the next picture may be left incomplete
    const AVFrame *background; ///< set by the caller: what shows in its gaps; may be NULL
} Decoder;

int decoder_open(Decoder *d, enum DecoderMode mode);

/** Give the decoder parameter sets, which have start codes. */
int decoder_take_sets(Decoder *d, const AVPacket *sets);

/** Decode a packet to see whether it is damaged. @return a Verdict, or AVERROR(ENOMEM) */
int decoder_examine(Decoder *d, const AVPacket *pkt, int length_size);

/** Decode units with start codes, and leave their picture in current. Only ENOMEM is an error. */
int decoder_send(Decoder *d, const AVPacket *units, int exports_cuts);

/** Get the cuts of the last picture, if it was sent for that. Call cuts_free() in any case. */
int decoder_get_cuts(const Decoder *d, Cuts *cuts);

static inline int frames_are_alike(const AVFrame *a, const AVFrame *b)
{
    return a && a->format == b->format && a->width == b->width && a->height == b->height;
}

void decoder_close(Decoder *d);

/** Keep the decoder from filling the gaps in a picture. A lost one still gets a stand-in. */
static inline void judge_as_recorded(AVCodecContext *context)
{
    context->error_concealment &= ~FF_EC_GUESS_MVS;
}

#endif /* COMMAND_FIND_DECODER_H */
