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

/** Follows the packets of one track. A run is the pictures from one key picture to the next. */
typedef struct Playback {
    int keeps_times, keeps_sources; ///< set by the caller: fill times, and its sources
    PictureReader reader;
    Picture picture;                ///< what the parser tells of the last packet
    int64_t nb_packets;

    int run;                     ///< numbers the runs of pictures whose POCs can be compared
    int after_loss;              ///< the current run has no key picture
    int key_poc;                 ///< POC of the first picture of this run
    int recent[MAX_REORDER + 1]; ///< the highest POCs of this run, in order
    int nb_recent;

    PtsTable times; ///< an entry for each packet, if keeps_times is set
    Flaw key_flags; ///< key flags on pictures that need references
} Playback;

/** Start following a track. Call playback_close() in any case. */
int playback_open(Playback *p, const AVCodecParameters *par);

/** Note a packet's time and POC, and clear a wrong key flag. Call it for every packet, in order. */
int playback_follow(Playback *p, AVPacket *pkt);

/** Get the words for why no picture of the track is readable. */
const char *playback_explain(const Playback *p);

/** Free all but the flaws. */
void playback_close(Playback *p);

#endif /* COMMAND_FIND_PLAYBACK_H */
