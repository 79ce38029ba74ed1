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

#ifndef AVCODEC_BSF_HEVC_COMMON_PICTURE_READER_H
#define AVCODEC_BSF_HEVC_COMMON_PICTURE_READER_H

#include <stdint.h>

#include "editor.h"
#include "ref_tracker.h"
#include "slice_header.h"

/**
 * The slice segments of one picture that one packet holds in a row. The
 * independent ones with HEVC_SLICE_PARSED all carry the sets of the head.
 */
typedef struct HEVCPicture {
    const HEVCSlice *slices;
    int nb_slices;
    /** The first independent slice that was parsed, or NULL; then the rest may be stale. */
    const HEVCSlice *head;
    int continued; ///< an earlier group began this picture
    HEVCTrackedPicture tracked;
} HEVCPicture;

/** Stands for a Dolby Vision enhancement layer, whose units are wrapped in NAL type 63. */
#define HEVC_WRAPPED_LAYER 63

/** Parses the NAL units that it is given, and hands the filter one picture at a time. */
typedef struct HEVCPictureReader {
    /* Set by the user. */
    HEVCEditor *editor;
    int (*picture)(AVBSFContext *bsf, const HEVCPicture *pic);
    /** Optional. id is as ff_hevc_params_parse() returns it. */
    int (*parameter_set)(AVBSFContext *bsf, const HEVCNal *nal, int id);

    HEVCSliceParser parser;
    HEVCRefTracker tracker[2]; ///< the base layer's, and the second layer's

    HEVCPicture current;
    int open;        ///< the picture of the slice first may go on
    int delimited;   ///< a delimiter has come since the last slice
    int group_is_delimited; ///< a delimiter has come just ahead of the current group
    int untracked;   ///< the tracker has yet to get the current picture
    HEVCSlice first; ///< the first parsed slice of the current picture
    uint64_t sps_serial;
    HEVCSlice *slices;
    unsigned slices_size;
    int head;        ///< 1 + the index in slices of the current group's head, or 0

    int64_t nb_pictures;
    int64_t nb_unreadable; ///< slice segments that could not be used
    uint64_t other_layers; ///< bit i: slices with nuh_layer_id i were passed over
    int logged[HEVC_NB_SLICE_STATUSES];
    int logged_parameter_sets;
} HEVCPictureReader;

/** Give the reader the next NAL unit, of any type. */
int ff_hevc_reader_unit(HEVCPictureReader *r, const HEVCNal *nal);

/** Give the filter the slices gathered so far. Call it at the end of each packet. */
int ff_hevc_reader_deliver(HEVCPictureReader *r);

/** Tell the reader that a packet went by unread, so decoders may have pictures that it lacks. */
void ff_hevc_reader_miss_picture(HEVCPictureReader *r);

/** Forget the pictures, as after a seek or a lost packet. Parameter sets stay. */
void ff_hevc_reader_flush(HEVCPictureReader *r);

void ff_hevc_reader_free(HEVCPictureReader *r);

/** Whether a slice segment is an independent one that was parsed, and so has the sets. */
static inline int hevc_carries_rps(const HEVCSlice *slice)
{
    return slice->status == HEVC_SLICE_PARSED && !slice->dependent;
}

static inline int hevc_is_unreadable(const HEVCSlice *slice)
{
    return slice->status >= HEVC_SLICE_NO_PPS;
}

/** Get the words for why a slice is unreadable. */
const char *ff_hevc_slice_problem(const HEVCSlice *slice);

#endif /* AVCODEC_BSF_HEVC_COMMON_PICTURE_READER_H */
