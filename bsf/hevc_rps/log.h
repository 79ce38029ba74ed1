/*
 * First-pass log of the hevc_rps filter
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

#ifndef AVCODEC_BSF_HEVC_RPS_LOG_H
#define AVCODEC_BSF_HEVC_RPS_LOG_H

#include <stdint.h>
#include <stdio.h>

#include "libavcodec/bsf/hevc_common/shared_file.h"

#include "record.h"

#define RPS_LOG_VERSION 1

/** Pictures in view when packing: the next ones with a log, else the last ones. */
#define RPS_WINDOW 128

enum RPSLogLine {
    RPS_LOG_END,
    RPS_LOG_PICTURE,
    RPS_LOG_SPS,      ///< an SPS with this sps_crc occurs
    RPS_LOG_KEEP,     ///< slices that cannot be rewritten depend on this SPS
    RPS_LOG_KEEP_ALL, ///< such slices may depend on any SPS
};

/** The records of some successive pictures. */
typedef struct RPSWindow {
    RPSRecord *records; ///< a ring of RPS_WINDOW
    int first, nb;
} RPSWindow;

/** The log file of one track, which pass 1 writes and pass 2 reads. */
typedef struct RPSLog {
    void *logctx;
    HEVCSharedFile claim;
    char *own_path;   ///< the log's path for a track after the first
    const char *path;
    FILE *file;

    /* Pass 2 */
    FILE *statistics; ///< a second position in the file
    RPSWindow ahead;  ///< the records from the current picture on
    int in_step;      ///< the log still agrees with the stream
    int ended;
} RPSLog;

/** What the log says about one SPS. */
typedef struct RPSStatistics {
    int64_t nb_repeats; ///< how often the SPS is sent
    int64_t nb_key_pictures;
    int keep;           ///< it must stay as it is
} RPSStatistics;

static inline RPSRecord *hevc_rps_window_at(const RPSWindow *window, int i)
{
    return &window->records[(window->first + i) % RPS_WINDOW];
}

static inline void hevc_rps_window_drop_first(RPSWindow *window)
{
    window->first = (window->first + 1) % RPS_WINDOW;
    window->nb--;
}

/**
 * Create the log for pass 1, or open and check it for pass 2. Further tracks
 * that are given the same path get PATH.1 and so on.
 */
int ff_hevc_rps_log_open(RPSLog *log, const char *path, int pass);

/** Write a line of the log. Types other than RPS_LOG_PICTURE use the record's sps_crc at most. */
void ff_hevc_rps_log_write(RPSLog *log, enum RPSLogLine type, const RPSRecord *record);

/** Write RPS_LOG_END, without which pass 2 refuses the log. */
void ff_hevc_rps_log_finish(RPSLog *log);

/**
 * Move log->ahead on to the picture of the stream.
 *
 * @return AVERROR_INVALIDDATA, once, when the log turns out to be another stream's
 */
int ff_hevc_rps_log_advance(RPSLog *log, const RPSRecord *record);

/**
 * Call visit for each picture that uses the SPS.
 *
 * @return AVERROR_INVALIDDATA if the log does not know the SPS
 */
int ff_hevc_rps_log_statistics(RPSLog *log, const HEVCSPS *sps, RPSStatistics *statistics,
                               void (*visit)(void *opaque, const RPSRecord *record), void *opaque);

void ff_hevc_rps_log_close(RPSLog *log);

#endif /* AVCODEC_BSF_HEVC_RPS_LOG_H */
