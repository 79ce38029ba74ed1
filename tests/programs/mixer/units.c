/*
 * The bytes of pictures and samples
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

#include <stdlib.h>
#include <string.h>

#include "mixer.h"

#define ADTS_HEADER_SIZE 7

void put(Bytes *b, const void *data, size_t size)
{
    uint8_t *grown = realloc(b->data, b->size + size + 1);

    if (!grown)
        abort();
    if (size)
        memcpy(grown + b->size, data, size);
    b->data  = grown;
    b->size += size;
}

void set_number(const Bytes *b, size_t at, uint64_t value, int size)
{
    for (int i = 0; i < size; i++)
        b->data[at + i] = value >> 8 * (size - 1 - i);
}

void put_number(Bytes *b, uint64_t value, int size)
{
    put(b, &value, size);
    set_number(b, b->size - size, value, size);
}

void put_unit(Bytes *b, Bytes unit, int length_size)
{
    put_number(b, length_size ? unit.size : 1, length_size ? length_size : 4);
    put(b, unit.data, unit.size);
}

static void put_end(Bytes *b, int length_size)
{
    put_unit(b, (Bytes) { (uint8_t[]) { NAL_END << 1, 1 }, 2 }, length_size);
}

void put_opening(Bytes *b, const Recording *r, const Picture *p, int length_size)
{
    if (p->follows_end && is("end", "ahead"))
        put_end(b, length_size);
    if (is("delimiters", "yes"))
        put_unit(b, (Bytes) { (uint8_t[]) { NAL_AUD << 1, 1, 0x50 }, 3 }, length_size);
    for (int i = 0; i < 3 && p->brings_sets; i++)
        put_unit(b, r->parts[p->part].sets[i], length_size);
}

void put_closing(Bytes *b, const Recording *r, const Picture *p, int length_size)
{
    if (p + 1 < r->pictures + r->nb_pictures && p[1].follows_end && is("end", "behind"))
        put_end(b, length_size);
}

void put_picture(Bytes *b, const Recording *r, const Picture *p, int length_size)
{
    put_opening(b, r, p, length_size);
    for (int i = 0; i < p->nb_slices; i++)
        put_unit(b, p->slices[i], length_size);
    put_closing(b, r, p, length_size);
}

/* ISO/IEC 14496-15, 8.3.3.1: Main profile, 4:2:0 at 8 bits, and lengths of four bytes */
void put_hvcc(Bytes *b, const Part *part)
{
    put(b, "\1\1\x60\0\0\0\x90\0\0\0\0\0\x1e\xf0\0\xfc\xfd\xf8\xf8\0\0\x0f\3", 23);
    for (int i = 0; i < 3; i++) {
        put_number(b, NAL_VPS + i, 1);
        put_number(b, 1, 2);
        put_unit(b, part->sets[i], 2);
    }
}

static int comes_first(const Item *picture, const Item *frame, const Recording *r)
{
    /* Two files that were appended have all of the first ahead. */
    if (!r->nb_edits && picture->epoch != frame->epoch)
        return picture->epoch < frame->epoch;
    return picture->time - REORDER_TIME <= frame->time;
}

int list_turns(Turn *turns, Recording *r)
{
    Picture *p = r->pictures, *last_picture = p + r->nb_pictures;
    Frame *f   = r->frames, *last_frame = f + r->nb_frames;
    int count  = 0;

    while (p < last_picture || f < last_frame) {
        if (f == last_frame || (p < last_picture && comes_first(&p->item, &f->item, r))) {
            turns[count] = (Turn) { .picture = p };
            count       += !p++->item.is_absent;
        } else {
            turns[count] = (Turn) { .frame = f };
            count       += !f++->item.is_absent;
        }
    }
    return count;
}

static Sample sample_of(const Recording *r, const Picture *p)
{
    return (Sample) {
        .pts      = p->item.pts,
        .dts      = p->item.dts,
        .is_video = 1,
        .is_key   = p->type >= NAL_IDR_W_RADL,
        .entry    = is("sets", "entries") ? r->parts[p->part].entry : 0,
    };
}

/* Make a sample of each slice, a millisecond after the one before. */
static int add_slices(Sample *samples, const Recording *r, const Picture *p)
{
    for (int i = 0; i < p->nb_slices; i++) {
        samples[i]         = sample_of(r, p);
        samples[i].pts    += i * SECOND / 1000;
        samples[i].dts    += i * SECOND / 1000;
        samples[i].is_key &= !i;
        if (!i)
            put_opening(&samples[i].data, r, p, 4);
        put_unit(&samples[i].data, p->slices[i], 4);
    }
    put_closing(&samples[p->nb_slices - 1].data, r, p, 4);
    return p->nb_slices;
}

int list_samples(Sample *samples, Recording *r)
{
    static Turn turns[MAX_PICTURES + MAX_FRAMES + 1];
    int nb_turns = list_turns(turns, r), count = 0;
    int skip     = is("audio", "aac") ? ADTS_HEADER_SIZE : 0;
    Sample *last = NULL;

    for (const Turn *t = turns; t < turns + nb_turns; t++) {
        if (t->frame) {
            samples[count++] = (Sample) {
                .data   = { t->frame->data.data + skip, t->frame->data.size - skip },
                .pts    = t->frame->item.pts,
                .dts    = t->frame->item.dts,
                .is_key = 1,
            };
        } else if (is("samples", "slices")) {
            count += add_slices(samples + count, r, t->picture);
        } else {
            /* A picture without a time shares the sample of the one before. */
            if (!last || !t->picture->is_untimed) {
                last  = &samples[count++];
                *last = sample_of(r, t->picture);
            }
            put_picture(&last->data, r, t->picture, 4);
        }
    }
    return count;
}
