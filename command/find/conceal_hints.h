/*
 * Finding what hevc_mend can keep of a damaged picture, and how to fill the rest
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

#ifndef COMMAND_FIND_CONCEAL_HINTS_H
#define COMMAND_FIND_CONCEAL_HINTS_H

#include "read/input.h"

#include "decoder.h"
#include "fill_choice.h"
#include "picture_gaps.h"

/** What a pass wants of damaged pictures. */
enum KeepMode {
    KEEP_NONE,  ///< nothing
    KEEP_WHOLE, ///< only those that turn out to be intact, beside the remains of others
    KEEP_PARTS, ///< all that is intact of each
};

/**
 * Finds the hints for one track. It decodes nothing until a picture is damaged. Zeroed at the
 * start.
 */
typedef struct HintFinder {
    /* Set by the caller. */
    enum KeepMode keep_mode;
    int is_thorough;    ///< it may decode healthy pictures, rather than do without them
    Lookahead ahead;

    AVPacket **waiting; ///< packets to decode before the next damaged one
    int nb_waiting;
    int64_t waiting_bytes;
    int last_key;       ///< index in waiting of the last key picture
    int lacks_refs;     ///< some pictures since the last key picture went undecoded
    int64_t pos;        ///< the last known file position of a packet
    int padding;        ///< the most zero bytes that have followed an intact slice
    PictureGaps gaps;

    Decoder decoder;
    int length_size;    ///< bytes of a length field in the packets that the decoder gets next
    AVFrame *last; ///< the picture that was decoded last
} HintFinder;

/**
 * Find what can be kept of a damaged packet. Call it for every packet of the track, in order.
 *
 * @param hints if the packet is flagged as corrupt and a part of it can stay, gets the entries that
 *         tell hevc_mend so
 */
int hint_finder_take(HintFinder *s, const Input *in, const AVPacket *pkt, AVDictionary **hints);

/**
 * Find how the scene moves at a loss. Call it for every packet of the track, in order, in a pass
 * after that of hint_finder_take().
 *
 * @param motion if not NULL, gets the entries that tell hevc_mend how the stand-ins ahead of this
 *         packet move
 */
int hint_finder_motion(HintFinder *s, const AVStream *st, const AVPacket *pkt,
                       AVDictionary **motion);

void hint_finder_free(HintFinder *s);

#endif /* COMMAND_FIND_CONCEAL_HINTS_H */
