/*
 * What hevc-refs can be asked to do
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

#ifndef COMMAND_ACTIONS_H
#define COMMAND_ACTIONS_H

#include "common/options.h"

/** Check files and folders, and print the findings. */
enum Status check(const Options *options, char **names, int nb_names);

/** Write a mended copy of one file. */
enum Status repair(const Options *options, const char *in, const char *out);

/** Mirror the files of a folder that need a repair. */
enum Status repair_folder(const Options *options, const char *in, const char *out);

/** What has become of a file. */
enum Outcome {
    OUTCOME_REPAIRED,
    OUTCOME_STILL_BROKEN, ///< OUT has findings
    OUTCOME_FAILED,
    OUTCOME_CLEAN,        ///< it has no findings, and is not copied
    OUTCOME_NOT_MENDED,   ///< it has findings, none of which the options mend
    OUTCOME_DONE_BEFORE,  ///< an earlier run has written its OUT
    OUTCOME_SKIPPED,      ///< it has no HEVC
    NB_OUTCOMES
};

typedef struct OutcomeInfo {
    const char *name;  ///< the outcome's name in JSON
    const char *words; ///< how the count of a folder's files names it
    enum Status status;
} OutcomeInfo;

extern const OutcomeInfo outcomes[NB_OUTCOMES];

/** Repair one file of a folder if it needs that, making the folders of OUT. */
enum Outcome repair_if_needed(const Options *options, const char *in, const char *out);

/** End the processes of repair_folder(). Safe in a signal handler. */
void stop_workers(void);

#endif /* COMMAND_ACTIONS_H */
