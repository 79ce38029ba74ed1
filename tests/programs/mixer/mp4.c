/*
 * A plain writer of MP4 and MOV, with several edits and sample entries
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

#include "mixer.h"

/** Each sample is a chunk. */
typedef struct Track {
    const Sample *samples[MAX_SAMPLES];
    size_t offsets[MAX_SAMPLES];
    int count;
    int is_video, is_pcm;
    int64_t rate;
} Track;

static size_t open_box(Bytes *b, const char *type)
{
    put_number(b, 0, 4);
    put(b, type, 4);
    return b->size - 8;
}

static void close_box(const Bytes *b, size_t start)
{
    set_number(b, start, b->size - start, 4);
}

static void put_zeros(Bytes *b, int count)
{
    while (count--)
        put_number(b, 0, 1);
}

/* Start a box of version 0 that begins with a count. */
static size_t open_table(Bytes *b, const char *type, int count)
{
    size_t start = open_box(b, type);

    put_number(b, count, 8);
    return start;
}

static void put_matrix(Bytes *b)
{
    for (int i = 0; i < 9; i++)
        put_number(b, i == 8 ? 1 << 30 : i % 4 ? 0 : 1 << 16, 4);
}

static void put_video_entry(Bytes *b, const Part *part)
{
    size_t entry = open_box(b, is("sets", "entries") ? "hvc1" : "hev1");
    size_t box;

    put_number(b, 1, 8);
    put_zeros(b, 16);
    put_number(b, 96 << 16 | 64, 4);
    put_zeros(b, 46);
    put_number(b, 0x18FFFF, 4);
    box = open_box(b, "hvcC");
    put_hvcc(b, part);
    close_box(b, box);
    close_box(b, entry);
}

static void put_audio_entry(Bytes *b, const Track *t)
{
    size_t entry = open_box(b, t->is_pcm ? "sowt" : "mp4a");

    put_number(b, 1, 8);
    put_zeros(b, 8);
    put_number(b, 1 << 16 | 16, 4);
    put_number(b, t->rate << 16, 8);
    if (!t->is_pcm) {
        size_t box = open_box(b, "esds");

        put(b, "\0\0\0\0\3\x19\0\2\0\4\x11\x40\x15", 13);
        put_zeros(b, 11);
        put(b, "\5\2\x11\x88\6\1\2", 7);
        close_box(b, box);
    }
    close_box(b, entry);
}

/* Count the samples of a chunk. For PCM, it has as many as ticks. */
static int count_in_chunk(const Track *t, int i)
{
    return t->is_pcm ? t->samples[i]->data.size / 2 : 1;
}

static void put_times(Bytes *b, const Track *t, int64_t last_duration)
{
    size_t box = open_table(b, "stts", t->is_pcm ? 1 : t->count);

    if (t->is_pcm)
        put_number(b, (uint64_t)t->count * count_in_chunk(t, 0) << 32 | 1, 8);
    for (int i = 0; i < t->count && !t->is_pcm; i++) {
        int64_t step = i + 1 < t->count ? t->samples[i + 1]->dts - t->samples[i]->dts
                                        : last_duration;

        put_number(b, 1ULL << 32 | step * t->rate / SECOND, 8);
    }
    close_box(b, box);
    if (!t->is_video)
        return;
    box = open_table(b, "ctts", t->count);
    for (int i = 0; i < t->count; i++)
        put_number(b, 1ULL << 32 | (uint32_t)(t->samples[i]->pts - t->samples[i]->dts), 8);
    close_box(b, box);
}

static void put_keys(Bytes *b, const Track *t)
{
    size_t box = open_table(b, "stss", 0);

    for (int i = 0; i < t->count; i++)
        if (t->samples[i]->is_key)
            put_number(b, i + 1, 4);
    set_number(b, box + 12, (b->size - box - 16) / 4, 4);
    close_box(b, box);
}

static void put_chunks(Bytes *b, const Track *t)
{
    size_t box = open_table(b, "stsc", 0);

    for (int i = 0; i < t->count; i++)
        if (!i || t->samples[i]->entry != t->samples[i - 1]->entry) {
            put_number(b, i + 1, 4);
            put_number(b, count_in_chunk(t, i), 4);
            put_number(b, t->samples[i]->entry + 1, 4);
        }
    set_number(b, box + 12, (b->size - box - 16) / 12, 4);
    close_box(b, box);

    box = open_table(b, "stsz", t->is_pcm ? 2 : 0);
    put_number(b, t->count * count_in_chunk(t, 0), 4);
    for (int i = 0; i < t->count && !t->is_pcm; i++)
        put_number(b, t->samples[i]->data.size, 4);
    close_box(b, box);
    box = open_table(b, "stco", t->count);
    for (int i = 0; i < t->count; i++)
        put_number(b, t->offsets[i], 4);
    close_box(b, box);
}

static void put_sample_table(Bytes *b, const Track *t, const Recording *r)
{
    int nb_entries = t->is_video && is("sets", "entries") ? r->nb_parts : 1;
    size_t table   = open_box(b, "stbl");
    size_t box     = open_table(b, "stsd", nb_entries);

    for (int i = 0; i < nb_entries; i++)
        if (t->is_video)
            put_video_entry(b, &r->parts[i]);
        else
            put_audio_entry(b, t);
    close_box(b, box);
    put_times(b, t, t->is_video ? PICTURE_TIME : r->frame_time);
    if (t->is_video)
        put_keys(b, t);
    put_chunks(b, t);
    close_box(b, table);
}

/* Write the edit list of a track, whose times start at its first DTS. */
static void put_edits(Bytes *b, const Track *t, const Recording *r, int64_t end)
{
    const Edit whole  = { 0, end };
    const Edit *edits = r->nb_edits ? r->edits : &whole;
    int count         = r->nb_edits ? r->nb_edits : 1;
    size_t outer      = open_box(b, "edts");
    size_t box        = open_table(b, "elst", count);

    for (int i = 0; i < count; i++) {
        put_number(b, edits[i].end - edits[i].start, 4);
        put_number(b, (edits[i].start - t->samples[0]->dts) * t->rate / SECOND, 4);
        put_number(b, 1 << 16, 4);
    }
    close_box(b, box);
    close_box(b, outer);
}

static void put_track(Bytes *b, const Track *t, const Recording *r, int64_t end)
{
    size_t track = open_box(b, "trak");
    size_t box   = open_box(b, "tkhd");
    size_t media;

    put_number(b, 3, 4);
    put_zeros(b, 8);
    put_number(b, t->is_video ? 1 : 2, 4);
    put_number(b, end, 8);
    put_zeros(b, 16);
    put_matrix(b);
    put_number(b, t->is_video ? 96ULL << 48 | 64 << 16 : 0, 8);
    close_box(b, box);
    put_edits(b, t, r, end);

    media = open_box(b, "mdia");
    box   = open_box(b, "mdhd");
    put_zeros(b, 12);
    put_number(b, t->rate << 32 | end * t->rate / SECOND, 8);
    put_number(b, 0x55C40000, 4); // no language
    close_box(b, box);
    box = open_table(b, "hdlr", 0);
    put(b, t->is_video ? "vide" : "soun", 4);
    put_zeros(b, 13);
    close_box(b, box);
    box = open_box(b, "minf");
    put_sample_table(b, t, r);
    close_box(b, box);
    close_box(b, media);
    close_box(b, track);
}

void write_mp4(Bytes *file, Recording *r)
{
    static Sample samples[MAX_SAMPLES];
    static Track tracks[2];
    int count   = list_samples(samples, r);
    size_t box  = open_box(file, "ftyp");
    int64_t end = 0;
    size_t movie;

    put(file, is("in", "mov") ? "qt  \0\0\0\0" : "isom\0\0\0\0", 8);
    close_box(file, box);
    box = open_box(file, "mdat");
    for (const Sample *s = samples; s < samples + count; s++) {
        Track *t = &tracks[!s->is_video];

        t->samples[t->count]   = s;
        t->offsets[t->count++] = file->size;
        put(file, s->data.data, s->data.size);
        if (s->pts + PICTURE_TIME > end)
            end = s->pts + PICTURE_TIME;
    }
    close_box(file, box);
    tracks[0].is_video = 1;
    tracks[0].rate     = SECOND;
    tracks[1].is_pcm   = is("audio", "pcm");
    tracks[1].rate     = tracks[1].is_pcm ? 1000 : 48000;

    movie = open_box(file, "moov");
    box   = open_box(file, "mvhd");
    put_zeros(file, 12);
    put_number(file, (uint64_t)SECOND << 32 | end, 8);
    put_number(file, 0x000100000100, 6);
    put_zeros(file, 10);
    put_matrix(file);
    put_zeros(file, 28);
    close_box(file, box);
    for (int i = 0; i < 2 && tracks[i].count; i++)
        put_track(file, &tracks[i], r, end);
    close_box(file, movie);
}
