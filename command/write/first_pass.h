/*
 * The first pass of a repair, which finds out what there is to do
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

#ifndef COMMAND_WRITE_FIRST_PASS_H
#define COMMAND_WRITE_FIRST_PASS_H

#include "find/scan.h"

#include "plan.h"

typedef struct FirstPass {
    /* May be set by the caller. */
    const char *extension; ///< the extension to assume in place of IN's
    Marks *known;          ///< the damaged packets, if an earlier pass has found them
    Report *outcome;       ///< if set, gets the report of hevc_mend on what comes out
    int hides_progress;    ///< its reading is no part of the work that the bar measures

    Plan plan;
    Input input;       ///< IN, read to its end
    Scan scan;
    Report trial;      ///< the report of a dry run with a wider LSB
    Marks marks;       ///< the damaged packets of the input
    char mend[32];     ///< options of hevc_mend
    const char **ways; ///< options of hevc_poc_msb, for each track
    int changes;       ///< the filters have something to do
} FirstPass;

/**
 * Read IN once, to plan its repair. Set plan.options first, and call first_pass_free() in any case.
 *
 * @return AVERROR_EXIT, after a message, if there can be no repair
 */
int first_pass_run(FirstPass *s, const char *in, const char *out);

/**
 * Whether the copy needs the filters. If not, they would change nothing, and report nothing new.
 */
int first_pass_needs_filters(const FirstPass *s);

/** Whether OUT can be a copy of IN's bytes, which keeps all that FFmpeg does not know. */
int first_pass_copies_bytes(const FirstPass *s);

/** Complete the plan for a copy through the filters, and warn of what that changes. */
int first_pass_plan_copy(FirstPass *s, Warnings *warnings);

void first_pass_free(FirstPass *s);

#endif /* COMMAND_WRITE_FIRST_PASS_H */
