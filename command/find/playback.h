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

#include "read/pictures.h"

#include "pts_table.h"

typedef struct Playback {
    int keeps_times, keeps_sources; ///< set by the caller
    PictureReader reader;
    Picture picture; ///< of the last packet
    int64_t nb_packets;

    int run;                     ///< see Moment
    int after_loss;              ///< the same
    int key_poc;                 ///< of the key picture that has begun this run, if one has
    int recent[MAX_REORDER + 1]; ///< the highest POCs of this run, in order
    int nb_recent;

    PtsTable times; ///< with a moment for each packet, if it keeps them
    Flaw key_flags; ///< on pictures that need references
} Playback;

/** Needs playback_close() in any case. */
int playback_open(Playback *p, const AVCodecParameters *par);

/** Takes every packet of the track, in order, and clears a key flag that is wrong. */
int playback_follow(Playback *p, AVPacket *pkt);

/** @return words for why no picture of the track is readable */
const char *playback_explain(const Playback *p);

/** Free all but the flaws. */
void playback_close(Playback *p);

#endif /* COMMAND_FIND_PLAYBACK_H */
