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

#include <string.h>

#include <libavutil/crc.h>
#include <libavutil/intreadwrite.h>
#include <libavutil/md5.h>
#include <libavutil/mem.h>
#include <libavutil/pixdesc.h>

#include "hash.h"

#define SEI_PICTURE_HASH 132

enum { MD5, CRC, CHECKSUM };
static const int digest_size[] = { [MD5] = 16, [CRC] = 2, [CHECKSUM] = 4 };

typedef struct Plane {
    const uint8_t *data;
    ptrdiff_t stride;
    int width, height, bytes; ///< a sample
} Plane;

int has_hash(const NalReader *unit)
{
    return unit->type == NAL_SUFFIX_SEI && !unit->layer && unit->size >= 4 &&
           unit->data[2] == SEI_PICTURE_HASH;
}

void hash_read(PictureHash *hash, const NalReader *unit)
{
    int size = 0, zeros = 0;

    if (!has_hash(unit) || unit->data[3] > sizeof(hash->payload))
        return;
    for (int i = 4; i < unit->size && size < unit->data[3]; i++) {
        if (zeros < 2 || unit->data[i] != 3)
            hash->payload[size++] = unit->data[i];
        zeros = unit->data[i] ? 0 : zeros + 1;
    }
    hash->size = size == unit->data[3] ? size : 0;
}

static uint32_t checksum_row(const Plane *plane, int y)
{
    const uint8_t *row = plane->data + y * plane->stride;
    uint32_t sum       = 0;

    for (int x = 0; x < plane->width; x++)
        for (int i = 0; i < plane->bytes; i++)
            sum += row[x * plane->bytes + i] ^ (x & 0xFF) ^ (y & 0xFF) ^ x >> 8 ^ y >> 8;
    return sum;
}

static int plane_matches(int type, const Plane *plane, const uint8_t *digest)
{
    struct AVMD5 *md5 = type == MD5 ? av_md5_alloc() : NULL;
    const AVCRC *crc  = av_crc_get_table(AV_CRC_16_CCITT);
    /* H.265 starts from 0xFFFF and appends 16 zero bits. This is the same, its bytes swapped. */
    uint32_t value    = type == CRC ? 0x0F1D : 0;
    uint8_t found[16];

    if (type == MD5 && !md5)
        return 1;
    if (md5)
        av_md5_init(md5);
    for (int y = 0; y < plane->height; y++) {
        const uint8_t *row = plane->data + y * plane->stride;

        if (md5)
            av_md5_update(md5, row, plane->width * plane->bytes);
        else if (type == CRC)
            value = av_crc(crc, value, row, plane->width * plane->bytes);
        else
            value += checksum_row(plane, y);
    }

    if (md5)
        av_md5_final(md5, found);
    else if (type == CRC)
        AV_WL16(found, value);
    else
        AV_WB32(found, value);
    av_free(md5);
    return !memcmp(found, digest, digest_size[type]);
}

int hash_matches(const PictureHash *hash, const AVFrame *frame, int width, int height)
{
    const AVPixFmtDescriptor *format = av_pix_fmt_desc_get(frame->format);
    int type                         = hash->payload[0];
    int nb_planes;

    if (!hash->size || type > CHECKSUM || !format || format->flags & AV_PIX_FMT_FLAG_BE)
        return 1;
    nb_planes = FFMIN3(format->nb_components, 3, (hash->size - 1) / digest_size[type]);
    for (int i = 0; i < nb_planes; i++) {
        Plane plane = {
            .data   = frame->data[i],
            .stride = frame->linesize[i],
            .width  = width  >> (i ? format->log2_chroma_w : 0),
            .height = height >> (i ? format->log2_chroma_h : 0),
            .bytes  = format->comp[0].step,
        };

        if (!plane_matches(type, &plane, hash->payload + 1 + i * digest_size[type]))
            return 0;
    }
    return 1;
}
