/*
 * A plain writer of Matroska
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

#include "mixer.h"

#define MILLISECOND (SECOND / 1000)

static void put_id(Bytes *b, uint32_t id)
{
    put_number(b, id, 1 + (id > 0xFF) + (id > 0xFFFF) + (id > 0xFFFFFF));
}

/* Start an element, and return where its contents begin. */
static size_t open_element(Bytes *b, uint32_t id)
{
    put_id(b, id);
    put_number(b, 0, 4);
    return b->size;
}

static void close_element(const Bytes *b, size_t start)
{
    set_number(b, start - 4, 1 << 28 | (b->size - start), 4);
}

static void put_data(Bytes *b, uint32_t id, const void *data, size_t size)
{
    size_t start = open_element(b, id);

    put(b, data, size);
    close_element(b, start);
}

static void put_integer(Bytes *b, uint32_t id, uint64_t value)
{
    size_t start = open_element(b, id);

    put_number(b, value, 8);
    close_element(b, start);
}

static void put_float(Bytes *b, uint32_t id, double value)
{
    uint64_t bits;

    memcpy(&bits, &value, sizeof(bits));
    put_integer(b, id, bits);
}

static size_t open_track(Bytes *b, int number, const char *codec)
{
    size_t start = open_element(b, 0xAE);

    put_integer(b, 0xD7, number);
    put_integer(b, 0x83, number); // the type: 1 for video, 2 for audio
    put_data(b, 0x86, codec, strlen(codec));
    return start;
}

static void put_video_track(Bytes *b, const Recording *r)
{
    size_t track = open_track(b, 1, "V_MPEGH/ISO/HEVC");
    size_t part  = open_element(b, 0x63A2);

    put_hvcc(b, &r->parts[0]);
    close_element(b, part);
    put_integer(b, 0x23E383, 40000000); // DefaultDuration
    part = open_element(b, 0xE0);
    put_integer(b, 0xB0, 96);
    put_integer(b, 0xBA, 64);
    close_element(b, part);
    close_element(b, track);
}

static void put_audio_track(Bytes *b)
{
    int is_aac   = is("audio", "aac");
    size_t track = open_track(b, 2, is_aac ? "A_AAC" : "A_PCM/INT/LIT");
    size_t part;

    if (is_aac)
        put_data(b, 0x63A2, "\x11\x88", 2); // low complexity, 48 kHz, mono
    part = open_element(b, 0xE1);
    put_float(b, 0xB5, is_aac ? 48000 : 1000);
    put_integer(b, 0x9F, 1);
    put_integer(b, 0x6264, 16);
    close_element(b, part);
    close_element(b, track);
}

/* Write a sample in a cluster of its own, so that its time may be any. */
static void put_block(Bytes *b, const Sample *s)
{
    int64_t time   = (s->pts + MILLISECOND / 2) / MILLISECOND;
    size_t cluster = open_element(b, 0x1F43B675);
    size_t block;

    put_integer(b, 0xE7, time);
    block = open_element(b, 0xA3);
    put_number(b, s->is_video ? 0x81 : 0x82, 1);
    put_number(b, s->is_key ? 0x80 : 0, 3);
    put(b, s->data.data, s->data.size);
    close_element(b, block);
    close_element(b, cluster);
}

void write_matroska(Bytes *file, Recording *r)
{
    static Sample samples[MAX_SAMPLES];
    int count   = list_samples(samples, r);
    size_t part = open_element(file, 0x1A45DFA3);
    size_t segment;

    put_data(file, 0x4282, "matroska", 8);
    close_element(file, part);
    segment = open_element(file, 0x18538067);
    part    = open_element(file, 0x1549A966);
    put_integer(file, 0x2AD7B1, 1000000);
    put_float(file, 0x4489, (double)r->pictures[r->nb_pictures - 1].item.time / MILLISECOND);
    close_element(file, part);

    part = open_element(file, 0x1654AE6B);
    put_video_track(file, r);
    if (r->nb_frames)
        put_audio_track(file);
    close_element(file, part);
    for (int i = 0; i < count; i++)
        put_block(file, &samples[i]);
    close_element(file, segment);
}
