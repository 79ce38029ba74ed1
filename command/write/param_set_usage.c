/*
 * Whether the extradata of an HEVC track has all its parameter sets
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

#include "param_set_usage.h"

static int use_extradata(SetUsage *u, const uint8_t *extradata, int size)
{
    u->length_size = length_size_of(extradata, size);
    return param_sets_take_all(&u->sets, nals_of_extradata(extradata, size));
}

int usage_follow(SetUsage *u, const AVPacket *pkt, const AVCodecParameters *par)
{
    size_t size;
    const uint8_t *extradata = new_extradata_of(pkt, &size);
    int ret = u->started ? 0 : use_extradata(u, par->extradata, par->extradata_size);
    NalReader units;

    u->started     = 1;
    u->is_unusual |= !par->extradata_size;
    if (ret >= 0 && extradata)
        ret = use_extradata(u, extradata, size);

    units = nals_of_packet(pkt->data, pkt->size, u->length_size);
    while (!u->has_own && next_nal(&units)) {
        u->is_unusual |= units.layer || units.odd;
        u->has_own    |= is_parameter_set(units.type) && !param_sets_hold(&u->sets, &units);
    }
    return ret;
}
