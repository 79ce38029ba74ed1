/*
 * Telling the result of a repair as JSON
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

#ifndef COMMAND_TELL_REPAIR_JSON_H
#define COMMAND_TELL_REPAIR_JSON_H

#include "prove/verify.h"
#include "write/first_pass.h"

typedef struct RepairResult {
    const char *in, *out; ///< out is NULL if there is no such file
    enum Status status;
    const char *outcome;  ///< one word
    const char *reason;   ///< why the repair has failed
    const FirstPass *first_pass; ///< NULL unless this run has written OUT
    const Scan *copy;     ///< the scan that reports the changes; NULL for a copy of the bytes
    const Lengths *lengths;
    const Warnings *warnings;
} RepairResult;

/** Print the record of one file. docs/hevc-refs.md has its fields. */
void print_repair_json(const RepairResult *r);

#endif /* COMMAND_TELL_REPAIR_JSON_H */
