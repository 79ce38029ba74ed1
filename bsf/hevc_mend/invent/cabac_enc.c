/*
 * The arithmetic encoder for slices that hevc_mend invents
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

#include "libavcodec/cabac.h"

#include "cabac_enc.h"

void ff_hevc_init_states(uint8_t *states, const uint8_t *init_values, int count, int qp)
{
    for (int i = 0; i < count; i++) {
        int slope = (init_values[i] >> 4) * 5 - 45;
        int state = av_clip((slope * qp >> 4) + (init_values[i] & 15) * 8 - 16, 1, 126);

        states[i] = state > 63 ? 2 * (state - 64) + 1 : 2 * (63 - state);
    }
}

static void put_settled(HEVCCabacEnc *c, int bit)
{
    hevc_put_u(c->w, c->started, bit);
    for (c->started = 1; c->outstanding; c->outstanding--)
        hevc_put_u(c->w, 1, !bit);
}

static void renormalize(HEVCCabacEnc *c)
{
    for (; c->range < 256; c->range <<= 1, c->low <<= 1) {
        if (c->low >> 8 == 1)
            c->outstanding++;
        else
            put_settled(c, c->low >> 9);
        c->low &= c->low >> 9 ? 511 : 255;
    }
}

void ff_hevc_put_bin(HEVCCabacEnc *c, int context, int bin)
{
    const uint8_t *next = ff_h264_cabac_tables + H264_MLPS_STATE_OFFSET + 128;
    int state           = c->states[context];
    int quarter         = c->range & 0xC0;
    unsigned lps        = ff_h264_cabac_tables[H264_LPS_RANGE_OFFSET + 2 * quarter + state];

    c->range -= lps;
    if (bin != (state & 1)) {
        c->low  += c->range;
        c->range = lps;
    }
    c->states[context] = next[bin == (state & 1) ? state : ~state];
    renormalize(c);
}

void ff_hevc_put_bypass(HEVCCabacEnc *c, int bin)
{
    c->low = 2 * c->low + (bin ? c->range : 0);
    if (c->low >> 9 == 1)
        c->outstanding++;
    else
        put_settled(c, c->low >> 10);
    c->low &= c->low >> 10 ? 1023 : 511;
}

void ff_hevc_put_exp_golomb(HEVCCabacEnc *c, int value)
{
    int bits = 1;

    for (; value >= 1 << bits; value -= 1 << bits++)
        ff_hevc_put_bypass(c, 1);
    ff_hevc_put_bypass(c, 0);
    while (bits--)
        ff_hevc_put_bypass(c, value >> bits & 1);
}

void ff_hevc_put_terminate(HEVCCabacEnc *c, int bin)
{
    c->range -= 2;
    if (bin) {
        c->low  += c->range;
        c->range = 2;
    }
    renormalize(c);
    if (!bin)
        return;
    put_settled(c, c->low >> 9 & 1);
    hevc_put_u(c->w, 2, c->low >> 7 | 1);
    hevc_put_u(c->w, -c->w->count & 7, 0);
    c->low   = c->started = 0;
    c->range = 510;
}
