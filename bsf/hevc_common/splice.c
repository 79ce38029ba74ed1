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

#include <limits.h>
#include <string.h>

#include "libavutil/error.h"
#include "libavutil/intreadwrite.h"
#include "libavutil/mem.h"

#include "libavcodec/defs.h"

#include "splice.h"

#define LONG_START_CODE_SIZE 4

/* Make room for an edit. It counts once the caller increments nb_edits. */
static HEVCEdit *reserve_edit(HEVCSplicer *s, const uint8_t *at, int old_size, int max_size)
{
    const HEVCEdit *last = s->nb_edits ? &s->edits[s->nb_edits - 1] : NULL;
    int offset = last ? last->offset + last->new_size : 0;
    void *grown;

    if (max_size >= INT_MAX - offset)
        return NULL;

    grown = av_fast_realloc(s->edits, &s->edits_size, (s->nb_edits + 1) * sizeof(*s->edits));
    if (!grown)
        return NULL;
    s->edits = grown;

    grown = av_fast_realloc(s->bytes, &s->bytes_size, offset + max_size + 1);
    if (!grown)
        return NULL;
    s->bytes = grown;

    s->edits[s->nb_edits] = (HEVCEdit) { at, old_size, max_size, offset };
    return &s->edits[s->nb_edits];
}

int ff_hevc_splice_bytes(HEVCSplicer *s, const uint8_t *at, int old_size,
                         const uint8_t *bytes, int size)
{
    const HEVCEdit *edit = reserve_edit(s, at, old_size, size);

    if (!edit)
        return AVERROR(ENOMEM);
    if (size)
        memcpy(s->bytes + edit->offset, bytes, size);
    s->nb_edits++;
    return 0;
}

/* Queue a big-endian field and the escaped rbsp. The field holds the length
 * of the unit, of which kept bytes follow the edit. */
static int queue_unit(HEVCSplicer *s, const uint8_t *at, int old_size, int field_size,
                      int64_t kept, const uint8_t *rbsp, int size)
{
    HEVCEdit *edit = reserve_edit(s, at, old_size, field_size + size + (size >> 1));
    uint8_t *dst;
    int64_t length;

    if (!edit)
        return AVERROR(ENOMEM);

    dst            = s->bytes + edit->offset;
    size           = ff_hevc_escape(dst + field_size, rbsp, size);
    edit->new_size = field_size + size;
    length         = kept + size;
    if (field_size && length >> (8 * field_size))
        return AVERROR(ERANGE);
    for (int i = 0; i < field_size; i++)
        dst[i] = length >> (8 * (field_size - 1 - i));

    s->nb_edits++;
    return 0;
}

int ff_hevc_splice_replace(HEVCSplicer *s, const HEVCNal *nal, int raw_size,
                           const uint8_t *rbsp, int size)
{
    return queue_unit(s, nal->data - nal->length_size, nal->length_size + raw_size,
                      nal->length_size, nal->length - raw_size, rbsp, size);
}

int ff_hevc_splice_insert(HEVCSplicer *s, const HEVCNal *before,
                          const uint8_t *rbsp, int size)
{
    static const uint8_t start_code[LONG_START_CODE_SIZE] = { 0, 0, 0, 1 };
    int mark = s->nb_edits, ret = 0;

    if (before->counter) {
        uint8_t count[2];

        if (AV_RB16(before->counter) == UINT16_MAX)
            return AVERROR(ERANGE);
        AV_WB16(count, AV_RB16(before->counter) + 1);
        ret = ff_hevc_splice_bytes(s, before->counter, sizeof(count), count, sizeof(count));
    } else if (!before->length_size) {
        ret = ff_hevc_splice_bytes(s, before->prefix, 0, start_code, sizeof(start_code));
    }
    if (ret >= 0)
        ret = queue_unit(s, before->prefix, 0, before->length_size, 0, rbsp, size);
    if (ret < 0)
        s->nb_edits = mark;
    return ret;
}

int ff_hevc_spliced_size(const HEVCSplicer *s, int size)
{
    int64_t total = size;

    for (int i = 0; i < s->nb_edits; i++)
        total += s->edits[i].new_size - s->edits[i].old_size;
    return total < INT_MAX - AV_INPUT_BUFFER_PADDING_SIZE ? total : AVERROR(ERANGE);
}

void ff_hevc_splice_copy(const HEVCSplicer *s, uint8_t *dst, const uint8_t *src, int size)
{
    const uint8_t *end = src + size;

    for (int i = 0; i < s->nb_edits; i++) {
        const HEVCEdit *edit = &s->edits[i];

        memcpy(dst, src, edit->at - src);
        dst += edit->at - src;
        memcpy(dst, s->bytes + edit->offset, edit->new_size);
        dst += edit->new_size;
        src  = edit->at + edit->old_size;
    }
    memcpy(dst, src, end - src);
}

int ff_hevc_splice_in_place(const HEVCSplicer *s, uint8_t *src)
{
    for (int i = 0; i < s->nb_edits; i++)
        if (s->edits[i].new_size != s->edits[i].old_size)
            return 0;
    for (int i = 0; i < s->nb_edits; i++)
        memcpy(src + (s->edits[i].at - src), s->bytes + s->edits[i].offset, s->edits[i].new_size);
    return 1;
}

int ff_hevc_splice_buffer(const HEVCSplicer *s, uint8_t **data, int *size)
{
    int new_size = ff_hevc_spliced_size(s, *size);
    uint8_t *spliced;

    if (new_size < 0)
        return new_size;
    spliced = av_mallocz(new_size + AV_INPUT_BUFFER_PADDING_SIZE);
    if (!spliced)
        return AVERROR(ENOMEM);

    ff_hevc_splice_copy(s, spliced, *data, *size);
    av_free(*data);
    *data = spliced;
    *size = new_size;
    return 0;
}

void ff_hevc_splice_free(HEVCSplicer *s)
{
    av_freep(&s->edits);
    av_freep(&s->bytes);
}
