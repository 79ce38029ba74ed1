/*
 * Following an intra refresh in hevc_mend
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

#define UNCHECKED_BITSTREAM_READER 0

#include "libavcodec/bsf/hevc_common/sei.h"
#include "libavcodec/golomb.h"

#include "refresh.h"

int ff_hevc_refresh_read(HEVCRefresh *r, HEVCPictureReader *reader, const HEVCNal *nal)
{
    const uint8_t *payload;
    GetBitContext gb;
    int count, ret;

    ret = ff_hevc_find_sei(&reader->parser.scratch, nal, SEI_TYPE_RECOVERY_POINT, &payload);
    if (ret <= 0)
        return ret;
    init_get_bits8(&gb, payload, ret);
    count = get_se_golomb_long(&gb);

    /* The reader may still hold the picture before. */
    ret             = ff_hevc_reader_deliver(reader);
    r->recovery_cnt = av_clip(count, 0, INT16_MAX);
    return ret;
}

/* Whether a picture ends a running refresh: as a key picture, or by a loss inside the refresh. */
static int interrupts(const HEVCRefresh *r, const HEVCPicture *pic, const HEVCMendView *view)
{
    for (uint64_t left = view->gone & view->listed; left; left &= left - 1)
        if (view->poc[ff_ctzll(left)] >= r->from)
            return 1;
    return hevc_is_irap(pic->head->nal.type) || pic->tracked.continuity == HEVC_STARTS_OVER;
}

int ff_hevc_refresh_follow(HEVCRefresh *r, const HEVCPicture *pic, const HEVCMendView *view,
                           int readable)
{
    int irap     = hevc_is_irap(pic->head->nal.type);
    int complete = 0;

    if (irap && r->gops)
        r->gops--;
    if (r->state == HEVC_REFRESH_HEALING) {
        int goes_on = readable && !interrupts(r, pic, view);

        complete = goes_on && pic->tracked.poc >= r->to;
        if (complete || !goes_on)
            r->state = HEVC_REFRESH_IDLE;
    }
    if (r->recovery_cnt && r->state != HEVC_REFRESH_HEALING && !irap) {
        r->state = HEVC_REFRESH_HEALING;
        r->gops  = HEVC_EVIDENCE_GOPS;
        r->from  = pic->tracked.poc;
        r->to    = pic->tracked.poc + r->recovery_cnt;
    }
    return complete;
}
