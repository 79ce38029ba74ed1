/*
 * Reading a copy back before it becomes OUT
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

#ifndef COMMAND_PROVE_VERIFY_H
#define COMMAND_PROVE_VERIFY_H

#include "write/output.h"

#include "packet_log.h"

/** What is known of IN and of the making of its copy. */
typedef struct Evidence {
    const Output *out;
    const PacketLog *packet_log; ///< the packets of IN
    const Scan *first_pass;      ///< whose report the user gets, with that of the copy
    const Scan *copy;
} Evidence;

/** The lengths of the tracks of OUT, by their index in IN. The caller frees the array. */
typedef struct Lengths {
    double *seconds; ///< NAN for a track that is not there
    unsigned nb;
} Lengths;

/**
 * Read the copy back, and compare it with IN.
 *
 * @param result gets the check of the copy. Its marks get the damage that stays.
 * @return AVERROR_EXIT, after a message, if it is spoilt
 */
int verify_copy(const Evidence *evidence, Scan *result, Lengths *lengths, Warnings *warnings);

#endif /* COMMAND_PROVE_VERIFY_H */
