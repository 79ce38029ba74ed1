/*
 * The decoded picture hash SEI message (D.3.20)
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

#ifndef COMMAND_FIND_HASH_H
#define COMMAND_FIND_HASH_H

#include <libavutil/frame.h>

#include "common/nal.h"

typedef struct PictureHash {
    int size; ///< bytes of payload; 0 if there is no hash
    uint8_t payload[1 + 3 * 16];
} PictureHash;

/** Whether the current unit starts with a picture hash for the base layer. */
int has_hash(const NalReader *unit);

/** Read the picture hash from the current NAL unit, if that has one. */
void hash_read(PictureHash *hash, const NalReader *unit);

/**
 * Compare an uncropped frame with a hash.
 *
 * @return 0 if it differs, else 1, also for an unknown kind
 */
int hash_matches(const PictureHash *hash, const AVFrame *frame, int width, int height);

#endif /* COMMAND_FIND_HASH_H */
