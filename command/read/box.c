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

#include <unistd.h>

#include <libavutil/intreadwrite.h>

#include "box.h"

int64_t read_number(const Box *box, int64_t offset, int size)
{
    uint8_t bytes[8] = { 0 };

    if (box->start + offset + size > box->end)
        return 0;
    if (pread(box->fd, bytes + 8 - size, size, box->start + offset) != size)
        return 0;
    return AV_RB64(bytes);
}

Box find_box(const Box *parent, const char *type, int skip)
{
    for (int64_t pos = 0, size; parent->start + pos < parent->end; pos += size) {
        int header = read_number(parent, pos, 4) == 1 ? 16 : 8;

        size = header == 16 ? read_number(parent, pos + 8, 8) : read_number(parent, pos, 4);
        if (size < header)
            break;
        if (read_number(parent, pos + 4, 4) == AV_RB32(type) && !skip--)
            return (Box) { parent->fd, parent->start + pos + header, parent->start + pos + size };
    }
    return (Box) { .fd = parent->fd };
}

int time_size(const Box *box)
{
    return read_number(box, 0, 1) ? 8 : 4;
}
