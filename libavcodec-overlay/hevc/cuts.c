/*
 * HEVC: the places at which a slice segment can be ended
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

#include <stdarg.h>
#include <stdio.h>

#include "libavutil/intmath.h"
#include "libavutil/mem.h"

#include "cuts.h"
#include "motion.h"

#define MAX_LINE 96
#define MAX_TEXT (1 << 26)

static av_printf_format(2, 3) void add_line(HEVCCuts *c, const char *format, ...)
{
    char *grown = NULL;
    va_list args;

    if (c->length >= 0 && c->length < MAX_TEXT)
        grown = av_fast_realloc(c->text, &c->capacity, c->length + MAX_LINE);
    /* A part of the lines could be taken for all. */
    if (!grown) {
        av_freep(&c->text);
        c->capacity = 0;
        c->length   = -1;
        return;
    }
    c->text = grown;
    va_start(args, format);
    c->length += vsnprintf(c->text + c->length, MAX_LINE, format, args);
    va_end(args);
}

void ff_hevc_cuts_start_packet(HEVCCuts *c)
{
    c->length = 0;
    if (c->text)
        c->text[0] = 0;
}

void ff_hevc_cuts_start_segment(HEVCCuts *c, const HEVCPPS *pps, int ctb_addr_ts, int dependent)
{
    add_line(c, "segment %d %d %d %d %d\n", c->unit_offset, ctb_addr_ts, dependent,
             1 << pps->sps->log2_ctb_size, pps->sps->ctb_size);
}

static int is_stop_bit(const HEVCCuts *c, int position)
{
    int stop_bit = 0x80 >> (position & 7);

    return (c->rbsp[position / 8] & (2 * stop_bit - 1)) == stop_bit;
}

/* Whether the next two bins end the substream but not the slice, at a stop bit (9.3.2.5). */
static int ends_substream_properly(const HEVCCuts *c, const CABACContext *cc, int bits, int addend)
{
    int renormalizes = cc->range - 2 < 256;

    if (!bits || addend < 1 || addend > 2 - renormalizes)
        return 0;
    return is_stop_bit(c, bits - 1 + renormalizes);
}

void ff_hevc_cuts_add_ctu(HEVCCuts *c, const HEVCPPS *pps, int ctb_addr_ts, int slice_addr,
                          const CABACContext *cc)
{
    const HEVCSPS *sps = pps->sps;
    int addr           = pps->ctb_addr_ts_to_rs[ctb_addr_ts];
    int first_tile     = pps->tile_id[pps->ctb_addr_rs_to_ts[slice_addr]];
    /* 6.3.1: a slice lies in one tile, or is made of whole ones */
    int may_end        = pps->tile_id[ctb_addr_ts] == first_tile ||
                         hevc_starts_tile(pps, ctb_addr_ts + 1);
    int unread         = CABAC_BITS - ff_ctz(cc->low);
    int64_t bits       = 8 * (int64_t)(cc->bytestream - c->rbsp) - unread;
    /* 9.3.4.3.5: this takes ivlOffset to where the flag is 1 */
    int addend         = cc->range - 2 - (cc->low >> (CABAC_BITS + 1));
    int substream      = 0;

    /* At the end of the data, a refill does not move the pointer on. */
    if (cc->bytestream >= cc->bytestream_end || bits >= INT_MAX)
        bits = 0;
    if (hevc_starts_substream(pps, ctb_addr_ts + 1))
        substream = ends_substream_properly(c, cc, bits, addend) ? 1 : -1;
    add_line(c, "ctu %d %d %d %d %d %d\n", addr % sps->ctb_width, addr / sps->ctb_width,
             (int)bits, addend, may_end, substream);
    if (bits && addend <= 0 && is_stop_bit(c, bits - 1))
        add_line(c, "end\n");
}

void ff_hevc_cuts_add_invalid(HEVCCuts *c)
{
    add_line(c, "invalid\n");
}

void ff_hevc_cuts_end_segment(HEVCCuts *c)
{
    add_line(c, "whole\n");
}

void ff_hevc_cuts_add_guess(HEVCCuts *c, int nb_intact, int is_new_scene)
{
    add_line(c, "guess %d %d\n", nb_intact, is_new_scene);
}

void ff_hevc_cuts_add_fill(HEVCCuts *c, int nb_blocks, const int velocity[2])
{
    add_line(c, "fill %d %d %d\n", nb_blocks, velocity[0], velocity[1]);
}

void ff_hevc_cuts_add_colour(HEVCCuts *c, const int colour[3])
{
    add_line(c, "colour %d %d %d\n", colour[0], colour[1], colour[2]);
}

void ff_hevc_cuts_add_motion(HEVCCuts *c, const HEVCFrame *frame, const HEVCPPS *pps)
{
    for (int y = 0; y < pps->sps->height; y += HEVC_MOTION_BLOCK)
        for (int x = 0; x < pps->sps->width; x += HEVC_MOTION_BLOCK) {
            int velocity[2];

            if (ff_hevc_find_velocity(velocity, frame, pps, x, y, frame->ctb_count))
                add_line(c, "motion %d %d %d %d\n", x / HEVC_MOTION_BLOCK, y / HEVC_MOTION_BLOCK,
                         velocity[0], velocity[1]);
        }
}
