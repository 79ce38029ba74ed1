/*
 * Choosing the container of OUT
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

#ifndef COMMAND_WRITE_CONTAINER_H
#define COMMAND_WRITE_CONTAINER_H

#include "read/input.h"

typedef struct Container {
    const AVOutputFormat *muxer; ///< NULL if FFmpeg has none
    char extension[EXTENSION_SIZE];
    int same;                    ///< it is that of the input, so a copy of the bytes would do
} Container;

Container choose_container(const Input *in, const char *out);

static inline int container_is(const Container *c, const char *muxers)
{
    return c->muxer && is_one_of(c->muxer->name, muxers);
}

#define MP4_MUXERS "mp4,mov,3gp,3g2,ipod,psp,f4v,ismv"

#endif /* COMMAND_WRITE_CONTAINER_H */
