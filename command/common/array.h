/*
 * Arrays that grow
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

#ifndef COMMAND_COMMON_ARRAY_H
#define COMMAND_COMMON_ARRAY_H

#include <libavutil/error.h>
#include <libavutil/mem.h>

/** Append a copy of an item. After an error, the array is empty. */
#define ARRAY_ADD(array, count, item)                                                       \
    (av_dynarray2_add((void **)&(array), &(count), sizeof(item), (const uint8_t *)&(item)) \
         ? 0 : AVERROR(ENOMEM))

#endif /* COMMAND_COMMON_ARRAY_H */
