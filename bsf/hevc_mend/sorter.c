/*
 * Putting the slice segments of a packet in order, ahead of all else that hevc_mend does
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

#include "libavcodec/golomb.h"

#include "invent/append.h"
#include "sorter.h"

#define MAX_UNITS 4096 // a packet with more stays as it is

static int read_parameter_set(HEVCSorter *s, const HEVCNal *nal)
{
    int ret = ff_hevc_params_unescape(&s->params, nal);

    if (ret >= 0)
        ret = ff_hevc_params_parse(&s->params, nal);
    return ret == AVERROR(ENOMEM) ? ret : 0;
}

int ff_hevc_sorter_follow(HEVCSorter *s, const HEVCNal *nal)
{
    if (hevc_is_slice(nal->type)) {
        s->has_slices  |= !hevc_is_first_segment(nal);
        s->has_pictures = 1;
    }
    return hevc_is_parameter_set(nal->type) ? read_parameter_set(s, nal) : 0;
}

/* Add a unit to the list, as reaching to the end of the packet. */
static int add_unit(HEVCSorter *s, int index, const HEVCNal *nal, const uint8_t *end)
{
    void *grown = av_fast_realloc(s->nals, &s->nals_size, (index + 1) * sizeof(*s->nals));

    if (!grown)
        return AVERROR(ENOMEM);
    s->nals        = grown;
    s->nals[index] = (H2645NAL) {
        .data         = nal->prefix,
        .size         = end - nal->prefix,
        .raw_data     = nal->data,
        .raw_size     = nal->size,
        .type         = nal->type,
        .nuh_layer_id = nal->layer_id,
    };
    if (index)
        s->nals[index - 1].size = nal->prefix - s->nals[index - 1].data;
    return 0;
}

/* Whether a unit has no other bytes behind it that would move or go with it, but for zeros. */
static int stands_alone(const H2645NAL *nal, int length_size)
{
    for (const uint8_t *p = nal->raw_data + nal->raw_size; p < nal->data + nal->size; p++)
        if (*p || length_size)
            return 0;
    return 1;
}

/* List the NAL units of a packet. Returns their number, or 0 if they cannot be moved one by one. */
static int list_units(HEVCSorter *s, const AVPacket *pkt, int length_size)
{
    HEVCNalReader reader;
    HEVCNal nal;
    int nb = 0, nb_slices = 0;

    ff_hevc_read_packet(&reader, pkt->data, pkt->size, length_size);
    while (ff_hevc_next_nal(&reader, &nal)) {
        int shares_field = length_size && nal.next;
        int ret;

        if (shares_field || nal.cut_short || nb == MAX_UNITS)
            return 0;
        ret = add_unit(s, nb++, &nal, pkt->data + pkt->size);
        if (ret < 0)
            return ret;
        nb_slices += hevc_is_slice(nal.type);
    }
    for (int i = 0; i < nb; i++)
        if (!stands_alone(&s->nals[i], length_size))
            return 0;
    return nb_slices > 1 ? nb : 0;
}

static HEVCNal to_hevc_nal(const H2645NAL *nal)
{
    return (HEVCNal) {
        .data     = nal->raw_data,
        .size     = nal->raw_size,
        .type     = nal->type,
        .layer_id = nal->nuh_layer_id,
    };
}

/* Let the bit reader of each unit read the start of its payload. */
static int unescape_heads(HEVCSorter *s, int nb)
{
    av_fast_malloc(&s->heads, &s->heads_size, nb * sizeof(*s->heads));
    if (!s->heads)
        return AVERROR(ENOMEM);
    memset(s->heads, 0, nb * sizeof(*s->heads));

    for (int i = 0; i < nb; i++) {
        HEVCNal nal = to_hevc_nal(&s->nals[i]);
        const uint8_t *rbsp;
        int size = ff_hevc_unescape(&s->params.scratch, &nal,
                                    FFMIN(nal.size, HEVC_SEGMENT_PEEK_SIZE), &rbsp);

        if (size < 0)
            return size;
        memcpy(s->heads[i], rbsp, size);
        init_get_bits(&s->nals[i].gb, s->heads[i], 8 * HEVC_SEGMENT_PEEK_SIZE);
        skip_bits(&s->nals[i].gb, 8 * HEVC_NAL_HEADER_SIZE);
    }
    return 0;
}

/* Order the picture that the first of these units starts, if any. Returns flags of HEVCDisorder. */
static int sort_picture(HEVCSorter *s, H2645NAL *nals, int nb, int allowed)
{
    GetBitContext gb = nals->gb;
    const HEVCPPS *pps;
    int ret;

    if (!hevc_is_slice(nals->type) || !get_bits1(&gb))
        return 0;
    skip_bits(&gb, hevc_is_irap(nals->type)); // no_output_of_prior_pics_flag
    ret = ff_hevc_params_get_pps(&s->params, get_ue_golomb_long(&gb), &pps);
    if (ret < 0)
        return ret == AVERROR(ENOMEM) ? ret : 0;
    return ff_hevc_order_segments(nals, nb, pps, allowed, HEVC_REMAINS_STAY);
}

static int write_units(const HEVCSorter *s, AVPacket *sorted, const AVPacket *pkt, int nb)
{
    int ret = ff_hevc_append_bytes(sorted, pkt->data, s->nals[0].data - pkt->data);

    for (int i = 0; ret >= 0 && i < nb; i++)
        if (s->nals[i].raw_size)
            ret = ff_hevc_append_bytes(sorted, s->nals[i].data, s->nals[i].size);
    return ret;
}

int ff_hevc_sort_packet(HEVCSorter *s, AVPacket *sorted, const AVPacket *pkt, int length_size,
                        int allowed)
{
    int found = 0;
    int nb, ret;

    /* Most streams have one segment a picture, and are spared a second search for start codes. */
    if (s->has_pictures && !s->has_slices)
        return 0;
    nb = list_units(s, pkt, length_size);
    if (nb <= 0)
        return nb;

    ret = unescape_heads(s, nb);
    for (int i = 0; ret >= 0 && i < nb; i++) {
        HEVCNal nal = to_hevc_nal(&s->nals[i]);

        ret    = hevc_is_parameter_set(nal.type) ? read_parameter_set(s, &nal)
                                                 : sort_picture(s, &s->nals[i], nb - i, allowed);
        found |= FFMAX(ret, 0);
    }
    if (ret >= 0 && found && !(found & ~allowed))
        ret = write_units(s, sorted, pkt, nb);
    return ret < 0 ? ret : found;
}

av_cold void ff_hevc_sorter_free(HEVCSorter *s)
{
    ff_hevc_params_free(&s->params);
    av_freep(&s->nals);
    av_freep(&s->heads);
}
