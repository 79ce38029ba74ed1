/*
 * Checking the PTS of each picture of a track against its POC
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

#ifndef COMMAND_FIND_PTS_TABLE_H
#define COMMAND_FIND_PTS_TABLE_H

#include "read/flaw.h"

/** The time and the POC of one packet. */
typedef struct PtsEntry {
    int64_t pts;
    int poc;
    signed run           : 24; ///< pictures whose POCs can be compared have the same
    unsigned is_invented : 1; ///< it was not in the input
    unsigned is_picture  : 1; ///< it is a picture that is shown, and so has a place in output order
    unsigned is_timed    : 1; ///< it has come with a PTS
    unsigned may_hide    : 1; ///< its time may mean nothing
    unsigned after_loss  : 1; ///< its run has no key picture

    /* Verdicts */
    unsigned is_outlier    : 1; ///< its time alone is wrong
    unsigned is_mixed    : 1;   ///< its run has the right times, at the wrong pictures
    unsigned is_borrowed : 1;   ///< its time is a guess from the order ahead of the filters
} PtsEntry;

/** An entry for each packet of a track, and what is wrong with their times. Zeroed at the start. */
typedef struct PtsTable {
    PtsEntry *entries;
    int nb_entries;
    int *sources;  ///< for each entry, the number_of_packet() in IN; may be NULL
    int nb_sources;
    Flaw order;    ///< pictures whose times run against their POCs
    Flaw outliers; ///< pictures whose time alone is wrong
} PtsTable;

/** Pictures in output order. */
typedef struct OutputOrder {
    PtsEntry **shown;
    int count;
} OutputOrder;

/** List the pictures of a track. The caller frees the list. */
int pts_table_list(OutputOrder *s, const PtsTable *t, int only_timed);

/** Get the usual distance between the POCs of neighbours, or AVERROR(ENOMEM). */
int output_order_poc_step(const OutputOrder *s);

/**
 * Set the verdicts and the flaws.
 *
 * @param latest no picture of the file is shown after this time
 */
int pts_table_judge(PtsTable *t, int64_t latest);

/** Whether a check of a file with the times of this table would find any wrong; or an error. */
int pts_table_has_flaws(const PtsTable *t);

void pts_table_free(PtsTable *t);

#endif /* COMMAND_FIND_PTS_TABLE_H */
