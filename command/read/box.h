/*
 * The boxes of an MP4 file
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

#ifndef COMMAND_READ_BOX_H
#define COMMAND_READ_BOX_H

#include <stdint.h>

/* ISO/IEC 14496-12, 4.2. The boxes that matter here begin with a version and flags. */
typedef struct Box {
    int fd;
    int64_t start, end; ///< file positions of its contents; both 0 if there is no such box
} Box;

/** Read a big-endian number from a box; 0 beyond its end. */
int64_t read_number(const Box *box, int64_t offset, int size);

/** Find a child of this type, after so many others of it. */
Box find_box(const Box *parent, const char *type, int skip);

/** Get the size in bytes of the times in a box, by its version. */
int time_size(const Box *box);

/* Offsets of fields in a track header (8.3.2) and in the movie header (8.2.2). */
#define TRACK_ID(box)        (4 + 2 * time_size(box))
#define TRACK_DURATION(box)  (12 + 2 * time_size(box))
#define MOVIE_TIMESCALE(box) (4 + 2 * time_size(box))
#define MOVIE_DURATION(box)  (8 + 2 * time_size(box))

#endif /* COMMAND_READ_BOX_H */
