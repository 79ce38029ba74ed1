/*
 * How the parts of the scene move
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

#ifndef COMMAND_FIND_FIELD_H
#define COMMAND_FIND_FIELD_H

#include <libavutil/bprint.h>

#include "cuts.h"

/** Zeroed at the start. A velocity for each block, row by row. */
typedef struct Field {
    Velocity *blocks;
    int columns, rows;
    int is_fresh; ///< it is that of one picture, which the next may confirm
} Field;

/** Take in the motion of an intact picture. Where it has none, the earlier motion stays. */
int field_follow(Field *f, const Cuts *cuts, int width, int height);

/** The same for a damaged one. The rest changes as the kept part has. */
int field_guess(Field *f, const Cuts *cuts, int width, int height);

/** As hevc_mend reads it. */
void field_print(AVBPrint *text, const Field *f);

/** It is then as at the start. */
void field_free(Field *f);

#endif /* COMMAND_FIND_FIELD_H */
