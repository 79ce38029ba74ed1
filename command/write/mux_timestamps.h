/*
 * Timestamps as a muxer needs them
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

#ifndef COMMAND_WRITE_MUX_TIMESTAMPS_H
#define COMMAND_WRITE_MUX_TIMESTAMPS_H

#include <libavformat/avformat.h>

/** The last timestamps that a track has given the muxer. Zeroed at the start. */
typedef struct Stamps {
    int started;
    int64_t last_dts, last_duration;
    int64_t lateness; ///< for video: how far all DTS must move back for none to follow its PTS
    int audio_has_gaps;
    int follows_gap;  ///< the last packet is audio that does not follow on
} Stamps;

/** Fill in missing timestamps, and keep the DTS from stepping back. The PTS of video stays. */
void stamps_complete(Stamps *stamps, const AVStream *st, AVPacket *pkt);

#endif /* COMMAND_WRITE_MUX_TIMESTAMPS_H */
