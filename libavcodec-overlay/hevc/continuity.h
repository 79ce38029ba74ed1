/*
 * Whether an HEVC CRA picture continues the pictures before it
 *
 * This file is part of FFmpeg.
 *
 * FFmpeg is free software; you can redistribute it and/or
 * modify it under the terms of the GNU Lesser General Public
 * License as published by the Free Software Foundation; either
 * version 2.1 of the License, or (at your option) any later version.
 *
 * FFmpeg is distributed in the hope that it will be useful,
 * but WITHOUT ANY WARRANTY; without even the implied warranty of
 * MERCHANTABILITY or FITNESS FOR A PARTICULAR PURPOSE.  See the GNU
 * Lesser General Public License for more details.
 *
 * You should have received a copy of the GNU Lesser General Public
 * License along with FFmpeg; if not, write to the Free Software
 * Foundation, Inc., 51 Franklin Street, Fifth Floor, Boston, MA 02110-1301 USA
 */

#ifndef AVCODEC_HEVC_CONTINUITY_H
#define AVCODEC_HEVC_CONTINUITY_H

#include <stdint.h>

/** What a CRA picture in mid-stream says about the pictures before it. */
enum HEVCJoin {
    HEVC_JOIN_NONE,
    /**
     * No picture of its set is known: a join, or the loss of them all. Its
     * RASL pictures are good if all that they use is there.
     */
    HEVC_JOIN_GAP,
    /** Its POC is not above theirs, so what its RASL pictures find are strangers. */
    HEVC_JOIN_STEP_BACK,
};

/** An RPS entry. It names a picture whose POC, masked, equals poc. */
typedef struct HEVCJoinEntry {
    int64_t poc;
    int64_t mask;
} HEVCJoinEntry;

/** A reference picture, as marked before the current picture's RPS applies. */
typedef struct HEVCJoinPicture {
    int64_t poc;
    int long_term;
} HEVCJoinPicture;

/** @return how many of the entries name one of the pictures */
static inline int hevc_count_known(const HEVCJoinEntry *entries, int nb_entries,
                                   const HEVCJoinPicture *pictures, int nb_pictures)
{
    int count = 0;

    for (int i = 0; i < nb_entries; i++) {
        int known = 0;

        for (int j = 0; j < nb_pictures; j++)
            known |= (pictures[j].poc & entries[i].mask) == entries[i].poc;
        count += known;
    }
    return count;
}

/**
 * Test a CRA picture against the order of 7.4.2.2 and the sets of 8.3.2.
 * A set that is partly there is taken for a loss.
 *
 * @param pictures  with the absent ones that earlier sets name
 * @param thinned   the highest sub-layer has not occurred since the last IRAP
 *                  picture, so the set may name only pictures that were dropped
 */
static inline enum HEVCJoin hevc_find_join(int64_t poc,
                                           const HEVCJoinEntry *entries, int nb_entries,
                                           const HEVCJoinPicture *pictures, int nb_pictures,
                                           int thinned)
{
    /* A long loss shifts the POCs after it against the long-term pictures. */
    for (int i = 0; i < nb_pictures; i++)
        if (!pictures[i].long_term && pictures[i].poc >= poc)
            return HEVC_JOIN_STEP_BACK;

    if (!nb_entries || (thinned && nb_pictures) ||
        hevc_count_known(entries, nb_entries, pictures, nb_pictures))
        return HEVC_JOIN_NONE;
    return HEVC_JOIN_GAP;
}

#endif /* AVCODEC_HEVC_CONTINUITY_H */
