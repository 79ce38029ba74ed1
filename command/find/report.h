/*
 * The filters' JSON Lines, which have no nested objects and no escapes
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
#include <stdio.h>

/** A file without a name, so that nothing is left behind. */
typedef struct Report {
    FILE *file;
    char path[32]; ///< for stats_file
    char *record;
    size_t capacity;
} Report;

/** What the records of one track add up to. */
typedef struct Summary {
    int complete;  ///< hevc_mend has written its summary
    int found;     ///< there is a finding
    int encrypted;
    int delays;    ///< stand-ins have pushed the later timestamps back
    int needs_more_than_flags;
    int can_widen;
    int64_t pictures, joins, misread, mismatches, dropped, stand_ins, unchecked_layers; ///< of hevc_mend
    int64_t repaired, widened;                                               ///< of hevc_poc_msb
} Summary;

int report_open(Report *report);
void report_close(Report *report);

void report_rewind(Report *report);

/** @return the next whole record without its line end, or NULL */
const char *report_next(Report *report);

/** @return the number, or if it is null or absent, the fallback */
int64_t record_number(const char *record, const char *key, int64_t fallback);

/** Whether the field is one of these names, which commas separate. */
int record_is(const char *record, const char *key, const char *names);

/** @param track counts the HEVC tracks from 0 */
Summary report_sum(Report *report, int track);

#endif /* COMMAND_FIND_REPORT_H */
