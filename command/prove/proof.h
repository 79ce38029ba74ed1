/*
 * One track of IN beside its copy in OUT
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

#ifndef COMMAND_PROVE_PROOF_H
#define COMMAND_PROVE_PROOF_H

#include "write/output.h"

#include "packet_log.h"

/**
 * The evidence about one track. The writer only says which packet of IN each one of OUT is meant to
 * be. All else comes from the packet logs, and from what the user is told.
 */
typedef struct TrackProof {
    const Plan *plan;
    const AVStream *from, *to;    ///< the stream in IN and in OUT; NULL if it is not copied
    const OutputStream *os;
    const TrackLog *in, *out;
    double in_length, out_length; ///< lengths of the track in seconds
    double origin;                ///< seconds that the reader has taken off the times of OUT
    char name[REASON_SIZE];
    int is_passed;                ///< its transport packets were passed on

    int *matches;   ///< for each note of IN, the index of its note in OUT; else -1
    int64_t *times; ///< for each note of PCM in IN, its time in OUT; else NULL

    /* What the report says of an HEVC track */
    Summary told;
    uint8_t *harmed;  ///< for each packet of IN: it is damaged, dropped or concealed
    int nb_packets;
    int is_reordered; ///< its times were sorted by the POCs
} TrackProof;

/** Say why OUT is not written. @return AVERROR_EXIT */
int proof_fails(const TrackProof *p, const Note *where, const char *cause);

/** Whether the report names any packet of IN in this range. */
int is_harmed(const TrackProof *p, int64_t first, int64_t last);

/** Fill in what the reports say of a track. The first pass has the flaws, and the copy the rest. */
int proof_read_report(TrackProof *p, const Scan *first_pass, const Scan *copy);

/** Match each packet of IN with its copy, and check that only what the report names is missing. */
int proof_match(TrackProof *p, Warnings *warnings);

/** Match the packets of a track whose transport packets were passed on, and so are proven. */
int proof_match_passed(TrackProof *p);

void proof_free(TrackProof *p);

#endif /* COMMAND_PROVE_PROOF_H */
