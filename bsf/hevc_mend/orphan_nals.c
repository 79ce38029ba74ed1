/*
 * Removing the NAL units that are left of a lost or dropped picture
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

#include <string.h>

#include "libavcodec/bsf/hevc_common/sei.h"

#include "orphan_nals.h"

static void add_unit(HEVCOrphanNals *d, const HEVCNal *nal, int needed)
{
    if (d->nb_units < FF_ARRAY_ELEMS(d->units))
        d->units[d->nb_units++] = (HEVCOpeningUnit) { .nal = *nal, .needed = needed };
}

void ff_hevc_orphans_add(HEVCOrphanNals *d, const HEVCNal *nal)
{
    add_unit(d, nal, 0);
}

void ff_hevc_orphans_add_set(HEVCOrphanNals *d, const HEVCPictureReader *reader, const HEVCNal *nal,
                             int id)
{
    uint64_t *sent = &d->sent[nal->type - HEVC_NAL_VPS];
    int needed     = reader->parser.params.changed || nal->layer_id;

    /* A raw stream gets its extradata from its packets, and has nothing else to go by. */
    if (reader->editor->in_extradata) {
        *sent = 0;
        return;
    }
    if (id >= 0) {
        needed |= !(*sent >> id & 1);
        *sent  |= 1ULL << id;
    } else {
        /* Among sets that FFmpeg can use, one that it cannot is damaged. */
        needed |= !reader->nb_pictures;
    }
    d->brings_parameter_sets |= needed;
    add_unit(d, nal, needed);
}

static int count_ahead_of(const HEVCOrphanNals *d, const HEVCSlice *slice)
{
    int count = 0;

    while (count < d->nb_units && d->units[count].nal.data < slice->nal.data)
        count++;
    return count;
}

void ff_hevc_orphans_pass(HEVCOrphanNals *d, const HEVCPicture *pic)
{
    int passed = count_ahead_of(d, &pic->slices[pic->nb_slices - 1]);

    d->nb_units -= passed;
    memmove(d->units, d->units + passed, d->nb_units * sizeof(*d->units));
}

/* Whether a NAL unit can still be edited. The splicer takes its edits in order, and a unit that is
 * out of place may lie ahead of one. */
static int can_edit(const HEVCSplicer *splicer, const HEVCNal *nal)
{
    return !splicer->nb_edits || splicer->edits[splicer->nb_edits - 1].at < nal->prefix;
}

static int remove_unit(HEVCPictureReader *reader, const HEVCOpeningUnit *unit)
{
    HEVCSplicer *splicer = &reader->editor->splicer;

    if (unit->needed || !can_edit(splicer, &unit->nal))
        return 0;
    return ff_hevc_splice_remove(splicer, &unit->nal);
}

int ff_hevc_orphans_drop(HEVCOrphanNals *d, HEVCPictureReader *reader, const HEVCPicture *pic)
{
    int count = count_ahead_of(d, pic->slices);
    int ret   = 0;

    for (int i = 0; ret >= 0 && i < count; i++)
        ret = remove_unit(reader, &d->units[i]);
    ff_hevc_orphans_pass(d, pic);
    return ret;
}

/* 7.4.2.4.4: a delimiter starts its access unit. Returns the last one's index, or 0. */
static int find_own_start(const HEVCOrphanNals *d, int count)
{
    int start = 0;

    for (int i = 0; i < count; i++)
        if (d->units[i].nal.type == HEVC_NAL_AUD)
            start = i;
    return start;
}

/* Set a bit in bad for each SEI unit that is broken, or whose picture timing a later one
 * replaces. */
static int find_bad_sei(const HEVCOrphanNals *d, HEVCScratch *scratch, int count, uint32_t *bad)
{
    uint32_t timing = 0;

    *bad = 0;
    for (int i = 0; i < count; i++) {
        const HEVCNal *nal = &d->units[i].nal;
        const uint8_t *payload;
        int whole, timing_size;

        if (nal->type != HEVC_NAL_SEI_PREFIX || nal->layer_id)
            continue;
        whole       = ff_hevc_sei_is_whole(scratch, nal);
        timing_size = ff_hevc_find_sei(scratch, nal, SEI_TYPE_PIC_TIMING, &payload);
        if (whole < 0 || timing_size < 0)
            return AVERROR(ENOMEM);
        if (!whole) {
            *bad |= 1U << i;
        } else if (timing_size) {
            *bad  |= timing;
            timing = 1U << i;
        }
    }
    return 0;
}

/* Move the picture's delimiter to the place of the first, as needed sets may lie between them. */
static int move_delimiter(HEVCPictureReader *reader, const HEVCNal *first, const HEVCNal *own)
{
    int size = FFMIN(first->size, own->size);

    return ff_hevc_splice_overwrite(&reader->editor->splicer, first, own->data, size);
}

static int sweep(const HEVCOrphanNals *d, HEVCPictureReader *reader, const HEVCPicture *pic,
                 int after_loss, int is_key)
{
    const HEVCNal *first = &d->units[0].nal;
    int count            = count_ahead_of(d, pic->slices);
    int start            = find_own_start(d, count);
    int moves_delimiter  = start && first->type == HEVC_NAL_AUD &&
                           can_edit(&reader->editor->splicer, first);
    uint32_t bad_sei;
    int ret;

    /* Some muxers write two delimiters, so that alone proves nothing. */
    if (!after_loss && !start)
        return 0;
    ret = find_bad_sei(d, &reader->parser.scratch, count, &bad_sei);
    if (ret < 0 || (!after_loss && !(bad_sei & ((1U << start) - 1))))
        return ret;

    if (moves_delimiter)
        ret = move_delimiter(reader, first, &d->units[start].nal);
    for (int i = moves_delimiter; ret >= 0 && i < count; i++) {
        int is_orphan = i < start || (i == start && moves_delimiter) || bad_sei >> i & 1;

        /* A key picture needs its sets for seeking. Elsewhere they upset libde265. */
        if (hevc_is_parameter_set(d->units[i].nal.type))
            is_orphan = !is_key;
        if (is_orphan)
            ret = remove_unit(reader, &d->units[i]);
    }
    return ret;
}

int ff_hevc_orphans_remove(HEVCOrphanNals *d, HEVCPictureReader *reader, const HEVCPicture *pic,
                           int after_loss, int is_key)
{
    int ret = sweep(d, reader, pic, after_loss, is_key);

    ff_hevc_orphans_pass(d, pic);
    return ret;
}
