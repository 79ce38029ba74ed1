/*
 * The POCs of the next pictures, by which hevc_mend tells a late picture from a lost one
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

#ifndef COMMAND_FIND_NEXT_PICTURES_H
#define COMMAND_FIND_NEXT_PICTURES_H

#include <libavutil/dict.h>

#include "read/dts_predictor.h"
#include "read/pictures.h"

#define NB_NEXT_PICTURES 16

/** The header and the times of one packet. */
typedef struct TimedPicture {
    Picture header;
    int64_t pts, dts;
} TimedPicture;

/** Parses the headers of a track some packets ahead of its reader. Zeroed at the start. */
typedef struct NextPictures {
    PictureReader reader;
    TimedPicture pictures[1 + NB_NEXT_PICTURES]; ///< the current one, and those after it
    int nb_pictures;
} NextPictures;

/**
 * Move on to a packet, and add the entry hevc_mend.next to its hints. Call it for every packet of
 * the track, in order.
 *
 * @param ahead gives the packets after it
 */
int next_pictures_take(NextPictures *n, const AVStream *st, const AVPacket *pkt, Lookahead ahead,
                       AVDictionary **hints);

void next_pictures_free(NextPictures *n);

#endif /* COMMAND_FIND_NEXT_PICTURES_H */
