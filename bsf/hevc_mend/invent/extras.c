/*
 * The delimiter, picture timing and Dolby Vision RPU that a stand-in needs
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

#include "libavutil/mathematics.h"
#include "libavutil/mem.h"

#include "libavcodec/bsf/hevc_common/sei.h"

#include "extras.h"

#define PIC_STRUCT_BITS  4
#define FIELD_INFO_BITS  7 // with source_scan_type and duplicate_flag

/** The fields of D.2.3 that differ from picture to picture. Times are in clock ticks. */
typedef struct Times {
    int pic_struct;
    int64_t removal; ///< CPB removal time, in clock ticks since the last buffering period
    int64_t output;  ///< DPB output time, in the same ticks
} Times;

/** The widths of those fields; 0 for one that the stream leaves out. */
typedef struct Layout {
    int field_info, removal, output;
} Layout;

int ff_hevc_extras_read_prefix(HEVCExtras *e, HEVCPictureReader *reader, const HEVCNal *nal)
{
    HEVCScratch *scratch = &reader->parser.scratch;
    const uint8_t *payload;
    int period_size, size, ret;

    if (nal->type == HEVC_NAL_AUD) {
        ret              = ff_hevc_reader_deliver(reader);
        e->has_delimiter = e->next_delimited = 1;
        return ret;
    }

    period_size = ff_hevc_find_sei(scratch, nal, SEI_TYPE_BUFFERING_PERIOD, &payload);
    size        = ff_hevc_find_sei(scratch, nal, SEI_TYPE_PIC_TIMING, &payload);
    if (period_size < 0 || size < 0)
        return AVERROR(ENOMEM);
    if (!period_size && !size)
        return 0;

    /* The picture before may be waiting still, and to deliver it reuses the scratch. */
    if ((ret = ff_hevc_reader_deliver(reader)) < 0)
        return ret;
    e->next.starts_period |= period_size > 0;
    size = ff_hevc_find_sei(scratch, nal, SEI_TYPE_PIC_TIMING, &payload);
    if (size > 0 && size <= HEVC_MAX_TIMING_SIZE)
        memcpy(e->next.payload, payload, e->next.size = size);
    return FFMIN(size, 0);
}

int ff_hevc_extras_read_rpu(HEVCExtras *e, const HEVCNal *nal)
{
    e->rpu_size = 0;
    av_fast_malloc(&e->rpu.data, &e->rpu.size, nal->size);
    if (!e->rpu.data)
        return AVERROR(ENOMEM);
    memcpy(e->rpu.data, nal->data, e->rpu_size = nal->size);
    return 0;
}

void ff_hevc_extras_drop(HEVCExtras *e)
{
    e->next.size = e->next.starts_period = e->next_delimited = 0;
}

void ff_hevc_extras_keep(HEVCExtras *e, int64_t poc)
{
    if (e->last.size)
        e->poc_step = av_gcd(e->poc_step, FFABS(poc - e->last.poc));
    if (e->last.size || e->next.size)
        e->last = e->next;
    e->last.poc      = poc;
    e->has_delimiter = e->next_delimited;
    e->rpu_size      = 0;
    ff_hevc_extras_drop(e);
}

static Layout layout_of(const HEVCSPS *sps)
{
    Layout layout = { .field_info = sps->vui.frame_field_info_present_flag ? FIELD_INFO_BITS : 0 };

    if (sps->hdr.nal_hrd_parameters_present_flag || sps->hdr.vcl_hrd_parameters_present_flag) {
        layout.removal = sps->hdr.au_cpb_removal_delay_length_minus1 + 1;
        layout.output  = sps->hdr.dpb_output_delay_length_minus1 + 1;
    }
    return layout;
}

static Times read_times(const HEVCTiming *timing, Layout layout)
{
    Times times = { 0 };
    GetBitContext gb;

    init_get_bits8(&gb, timing->payload, HEVC_MAX_TIMING_SIZE);
    times.pic_struct = get_bitsz(&gb, layout.field_info) >> (FIELD_INFO_BITS - PIC_STRUCT_BITS);
    times.removal    = get_bits_long(&gb, layout.removal) + 1LL;
    times.output     = get_bits_long(&gb, layout.output) + times.removal;
    return times;
}

static void put_long(HEVCBits *w, int bits, uint32_t value)
{
    hevc_put_u(w, FFMAX(bits - 16, 0), value >> 16);
    hevc_put_u(w, FFMIN(bits, 16), value);
}

/* Write a picture timing message with these times, and the model's other fields. */
static void write_times(HEVCTiming *timing, const HEVCTiming *model, Layout layout, Times times)
{
    int known_bits = layout.field_info + layout.removal + layout.output;
    HEVCBits w;

    hevc_bits_open(&w, timing->payload, sizeof(timing->payload));
    if (layout.field_info) {
        hevc_put_u(&w, PIC_STRUCT_BITS, times.pic_struct);
        hevc_put_range(&w, model->payload, PIC_STRUCT_BITS, FIELD_INFO_BITS);
    }
    put_long(&w, layout.removal, times.removal - 1);
    put_long(&w, layout.output, FFMAX(times.output - times.removal, 0));
    hevc_put_range(&w, model->payload, known_bits, 8 * model->size);
    flush_put_bits(&w.pb);
    timing->size = model->size;
}

/* Get the pic_struct of the field before or after one (Table D.2). A frame stays as it is. */
static int other_field(int pic_struct)
{
    static const uint8_t others[16] = {
        [1] = 2, [2] = 1, [9] = 12, [12] = 9, [10] = 11, [11] = 10,
    };

    return others[pic_struct] ? others[pic_struct] : pic_struct;
}

void ff_hevc_extras_time(HEVCTiming *timing, const HEVCExtras *e, const HEVCSPS *sps,
                         int64_t next_poc, int index, int count)
{
    const HEVCTiming *model = e->next.size ? &e->next : &e->last;
    int64_t model_poc       = e->next.size ? next_poc : e->last.poc;
    int64_t step            = FFMAX(av_gcd(e->poc_step, FFABS(timing->poc - model_poc)), 1);
    Layout layout           = layout_of(sps);
    Times last              = read_times(e->last.size ? &e->last : model, layout);
    Times times             = read_times(model, layout);
    int64_t removal_span, output_span, poc_span;

    timing->size = 0;
    if (!model->size)
        return;
    if ((timing->poc - model_poc) / step & 1)
        times.pic_struct = other_field(times.pic_struct);

    /* D.3.3: the pictures after a buffering period count from it, but its own does not. */
    if (e->last.starts_period) {
        last.output -= last.removal;
        last.removal = 0;
    }
    removal_span = times.removal - last.removal;
    output_span  = times.output - last.output;
    poc_span     = model_poc - e->last.poc;
    /* If a buffering period was lost too, a tick for each picture is all that we know. */
    if (removal_span <= count || !poc_span) {
        removal_span = count + 1;
        output_span  = 1;
        poc_span     = step;
    }
    times.removal = last.removal + removal_span * (index + 1) / (count + 1);
    times.output  = last.output + av_clipl_int32(timing->poc - e->last.poc) *
                                  (int64_t)av_clipl_int32(output_span) / poc_span;
    write_times(timing, model, layout, times);
}

void ff_hevc_extras_free(HEVCExtras *e)
{
    av_freep(&e->rpu.data);
}
