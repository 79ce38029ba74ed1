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

#ifndef COMMAND_WRITE_PARAM_SET_USAGE_H
#define COMMAND_WRITE_PARAM_SET_USAGE_H

#include <libavcodec/codec_par.h>

#include "common/param_sets.h"

/** What the packets of a track need beyond its extradata. Zeroed at the start. */
typedef struct SetUsage {
    ParamSets sets;
    int length_size;
    int started;
    int has_own;    ///< packets bring sets that the extradata in force lacks
    int is_unusual; ///< it has a second layer, broken lengths or no extradata, so hvc1 does not fit
} SetUsage;

/** Take note of a packet's parameter sets. Call it for every packet of the track, in order. */
int usage_follow(SetUsage *u, const AVPacket *pkt, const AVCodecParameters *par);

#endif /* COMMAND_WRITE_PARAM_SET_USAGE_H */
