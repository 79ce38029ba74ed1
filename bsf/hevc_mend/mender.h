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

/** Decides about each picture, reports it, and queues the edits and the stand-ins. */
typedef struct HEVCMender {
    HEVCFilter *filter;
    HEVCMendStream stream;
    HEVCMendReport report;
    HEVCOrphanNals orphans;
    HEVCExtras extras;

    HEVCMendDecision decision[2]; ///< about the last picture of the base layer, and of another
    int lacks_head;               ///< the last picture has had only an unreadable first slice
    int nb_removed;               ///< NAL units that were removed from the current packet

    /* Of the current packet, if it is flagged as corrupt. */
    int had_picture;    ///< it has had a picture with a readable header; only the first can be kept
    int uses_hints;     ///< its picture stays, as the hints allow
    HEVCConcealHints hints;
    AVPacket *partial_picture; ///< slices that replace its own; empty if there are none
    int loses_key_flag; ///< its key picture becomes an inter picture

    /* The stand-ins that go ahead of the current packet, and room for that one. */
    AVPacket *queue[HEVC_MAX_DPB_SIZE + 1];
    int nb_queued;
    int logged; ///< counter for ff_hevc_log_at()
} HEVCMender;

void ff_hevc_mend_init(HEVCMender *m, HEVCFilter *filter);

/** Decide about a picture, report it and queue its edits. This serves HEVCFilterOps.picture. */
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

/** Free the stand-ins that wait to go out. */
void ff_hevc_mend_clear_queue(HEVCMender *m);

/** Let the next picture start a stream. */
void ff_hevc_mend_restart(HEVCMender *m);

#endif /* AVCODEC_BSF_HEVC_MEND_MENDER_H */
