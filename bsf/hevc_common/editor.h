/*
 * Packet loop of the HEVC header filters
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

#ifndef AVCODEC_BSF_HEVC_COMMON_EDITOR_H
#define AVCODEC_BSF_HEVC_COMMON_EDITOR_H

#include <stdint.h>

#include "libavutil/attributes.h"

#include "libavcodec/bsf.h"
#include "libavcodec/packet.h"

#include "nal_framing.h"
#include "splice.h"

/** The number and the timestamps of a packet. */
typedef struct HEVCPlace {
    int64_t packet; ///< index of the packet; -1 before the first
    int64_t pts, dts;
    int64_t duration;
} HEVCPlace;

/** Whether the NAL units of a packet could be read. */
enum HEVCPayload {
    HEVC_PAYLOAD_READ,
    HEVC_PAYLOAD_NO_UNITS,
    HEVC_PAYLOAD_ENCRYPTED, ///< an edit would leave its subsample map stale
};

/**
 * Shows a filter every NAL unit of the extradata and the packets, then makes
 * the edits that it queued. All else goes out as it came.
 */
typedef struct HEVCEditor {
    /* Set by the user. */
    AVBSFContext *bsf;
    int (*unit)(AVBSFContext *bsf, const HEVCNal *nal); ///< takes each NAL unit
    int (*last_unit)(AVBSFContext *bsf); ///< called when the buffer has no more units
    void (*abandon)(AVBSFContext *bsf);  ///< called when the buffer is lost to an error
    /** Optional. May replace the data of a packet before its units are shown. */
    int (*prepare)(AVBSFContext *bsf, AVPacket *pkt);
    int dry_run;                         ///< discard the edits
    int reading_ahead;                   ///< another pass over the extradata will follow
    int whole_fields;                    ///< treat all that a length field covers as one NAL unit

    HEVCSplicer splicer;
    AVBufferPool *pools[17]; ///< buffers for packets up to 64 KiB, by power of two
    int length_size;         ///< bytes of a length field in the packets; 0 for Annex B
    int in_extradata;        ///< the units that are being shown are those of the extradata
    HEVCPlace place;         ///< number and timestamps of the current packet
    int flags;               ///< AV_PKT_FLAG_* of the current packet
    const AVPacket *packet;  ///< the current packet, while its units are shown
    enum HEVCPayload payload;

    /**
     * An error to return after the current packet. Callers drop a packet
     * that comes with an error, so the two are handed over separately.
     */
    int late_error;
} HEVCEditor;

/** Read the extradata, and edit that of par_out. */
int ff_hevc_editor_start(HEVCEditor *e);

/** Show the filter the NAL units of a packet, and make the edits that it has queued. */
int ff_hevc_edit_packet(HEVCEditor *e, AVPacket *pkt);

/**
 * Log a problem with a packet. After the first few that share a
 * counter, the level drops to verbose.
 */
void ff_hevc_log_at(const HEVCEditor *e, int64_t packet, int level, int *counter,
                    const char *fmt, ...) av_printf_format(5, 6);

#define ff_hevc_editor_log(e, ...) ff_hevc_log_at(e, (e)->place.packet, __VA_ARGS__)

void ff_hevc_editor_free(HEVCEditor *e);

#endif /* AVCODEC_BSF_HEVC_COMMON_EDITOR_H */
