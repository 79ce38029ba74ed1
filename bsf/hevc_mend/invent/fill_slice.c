/*
 * Writing a slice that hevc_mend invents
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

#include "libavutil/mem.h"

#include "libavcodec/bsf/hevc_common/nal_framing.h"

#include "append.h"
#include "fill_slice.h"
#include "skip_data.h"

#define MAX_SKIPPED_CTB_BYTES 32 // with its entry point
#define MAX_CTB_BYTES         256
#define MAX_HEADER_BYTES      64 // without its start

static void put_inter_fields(HEVCBits *w, const HEVCFill *fill)
{
    const HEVCPPS *pps = fill->pps;
    int chroma         = !!fill->sps->chroma_format_idc;

    hevc_put_u(w, 1, 1); // num_ref_idx_active_override_flag
    hevc_put_ue(w, fill->nb_refs - 1);
    hevc_put_u(w, pps->lists_modification_present_flag && fill->nb_pictures > 1, 0);
    hevc_put_u(w, pps->cabac_init_present_flag, 0);
    if (fill->temporal_mvp && fill->nb_refs > 1)
        hevc_put_ue(w, fill->nb_refs - 1); // collocated_ref_idx
    if (pps->weighted_pred_flag) {
        hevc_put_u(w, 1 + chroma, 3); // the denominators
        hevc_put_u(w, (1 + chroma) * fill->nb_refs, 0); // no weights
    }
    hevc_put_ue(w, 4); // one merge candidate
    hevc_put_u(w, fill->sps->motion_vector_resolution_control_idc == 2, 0);
}

static void put_loop_filters(HEVCBits *w, const HEVCLoopFilters *filters, const HEVCPPS *pps)
{
    hevc_put_u(w, pps->deblocking_filter_override_enabled_flag, filters->overrides);
    hevc_put_u(w, filters->overrides, !filters->deblocks);
    if (filters->overrides && filters->deblocks) {
        hevc_put_se(w, filters->beta_offset_div2);
        hevc_put_se(w, filters->tc_offset_div2);
    }
    hevc_put_u(w, pps->seq_loop_filter_across_slices_enabled_flag && filters->deblocks,
               filters->across);
}

/* 7.3.6.1 from the SAO flags to the entry points. A 1 is also the code of a zero ue(v) or se(v). */
static void put_slice_fields(HEVCBits *w, const HEVCFill *fill)
{
    const HEVCPPS *pps = fill->pps;

    hevc_put_u(w, fill->sps->sao_enabled * (1 + !!fill->sps->chroma_format_idc), 0);
    if (fill->method != HEVC_FILL_INTRA)
        put_inter_fields(w, fill);
    hevc_put_se(w, ff_hevc_fill_qp(fill) - 26 - pps->pic_init_qp_minus26);
    hevc_put_u(w, 2 * pps->pic_slice_level_chroma_qp_offsets_present_flag +
                  3 * pps->pps_slice_act_qp_offsets_present_flag, 31);
    hevc_put_u(w, pps->chroma_qp_offset_list_enabled_flag, 0);
    put_loop_filters(w, &fill->filters, pps);
}

/* Write the entry points of a slice. They count escaped bytes, and as a substream ends in a nonzero
 * byte, each is escaped alone. */
static void put_entry_points(HEVCBits *w, const uint8_t *data, const int *ends, int nb,
                             uint8_t *scratch)
{
    int bits = 0;

    for (int i = 0; i < nb - 1; i++)
        bits = FFMAX(bits, av_log2(2 * (ends[i] - (i ? ends[i - 1] : 0))) + 1);
    hevc_put_ue(w, nb - 1);
    if (nb > 1)
        hevc_put_ue(w, bits - 1);
    for (int i = 0; i < nb - 1; i++) {
        int start = i ? ends[i - 1] : 0;

        hevc_put_u(w, bits, ff_hevc_escape(scratch, data + start, ends[i] - start) - 1);
    }
}

/** Room for one slice. unit has twice the capacity of the other two. */
typedef struct Buffers {
    uint8_t *data, *rbsp, *unit;
    int capacity;
    int *ends;
} Buffers;

/* Write the NAL unit of a fill to b->unit. Returns its size, or AVERROR(ERANGE). */
static int write_slice(const Buffers *b, const HEVCFill *fill, const uint8_t *start, int nb_bits)
{
    const HEVCPPS *pps = fill->pps;
    HEVCBits w;
    int nb, size;

    hevc_bits_open(&w, b->data, b->capacity);
    nb = ff_hevc_put_fill_data(&w, b->ends, fill);
    if (hevc_bits_close(&w) < 0)
        return AVERROR(ERANGE);

    hevc_bits_open(&w, b->rbsp, b->capacity);
    hevc_put_range(&w, start, 0, nb_bits);
    put_slice_fields(&w, fill);
    if (pps->tiles_enabled_flag || pps->entropy_coding_sync_enabled_flag)
        put_entry_points(&w, b->data, b->ends, nb, b->unit);
    hevc_put_u(&w, pps->slice_header_extension_present_flag, 1);
    size = hevc_bits_close(&w);
    if (size < 0 || size + b->ends[nb - 1] > b->capacity)
        return AVERROR(ERANGE);

    memcpy(b->rbsp + size, b->data, b->ends[nb - 1]);
    return ff_hevc_escape(b->unit, b->rbsp, size + b->ends[nb - 1]);
}

int ff_hevc_append_fill(AVPacket *pkt, const HEVCFill *fill, const uint8_t *start, int nb_bits,
                        int length_size)
{
    int nb_ctbs   = fill->end - fill->start;
    int ctb_bytes = fill->method == HEVC_FILL_SKIP ? MAX_SKIPPED_CTB_BYTES : MAX_CTB_BYTES;
    Buffers b     = { .capacity = nb_bits / 8 + MAX_HEADER_BYTES + ctb_bytes * nb_ctbs };
    int ret       = AVERROR(ENOMEM);

    b.data = av_malloc_array(4, b.capacity);
    b.ends = av_malloc_array(nb_ctbs, sizeof(*b.ends));
    if (b.data && b.ends) {
        b.rbsp = b.data + b.capacity;
        b.unit = b.rbsp + b.capacity;
        ret    = write_slice(&b, fill, start, nb_bits);
    }
    if (ret >= 0)
        ret = ff_hevc_append_unit(pkt, b.unit, ret, length_size);
    av_free(b.data);
    av_free(b.ends);
    return ret;
}
