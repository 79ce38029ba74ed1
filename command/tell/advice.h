/*
 * Finding out which repair would leave a file clean, by trying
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

#ifndef COMMAND_TELL_ADVICE_H
#define COMMAND_TELL_ADVICE_H

#include "common/options.h"
#include "find/scan.h"

typedef struct Advice {
    int is_plain;                  ///< a repair without options works
    char text[2 * COMPLAINT_SIZE]; ///< otherwise, the words for what works, or that nothing does
} Advice;

/**
 * Reads the file again, once for each choice, if it has findings. Prints nothing.
 *
 * @param scan      the check of the file, with its marks
 * @param extension NULL for that of the path
 */
void find_advice(Advice *advice, const Scan *scan, Marks *marks, const char *path,
                 const char *extension);

#endif /* COMMAND_TELL_ADVICE_H */
