/*
 * Decoding the packets of one track to find the damaged ones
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

#ifndef COMMAND_FIND_EXAMINER_H
#define COMMAND_FIND_EXAMINER_H

#include <libavcodec/codec_par.h>

#include "decoder.h"

#define MAX_DECODERS 32

/** A packet that waits for its verdict. */
typedef struct Job {
    AVPacket *pkt;
    int wanted;  ///< it is to be decoded
    int verdict;

    int length_size;
    int nb_sets; ///< the packets of parameter sets up to its own
} Job;

/** How far a picture that differs from its hash is to blame itself. */
enum HashTrust {
    TRUST_NONE,     ///< it may predict from something that is missing or damaged
    TRUST_TRAILING, ///< since the last key picture, only RASL pictures may
    TRUST_ALL,
};

typedef struct Examiner {
    int thorough;   ///< every picture and layer is wanted, and hashes count
    int length_size;
    AVPacket **sets;
    int nb_sets;

    Decoder decoders[MAX_DECODERS];
    int in_sequence; ///< the track has hashes, so there is one decoder
    int hashes_work; ///< one has matched. Some encoders get them all wrong, as x265 3.5 does its CRC.
    enum HashTrust trust;
} Examiner;

int examiner_init(Examiner *e, const AVCodecParameters *par, int thorough);

/**
 * Take note of each packet, in order.
 *
 * @return whether its framing is suspicious, or an error
 */
int examiner_admit(Examiner *e, Job *job);

/** Set the verdicts of the wanted jobs, on all cores. */
int examiner_run(Examiner *e, Job **jobs, int nb_jobs);

/** Bound the memory. Due only while no job waits but that of the last packet. */
int examiner_settle(Examiner *e, Job *last);

void examiner_free(Examiner *e);

#endif /* COMMAND_FIND_EXAMINER_H */
