/*
 * Carrying out the decisions of hevc_mend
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

#ifndef AVCODEC_BSF_HEVC_MEND_MENDER_H
#define AVCODEC_BSF_HEVC_MEND_MENDER_H

#include "decide.h"
#include "orphan_nals.h"
#include "report.h"

typedef struct HEVCMender {
    HEVCFilter *filter;
    HEVCMendStream stream;
    HEVCMendReport report;
    HEVCOrphanNals orphans;
    HEVCExtras extras;

    HEVCMendDecision decision[2]; ///< about the last picture of the base layer, and of any other
    int lacks_head;                 ///< its first slice was unreadable, and none has followed
    int nb_removed;               ///< units of the current packet

    /* Of the current packet, if it is flagged as corrupt. */
    int had_picture;     ///< the packet has had one with a readable header, which alone can be kept
    int uses_hints;
    HEVCConcealHints hints;
    AVPacket *partial_picture; ///< empty unless its slices are to be replaced
    int loses_key_flag;

    /* The stand-ins that go ahead of the current packet, and room for that one. */
    AVPacket *queue[HEVC_MAX_DPB_SIZE + 1];
    int nb_queued;
    int logged;
} HEVCMender;

void ff_hevc_mend_init(HEVCMender *m, HEVCFilter *filter);

int ff_hevc_mend_picture(HEVCMender *m, const HEVCPicture *pic);

/** Give the mender the next NAL unit, in place of ff_hevc_reader_unit(). */
int ff_hevc_mend_unit(HEVCMender *m, const HEVCNal *nal);

/** Take note of a parsed parameter set. This serves HEVCFilterOps.parameter_set. */
void ff_hevc_mend_parameter_set(HEVCMender *m, const HEVCNal *nal, int id);

/** Finish the current packet. @return whether nothing of its pictures is left */
int ff_hevc_mend_end_packet(HEVCMender *m);

/** Take note of an encrypted packet. Nothing is decided until the next IRAP picture. */
void ff_hevc_mend_note_encrypted(HEVCMender *m);

/** Forget what was made for the last packet. */
void ff_hevc_mend_start_packet(HEVCMender *m);

void ff_hevc_mend_clear_queue(HEVCMender *m);

/** Let the next picture start a stream. */
void ff_hevc_mend_restart(HEVCMender *m);

#endif /* AVCODEC_BSF_HEVC_MEND_MENDER_H */
