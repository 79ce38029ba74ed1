/*
 * A temporary file without a name, so that nothing is left behind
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

#ifndef COMMAND_COMMON_SCRATCH_H
#define COMMAND_COMMON_SCRATCH_H

#include <stdio.h>

typedef struct Scratch {
    FILE *file;    ///< the file, open for reading
    char path[32]; ///< the name by which FFmpeg can open it
} Scratch;

/** Get the folder in which scratch files are made. */
const char *scratch_folder(void);

/** Create a scratch file. */
int scratch_open(Scratch *scratch);

/** Close a scratch file. It may be zeroed, and is so afterwards. */
void scratch_close(Scratch *scratch);

#endif /* COMMAND_COMMON_SCRATCH_H */
