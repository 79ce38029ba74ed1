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

#include "common/array.h"
#include "common/nal.h"

#include "hidden_packets.h"

int hidden_add(HiddenPackets *h, const AVPacket *pkt, int type)
{
    struct PacketRole role = {
        .type   = type,
        .hidden = !!(pkt->flags & AV_PKT_FLAG_DISCARD),
    };

    h->nb_hidden += role.hidden;
    return ARRAY_ADD(h->roles, h->nb_roles, role);
}

void hidden_omit_none(HiddenPackets *h)
{
    for (int i = 0; i < h->nb_roles; i++)
        h->roles[i].omitted = 0;
    h->nb_omitted = 0;
}

/* Choose the hidden packets to leave out, from the end: a picture is needed if one that stays may
 * predict from it. No trailing picture does so from a leading one, and only RASL pictures reach
 * behind their key picture (7.4.2.2). */
void hidden_choose_omitted(HiddenPackets *h, int is_video, int several_edits)
{
    int any_needed = 0, leading_needed = 0, rasl_stays = 0;

    for (int i = h->nb_roles - 1; i >= 0; i--) {
        struct PacketRole *role = &h->roles[i];
        int needed              = is_leading(role->type) ? leading_needed : any_needed;

        role->omitted  = role->hidden && !(is_video && needed);
        h->nb_omitted += role->omitted;
        if (role->omitted)
            continue;
        any_needed      = 1;
        leading_needed |= is_leading(role->type);
        rasl_stays     |= is_rasl(role->type);
        if (role->type < NAL_FIRST_IRAP)
            continue;
        /* A CRA picture's POC goes on from the pictures before it, so a gap would be a join. */
        any_needed     = rasl_stays || (several_edits && role->type == NAL_CRA);
        leading_needed = rasl_stays;
        rasl_stays     = 0;
    }
}
