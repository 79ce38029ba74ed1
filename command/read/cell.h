/*
 * A packet of a transport stream (ISO/IEC 13818-1, 2.4.3.2)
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

#ifndef COMMAND_READ_CELL_H
#define COMMAND_READ_CELL_H

#include <stdint.h>
#include <string.h>

#define CELL_SIZE     188
#define MAX_CELL_SIZE 204 // with a timestamp or with error correction
#define SYNC_BYTE     0x47

/** @return where its payload starts; at or beyond its end if it has none */
static inline int cell_payload(const uint8_t *cell)
{
    if (!(cell[3] & 0x10))
        return CELL_SIZE;
    return cell[3] & 0x20 ? 5 + cell[4] : 4;
}

/** 2.4.3.3: a repeat has the same header and payload. Only its clock reference may differ. */
static inline int cell_repeats(const uint8_t *earlier, const uint8_t *cell)
{
    int start = cell_payload(cell);

    if (start >= CELL_SIZE || start != cell_payload(earlier) || memcmp(earlier, cell, 4))
        return 0;
    return !memcmp(earlier + start, cell + start, CELL_SIZE - start);
}

#endif /* COMMAND_READ_CELL_H */
