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

static void add_unit(HEVCOrphanNals *o, const HEVCNal *nal, int needed)
{
    if (o->nb_units < FF_ARRAY_ELEMS(o->units))
        o->units[o->nb_units++] = (HEVCOpeningUnit) { .nal = *nal, .needed = needed };
}

void ff_hevc_orphans_add(HEVCOrphanNals *o, const HEVCNal *nal)
{
    add_unit(o, nal, 0);
}

void ff_hevc_orphans_add_set(HEVCOrphanNals *o, const HEVCPictureReader *reader, const HEVCNal *nal,
                             int id)
{
    uint64_t *sent = &o->sent[nal->type - HEVC_NAL_VPS];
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
    o->brings_parameter_sets |= needed;
    add_unit(o, nal, needed);
}

static int count_ahead_of(const HEVCOrphanNals *o, const HEVCSlice *slice)
{
    int count = 0;

    while (count < o->nb_units && o->units[count].nal.data < slice->nal.data)
        count++;
    return count;
}

void ff_hevc_orphans_pass(HEVCOrphanNals *o, const HEVCPicture *pic)
{
    int passed = count_ahead_of(o, &pic->slices[pic->nb_slices - 1]);

    o->nb_units -= passed;
    memmove(o->units, o->units + passed, o->nb_units * sizeof(*o->units));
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

int ff_hevc_orphans_drop(HEVCOrphanNals *o, HEVCPictureReader *reader, const HEVCPicture *pic)
{
    int count = count_ahead_of(o, pic->slices);
    int ret   = 0;

    for (int i = 0; ret >= 0 && i < count; i++)
        ret = remove_unit(reader, &o->units[i]);
    ff_hevc_orphans_pass(o, pic);
    return ret;
}

/* 7.4.2.4.4: a delimiter starts its access unit. Returns the last one's index, or 0. */
static int find_own_start(const HEVCOrphanNals *o, int count)
{
    int start = 0;

    for (int i = 0; i < count; i++)
        if (o->units[i].nal.type == HEVC_NAL_AUD)
            start = i;
    return start;
}

/* Set a bit in bad for each SEI unit that is broken, or whose picture timing a later one
 * replaces. */
static int find_bad_sei(const HEVCOrphanNals *o, HEVCScratch *scratch, int count, uint32_t *bad)
{
    uint32_t timing = 0;

    *bad = 0;
    for (int i = 0; i < count; i++) {
        const HEVCNal *nal = &o->units[i].nal;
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

static int sweep(const HEVCOrphanNals *o, HEVCPictureReader *reader, const HEVCPicture *pic,
                 int after_loss, int is_key)
{
    const HEVCNal *first = &o->units[0].nal;
    int count            = count_ahead_of(o, pic->slices);
    int start            = find_own_start(o, count);
    int moves_delimiter  = start && first->type == HEVC_NAL_AUD &&
                           can_edit(&reader->editor->splicer, first);
    uint32_t bad_sei;
    int ret;

    /* Some muxers write two delimiters, so that alone proves nothing. */
    if (!after_loss && !start)
        return 0;
    ret = find_bad_sei(o, &reader->parser.scratch, count, &bad_sei);
    if (ret < 0 || (!after_loss && !(bad_sei & ((1U << start) - 1))))
        return ret;

    if (moves_delimiter)
        ret = move_delimiter(reader, first, &o->units[start].nal);
    for (int i = moves_delimiter; ret >= 0 && i < count; i++) {
        int is_orphan = i < start || (i == start && moves_delimiter) || bad_sei >> i & 1;

        /* A key picture needs its sets for seeking. Elsewhere they upset libde265. */
        if (hevc_is_parameter_set(o->units[i].nal.type))
            is_orphan = !is_key;
        if (is_orphan)
            ret = remove_unit(reader, &o->units[i]);
    }
    return ret;
}

int ff_hevc_orphans_remove(HEVCOrphanNals *o, HEVCPictureReader *reader, const HEVCPicture *pic,
                           int after_loss, int is_key)
{
    int ret = sweep(o, reader, pic, after_loss, is_key);

    ff_hevc_orphans_pass(o, pic);
    return ret;
}
