/*
 * Deciding on the container of OUT, and on what goes into it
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

#ifndef COMMAND_WRITE_PLAN_H
#define COMMAND_WRITE_PLAN_H

#include "common/options.h"
#include "common/warnings.h"
#include "read/input.h"

#include "hidden_packets.h"
#include "mux_timestamps.h"
#include "param_set_usage.h"
#include "ts_plan.h"

#define MP4_MUXERS        "mp4,mov,3gp,3g2,ipod,psp,f4v,ismv"
#define START_CODE_MUXERS "hevc,mpegts,vob,mpeg,dvd,avi,asf"

/** What the first pass has found out about one track, and what the copy does with it. */
typedef struct StreamPlan {
    int copied;        ///< it is written from its packets; a transport stream passes all others on
    int64_t nb_packets;
    AVPacket *first;   ///< its first packet, to try the container with
    Stamps stamps;
    int64_t *shifts;   ///< for HEVC: what is added to the PTS of each packet; at first its DTS
    int nb_shifts;
    int *outliers;     ///< for HEVC: the packets of IN that the finding "stray_time" counts
    int nb_outliers;
    int64_t earliest;  ///< the first time at which something is shown; INT64_MAX if none is
    int has_key;
    HiddenPackets hidden;
    SetUsage usage;    ///< for HEVC: which parameter sets its packets bring
    int has_extra_pps; ///< hevc_poc_msb has given it an extra PPS
    int changes_sets;  ///< its extradata changes in mid-stream
} StreamPlan;

typedef struct Plan {
    const Options *options;
    const char *temp_path;           ///< the path to write to

    const AVOutputFormat *muxer; ///< NULL if FFmpeg has none
    char extension[EXTENSION_SIZE];
    int keeps_bytes;             ///< FFmpeg cannot write IN's format, and OUT is named like it
    int same_container;          ///< OUT has IN's container, so that a copy of the bytes would do
    int keeps_ts_packets;        ///< both are transport streams, so that no muxer is needed
    TsPlan *ts;                  ///< the plan of a copy that keeps transport packets

    StreamPlan *streams;
    unsigned nb_streams;
    unsigned nb_probed; ///< of those streams, the ones that the input has when opened
    int64_t delay;      ///< added to the times of all tracks, in AV_TIME_BASE
    int leaves_wrong_times;      ///< some HEVC track has them even after its retiming
    int free_form_tags; ///< MP4 is to hold any tag, in a layout without room for cover art

    char dropped[2 * REASON_SIZE]; ///< the tracks that --drop-tracks leaves out, in words

    /* After a refusal */
    char rejected[2 * REASON_SIZE]; ///< why this container will not do
    int rejects_track;              ///< --drop-tracks would help
    char others[64];                ///< the extensions of those that would do, in words
} Plan;

/** Get the size of OUT's transport packets if it can keep those of IN, or else 0. */
int ts_packet_size(const Plan *plan, const Input *in);

/** Choose the muxer by the name of OUT. */
void plan_container(Plan *plan, const Input *in, const char *out);

/** Tell that a track is left out, as --drop-tracks allows. */
void plan_drop_track(Plan *plan, const char *name, Warnings *warnings);

/** Say why this container cannot be written. @return AVERROR_EXIT */
int plan_refuse(const Plan *plan, const char *format, ...) av_printf_format(2, 3);

/** Ends a refusal that begins with what the input has. */
#define CANNOT_EDIT \
    ", and FFmpeg cannot write that there. What was trimmed away would be seen again."

void plan_free(Plan *plan);

static inline int has_long_transport_packets(const char *extension)
{
    return is_one_of(extension, "m2ts,mts");
}

/** Whether OUT's muxer is one of a list. @param muxers separated by commas */
static inline int container_is(const Plan *plan, const char *muxers)
{
    return plan->muxer && is_one_of(plan->muxer->name, muxers);
}

/**
 * Whether a raw stream stays raw, and so needs no repeated sets. It has no index to seek by, and
 * libde265 stumbles over them.
 */
static inline int stays_raw(const Plan *plan, const Input *in)
{
    return input_is(in, "hevc") && container_is(plan, "hevc");
}

#endif /* COMMAND_WRITE_PLAN_H */
