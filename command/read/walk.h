/*
 * Listing the files that hevc-refs is to check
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

#ifndef COMMAND_READ_WALK_H
#define COMMAND_READ_WALK_H

#include <stdint.h>

typedef struct Entry {
    char *name;
    int64_t size;
    const char *problem; ///< why it cannot be opened
    int skip;            ///< it is no regular file, and was not asked for by name
} Entry;

typedef struct Listing {
    Entry *entries;
    int nb;
} Listing;

/** Add a file, or all that a folder holds, in depth and in a fixed order. */
int listing_add(Listing *listing, const char *name);

void listing_free(Listing *listing);

#endif /* COMMAND_READ_WALK_H */
