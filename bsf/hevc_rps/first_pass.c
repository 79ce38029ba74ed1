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

#include "obstacles.h"

typedef struct FirstPass {
    RPSClock clock[2];
    int keeps_all;
} FirstPass;

static void note_sps(HEVCRpsContext *s, enum RPSLogLine type, const HEVCSPS *sps)
{
    RPSRecord record = { .sps_crc = sps ? ff_hevc_rps_crc(sps->data, sps->data_size) : 0 };

    ff_hevc_rps_log_write(&s->log, type, &record);
}

static void first_pass_obstacle(HEVCRpsContext *s, const HEVCSPS *sps, int layer_id,
                                const char *reason)
{
    FirstPass *p = s->priv;

    if (sps || !p->keeps_all)
        note_sps(s, sps ? RPS_LOG_KEEP : RPS_LOG_KEEP_ALL, sps);
    p->keeps_all |= !sps;
}

static int first_pass_picture(HEVCRpsContext *s, const HEVCPicture *pic)
{
    FirstPass *p = s->priv;

    for (int i = 0; i < pic->nb_slices; i++)
        ff_hevc_rps_check_slice(s, &pic->slices[i]);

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
    if (nal->type != HEVC_NAL_SPS)
        return 0;
    if (id >= 0)
        note_sps(s, RPS_LOG_SPS, ff_hevc_get_sps(&s->f.reader.parser.params.sets, id));
    ff_hevc_rps_check_sps(s, nal, id);
    return 0;
}

static av_cold void first_pass_close(HEVCRpsContext *s)
{
    if (s->f.started)
        ff_hevc_rps_log_finish(&s->log);
}

const HEVCRpsMode ff_hevc_rps_first_pass = {
    .priv_size     = sizeof(FirstPass),
    .unit          = ff_hevc_rps_check_unit,
    .parameter_set = first_pass_parameter_set,
    .picture       = first_pass_picture,
    .packet        = ff_hevc_rps_check_packet,
    .obstacle      = first_pass_obstacle,
    .close         = first_pass_close,
};
