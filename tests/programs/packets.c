/*
 * Annex B files as packets in any framing, sharing no code with the filters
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

#include <stdlib.h>
#include <string.h>

#include <libavutil/intreadwrite.h>
#include <libavutil/mem.h>

#include "packets.h"

#define HVCC_HEADER 23

void die(const char *message)
{
    fprintf(stderr, "%s\n", message);
    exit(1);
}

static void *checked(void *p)
{
    if (!p)
        die("out of memory");
    return p;
}

static int type_of(const Unit *unit)
{
    return unit->size ? unit->data[0] >> 1 & 63 : 63;
}

static int is_parameter_set(const Unit *unit)
{
    return type_of(unit) >= 32 && type_of(unit) <= 34;
}

void read_units(Units *units, const char *path)
{
    FILE *in = fopen(path, "rb");
    long size;

    if (!in || fseek(in, 0, SEEK_END) || (size = ftell(in)) < 0 || fseek(in, 0, SEEK_SET))
        die("cannot read the input");
    *units = (Units) { .file = checked(av_malloc(size)) };
    if (fread(units->file, 1, size, in) != (size_t)size)
        die("cannot read the input");
    fclose(in);

    for (long i = 0; i <= size; i++) {
        const uint8_t *p = units->file + i;
        Unit unit        = { p - (i && i < size && !p[-1]), p + 3 * (i < size) };

        if (i < size && (i + 3 > size || AV_RB24(p) != 1))
            continue;
        if (units->nb) {
            Unit *last = &units->unit[units->nb - 1];

            for (last->size = p - last->data; last->size && !last->data[last->size - 1]; )
                last->size--;
        }
        checked(
            av_dynarray2_add((void **)&units->unit, &units->nb, sizeof(unit), (uint8_t *)&unit));
    }
    units->nb--;
}

void free_units(Units *units)
{
    av_freep(&units->file);
    av_freep(&units->unit);
}

static void append(AVPacket *pkt, const uint8_t *data, int size)
{
    if (av_grow_packet(pkt, size) < 0)
        die("out of memory");
    memcpy(pkt->data + pkt->size - size, data, size);
}

static void append_unit(AVPacket *pkt, const Unit *unit, int length_size)
{
    uint8_t length[4];

    if (!length_size) {
        append(pkt, unit->start, unit[1].start - unit->start);
        return;
    }
    if ((int64_t)unit->size >> 8 * length_size)
        die("a NAL unit does not fit its length field");
    AV_WB32(length, unit->size);
    append(pkt, length + 4 - length_size, length_size);
    append(pkt, unit->data, unit->size);
}

/* Make extradata of some units; in an hvcC, with one array for each. */
static uint8_t *make_extradata(const Unit *units, int nb, int length_size, int *size)
{
    uint8_t header[HVCC_HEADER] = { 1, [21] = 0xFC | (length_size - 1), nb };
    AVPacket *pkt = checked(av_packet_alloc());
    uint8_t *data;

    if (length_size)
        append(pkt, header, sizeof(header));
    for (int i = 0; i < nb; i++) {
        if (length_size)
            append(pkt, (uint8_t[]) { type_of(&units[i]), 0, 1 }, 3);
        append_unit(pkt, &units[i], length_size ? 2 : 0);
    }
    *size = pkt->size;
    data  = pkt->size ? checked(av_memdup(pkt->data, pkt->size + AV_INPUT_BUFFER_PADDING_SIZE))
                      : NULL;
    av_packet_free(&pkt);
    return data;
}

static int count_parameter_sets(const Units *units, int first)
{
    int nb = 0;

    while (first + nb < units->nb && is_parameter_set(&units->unit[first + nb]))
        nb++;
    return nb;
}

static int starts_access_unit(const Unit *unit)
{
    int type = type_of(unit);

    return unit->size > 2 && !(AV_RB16(unit->data) >> 3 & 63) &&
           (type < 32 ? unit->data[2] >> 7 : type <= 35 || type == 39 || type == 55);
}

static AVPacket *add_packet(Packets *packets)
{
    AVPacket *pkt = checked(av_packet_alloc());

    if (av_dynarray_add_nofree(&packets->pkt, &packets->nb, pkt) < 0)
        die("out of memory");
    pkt->dts      = 40 * (packets->nb - 1);
    pkt->pts      = pkt->dts + 80;
    pkt->duration = 40;
    pkt->pos      = packets->nb;
    return pkt;
}

void make_packets(Packets *packets, const Units *units, const NalFraming *c)
{
    int first     = c->extradata ? count_parameter_sets(units, 0) : 0;
    int has_slice = 0;
    AVPacket *pkt = NULL;
    AVCodecParameters *par;

    *packets = (Packets) { .par = checked(avcodec_parameters_alloc()) };
    par             = packets->par;
    par->codec_type = AVMEDIA_TYPE_VIDEO;
    par->codec_id   = AV_CODEC_ID_HEVC;
    par->codec_tag  = c->tag;
    par->extradata  = make_extradata(units->unit, first, c->length_size, &par->extradata_size);

    for (int i = c->length_size ? first : 0; i < units->nb; i++) {
        const Unit *unit = &units->unit[i];
        int nb_sets      = c->side_data ? count_parameter_sets(units, i) : 0;

        if (!pkt || c->one_unit || (has_slice && starts_access_unit(unit))) {
            pkt       = add_packet(packets);
            has_slice = 0;
        }
        if (nb_sets) {
            int size;
            uint8_t *data = make_extradata(unit, nb_sets, c->length_size, &size);

            if (av_packet_add_side_data(pkt, AV_PKT_DATA_NEW_EXTRADATA, data, size) < 0)
                die("out of memory");
            i += nb_sets - 1;
            continue;
        }
        has_slice  |= type_of(unit) < 32;
        pkt->flags |= type_of(unit) >= 16 && type_of(unit) <= 21 ? AV_PKT_FLAG_KEY : 0;
        append_unit(pkt, unit, c->one_length && pkt->size ? 0 : c->length_size);
        for (int byte = 0; c->one_length && byte < c->length_size; byte++)
            pkt->data[byte] = (pkt->size - c->length_size) >> 8 * (c->length_size - 1 - byte);
    }
}

void free_packets(Packets *packets)
{
    for (int i = 0; i < packets->nb; i++)
        av_packet_free(&packets->pkt[i]);
    av_freep(&packets->pkt);
    avcodec_parameters_free(&packets->par);
}

/* Write a unit with a start code, and return the bytes that it took. It may be cut short. */
static int write_unit(FILE *out, const uint8_t *data, int size, int length_size)
{
    uint32_t length = 0;

    if (size < length_size)
        die("the output ends inside a length field");
    for (int i = 0; i < length_size; i++)
        length = length << 8 | data[i];
    if (length > (uint32_t)(size - length_size))
        length = size - length_size;
    fwrite("\0\0\0\1", 1, 4, out);
    fwrite(data + length_size, 1, length, out);
    return length_size + length;
}

void write_payload(FILE *out, const uint8_t *data, int size, int length_size)
{
    if (!length_size && size)
        fwrite(data, 1, size, out);
    for (int pos = 0; length_size && pos < size; )
        pos += write_unit(out, data + pos, size - pos, length_size);
}

void write_hvcc(FILE *out, const uint8_t *data, int size)
{
    int pos = HVCC_HEADER;

    for (int arrays = data[HVCC_HEADER - 1]; arrays; arrays--) {
        int count = AV_RB16(data + pos + 1);

        for (pos += 3; count; count--)
            pos += write_unit(out, data + pos, size - pos, 2);
    }
    if (pos != size)
        die("the arrays of the hvcC do not fill it");
}

AVBSFContext *make_filter(const char *filters, const AVCodecParameters *par)
{
    AVBSFContext *bsf;

    if (av_bsf_list_parse_str(filters, &bsf) < 0 || avcodec_parameters_copy(bsf->par_in, par) < 0)
        die("cannot set up the filters");
    bsf->time_base_in = (AVRational) { 1, 1000 };
    return bsf;
}
