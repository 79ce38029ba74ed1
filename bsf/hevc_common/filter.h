/*
 * The context, options and packet loop that the HEVC header filters share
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

#ifndef AVCODEC_BSF_HEVC_COMMON_FILTER_H
#define AVCODEC_BSF_HEVC_COMMON_FILTER_H

#include <stddef.h>
#include <stdint.h>

#include "libavutil/opt.h"

#include "libavcodec/bsf.h"
#include "libavcodec/bsf_internal.h"

#include "json.h"
#include "picture_reader.h"

/** The callbacks of a filter. All but picture are optional. */
typedef struct HEVCFilterOps {
    /** May replace the data of a packet before its units are read. */
    int (*prepare)(AVBSFContext *bsf, AVPacket *pkt);
    /** Takes each NAL unit in place of ff_hevc_reader_unit(). */
    int (*unit)(AVBSFContext *bsf, const HEVCNal *nal);
    /** Takes each parsed VPS, SPS and PPS, with the result of ff_hevc_params_parse(). */
    int (*parameter_set)(AVBSFContext *bsf, const HEVCNal *nal, int id);
    int (*picture)(AVBSFContext *bsf, const HEVCPicture *pic); ///< takes the slices of each picture
    /** Sees each packet after its edits. AVERROR(EAGAIN) drops it. */
    int (*packet)(AVBSFContext *bsf, AVPacket *pkt);
    void (*flush)(AVBSFContext *bsf); ///< called before the pictures are forgotten, as for a seek
    /** What strict=1 says of a packet with a fault. */
    const char *fault;
} HEVCFilterOps;

/** The first member of a filter's private context. */
typedef struct HEVCFilter {
    const AVClass *class;
    int dry_run;
    int strict;
    char *stats_file;

    const HEVCFilterOps *ops;
    HEVCEditor editor;
    HEVCPictureReader reader;
    HEVCJson json;

    int started;                      ///< ff_hevc_filter_start() has succeeded
    int fault;                        ///< set by the filter: the packet is wrong, and stays so
    int64_t nb_unread;                ///< packets that are encrypted, or have no NAL unit
    int ended;                        ///< the end of the stream has been handled
    int logged_unread, logged_faults; ///< counters for ff_hevc_log_at()
} HEVCFilter;

/** Set up the editor and the picture reader of a filter, and open its report. */
int ff_hevc_filter_init(AVBSFContext *bsf, const HEVCFilterOps *ops);

/** Show the filter the extradata. Follows ff_hevc_filter_init(). */
int ff_hevc_filter_start(AVBSFContext *bsf);

/** Filter one packet. This is the filter callback of FFBitStreamFilter. */
int ff_hevc_filter_packet(AVBSFContext *bsf, AVPacket *pkt);

/** Forget the pictures so far. This is the flush callback of FFBitStreamFilter. */
void ff_hevc_filter_flush(AVBSFContext *bsf);
void ff_hevc_filter_close(AVBSFContext *bsf);

/** Write the record of a slice, or a packet, that cannot be read. */
void ff_hevc_report_unreadable(HEVCFilter *f, int layer_id, const char *reason);

/** End a summary record with what was left unchecked. */
void ff_hevc_end_summary(HEVCFilter *f);

#define HEVC_FILTER_FLAGS (AV_OPT_FLAG_VIDEO_PARAM | AV_OPT_FLAG_BSF_PARAM)

#define HEVC_CHOICE(name, help, value, group) \
    { name, help, 0, AV_OPT_TYPE_CONST, { .i64 = value }, \
        .flags = HEVC_FILTER_FLAGS, .unit = group }

#define HEVC_AUDIT_OPTIONS                                                                      \
    { "dry_run", "Report, but change nothing", offsetof(HEVCFilter, dry_run),                   \
        AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, HEVC_FILTER_FLAGS },                              \
    { "strict", "Return an error for what stays wrong", offsetof(HEVCFilter, strict),           \
        AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, HEVC_FILTER_FLAGS },                              \
    { "stats_file", "Write a JSON Lines report to this file, - for standard output",            \
        offsetof(HEVCFilter, stats_file), AV_OPT_TYPE_STRING, { .str = NULL }, 0, 0,            \
        HEVC_FILTER_FLAGS }

#endif /* AVCODEC_BSF_HEVC_COMMON_FILTER_H */
