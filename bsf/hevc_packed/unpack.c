/*
 * hevc_rps with mode=unpack: restore a packed stream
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

#include "modes.h"
#include "slice.h"

static int unpack_parameter_set(HEVCRpsContext *s, const HEVCNal *nal)
{
    HEVCParamStore *params = &s->f.reader.parser.params;
    RPSState *state        = s->priv;
    int id                 = ff_hevc_params_unescape(params, nal);

    if (id < 0 || nal->type != HEVC_NAL_SPS ||
        !ff_hevc_rps_is_packed_sps(params->rbsp, params->rbsp_size)) {
        if (id >= 0)
            id = ff_hevc_params_parse(params, nal);
        if (id >= 0 && nal->type == HEVC_NAL_SPS)
            ff_hevc_rps_set_table(state, id, NULL);
        return id == AVERROR(ENOMEM) ? id : 0;
    }

    id = ff_hevc_rps_unpack_sps(state, nal);
    if (id == AVERROR_PATCHWELCOME)
        return ff_hevc_rps_fail(s, id, "the stream is packed in a newer version of the format.");
    if (id == AVERROR_INVALIDDATA)
        return ff_hevc_rps_fail(s, id, "the packed stream is damaged: an SPS cannot be restored.");
    return id < 0 ? id
                  : ff_hevc_splice_replace(&s->f.editor.splicer, nal, ff_hevc_trimmed_size(nal),
                                           params->rbsp, params->rbsp_size);
}

static int unpack_supplement(HEVCRpsContext *s, const HEVCNal *nal)
{
    HEVCParamStore *params = &s->f.reader.parser.params;
    HEVCSplicer *splicer   = &s->f.editor.splicer;
    const uint8_t *start = nal->prefix, *end = nal->data + nal->size;
    int ret = ff_hevc_params_unescape(params, nal);

    if (ret < 0 || !ff_hevc_rps_is_supplement(params->rbsp, params->rbsp_size))
        return ret == AVERROR(ENOMEM) ? ret : 0;
    ret = ff_hevc_rps_take_supplement(s->priv, params->rbsp, params->rbsp_size);
    if (ret < 0)
        return ret;

    /* In Annex B the next unit gets its own start code back. */
    if (!nal->length_size) {
        start = nal->next ? nal->data : nal->data - 3;
        end   = nal->next ? nal->next + 3 : end;
    }
    /* The removal of a supplement just before this one took that start code. */
    if (splicer->nb_edits) {
        const HEVCEdit *last = &splicer->edits[splicer->nb_edits - 1];

        start = FFMAX(start, last->at + last->old_size);
    }
    return ff_hevc_splice_bytes(splicer, start, end - start, NULL, 0);
}

static int unpack_slice(HEVCRpsContext *s, const HEVCNal *nal)
{
    RPSState *state = s->priv;
    HEVCSlice slice;
    HEVCRewrite rw;
    int ret = ff_hevc_rps_unpack_slice(state, &rw, &slice, nal);

    if (ret >= 0 && !state->is_packed) {
        /* Packing passes such a slice on too, so the original may have had the fault. */
        if (hevc_is_unreadable(&slice) && !nal->layer_id &&
            (!slice.pps || state->sps_table[slice.pps->sps_id]))
            ff_hevc_editor_log(&s->f.editor, AV_LOG_ERROR, &s->f.reader.logged[slice.status],
                               "a slice cannot be restored and goes out unchanged: %s.",
                               ff_hevc_slice_problem(&slice));
        return 0;
    }

    ff_hevc_rps_leave_slice(state);
    if (ret >= 0)
        ret = ff_hevc_splice_replace(&s->f.editor.splicer, nal, slice.raw_size, rw.result, ret);
    if (ret == AVERROR(ENOMEM))
        return ret;
    if (ret < 0)
        return ff_hevc_rps_fail(s, AVERROR_INVALIDDATA, "the packed stream is damaged, or does not "
                                "start at a random access point: a slice cannot be restored.");
    s->nb_changed++;
    return 0;
}

static int unpack_unit(HEVCRpsContext *s, const HEVCNal *nal)
{
    if (hevc_is_parameter_set(nal->type))
        return unpack_parameter_set(s, nal);
    if (s->f.editor.in_extradata)
        return 0;
    if (nal->type == RPS_NAL_SUPPLEMENT)
        return unpack_supplement(s, nal);
    return hevc_is_slice(nal->type) ? unpack_slice(s, nal) : 0;
}

static av_cold int unpack_init(HEVCRpsContext *s)
{
    RPSState *state = s->priv;

    state->parser = &s->f.reader.parser;
    return 0;
}

static void unpack_flush(HEVCRpsContext *s)
{
    ff_hevc_rps_state_flush(s->priv);
}

static av_cold void unpack_close(HEVCRpsContext *s)
{
    ff_hevc_rps_state_free(s->priv);
}

const HEVCRpsMode ff_hevc_rps_unpack = {
    .priv_size    = sizeof(RPSState),
    .whole_fields = 1,
    .init         = unpack_init,
    .unit         = unpack_unit,
    .flush        = unpack_flush,
    .close        = unpack_close,
};
