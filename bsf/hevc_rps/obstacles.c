/*
 * What keeps an SPS from getting predefined sets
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

#include "libavcodec/bsf/hevc_common/sei.h"
#include "libavcodec/bsf/hevc_common/short_term.h"

#include "obstacles.h"

/* More than new sets can add to an SPS or a slice header. */
#define MAX_SLICE_GROWTH 128
#define MAX_SPS_GROWTH   8192

static int may_outgrow(const HEVCNal *nal, int growth)
{
    return nal->length_size && (nal->length + (int64_t)growth) >> (8 * nal->length_size);
}

static int has_regular_rps(const HEVCSlice *slice)
{
    for (int i = 0; i < slice->lt.nb_sps; i++)
        if (slice->lt.entry[i].sps_idx >= slice->sps->num_long_term_ref_pics_sps)
            return 0;
    return ff_hevc_short_term_is_regular(&slice->st);
}

void ff_hevc_rps_check_slice(HEVCRpsContext *s, const HEVCSlice *slice)
{
    int layer_id = slice->nal.layer_id;

    if (slice->status == HEVC_SLICE_OTHER_LAYER)
        s->impl->obstacle(s, NULL, layer_id, "FFmpeg does not decode that layer");
    else if (slice->status == HEVC_SLICE_NO_PPS && s->f.reader.nb_pictures)
        s->impl->obstacle(s, NULL, layer_id, "a slice has no parameter sets");
    else if (!slice->sps || slice->dependent)
        return;
    else if (slice->status != HEVC_SLICE_PARSED || !has_regular_rps(slice))
        s->impl->obstacle(s, slice->sps, layer_id, "a slice is damaged");
    else if (may_outgrow(&slice->nal, MAX_SLICE_GROWTH))
        s->impl->obstacle(s, slice->sps, layer_id, "a slice is near the limit of its length field");
}

void ff_hevc_rps_check_sps(HEVCRpsContext *s, const HEVCNal *nal, int id)
{
    const HEVCParamStore *params = &s->f.reader.parser.params;
    const HEVCSPS *sps           = id < 0 ? NULL : ff_hevc_get_sps(&params->sets, id);

    if (!sps || !ff_hevc_params_are_exact(params, nal))
        s->impl->obstacle(s, sps, nal->layer_id, "an SPS is unusable or has stray bytes");
    else if (may_outgrow(nal, MAX_SPS_GROWTH))
        s->impl->obstacle(s, sps, nal->layer_id, "an SPS could outgrow its length field");
}

void ff_hevc_rps_check_packet(HEVCRpsContext *s)
{
    if (s->f.editor.payload == HEVC_PAYLOAD_ENCRYPTED)
        s->impl->obstacle(s, NULL, 0, "the packet is encrypted");
}

int ff_hevc_rps_check_unit(HEVCRpsContext *s, const HEVCNal *nal)
{
    const uint8_t *payload;
    int ret = ff_hevc_find_sei(&s->f.reader.parser.scratch, nal,
                               SEI_TYPE_STRUCTURE_OF_PICTURES_INFO, &payload);

    if (ret > 0)
        s->impl->obstacle(s, NULL, nal->layer_id, "an SEI message names sets by their index "
                          "(sop_short_term_rps_idx)");
    return ret < 0 ? ret : ff_hevc_reader_unit(&s->f.reader, nal);
}
