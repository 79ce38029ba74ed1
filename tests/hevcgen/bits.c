/*
 * HEVC test stream generator: bits and NAL units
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

#include "hevcgen.h"

void *grow(void *p, size_t size)
{
    void *grown = realloc(p, size);

    if (!grown)
        fail("error", "out of memory");
    return grown;
}

void put(Bits *b, int n, uint32_t value)
{
    while (n--) {
        size_t byte = b->count >> 3;

        if (byte == b->room) {
            b->room = 2 * b->room + 64;
            b->data = grow(b->data, b->room);
        }
        if (!(b->count & 7))
            b->data[byte] = 0;
        b->data[byte] |= (value >> n & 1) << (7 - (b->count++ & 7));
    }
}

void put_ue(Bits *b, uint32_t value)
{
    int length = index_bits(value + 2);

    put(b, length - 1, 0);
    put(b, length, value + 1);
}

void put_se(Bits *b, int value)
{
    put_ue(b, value > 0 ? 2 * value - 1 : -2 * value);
}

void put_trailing(Bits *b)
{
    put(b, 1, 1);
    put(b, -b->count & 7, 0);
}

void put_escaped(Bits *dst, const Bits *src)
{
    for (size_t i = 0; i < src->count >> 3; i++) {
        size_t end = dst->count >> 3;

        if (src->data[i] <= 3 && end >= 2 && !dst->data[end - 1] && !dst->data[end - 2])
            put(dst, 8, 3);
        put(dst, 8, src->data[i]);
    }
}

void start_nal(Bits *b, int type, int layer, int tid)
{
    put(b, 7, type);
    put(b, 6, layer);
    put(b, 3, tid + 1);
}

static void output_nal(const Stream *s, const Bits *escaped)
{
    if (s->out && s->writing) {
        if (!s->config.short_start_codes || escaped->data[0] >> 1 >= VPS)
            fputc(0, s->out);
        fwrite("\0\0\1", 1, 3, s->out);
        fwrite(escaped->data, 1, escaped->count >> 3, s->out);
        for (int i = 0; i < s->config.trailing_zeros; i++)
            fputc(0, s->out);
    }
}

void write_nal(Stream *s, const Bits *escaped)
{
    Bits *slot = &s->recent[s->nb_units++ % MAX_AGAIN];

    output_nal(s, escaped);
    free(slot->data);
    *slot = *escaped;
}

void write_again(const Stream *s, int count)
{
    if (count > s->nb_units)
        fail("again", "there are not so many units");
    for (int i = s->nb_units - count; i < s->nb_units; i++)
        output_nal(s, &s->recent[i % MAX_AGAIN]);
}

void delay_nal(Stream *s, const Bits *escaped)
{
    s->delayed.count = 0;
    for (size_t i = 0; i < escaped->count >> 3; i++)
        put(&s->delayed, 8, escaped->data[i]);
}

void write_delayed(const Stream *s)
{
    if (!s->delayed.count)
        fail("deliver", "no slice segment is on its way");
    output_nal(s, &s->delayed);
}

void finish_nal(Stream *s, Bits *rbsp)
{
    Bits escaped = { 0 };

    put_trailing(rbsp);
    put_escaped(&escaped, rbsp);
    free(rbsp->data);
    write_nal(s, &escaped);
}

int index_bits(int n)
{
    int bits = 0;

    while (n > 1 << bits)
        bits++;
    return bits;
}

uint32_t mix(uint32_t a, uint32_t b)
{
    uint32_t x = a * 0x9E3779B1U + b + 1;

    for (int round = 0; round < 3; round++)
        x = (x ^ x >> 15) * 0x2C1B3C6DU;
    return x >> 8;
}
