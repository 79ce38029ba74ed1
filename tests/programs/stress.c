/*
 * Repeats a run with every interruption or every small damage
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

#include <libavutil/common.h>
#include <libavutil/crc.h>
#include <libavutil/intreadwrite.h>
#include <libavutil/log.h>
#include <libavutil/mem.h>

#include "failing_alloc.h"
#include "stress.h"

#define SLICE_BYTES 16 // of a slice, only the start is damaged

void interrupt_everywhere(Run *run)
{
    long count = 0;

    av_log_set_level(AV_LOG_QUIET);
    do {
        fail_allocation_after(count++);
        filter_all(run);
    } while (allocation_failed());
    fail_allocation_after(-1);
    if (count < 2 || !run->nb_errors)
        die("no allocation failure was reported");

    for (int i = 0; i <= run->packets.nb; i++) {
        run->flush = i;
        run->end   = run->packets.nb;
        filter_all(run);
        run->end = i;
        filter_all(run);
    }
}

static uint32_t crc_unescaped(const uint8_t *data, int size)
{
    uint32_t crc = UINT32_MAX;

    for (int i = 0; i < size; i++)
        if (i < 2 || AV_RB24(data + i - 2) != 3)
            crc = av_crc(av_crc_get_table(AV_CRC_32_IEEE_LE), crc, data + i, 1);
    return ~crc;
}

/* Renew the CRCs of docs/packed-format.md, so that damage reaches the parsers behind them. */
static void reseal(uint8_t *data, int size)
{
    if (size > 11 && !memcmp(data + size - 4, "RPS\x80", 4))
        AV_WB32(data + size - 9, crc_unescaped(data, size - 9));
    else if (size > 6 && data[0] >> 1 == 55)
        AV_WB32(data + 2, crc_unescaped(data + 6, size - 6));
}

static void filter_units(Run *run, const Units *units, const NalFraming *framing)
{
    free_packets(&run->packets);
    make_packets(&run->packets, units, framing);
    run->end = run->packets.nb;
    filter_all(run);
}

static void damage_unit(Run *run, Units *units, Unit *unit, const NalFraming *framing)
{
    uint8_t *data   = units->file + (unit->data - units->file);
    int size        = unit->size;
    int reach       = data[0] >> 1 < 32 ? FFMIN(size, SLICE_BYTES) : size;
    uint8_t *intact = av_memdup(data, size);

    if (!intact)
        die("out of memory");
    /* Nine steps a byte: its eight bits, then a cut ahead of it. */
    for (int i = 0; i < 9 * reach; i++) {
        if (i % 9 < 8) {
            data[i / 9] ^= 1 << i % 9;
        } else {
            unit->size = i / 9;
            memset(data + unit->size, 0, size - unit->size);
        }
        reseal(data, unit->size);
        filter_units(run, units, framing);
        unit->size = size;
        memcpy(data, intact, size);
    }
    av_free(intact);
}

/* Damage each pair of bytes of the extradata, and cut it at each, to test the hvcC's own fields. */
static void damage_extradata(Run *run)
{
    AVCodecParameters *par = run->packets.par;

    for (int i = 0; i + 1 < par->extradata_size; i++) {
        int intact = AV_RB16(par->extradata + i);

        AV_WB16(par->extradata + i, 0);
        filter_all(run);
        AV_WB16(par->extradata + i, UINT16_MAX);
        filter_all(run);
        AV_WB16(par->extradata + i, intact);
    }
    while (par->extradata_size) {
        par->extradata[--par->extradata_size] = 0;
        filter_all(run);
    }
}

void damage_everywhere(Run *run, Units *units, const NalFraming *framing)
{
    av_log_set_level(AV_LOG_QUIET);
    for (int i = 0; i < units->nb; i++)
        damage_unit(run, units, &units->unit[i], framing);
    filter_units(run, units, framing);
    damage_extradata(run);
}
