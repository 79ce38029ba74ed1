/*
 * The kinds of things that a check can find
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

#ifndef COMMAND_FIND_FINDING_KINDS_H
#define COMMAND_FIND_FINDING_KINDS_H

/**
 * A kind of finding, and its words. A record of the filters is of the first kind that matches it.
 */
typedef struct Kind {
    const char *type;         ///< the value of "type" in its records
    const char *field;        ///< if set, the record must have it, and not as 0 or null
    const char *values;       ///< if set, that field must be one of these

    int is_finding;     ///< it makes the exit status 1
    int one_picture;    ///< each record is about one picture, and has no count
    int harms;          ///< its pictures are not as they were recorded
    int hides_others;   ///< what is found within its packets means nothing
    int takes_dropping; ///< a repair without options leaves it

    /* A line is: [count] one or many, the times, the pictures, their effect, any advice. */
    const char *one;
    const char *many;   ///< the plural of one; without it, there is no count
    const char *effect; ///< what the pictures would show; without it, they are not told
    const char *advice; ///< if set for a finding, no repair mends it
    const char *remedy; ///< for a flaw of the container: what a repair says it has done
} Kind;

#define MAX_KINDS 32

/** Ends with a row without a type. */
extern const Kind kinds[];

/** What to do about parts that were merged under the wrong parameter sets. */
extern const char merge_advice[];

#endif /* COMMAND_FIND_FINDING_KINDS_H */
