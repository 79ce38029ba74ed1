/*
 * hevc_rps with pass=1: describe the stream in the log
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

#include "mode.h"
#include "libavcodec/bsf/hevc_common/short_term.h"

/* More than new sets can add to an SPS or a slice header. */
#define MAX_SLICE_GROWTH 128
#define MAX_SPS_GROWTH   8192

typedef struct FirstPass {
    RPSClock clock[2];
    int keeps_all;
} FirstPass;

static void note_sps(HEVCRpsContext *s, enum RPSLogLine type, const HEVCSPS *sps)
{
    RPSRecord record = { .sps_crc = sps ? ff_hevc_rps_crc(sps->data, sps->data_size) : 0 };

    ff_hevc_rps_log_write(&s->log, type, &record);
}

static void keep_all(HEVCRpsContext *s)
{
    FirstPass *p = s->priv;

    if (!p->keeps_all)
        note_sps(s, RPS_LOG_KEEP_ALL, NULL);
    p->keeps_all = 1;
}

static int may_outgrow(const HEVCNal *nal, int growth)
{
    return nal->length_size && (nal->length + (int64_t)growth) >> (8 * nal->length_size);
}

static int can_rewrite(const HEVCSlice *slice)
{
    for (int i = 0; i < slice->lt.nb_sps; i++)
        if (slice->lt.entry[i].sps_idx >= slice->sps->num_long_term_ref_pics_sps)
            return 0;
    return ff_hevc_short_term_is_regular(&slice->st) && !may_outgrow(&slice->nal, MAX_SLICE_GROWTH);
}

/* A new SPS changes the meaning of every slice under it, so one slice that
 * cannot be rewritten rules it out. */
static void note_obstacles(HEVCRpsContext *s, const HEVCSlice *slice)
{
    if (slice->status == HEVC_SLICE_OTHER_LAYER ||
        (slice->status == HEVC_SLICE_NO_PPS && s->reader.nb_pictures))
        keep_all(s);
    else if (slice->sps && !slice->dependent && (slice->status != HEVC_SLICE_PARSED || !can_rewrite(slice)))
        note_sps(s, RPS_LOG_KEEP, slice->sps);
}

static int first_pass_picture(HEVCRpsContext *s, const HEVCPicture *pic)
{
    FirstPass *p = s->priv;

    for (int i = 0; i < pic->nb_slices; i++)
        note_obstacles(s, &pic->slices[i]);

    if (pic->head && !pic->continued) {
        RPSClock *clock = &p->clock[pic->head->layer];
        RPSRecord record;

        ff_hevc_rps_tick(clock, pic->head);
        ff_hevc_rps_make_record(&record, pic, clock->poc);
        ff_hevc_rps_log_write(&s->log, RPS_LOG_PICTURE, &record);
    }
    return 0;
}

static int first_pass_parameter_set(HEVCRpsContext *s, const HEVCNal *nal, int id)
{
    const HEVCParamStore *params = &s->reader.parser.params;
    const HEVCSPS *sps;

    if (nal->type != HEVC_NAL_SPS)
        return 0;
    if (id < 0) {
        keep_all(s);
        return 0;
    }

    sps = ff_hevc_get_sps(&params->sets, id);
    note_sps(s, RPS_LOG_SPS, sps);
    if (may_outgrow(nal, MAX_SPS_GROWTH) || !ff_hevc_params_are_exact(params, nal))
        note_sps(s, RPS_LOG_KEEP, sps);
    return 0;
}

static av_cold void first_pass_close(HEVCRpsContext *s)
{
    if (s->initialized)
        ff_hevc_rps_log_finish(&s->log);
}

const HEVCRpsMode ff_hevc_rps_first_pass = {
    .priv_size     = sizeof(FirstPass),
    .parameter_set = first_pass_parameter_set,
    .picture       = first_pass_picture,
    .close         = first_pass_close,
};
