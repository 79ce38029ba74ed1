/*
 * The packets that an edit list hides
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

#ifndef COMMAND_WRITE_HIDDEN_PACKETS_H
#define COMMAND_WRITE_HIDDEN_PACKETS_H

#include <libavcodec/packet.h>

/** Which packets of a track are hidden, and which of those a copy omits. Zeroed at the start. */
typedef struct HiddenPackets {
    struct PacketRole {
        int8_t type; ///< NAL unit type of an HEVC picture's first slice, else -1
        uint8_t hidden, omitted;
    } *roles;        ///< one for each packet of the track
    int nb_roles;
    int nb_hidden;
    int nb_omitted;
} HiddenPackets;

/** Take note of the next packet of a track. @param type as in PacketRole */
int hidden_add(HiddenPackets *h, const AVPacket *pkt, int type);

/** Mark all packets as part of the copy. */
void hidden_omit_none(HiddenPackets *h);

/**
 * Mark the hidden packets that no shown one needs as omitted.
 *
 * @param is_video      else no packet needs another
 * @param several_edits hidden pictures may lie between shown ones
 */
void hidden_choose_omitted(HiddenPackets *h, int is_video, int several_edits);

static inline int is_omitted(const HiddenPackets *h, int64_t packet)
{
    return packet < h->nb_roles && h->roles[packet].omitted;
}

#endif /* COMMAND_WRITE_HIDDEN_PACKETS_H */
