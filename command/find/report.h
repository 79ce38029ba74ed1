/*
 * The filters' report, as typed records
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

#ifndef COMMAND_FIND_REPORT_H
#define COMMAND_FIND_REPORT_H

#include <stdint.h>

#include "common/scratch.h"
#include "read/flaw.h"

#include "finding_kinds.h"

/** One line of the report. */
typedef struct Record {
    const Kind *kind;      ///< NULL for a record of no kind, such as a summary
    int track;             ///< counts the HEVC tracks from 0
    int layer;
    int64_t packet, last_packet;
    int64_t pts;           ///< or AV_NOPTS_VALUE
    int64_t pictures, stand_ins;
    int64_t partial, kept; ///< partly invented pictures, and their mean share in percent
    int64_t duration;      ///< length of a gap
} Record;

/** What the records of one track add up to. */
typedef struct Summary {
    int complete;    ///< hevc_mend has written its summary
    int found;       ///< there is a finding
    int needs_remux; ///< the container has a flaw
    int has_gap;     ///< one of the flaws is an unreadable part
    int encrypted;
    int64_t delay;   ///< ticks by which stand-ins have delayed the later timestamps

    /* Of hevc_mend */
    int64_t pictures, joins, misread, mismatches, dropped, stand_ins, unchecked_layers;
    int64_t renumbered, retyped, pruned, late, new_motion, swept, sorted, refreshes;
    int64_t completed, kept; ///< pictures that this pass has filled, and the sum of their shares

    /* Of hevc_poc_msb */
    int64_t repaired, widened;
    int needs_more_than_flags; ///< some entry takes an extra PPS or a wider LSB
    int can_widen;             ///< all of the track can follow a wider LSB
} Summary;

/** Packets of a track that some record names. */
typedef struct Run {
    int record; ///< index of that record
    int64_t first, last;
} Run;

typedef struct Report {
    Scratch scratch;    ///< the file that the filters get as stats_file
    Record *records;
    int nb_records;
    Run *runs;
    int nb_runs;
    Summary *summaries; ///< one for each track
} Report;

/** Append a record of the command's own, once the track's filters are closed. */
int report_add_flaw(const Report *report, int track, const char *type, const Flaw *flaw);

/** Parse what the filters have written. Call it once they are closed. */
int report_parse(Report *report, int nb_tracks);

/** Call back with each record, and its text up to the number of its track. */
void report_replay(const Report *report,
                   void (*take)(void *opaque, const Record *record, const char *text),
                   void *opaque);

void report_free(Report *report);

#endif /* COMMAND_FIND_REPORT_H */
