/*
 * Finding the damaged packets of one track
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

#ifndef COMMAND_FIND_DAMAGE_FINDER_H
#define COMMAND_FIND_DAMAGE_FINDER_H

#include <libavformat/avformat.h>

#include "conceal_hints.h"
#include "decoder.h"
#include "next_pictures.h"

#define MAX_DECODERS 32

/** A packet on its way from the demuxer to the filters. */
typedef struct Sample {
    AVPacket *pkt;
    int wanted;  ///< it is to be decoded
    int verdict; ///< a Verdict, or an error
    int has_gap; ///< the counters of transport packets jump inside one of its slices

    int length_size; ///< bytes of its length fields; 0 for start codes
    int nb_sets;     ///< packets of parameter sets that a decoder needs first
} Sample;

/** Decodes the packets of one track that are in doubt, or all of them. */
typedef struct DamageFinder {
    struct DamageFinder *next; ///< for the caller, as are the fields down to next_pictures
    int stream;
    int64_t nb_given;          ///< packets that the caller has handed out
    int next_mark, next_loss;  ///< where the search in the two lists of Marks goes on
    HintFinder hint_finder;
    NextPictures next_pictures;

    int is_thorough;       ///< every packet is wanted
    enum DecoderMode mode; ///< how the decoders work
    int gaps_confirmed;    ///< decoding has shown a jump of the counters to be a loss
    int gaps_refuted;      ///< decoding has shown such a jump to be harmless
    int doubts;            ///< how many more packets are wanted
    int unsupported;       ///< the last SPS has a profile that FFmpeg cannot decode
    int length_size;
    AVPacket **sets;       ///< the parameter sets that some decoder has yet to get
    int nb_sets;
    Decoder decoders[MAX_DECODERS];
    Decoder base_decoder;  ///< finds out which layer of a damaged packet is at fault
} DamageFinder;

/**
 * Set up the search for damage in a track.
 *
 * @param thorough decode every picture, and check hashes
 * @param doubted  decode the first pictures in any case
 */
int damage_finder_init(DamageFinder *f, const AVStream *st, int thorough, int doubted);

/**
 * Take note of each packet, in order, and mark those that are to be decoded.
 *
 * @param previous the track's packet before it, if that is still at hand
 */
int damage_finder_admit(DamageFinder *f, Sample *sample, Sample *previous);

/** Set the verdicts of these samples, on all cores. */
int damage_finder_run(DamageFinder *f, Sample **samples, int nb_samples);

/**
 * Bound the queue of parameter sets. Call it only while no sample waits but the last, which may be
 * NULL.
 */
int damage_finder_settle(DamageFinder *f, Sample *last);

void damage_finder_free(DamageFinder *f);

#endif /* COMMAND_FIND_DAMAGE_FINDER_H */
