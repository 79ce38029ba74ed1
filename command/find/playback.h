/*
 * Whether a track's times and key flags agree with its pictures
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

#ifndef COMMAND_FIND_PLAYBACK_H
#define COMMAND_FIND_PLAYBACK_H

#include "read/flaw.h"
#include "read/pictures.h"

typedef struct Playback {
    PictureReader reader;
    Picture picture; ///< of the last packet
    /** The pictures of a run are shown after those before it, in the order of their POCs. */
    int starts_run;
    int64_t nb_packets;

    struct {
        int poc;
        int64_t pts;
    } recent[MAX_REORDER + 1]; ///< the pictures of this run with the highest POCs, in order
    int nb_recent;
    int after_loss;            ///< the run has no key picture, so its POCs prove nothing
    Flaw order_of_run;

    Flaw order;     ///< pictures whose times run against their POCs
    Flaw key_flags; ///< on pictures that need references
} Playback;

/** Needs playback_close() in any case. */
int playback_open(Playback *p, const AVCodecParameters *par);

/** Takes every packet of the track, in order, and clears a key flag that is wrong. */
int playback_follow(Playback *p, AVPacket *pkt);

/** @return words for why no picture of the track is readable */
const char *playback_explain(const Playback *p);

/** Complete the flaws, and free the rest. */
void playback_close(Playback *p);

#endif /* COMMAND_FIND_PLAYBACK_H */
