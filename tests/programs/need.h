/*
 * Ending a test program at its first error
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

#ifndef TESTS_PROGRAMS_NEED_H
#define TESTS_PROGRAMS_NEED_H

#include <stdio.h>
#include <stdlib.h>

#include <libavutil/error.h>

/** If ret is an error code, print its meaning and exit with 1. */
static inline void need(int ret)
{
    if (ret >= 0)
        return;
    fprintf(stderr, "%s\n", av_err2str(ret));
    exit(1);
}

#endif /* TESTS_PROGRAMS_NEED_H */
