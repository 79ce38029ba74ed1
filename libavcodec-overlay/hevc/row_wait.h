/*
 * HEVC: when frame threads wait for slices to prove intact
 *
 * This file is part of FFmpeg.
 *
 * FFmpeg is free software; you can redistribute it and/or
 * modify it under the terms of the GNU Lesser General Public
 * License as published by the Free Software Foundation; either
 * version 2.1 of the License, or (at your option) any later version.
 *
 * FFmpeg is distributed in the hope that it will be useful,
 * but WITHOUT ANY WARRANTY; without even the implied warranty of
 * MERCHANTABILITY or FITNESS FOR A PARTICULAR PURPOSE.  See the GNU
 * Lesser General Public License for more details.
 *
 * You should have received a copy of the GNU Lesser General Public
 * License along with FFmpeg; if not, write to the Free Software
 * Foundation, Inc., 51 Franklin Street, Fifth Floor, Boston, MA 02110-1301 USA
 */

#ifndef AVCODEC_HEVC_ROW_WAIT_H
#define AVCODEC_HEVC_ROW_WAIT_H

#include "libavutil/buffer.h"

/*
 * A row that another frame thread may have read cannot be concealed. Holding rows back until their
 * slice has ended properly costs the use of those threads, so it is done only where it is free, or
 * where damage is likely.
 */
typedef struct HEVCRowWait {
    AVBufferRef *shared; ///< counters that all frame threads of a decoder use
    unsigned number;     ///< this thread's picture, counted in decoding order
    int is_announced;    ///< the container has told of damage in or just ahead of this picture
} HEVCRowWait;

/** Allocate the shared counters. @return 0 or AVERROR(ENOMEM) */
int ff_hevc_row_wait_init(HEVCRowWait *w);

/** Take note that the packet about to be decoded has AV_PKT_FLAG_CORRUPT. */
void ff_hevc_row_wait_announce(HEVCRowWait *w);

/** Give the next picture its number. Call it before ff_thread_finish_setup(). */
void ff_hevc_row_wait_start_picture(HEVCRowWait *w);

/** Take note of damage in the current picture, after which more may be expected. */
void ff_hevc_row_wait_note_damage(HEVCRowWait *w);

/** Whether damage is likely in the current picture. */
int ff_hevc_row_wait_expects_damage(const HEVCRowWait *w);

/** Whether no later picture has begun, so that no thread would gain by a row. */
int ff_hevc_row_wait_is_free(const HEVCRowWait *w);

#endif /* AVCODEC_HEVC_ROW_WAIT_H */
