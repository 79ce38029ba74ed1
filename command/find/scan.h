/*
 * One pass of a recording through the filters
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

#ifndef COMMAND_FIND_SCAN_H
#define COMMAND_FIND_SCAN_H

#include <libavcodec/bsf.h>

#include "inspect.h"
#include "playback.h"
#include "report.h"

/** An HEVC track on its way through the filters. */
typedef struct Track {
    int stream;
    AVRational time_base;
    AVBSFContext *filters;
    int64_t nb_read;    ///< packets that went into the filters
    int64_t nb_written; ///< packets that came out
    Playback playback;  ///< follows the packets that came out
    Playback arrivals;  ///< follows those that went in, where their times are needed
    int touched;        ///< the filters have changed some packet
} Track;

/** The settings and the results of one pass. */
typedef struct Scan {
    /* Set by the caller. */
    const char *mend;        ///< options of hevc_mend; NULL for no filter at all
    const char *msb;         ///< options of hevc_poc_msb
    const char **ways;       ///< for each track, options in place of msb; may be NULL
    int nb_ways;
    Report *trial;           ///< if set, gets the report of a dry run with a wider LSB
    Report *outcome;         ///< if set, gets the report of hevc_mend on what comes out
    /** Takes each packet that comes out, and those of the other streams. May be NULL. */
    int (*sink)(void *opaque, AVPacket *pkt);
    void *opaque;
    enum Depth depth;
    Marks *marks;            ///< the damaged packets; read in a replay, else written; may be NULL
    enum KeepMode keep_mode; ///< what hevc_mend is told to keep of damaged pictures
    int moves_stand_ins;     ///< find the motion of the stand-ins, which an earlier scan has placed
    int plans_times;         ///< the PTS tables are to outlive the run
    int ignores_times;       ///< no PTS table is needed

    Report report;
    Track *tracks;             ///< in the order of the report's track numbers
    int nb_tracks;
    int unsupported;           ///< some picture was to be decoded, but FFmpeg cannot
    int64_t nb_decoded;        ///< packets that were decoded in search of damage
    char trouble[REASON_SIZE]; ///< why the file could not be read to its end; else empty
} Scan;

/** The settings of a check, which changes nothing. */
#define AUDIT .mend = "dry_run=1", .msb = "dry_run=1"

/** Set up the filters of the HEVC tracks that are known so far. */
int scan_start(Scan *scan, const Input *in);

/** Read to the end, and complete the report. Trouble with the input is no error. */
int scan_run(Scan *scan, Input *in);

/** Get what the records of a track add up to. Call it after scan_run(). */
const Summary *scan_summary(const Scan *scan, int track);

Track *scan_find_track(const Scan *scan, int stream);

/** Free the filters and PTS tables of all tracks. The report stays. */
void scan_close_tracks(Scan *scan);

void scan_free(Scan *scan);

#endif /* COMMAND_FIND_SCAN_H */
