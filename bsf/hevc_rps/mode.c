/*
 * What the modes of the hevc_rps filter share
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

#include "mode.h"

int ff_hevc_rps_fail(HEVCRpsContext *s, int err, const char *message)
{
    ff_hevc_editor_log(&s->f.editor, AV_LOG_ERROR, &s->logged_errors, "%s", message);
    s->f.editor.late_error = err;
    return 0;
}

int ff_hevc_rps_get_plan(HEVCRpsContext *s, const HEVCSPS *sps, size_t size,
                         int (*make)(HEVCRpsContext *s, const HEVCSPS *sps, void *plan),
                         const void **plan)
{
    uint8_t *copy;
    void *made;
    int ret;

    *plan = NULL;
    for (int i = 0; i < s->nb_plans; i++)
        if (s->plans[i].sps_size == sps->data_size &&
            !memcmp(s->plans[i].sps, sps->data, sps->data_size))
            *plan = s->plans[i].plan;
    if (*plan || s->nb_plans == RPS_MAX_PLANS)
        return 0;

    copy = av_memdup(sps->data, sps->data_size);
    made = av_mallocz(size);
    ret  = copy && made ? make(s, sps, made) : AVERROR(ENOMEM);
    if (ret == AVERROR(ENOMEM)) {
        av_free(copy);
        av_free(made);
        return ret;
    }
    if (ret < 0)
        s->f.editor.late_error = ret;

    s->plans[s->nb_plans].sps      = copy;
    s->plans[s->nb_plans].sps_size = sps->data_size;
    s->plans[s->nb_plans++].plan   = made;
    *plan = made;
    return 0;
}

void ff_hevc_rps_follow_log(HEVCRpsContext *s, const RPSRecord *record)
{
    int ret = ff_hevc_rps_log_advance(&s->log, record);

    if (ret < 0)
        s->f.editor.late_error = ret;
}

int ff_hevc_rps_commit(HEVCRpsContext *s, HEVCRewrite *rw)
{
    const HEVCSlice *slice = rw->slice;
    int added = rw->bits.count - rw->pos;
    int ret   = ff_hevc_rewrite_finish(rw);

    if (ret >= 0 && ff_hevc_escapes_to(rw->result, ret, &slice->nal, slice->raw_size))
        return 0;
    if (ret >= 0)
        ret = ff_hevc_splice_replace(&s->f.editor.splicer, &slice->nal, slice->raw_size, rw->result,
                                     ret);
    if (ret < 0)
        return ret;
    s->added_bits += added;
    s->nb_changed++;
    return 0;
}
