/*
 * Reading packets with AV_PKT_FLAG_CORRUPT on exactly the damaged ones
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

#ifndef COMMAND_FIND_INSPECT_H
#define COMMAND_FIND_INSPECT_H

#include "read/input.h"

#include "damage_finder.h"

/** Which pictures a pass decodes in search of damage. */
enum Depth {
    FOLLOW_UP, ///< decode the pictures that the demuxer or the framing casts doubt on
    DECODE_ALL,
    REPLAY,    ///< an earlier pass has found the damage
};

/**
 * What earlier passes have found out about packets of the HEVC tracks, in the order of the file.
 */
typedef struct Marks {
    struct Mark {
        int stream;
        int64_t packet;      ///< its number among the packets of the stream
        int verdict;         ///< a Verdict, in the list of damaged packets
        AVDictionary *hints; ///< see hint_finder_take()
    } *list;
    int nb;
    int have_hints;          ///< some pass has found the hints of the damaged packets
    struct Mark *losses;     ///< the packets ahead of which that pass has put stand-ins
    int nb_losses;
} Marks;

/** Mark a packet as damaged. */
int marks_add(Marks *marks, int stream, int64_t packet, int verdict);

/**
 * Get the Verdict on a packet, which is INTACT if it has no mark.
 *
 * @param next where to search from: 0 at first, and then for rising packets of one stream
 */
int marks_verdict(const Marks *marks, int *next, int stream, int64_t packet);

/** Note that stand-ins go ahead of a packet. */
int marks_add_loss(Marks *marks, int stream, int64_t packet);

void marks_free(Marks *marks);

#define MAX_BATCH 256

/** Reads ahead by a batch of packets, so that the damage finders can work on all cores. */
typedef struct Inspector {
    Input *input;
    enum Depth depth;
    Marks *marks; ///< read in a replay, else written; may be NULL
    int moves_stand_ins;     ///< tell hevc_mend how the scene moves at marks->losses
    enum KeepMode keep_mode; ///< tell hevc_mend what can be kept of damaged pictures; needs marks

    DamageFinder *finders; ///< one for each HEVC track
    Sample samples[MAX_BATCH];
    int nb_samples;
    int nb_ready;          ///< samples that have their verdicts
    int nb_given;          ///< samples that the caller has had
    int ended;             ///< the input has no more packets
    int64_t nb_decoded;    ///< packets that were decoded in search of damage
    int unsupported;       ///< some picture was wanted, but FFmpeg cannot decode it
} Inspector;

/** Read the next packet, flagged if it is damaged. @return 1, 0 at the end, or an error */
int inspector_read(Inspector *n, AVPacket *pkt);

void inspector_free(Inspector *n);

#endif /* COMMAND_FIND_INSPECT_H */
