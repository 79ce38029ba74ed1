/*
 * What libavcodec's parser tells of each picture of a track
 *
 * This program is free software; you can redistribute it and/or
 * modify it under the terms of the GNU Lesser General Public
 * License as published by the Free Software Foundation; either
 * version 2.1 of the License, or (at your option) any later version.
 *
 * This program is distributed in the hope that it will be useful,
 * but WITHOUT ANY WARRANTY; without even the implied warranty of
 * MERCHANTABILITY or FITNESS FOR A PARTICULAR PURPOSE.  See the GNU
 * Lesser General Public License for more details.
 *
 * You should have received a copy of the GNU Lesser General Public
 * License along with this program; if not, write to the Free Software
 * Foundation, Inc., 51 Franklin Street, Fifth Floor, Boston, MA 02110-1301 USA
 */

#include <limits.h>

#include <libavutil/intreadwrite.h>

#include "common/nal.h"

#include "pictures.h"

/* Enough for a slice header up to its POC. The parser would search all the rest for nothing. */
#define HEADER_BYTES       32
#define SEI_RECOVERY_POINT 6

/* 7.3.2.3.1: two Exp-Golomb codes of at most 13 and 9 bits, a flag, and output_flag_present_flag */
static int has_output_flags(const NalReader *pps)
{
    uint32_t bits = pps->size >= 6 ? AV_RB32(pps->data + 2) : 0;

    for (int i = 0; i < 2 && bits >> 25; i++)
        bits <<= 2 * (31 - av_log2(bits)) + 1;
    return bits >> 30 & 1;
}

/* 7.3.5: the type or the size of a message */
static int64_t next_number(const NalReader *unit, int *pos)
{
    int64_t number = 0;
    int byte;

    while ((byte = next_byte(unit, pos)) == 255)
        number += byte;
    return byte < 0 ? -1 : number + byte;
}

static int has_recovery_point(const NalReader *sei)
{
    for (int pos = 2; pos < sei->size;) {
        int64_t type = next_number(sei, &pos);
        int64_t size = next_number(sei, &pos);

        if (type == SEI_RECOVERY_POINT)
            return 1;
        while (size > 0 && next_byte(sei, &pos) >= 0)
            size--;
    }
    return 0;
}

static int take_set(PictureReader *r, const NalReader *unit)
{
    if (unit->layer || !is_parameter_set(unit->type))
        return 0;
    r->sets |= 1 << (unit->type - NAL_VPS);
    if (unit->type == NAL_PPS)
        r->may_hide |= has_output_flags(unit);
    return append_nal(r->headers, unit, 0);
}

static int take_extradata(PictureReader *r, const uint8_t *data, int size)
{
    int ret = 0;

    r->length_size = length_size_of(data, size);
    for (NalReader units = nals_of_extradata(data, size); ret >= 0 && next_nal(&units);)
        ret = take_set(r, &units);
    return ret;
}

int pictures_open(PictureReader *r, const AVCodecParameters *par)
{
    r->parser  = av_parser_init(AV_CODEC_ID_HEVC);
    r->context = avcodec_alloc_context3(NULL);
    r->headers = av_packet_alloc();
    if (!r->parser || !r->context || !r->headers)
        return AVERROR(ENOMEM);
    r->parser->flags    |= PARSER_FLAG_COMPLETE_FRAMES;
    r->context->codec_id = AV_CODEC_ID_HEVC;
    return take_extradata(r, par->extradata, par->extradata_size);
}

static void parse_headers(PictureReader *r, Picture *picture)
{
    uint8_t *data;
    int size;

    r->parser->output_picture_number = INT_MIN;
    av_parser_parse2(r->parser, r->context, &data, &size, r->headers->data, r->headers->size,
                     AV_NOPTS_VALUE, AV_NOPTS_VALUE, 0);
    picture->poc      = r->parser->output_picture_number;
    picture->is_known = picture->poc != INT_MIN;
    if (r->parser->pict_type == AV_PICTURE_TYPE_I || picture->type >= NAL_FIRST_IRAP)
        picture->needs_others = 0;
    av_shrink_packet(r->headers, 0);
}

/* Move on like next_nal(), but do not look for the end of the picture's own slice. */
static int next_head(NalReader *units, const uint8_t *own)
{
    if (at_slice(units) && units->pos >= own)
        units->run_end = units->pos + FFMIN(units->run_end - units->pos, HEADER_BYTES);
    return next_nal(units);
}

int pictures_read(PictureReader *r, const AVPacket *pkt, Picture *picture)
{
    size_t size;
    const uint8_t *extradata = new_extradata_of(pkt, &size);
    int ret                  = extradata ? take_extradata(r, extradata, size) : 0;
    NalReader units          = nals_of_packet(pkt->data, pkt->size, r->length_size);
    const uint8_t *own       = find_own_slices(units);

    *picture = (Picture) { .type = -1, .needs_others = 1 };
    while (ret >= 0 && picture->type < 0 && next_head(&units, own)) {
        if (units.type < NAL_VPS && units.data < own)
            continue;
        if (units.type == NAL_PREFIX_SEI && pkt->flags & AV_PKT_FLAG_KEY)
            picture->needs_others &= !has_recovery_point(&units);
        if (units.type >= NAL_VPS) {
            ret = take_set(r, &units);
            continue;
        }
        picture->type = units.type;
        units.size    = FFMIN(units.size, HEADER_BYTES);
        ret           = append_nal(r->headers, &units, 0);
    }
    if (ret >= 0 && r->headers->size)
        parse_headers(r, picture);
    return ret;
}

void pictures_close(PictureReader *r)
{
    av_parser_close(r->parser);
    r->parser = NULL;
    avcodec_free_context(&r->context);
    av_packet_free(&r->headers);
}
