/*
 * Grouping HEVC slice segments into pictures, with their POCs and references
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

#include <inttypes.h>
#include <stdio.h>

#include "libavutil/mem.h"

#include "picture_reader.h"

const char *ff_hevc_slice_problem(const HEVCSlice *slice)
{
    return slice->status == HEVC_SLICE_NO_PPS  ? "its parameter sets are missing or unusable" :
           slice->status == HEVC_SLICE_DAMAGED ? "its header is damaged or truncated"         :
                                                 "its references fit no picture around it";
}

/* Derive the POC and marking of the gathered picture. Call it as late as possible, so that the
 * fingerprint covers all slices. */
static void track_picture(HEVCPictureReader *r)
{
    if (!r->untracked)
        return;
    r->untracked = 0;

    r->current.tracked.identity = (HEVCIdentity) {
        .slices    = r->slices,
        .nb_slices = r->current.nb_slices,
        .discarded = r->editor->flags & AV_PKT_FLAG_DISCARD,
        .pts       = r->editor->place.pts,
        .duration  = r->editor->place.duration,
    };
    ff_hevc_track_picture(r->tracker, &r->current.tracked, &r->first, r->sps_serial);
}

int ff_hevc_reader_deliver(HEVCPictureReader *r)
{
    HEVCPicture *pic = &r->current;
    int ret;

    if (!pic->nb_slices)
        return 0;

    track_picture(r);
    pic->slices = r->slices;
    pic->head   = r->head ? &r->slices[r->head - 1] : NULL;
    ret = r->picture(r->editor->bsf, pic);

    pic->continued = r->open;
    pic->nb_slices = r->head = 0;
    return ret;
}

/* Deliver what was gathered; the slice just parsed starts the next group. */
static int start_group(HEVCPictureReader *r)
{
    int index = r->current.nb_slices;
    int ret   = ff_hevc_reader_deliver(r);

    if (index)
        r->slices[0] = r->slices[index];
    return ret;
}

static int is_same_picture(const HEVCPictureReader *r, const HEVCSlice *slice)
{
    return r->open && slice->poc_lsb == r->first.poc_lsb &&
           slice->nal.type == r->first.nal.type && slice->layer == r->first.layer;
}

/* Whether a dependent segment is not of the open picture, as it has another type (7.4.2.2). */
static int is_foreign_dependent(const HEVCPictureReader *r, const HEVCSlice *slice)
{
    if (!r->open || slice->status != HEVC_SLICE_PARSED || !slice->dependent)
        return 0;
    return slice->layer == r->first.layer && slice->nal.type != r->first.nal.type;
}

/* 7.4.7.1: the slices of a picture agree in their SPS and sets. */
static int has_same_rps(const HEVCPictureReader *r, const HEVCSlice *slice)
{
    return r->parser.params.sps_serial[slice->pps->sps_id] == r->sps_serial &&
           ff_hevc_same_short_term(&slice->st, &r->first.st) &&
           ff_hevc_same_long_term(&slice->lt, &r->first.lt);
}

static void start_picture(HEVCPictureReader *r, const HEVCSlice *slice)
{
    r->open       = r->untracked = 1;
    r->first      = *slice;
    r->sps_serial = r->parser.params.sps_serial[slice->pps->sps_id];
    r->nb_pictures++;
}

static void note_unreadable(HEVCPictureReader *r, const HEVCSlice *slice)
{
    char name[64] = "a picture of unknown POC";

    track_picture(r);
    if (r->open)
        snprintf(name, sizeof(name), "POC %"PRId64" or the picture after it",
                 r->current.tracked.poc);
    if (!r->open || slice->status == HEVC_SLICE_STRAY)
        r->tracker[!!slice->nal.layer_id].unread = 1;

    r->nb_unreadable++;
    ff_hevc_editor_log(r->editor, AV_LOG_WARNING, &r->logged[slice->status],
                       "a slice of %s in layer %d goes out unchanged: %s.",
                       name, slice->nal.layer_id, ff_hevc_slice_problem(slice));
}

/* Take note of a slice of a layer that is not decoded. A layer exists if the VPS declares it.
 * Otherwise the NAL unit header is damaged, and the slice counts as one of the base layer. */
static void note_other_layer(HEVCPictureReader *r, HEVCSlice *slice)
{
    if (ff_hevc_params_declare_layer(&r->parser.params, slice->nal.layer_id)) {
        r->other_layers |= 1ULL << slice->nal.layer_id;
    } else {
        slice->status       = HEVC_SLICE_DAMAGED;
        slice->nal.layer_id = slice->layer = 0;
    }
}

/* Take the gathered slices for the remains of a picture without its first one, if they are only
 * dependent segments between a delimiter and a later slice of such a picture. */
static void disown_dependents(HEVCPictureReader *r)
{
    if (r->head || !r->group_is_delimited)
        return;
    for (HEVCSlice *slice = r->slices; slice < r->slices + r->current.nb_slices; slice++) {
        if (slice->status != HEVC_SLICE_PARSED)
            continue;
        slice->status = HEVC_SLICE_STRAY;
        note_unreadable(r, slice);
    }
}

static int read_slice(HEVCPictureReader *r, const HEVCNal *nal)
{
    HEVCPicture *pic = &r->current;
    HEVCSlice *slice;
    int starts_picture, ret;

    slice = av_fast_realloc(r->slices, &r->slices_size, (pic->nb_slices + 1) * sizeof(*slice));
    if (!slice)
        return AVERROR(ENOMEM);
    r->slices = slice;
    slice    += pic->nb_slices;

    ret = ff_hevc_parse_slice(&r->parser, slice, nal);
    if (ret < 0)
        return ret;
    if (slice->status == HEVC_SLICE_SKIPPED) {
        track_picture(r);
        hevc_tracker_restart(&r->tracker[slice->layer]);
        r->nb_pictures += slice->first;
        r->open         = 0;
        return ff_hevc_reader_deliver(r);
    }

    if (slice->status == HEVC_SLICE_OTHER_LAYER)
        note_other_layer(r, slice);
    if (is_foreign_dependent(r, slice))
        slice->status = HEVC_SLICE_STRAY;

    starts_picture = slice->first || (r->open && slice->nal.layer_id != r->first.nal.layer_id);
    /* 7.4.2.4.4. Some muxers put a delimiter inside a picture, so a readable header counts more. */
    starts_picture |= r->delimited && hevc_is_unreadable(slice);
    if (!pic->nb_slices)
        r->group_is_delimited = r->delimited;
    r->delimited = 0;
    if (hevc_carries_rps(slice) && !slice->first) {
        if (!is_same_picture(r, slice)) {
            track_picture(r);
            disown_dependents(r);
            starts_picture = ff_hevc_tracker_accepts(&r->tracker[slice->layer], slice);
        }
        if (!starts_picture && !(is_same_picture(r, slice) && has_same_rps(r, slice)))
            slice->status = HEVC_SLICE_STRAY;
    }

    if (starts_picture) {
        r->open = 0;
        ret = start_group(r);
        if (ret < 0)
            return ret;
        slice          = r->slices;
        pic->continued = 0;
        if (hevc_carries_rps(slice))
            start_picture(r, slice);
    }

    pic->nb_slices++;
    if (!r->head && hevc_carries_rps(slice))
        r->head = pic->nb_slices;
    if (hevc_is_unreadable(slice))
        note_unreadable(r, slice);
    /* No level allows more; a longer run goes on in a further group. */
    return pic->nb_slices == HEVC_MAX_SLICE_SEGMENTS ? ff_hevc_reader_deliver(r) : 0;
}

static int read_parameter_set(HEVCPictureReader *r, const HEVCNal *nal)
{
    static const char names[][4] = { "VPS", "SPS", "PPS" };
    /* The slices point into the sets that this one may replace. */
    int id = ff_hevc_reader_deliver(r);

    if (id < 0)
        return id;

    id = ff_hevc_params_unescape(&r->parser.params, nal);
    if (id >= 0)
        id = ff_hevc_params_parse(&r->parser.params, nal);
    if (id == AVERROR(ENOMEM))
        return id;
    if (id < 0 && !nal->layer_id && !r->editor->reading_ahead)
        ff_hevc_editor_log(r->editor, AV_LOG_WARNING, &r->logged_parameter_sets,
                           "an unusable %s goes out unchanged.", names[nal->type - HEVC_NAL_VPS]);
    return r->parameter_set ? r->parameter_set(r->editor->bsf, nal, id) : 0;
}

int ff_hevc_reader_unit(HEVCPictureReader *r, const HEVCNal *nal)
{
    int ret = 0;

    if (hevc_is_parameter_set(nal->type)) {
        ret = read_parameter_set(r, nal);
    } else if (r->editor->in_extradata) {
        return 0;
    } else if (hevc_is_slice(nal->type)) {
        ret = read_slice(r, nal);
    } else if (nal->type == HEVC_NAL_AUD) {
        r->delimited = 1;
    } else if (hevc_is_end_of_sequence(nal->type)) {
        ret     = ff_hevc_reader_deliver(r);
        r->open = 0;
        for (int layer = !!nal->layer_id; layer < FF_ARRAY_ELEMS(r->tracker); layer++)
            hevc_tracker_restart(&r->tracker[layer]);
    }
    return ret;
}

void ff_hevc_reader_miss_picture(HEVCPictureReader *r)
{
    r->open = r->current.continued = 0;
    for (int layer = 0; layer < FF_ARRAY_ELEMS(r->tracker); layer++)
        r->tracker[layer].unread = 1;
}

void ff_hevc_reader_flush(HEVCPictureReader *r)
{
    r->open = r->untracked = r->head = r->current.nb_slices = r->current.continued = 0;
    for (int layer = 0; layer < FF_ARRAY_ELEMS(r->tracker); layer++)
        hevc_tracker_restart(&r->tracker[layer]);
}

av_cold void ff_hevc_reader_free(HEVCPictureReader *r)
{
    ff_hevc_slice_parser_free(&r->parser);
    av_freep(&r->slices);
}
