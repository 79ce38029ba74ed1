/*
 * Getting the parameter sets of an HEVC track to where its container needs them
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

#include <string.h>

#include <libavcodec/defs.h>
#include <libavutil/mem.h>

#include "common/units.h"

#include "framing.h"

static int append_sets(const Framing *f, AVPacket *pkt)
{
    Units units = units_of_extradata(f->sets, f->sets_size);
    int ret     = 0;

    while (ret >= 0 && next_unit(&units))
        ret = append_unit(pkt, &units, f->out_length_size);
    return ret;
}

static int take_sets(Framing *f, const uint8_t *extradata, int size)
{
    av_free(f->sets);
    f->sets           = av_memdup(extradata, size);
    f->sets_size      = f->sets ? size : 0;
    f->in_length_size = length_size_of(extradata, size);
    return f->sets ? 0 : AVERROR(ENOMEM);
}

static int has_second_layer(const Framing *f)
{
    for (Units units = units_of_extradata(f->sets, f->sets_size); next_unit(&units);)
        if (units.layer)
            return 1;
    return 0;
}

int framing_init(Framing *f, AVCodecParameters *par, int start_codes, int holds_layers)
{
    int ret = par->extradata_size ? take_sets(f, par->extradata, par->extradata_size) : 0;
    AVPacket *converted;

    f->out_length_size = start_codes ? 0 : f->in_length_size;
    f->repeats         = f->out_length_size != f->in_length_size ||
                         (!holds_layers && has_second_layer(f));
    f->due             = f->repeats;
    if (ret < 0 || f->out_length_size == f->in_length_size)
        return ret;

    converted = av_packet_alloc();
    ret       = converted ? append_sets(f, converted) : AVERROR(ENOMEM);
    av_freep(&par->extradata);
    par->extradata_size = 0;
    if (ret >= 0 && converted->size) {
        par->extradata      = av_memdup(converted->data,
                                        converted->size + AV_INPUT_BUFFER_PADDING_SIZE);
        par->extradata_size = par->extradata ? converted->size : 0;
    }
    av_packet_free(&converted);
    return ret;
}

static int is_in_extradata(const uint8_t *extradata, int size, const Units *unit)
{
    for (Units known = units_of_extradata(extradata, size); next_unit(&known);)
        if (known.size == unit->size && !memcmp(known.data, unit->data, unit->size))
            return 1;
    return 0;
}

int keeps_to_extradata(const AVPacket *pkt, const AVCodecParameters *par)
{
    int length_size = length_size_of(par->extradata, par->extradata_size);

    for (Units units = units_of_packet(pkt->data, pkt->size, length_size); next_unit(&units);) {
        if (units.layer || units.odd)
            return 0;
        if (!is_parameter_set(units.type))
            continue;
        if (!is_in_extradata(par->extradata, par->extradata_size, &units))
            return 0;
    }
    return par->extradata_size > 0;
}

static int rebuild(Framing *f, AVPacket *pkt, int with_sets)
{
    Units units       = units_of_packet(pkt->data, pkt->size, f->in_length_size);
    AVPacket *rebuilt = av_packet_alloc();
    int ret           = rebuilt ? 0 : AVERROR(ENOMEM);

    while (ret >= 0 && next_unit(&units)) {
        /* Ahead of the packet's own sets, which then win, but behind a delimiter (7.4.2.4.4). */
        if (with_sets && units.type != NAL_DELIMITER) {
            ret    = append_sets(f, rebuilt);
            f->due = with_sets = 0;
        }
        if (is_parameter_set(units.type)) {
            /* From here on the stream brings its own, which the extradata would undo. */
            if (!is_in_extradata(f->sets, f->sets_size, &units))
                f->repeats = 0;
            else if (f->strips)
                continue;
        }
        if (ret >= 0)
            ret = append_unit(rebuilt, &units, f->out_length_size);
    }
    if (ret >= 0 && rebuilt->size)
        swap_data(pkt, rebuilt);
    av_packet_free(&rebuilt);
    return ret;
}

int brings_other_extradata(const AVPacket *pkt, const uint8_t *known, int known_size)
{
    size_t size;
    const uint8_t *extradata = new_extradata_of(pkt, &size);

    return extradata && (size != known_size || memcmp(extradata, known, size));
}

void remove_new_extradata(AVPacket *pkt)
{
    for (int i = pkt->side_data_elems - 1; i >= 0; i--)
        if (pkt->side_data[i].type == AV_PKT_DATA_NEW_EXTRADATA) {
            av_free(pkt->side_data[i].data);
            pkt->side_data[i] = pkt->side_data[--pkt->side_data_elems];
        }
}

int framing_apply(Framing *f, AVPacket *pkt)
{
    int type;

    if (brings_other_extradata(pkt, f->sets, f->sets_size)) {
        size_t size;
        const uint8_t *extradata = new_extradata_of(pkt, &size);
        int ret                  = take_sets(f, extradata, size);

        if (ret < 0)
            return ret;
        f->due = f->repeats = 1;
    }
    remove_new_extradata(pkt);

    if (!f->due && !f->repeats && !f->strips && f->in_length_size == f->out_length_size)
        return 0;
    type = first_slice_type(units_of_packet(pkt->data, pkt->size, f->in_length_size));
    return rebuild(f, pkt, f->due || (f->repeats && type >= NAL_FIRST_IRAP));
}

void framing_free(Framing *f)
{
    av_freep(&f->sets);
}
