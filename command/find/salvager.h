/*
 * Finding out what can be kept of a damaged picture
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

#ifndef COMMAND_FIND_SALVAGER_H
#define COMMAND_FIND_SALVAGER_H

#include "read/input.h"

#include "decoder.h"
#include "field.h"
#include "likeness.h"

/** Zeroed at the start. It decodes nothing until a picture is damaged. */
typedef struct Salvager {
    AVPacket **waiting; ///< since the last damage, but no further back than decoding needs
    int nb_waiting;
    int64_t waiting_bytes;
    int last_key;       ///< among those
    int64_t pos;        ///< the last that is known, in the file

    Decoder decoder;
    int length_size;    ///< of the packets that the decoder gets next
    AVFrame *recent[NB_RECENT];
    Field motion;
} Salvager;

/**
 * Takes every packet of the track, in order.
 *
 * @param salvage if the packet is flagged as corrupt and a part of it can stay, gets the entries
 *                that tell hevc_mend so
 */
int salvager_take(Salvager *s, const Input *in, const AVPacket *pkt, AVDictionary **salvage);

void salvager_free(Salvager *s);

#endif /* COMMAND_FIND_SALVAGER_H */
