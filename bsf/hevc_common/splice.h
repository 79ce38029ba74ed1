/*
 * Byte-exact edits to HEVC packets and extradata
 *
 * This file is part of FFmpeg.
 *
 * FFmpeg is free software; you can redistribute it and/or
 * modify it under the terms of the GNU Lesser General Public
 * License as published by the Free Software Foundation; either
 * version 2.1 of the License, or (at your option) any later version.
 *
 * FFmpeg is distributed in the hope that it will be useful,
 * but WITHOUT ANY WARRANTY; without even the implied warranty of
 * MERCHANTABILITY or FITNESS FOR A PARTICULAR PURPOSE.  See the GNU
 * Lesser General Public License for more details.
 *
 * You should have received a copy of the GNU Lesser General Public
 * License along with FFmpeg; if not, write to the Free Software
 * Foundation, Inc., 51 Franklin Street, Fifth Floor, Boston, MA 02110-1301 USA
 */

#ifndef AVCODEC_BSF_HEVC_COMMON_SPLICE_H
#define AVCODEC_BSF_HEVC_COMMON_SPLICE_H

#include <stdint.h>

#include "nal_framing.h"

/** The replacement of old_size bytes by new_size others. */
typedef struct HEVCEdit {
    const uint8_t *at;
    int old_size;
    int new_size;
    int offset;      ///< where the new bytes lie in HEVCSplicer.bytes
    int field;       ///< index of the edit for the length field that covers it, or -1
    uint32_t length; ///< the value of that field, with the edits up to this one
} HEVCEdit;

/**
 * Edits to one buffer, which must be queued in the buffer's order. Setting
 * nb_edits back to an earlier value withdraws the later ones.
 *
 * Each function returns AVERROR(ERANGE), and queues nothing, if a unit would
 * not fit its length field.
 */
typedef struct HEVCSplicer {
    HEVCEdit *edits;
    unsigned edits_size;
    int nb_edits;
    uint8_t *bytes;
    unsigned bytes_size;
} HEVCSplicer;

/**
 * Replace the first raw_size bytes of a unit. rbsp must end in a nonzero
 * byte, so that the escapes in the rest of the unit stay valid.
 */
int ff_hevc_splice_replace(HEVCSplicer *s, const HEVCNal *nal, int raw_size,
                           const uint8_t *rbsp, int size);

/** Insert a unit ahead of another. In Annex B it gets a 4-byte start code. */
int ff_hevc_splice_insert(HEVCSplicer *s, const HEVCNal *before,
                          const uint8_t *rbsp, int size);

/** Replace the first bytes of a unit with as many others, which are not escaped. */
int ff_hevc_splice_overwrite(HEVCSplicer *s, const HEVCNal *nal, const uint8_t *bytes, int size);

/** Take a unit of a packet out, with its start code or its own length field. */
int ff_hevc_splice_remove(HEVCSplicer *s, const HEVCNal *nal);

/** Queue a plain replacement of bytes, outside any length field. */
int ff_hevc_splice_bytes(HEVCSplicer *s, const uint8_t *at, int old_size,
                         const uint8_t *bytes, int size);

/** Write the new length fields. Call it once, ahead of the functions below. */
void ff_hevc_splice_set_lengths(HEVCSplicer *s);

/** Get the size of a buffer after the queued edits, or a negative error code. */
int ff_hevc_spliced_size(const HEVCSplicer *s, int size);

/** Copy src to dst, making the edits on the way. */
void ff_hevc_splice_copy(const HEVCSplicer *s, uint8_t *dst, const uint8_t *src, int size);

/** Make the edits in src itself if none changes a size. @return whether that was so */
int ff_hevc_splice_in_place(const HEVCSplicer *s, uint8_t *src);

/** Make the edits to an av_malloc()ed, padded buffer by replacing it. */
int ff_hevc_splice_buffer(const HEVCSplicer *s, uint8_t **data, int *size);

void ff_hevc_splice_free(HEVCSplicer *s);

#endif /* AVCODEC_BSF_HEVC_COMMON_SPLICE_H */
