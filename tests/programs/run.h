/*
 * Runs filters through av_bsf_*, and checks their promises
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

#ifndef TESTS_PROGRAMS_RUN_H
#define TESTS_PROGRAMS_RUN_H

#include <stdio.h>

#include "packets.h"

typedef struct Run {
    const char *filters;
    Packets packets;
    int length_size;
    int start, flush, end; ///< packet indices
    int identity;          ///< the output must be the input, or else come with an error
    int nb_dropped;
    FILE *out;             ///< may be NULL
    int nb_errors;
} Run;

/** Create the filters, feed them and free them. Exits if they break a promise. */
void filter_all(Run *run);

#endif /* TESTS_PROGRAMS_RUN_H */
