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

    s->edits[s->nb_edits] = (HEVCEdit) { at, old_size, max_size, offset, -1 };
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

static void write_length(uint8_t *dst, int size, uint32_t length)
{
    for (int i = 0; i < size; i++)
        dst[i] = length >> (8 * (size - 1 - i));
}

/* Reserve an edit under a unit's length field. The first one brings an edit of
 * the field along, which ff_hevc_splice_set_lengths() fills in. */
static HEVCEdit *reserve_in_field(HEVCSplicer *s, const HEVCNal *nal, const uint8_t *at,
                                  int old_size, int max_size)
{
    int field       = s->nb_edits ? s->edits[s->nb_edits - 1].field : -1;
    uint32_t length = nal->length;
    HEVCEdit *edit;

    if (!nal->field) {
        field = -1;
    } else if (field >= 0 && s->edits[field].at == nal->field) {
        length = s->edits[s->nb_edits - 1].length;
    } else {
        edit = reserve_edit(s, nal->field, nal->length_size, nal->length_size);
        if (!edit)
            return NULL;
        edit->field  = field = s->nb_edits++;
        edit->length = length;
    }

    edit = reserve_edit(s, at, old_size, max_size);
    if (edit) {
        edit->field  = field;
        edit->length = length;
    }
    return edit;
}

/* Replace old_size bytes under a unit's length field with plain bytes, then the escaped rbsp. */
static int queue_in_field(HEVCSplicer *s, const HEVCNal *nal, const uint8_t *at, int old_size,
                          const uint8_t *plain, int plain_size, const uint8_t *rbsp, int size)
{
    int mark       = s->nb_edits;
    HEVCEdit *edit = reserve_in_field(s, nal, at, old_size, plain_size + size + (size >> 1));
    int64_t length;

    if (!edit)
        return AVERROR(ENOMEM);

    if (plain_size)
        memcpy(s->bytes + edit->offset, plain, plain_size);
    edit->new_size = plain_size + ff_hevc_escape(s->bytes + edit->offset + plain_size, rbsp, size);
    length         = (int64_t)edit->length + edit->new_size - old_size;
    if (nal->field && length >> (8 * nal->length_size)) {
        s->nb_edits = mark;
        return AVERROR(ERANGE);
    }
    edit->length = length;
    s->nb_edits++;
    return 0;
}

int ff_hevc_splice_replace(HEVCSplicer *s, const HEVCNal *nal, int raw_size,
                           const uint8_t *rbsp, int size)
{
    return queue_in_field(s, nal, nal->data, raw_size, NULL, 0, rbsp, size);
}

int ff_hevc_splice_overwrite(HEVCSplicer *s, const HEVCNal *nal, const uint8_t *bytes, int size)
{
    return queue_in_field(s, nal, nal->data, size, bytes, size, NULL, 0);
}

int ff_hevc_splice_remove(HEVCSplicer *s, const HEVCNal *nal)
{
    const uint8_t *at = nal->prefix == nal->field ? nal->data : nal->prefix;

    return queue_in_field(s, nal, at, nal->data + nal->size - at, NULL, 0, NULL, 0);
}

/* Queue the insertion of a NAL unit with a length field of its own. */
static int insert_field(HEVCSplicer *s, const HEVCNal *before, const uint8_t *rbsp, int size)
{
    int length_size = before->length_size;
    HEVCEdit *edit  = reserve_edit(s, before->field, 0, length_size + size + (size >> 1));

    if (!edit)
        return AVERROR(ENOMEM);
    size = ff_hevc_escape(s->bytes + edit->offset + length_size, rbsp, size);
    if ((int64_t)size >> (8 * length_size))
        return AVERROR(ERANGE);

    write_length(s->bytes + edit->offset, length_size, size);
    edit->new_size = length_size + size;
    s->nb_edits++;
    return 0;
}

int ff_hevc_splice_insert(HEVCSplicer *s, const HEVCNal *before,
                          const uint8_t *rbsp, int size)
{
    static const uint8_t start_code[LONG_START_CODE_SIZE] = { 0, 0, 0, 1 };
    int mark = s->nb_edits, ret = 0;

    if (before->prefix != before->field)
        return queue_in_field(s, before, before->prefix, 0, start_code, sizeof(start_code), rbsp,
                              size);

    if (before->counter) {
        uint8_t count[2];

        if (AV_RB16(before->counter) == UINT16_MAX)
            return AVERROR(ERANGE);
        AV_WB16(count, AV_RB16(before->counter) + 1);
        ret = ff_hevc_splice_bytes(s, before->counter, sizeof(count), count, sizeof(count));
    }
    if (ret >= 0)
        ret = insert_field(s, before, rbsp, size);
    if (ret < 0)
        s->nb_edits = mark;
    return ret;
}

void ff_hevc_splice_set_lengths(HEVCSplicer *s)
{
    for (int i = 0; i < s->nb_edits; i++) {
        const HEVCEdit *edit = &s->edits[i];
        HEVCEdit *field;

        if (edit->field < 0)
            continue;
        /* A field that covers nothing goes too. */
        field           = &s->edits[edit->field];
        field->new_size = edit->length ? field->old_size : 0;
        write_length(s->bytes + field->offset, field->new_size, edit->length);
    }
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
