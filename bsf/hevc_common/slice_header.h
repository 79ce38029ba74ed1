/*
 * HEVC slice segment header, parsed for rewriting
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

#ifndef AVCODEC_BSF_HEVC_COMMON_SLICE_HEADER_H
#define AVCODEC_BSF_HEVC_COMMON_SLICE_HEADER_H

#include <stdint.h>

#include "bits.h"
#include "nal_framing.h"
#include "param_store.h"
#include "ref_syntax.h"

/** The parts of a header that filters replace, in bitstream order. */
enum HEVCSection {
    HEVC_SECTION_PPS_ID,
    HEVC_SECTION_ADDRESS, ///< slice_segment_address and dependent_slice_segment_flag
    HEVC_SECTION_TYPE,
    HEVC_SECTION_POC_LSB,
    HEVC_SECTION_SHORT_TERM,
    HEVC_SECTION_LONG_TERM,
    HEVC_SECTION_LISTS,
    HEVC_SECTION_COLLOCATED,
    HEVC_SECTION_ENTRY_POINTS,
    HEVC_NB_SECTIONS
};

/** How far a slice segment header could be read. */
enum HEVCSliceStatus {
    HEVC_SLICE_PARSED,
    HEVC_SLICE_SKIPPED,     ///< only read up to the PPS id, see long_term_only
    HEVC_SLICE_OTHER_LAYER, ///< of a layer that the decoder does not decode
    HEVC_SLICE_NO_PPS,      ///< it names a PPS that is missing or unusable
    HEVC_SLICE_DAMAGED,     ///< its syntax is broken
    HEVC_SLICE_STRAY,       ///< readable, but at odds with the slices around it
    HEVC_NB_SLICE_STATUSES
};

/** The loop filter fields of a slice header (7.3.6.1), from deblocking_filter_override_flag on. */
typedef struct HEVCLoopFilters {
    int overrides, deblocks;
    int beta_offset_div2, tc_offset_div2;
    int across; ///< slice_loop_filter_across_slices_enabled_flag
} HEVCLoopFilters;

/** A parsed slice segment header (7.3.6.1). */
typedef struct HEVCSlice {
    HEVCNal nal;
    enum HEVCSliceStatus status;

    /* Valid until the next parameter set arrives. */
    const HEVCPPS *pps;
    const HEVCSPS *sps;

    int first;        ///< first_slice_segment_in_pic_flag
    int dependent;    ///< dependent_slice_segment_flag
    int address;      ///< slice_segment_address
    int pps_id;
    int layer;        ///< LayerIdxInVps
    int slice_type;
    int output;       ///< pic_output_flag
    int poc_lsb;
    int temporal_mvp; ///< slice_temporal_mvp_enabled_flag
    HEVCLoopFilters filters;
    int poc_reset;    ///< poc_reset_idc is not 0 (F.7.4.7.1)
    int extended;     ///< it has a slice segment header extension
    int inter_layer;  ///< NumActiveRefLayerPics
    HEVCShortTermSet st;
    HEVCLongTermSet lt;
    HEVCRefLists lists;
    uint8_t collocated_list, collocated_idx;

    /** Bit positions in the unescaped unit. An absent section is empty. */
    struct {
        int start, end;
    } section[HEVC_NB_SECTIONS];
    int reached_rps;    ///< the start of the short-term section is known
    int end;         ///< the bit at which byte_alignment() starts
    int raw_size;       ///< escaped bytes up to the slice data
} HEVCSlice;

/** The parameter sets and buffers that parsing and rewriting need. */
typedef struct HEVCSliceParser {
    HEVCParamStore params;
    HEVCScratch scratch;
    HEVCScratch output;

    uint64_t activated_pps; ///< bit i: a slice has named PPS i
    int long_term_only;     ///< skip slices whose SPS allows no long-term pictures

    /**
     * If set, these read the short-term and long-term sections, and the lists
     * section, in place of H.265's syntax. read_rps is called for IDR slices
     * too, and may return 1 to say that byte_alignment() follows at once.
     */
    int (*read_rps)(void *opaque, HEVCSlice *slice, GetBitContext *gb);
    int (*read_lists)(void *opaque, HEVCSlice *slice, GetBitContext *gb);
    void *opaque;
} HEVCSliceParser;

/** A header being copied with some of its sections replaced. */
typedef struct HEVCRewrite {
    HEVCBits bits;
    const HEVCSlice *slice;
    const uint8_t *source; ///< the unescaped original
    uint8_t *result;
    int pos;               ///< the next bit to be copied from source
} HEVCRewrite;

/** Parse a slice segment header, and set slice->status. The only error is AVERROR(ENOMEM). */
int ff_hevc_parse_slice(HEVCSliceParser *p, HEVCSlice *slice, const HEVCNal *nal);

void ff_hevc_slice_parser_free(HEVCSliceParser *p);

/** Whether ref_pic_lists_modification() is in the header, given the PPS flag. */
static inline int hevc_has_lists_section(const HEVCSlice *slice, int pps_allows)
{
    return pps_allows && slice->lists.nb_active[0] && slice->lists.nb_pictures > 1;
}

static inline int hevc_section_bits(const HEVCSlice *slice, enum HEVCSection section)
{
    return slice->section[section].end - slice->section[section].start;
}

/** Get the word for an unreadable slice in reports. */
const char *ff_hevc_status_name(const HEVCSlice *slice);

/** Get the index into RefPicListTemp that fills entry i of a final list (8.3.4). */
int ff_hevc_list_entry(const HEVCSlice *slice, int list, int i);

/** Get the index of RefPicSetLtCurr[0] in RefPicListTemp (8.3.4, F.8.3.4). */
int ff_hevc_long_term_offset(const HEVCSlice *slice, int list);

/** Start rewriting a slice header. The buffers are the parser's, and hold until its next use. */
int ff_hevc_rewrite_start(HEVCSliceParser *p, HEVCRewrite *rw, const HEVCSlice *slice);

/** Copy the header up to a section, and drop that. The caller writes the new one to rw->bits. */
void ff_hevc_rewrite_section(HEVCRewrite *rw, enum HEVCSection section);

/** Copy the rest. @return the size of rw->result or a negative error code */
int ff_hevc_rewrite_finish(HEVCRewrite *rw);

#endif /* AVCODEC_BSF_HEVC_COMMON_SLICE_HEADER_H */
