/*
 * HEVC: putting the slice segments of a picture in order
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

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "libavcodec/golomb.h"

#include "slice_order.h"

#define MAX_UNITS (2 * HEVC_MAX_SLICE_SEGMENTS) // later ones stay where they are

/* Values in place of an address, for the units that go behind the picture's segments */
#define NEXT_LAYER (INT_MAX - 1) // the first segment of the picture above
#define AT_END     INT_MAX

/** What the start of a slice segment header tells of its place. */
typedef struct Header {
    int first, dependent;
    int address; ///< slice_segment_address in tile scan, or -1
    unsigned pps_id;
    int poc_lsb; ///< 0 if the header has none
} Header;

/** A NAL unit of the packet, while the units are sorted. */
typedef struct Unit {
    int index;        ///< its place in the order of arrival
    int address;      ///< slice_segment_address in tile scan, NEXT_LAYER or AT_END
    uint8_t is_above; ///< it is a segment of a higher layer
    uint8_t dependent;
    uint8_t foreign;  ///< it is a segment of another picture
    uint8_t surplus;  ///< it is to be left out
} Unit;

/* 7.3.6.1, up to slice_pic_order_cnt_lsb */
static Header read_header(const H2645NAL *nal, const HEVCPPS *pps)
{
    const HEVCSPS *sps = pps->sps;
    int is_idr         = nal->type == HEVC_NAL_IDR_W_RADL || nal->type == HEVC_NAL_IDR_N_LP;
    GetBitContext gb   = nal->gb;
    Header h           = { .first = get_bits1(&gb) };

    skip_bits(&gb, nal->type >= HEVC_NAL_BLA_W_LP); // no_output_of_prior_pics_flag
    h.pps_id = get_ue_golomb_long(&gb);
    if (!h.first) {
        int address;

        h.dependent = pps->dependent_slice_segments_enabled_flag && get_bits1(&gb);
        address     = get_bitsz(&gb, av_ceil_log2(sps->ctb_size));
        h.address   = address && address < sps->ctb_size ? pps->ctb_addr_rs_to_ts[address] : -1;
    }
    if (!h.dependent && !is_idr) {
        skip_bits(&gb, pps->num_extra_slice_header_bits);
        get_ue_golomb_long(&gb); // slice_type
        skip_bits(&gb, pps->output_flag_present_flag);
        h.poc_lsb = get_bits(&gb, sps->log2_max_poc_lsb);
    }
    return h;
}

int ff_hevc_peek_segment_address(const H2645NAL *nal, const HEVCPPS *pps)
{
    return read_header(nal, pps).address;
}

static int is_slice(const H2645NAL *nal)
{
    return nal->type <= HEVC_NAL_RASL_R ||
           (nal->type >= HEVC_NAL_BLA_W_LP && nal->type <= HEVC_NAL_CRA_NUT);
}

/* Get the size of a unit without the zeros after it, which depend on how it is carried. */
static int size_without_zeros(const H2645NAL *nal)
{
    int size = nal->raw_size;

    while (size && !nal->raw_data[size - 1])
        size--;
    return size;
}

static int have_same_bytes(const H2645NAL *a, const H2645NAL *b)
{
    int size = size_without_zeros(a);

    return size == size_without_zeros(b) && !memcmp(a->raw_data, b->raw_data, size);
}

/* Describe the units up to the next picture of this layer or a lower one. Returns their number. */
static int list_units(Unit *units, const H2645NAL *nals, int nb_nals, const HEVCPPS *pps)
{
    Header first = read_header(nals, pps);
    int nb       = 0, has_next_layer = 0;

    for (; nb < FFMIN(nb_nals, MAX_UNITS); nb++) {
        const H2645NAL *nal = &nals[nb];
        Header h;

        units[nb] = (Unit) { .index = nb, .address = AT_END };
        if (nal->type == HEVC_NAL_EOS_NUT || nal->type == HEVC_NAL_EOB_NUT)
            break;
        if (!is_slice(nal))
            continue;
        h = read_header(nal, pps);
        if (nal->nuh_layer_id > nals->nuh_layer_id) {
            units[nb].is_above = 1;
            if (h.first && !has_next_layer++)
                units[nb].address = NEXT_LAYER;
            continue;
        }
        if (nb && h.first && !have_same_bytes(nal, nals))
            break;
        if (nal->nuh_layer_id != nals->nuh_layer_id || h.address < 0)
            continue;

        units[nb].address   = h.address;
        units[nb].dependent = h.dependent;
        units[nb].foreign   = nal->type != nals->type || h.pps_id != first.pps_id ||
                              (!h.dependent && h.poc_lsb != first.poc_lsb);
    }
    return nb;
}

static int is_segment(const Unit *unit)
{
    return unit->address < NEXT_LAYER;
}

/* Count the units ahead of the remains of a later picture. Those begin with a foreign segment, and
 * rise to the end of the list. */
static int count_ahead_of_remains(const Unit *units, int nb)
{
    int start = nb, next_address = AT_END;

    for (int i = nb - 1; i > 0; i--) {
        if (units[i].address == NEXT_LAYER)
            break;
        if (!is_segment(&units[i]))
            continue;
        if (!units[i].foreign && !units[i].dependent)
            break;
        if (units[i].address >= next_address)
            break;
        if (units[i].foreign)
            start = i;
        next_address = units[i].address;
    }
    return start;
}

/* F.7.4.2.4.4: a higher layer follows the whole picture, and begins with its first segment */
static int is_in_order(const Unit *units, int nb)
{
    int last_address = 0;

    for (int i = 1; i < nb; i++) {
        if (units[i].address == AT_END && !units[i].is_above)
            continue;
        if (units[i].foreign || units[i].address < last_address)
            return 0;
        if (units[i].address == last_address && is_segment(&units[i]))
            return 0;
        last_address = units[i].address;
    }
    return 1;
}

static int compare_units(const void *left, const void *right)
{
    const Unit *a = left, *b = right;

    return a->address != b->address ? FFDIFFSIGN(a->address, b->address) : a->index - b->index;
}

/* Mark as surplus all but one of the sorted segments with one address. Keep the first that came
 * after those with lower addresses, or else the first of all. Returns flags of HEVCDisorder. */
static int mark_surplus(Unit *units, const H2645NAL *nals, int nb)
{
    int found = 0, latest = 0;

    for (int start = 0, end = 0; start < nb && is_segment(&units[start]); start = end) {
        const Unit *kept = &units[start];

        for (; end < nb && units[end].address == kept->address; end++)
            if (kept->index < latest && units[end].index > latest)
                kept = &units[end];
        for (Unit *unit = &units[start]; unit < &units[end]; unit++) {
            unit->surplus = unit != kept;
            if (unit->surplus)
                found |= have_same_bytes(&nals[unit->index], &nals[kept->index]) ?
                         HEVC_DISORDER_COPY : HEVC_DISORDER_FOREIGN;
        }
        latest = FFMAX(latest, units[start].index);
    }
    return found;
}

/* Give each NAL unit the place that it has in the list. */
static void rearrange(H2645NAL *nals, Unit *units, int nb)
{
    for (int i = 0; i < nb; i++) {
        int from = units[i].index;

        /* An earlier swap has moved it to where the unit that took its place was. */
        while (from < i)
            from = units[from].index;
        units[i].index = from;
        FFSWAP(H2645NAL, nals[i], nals[from]);
        if (units[i].surplus) {
            nals[i].type     = HEVC_NAL_FD_NUT;
            nals[i].raw_size = 0;
        }
    }
}

int ff_hevc_order_segments(H2645NAL *nals, int nb_nals, const HEVCPPS *pps, int allowed,
                           enum HEVCRemains remains)
{
    Unit units[MAX_UNITS];
    int nb    = nb_nals > 1 ? list_units(units, nals, nb_nals, pps) : 0;
    int own   = count_ahead_of_remains(units, nb);
    int found = 0;

    if (remains == HEVC_REMAINS_STAY)
        nb = own;
    for (int i = own; i < nb; i++)
        units[i].foreign = is_segment(&units[i]);
    if (is_in_order(units, nb) || units[0].address)
        return 0;

    for (int i = 1; i < nb; i++) {
        if (units[i].foreign) {
            units[i].address = AT_END;
            units[i].surplus = 1;
            found           |= HEVC_DISORDER_FOREIGN;
        }
    }
    qsort(units, nb, sizeof(*units), compare_units);
    found |= mark_surplus(units, nals, nb);
    if (!found)
        found = HEVC_DISORDER_MOVED;
    if (!(found & ~allowed))
        rearrange(nals, units, nb);
    return found;
}
