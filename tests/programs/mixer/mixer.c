/*
 * Build a recording with a mixture of traits, without any of FFmpeg's muxers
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

/*
 * mixer NAME=VALUE... PART.hevc...
 *
 * tests/suite/mixtures.sh lists the traits. The parts are x265's, with 8 bits of POC. It writes
 * the file "in.*", the video without any loss to "whole.hevc", and a line to standard output for
 * each picture in output order and for each frame of audio:
 *
 *     picture|audio  TIME  EPOCH  good|loose|waits|harmed|hidden  key|-
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <libavutil/file.h>
#include <libavutil/intreadwrite.h>
#include <libavutil/lfg.h>

#include "mixer.h"

#define PCM_SAMPLES 32  // in a frame, at 1 kHz. Each is its own number, from 1.
#define MP2_SIZE    192 // at 64 kbit/s

static char **arguments;
static AVLFG generator;

const char *trait(const char *name)
{
    size_t length = strlen(name);

    for (char **arg = arguments; *arg; arg++)
        if (!strncmp(*arg, name, length) && (*arg)[length] == '=')
            return *arg + length + 1;
    return "none";
}

int is(const char *name, const char *value)
{
    return !strcmp(trait(name), value);
}

int draw(int count)
{
    return av_lfg_get(&generator) % count;
}

static Bytes read_file(const char *name)
{
    Bytes file;

    if (av_file_map(name, &file.data, &file.size, 0, NULL) < 0)
        exit(2);
    return file;
}

static void write_file(const char *name, Bytes bytes)
{
    FILE *file = fopen(name, "wb");

    if (!file || fwrite(bytes.data, 1, bytes.size, file) != bytes.size || fclose(file))
        exit(2);
}

/* Take the next unit off the front. Its size is 0 at the end. */
static Bytes take_unit(Bytes *rest)
{
    Bytes unit = { 0 };
    size_t pos = 0;

    while (pos + 3 < rest->size && AV_RB24(rest->data + pos) != 1)
        pos++;
    if (pos + 3 >= rest->size)
        return unit;
    unit.data = rest->data + (pos += 3);
    while (pos < rest->size && (pos + 3 > rest->size || AV_RB24(rest->data + pos) > 1))
        pos++;
    unit.size = rest->data + pos - unit.data;
    *rest     = (Bytes) { rest->data + pos, rest->size - pos };
    return unit;
}

/* 7.3.6.1, as x265 writes it: after the PPS id 0 and slice_type */
static int poc_of(Bytes slice, int type)
{
    uint32_t bits = AV_RB32(slice.data + 2) << (type == NAL_CRA ? 3 : 2);

    if (type == NAL_IDR_W_RADL || type == NAL_IDR_N_LP)
        return 0;
    return bits << (bits >> 31 ? 1 : 3) >> 24;
}

static int have_same_sets(const Part *a, const Part *b)
{
    for (int i = 0; i < 3; i++)
        if (a->sets[i].size != b->sets[i].size ||
            memcmp(a->sets[i].data, b->sets[i].data, a->sets[i].size))
            return 0;
    return 1;
}

static void add_part(Recording *r, Bytes rest)
{
    Part *part    = &r->parts[r->nb_parts];
    Picture *last = NULL;
    int base      = 0;

    for (Bytes unit; (unit = take_unit(&rest)).size;) {
        int type = unit.data[0] >> 1;

        if (type >= NAL_VPS && type <= NAL_PPS)
            part->sets[type - NAL_VPS] = unit;
        if (type >= NAL_VPS)
            continue;
        if (!last || unit.data[2] & 0x80) {
            if (!poc_of(unit, type))
                base = r->nb_pictures;
            last  = &r->pictures[r->nb_pictures++];
            *last = (Picture) { .type = type, .part = r->nb_parts };
            last->shown = base + poc_of(unit, type);
        }
        last->slices[last->nb_slices++] = unit;
    }
    while (!have_same_sets(part, &r->parts[part->entry]))
        part->entry++;
    r->nb_parts++;
}

static Bytes take_frame(Bytes *rest, int number)
{
    Bytes frame = { 0 };

    if (is("audio", "pcm")) {
        for (int i = 1; i <= PCM_SAMPLES; i++) {
            put_number(&frame, number * PCM_SAMPLES + i, 1);
            put_number(&frame, (number * PCM_SAMPLES + i) >> 8, 1);
        }
        return frame;
    }
    frame.data = rest->data;
    frame.size = is("audio", "aac") ? AV_RB24(rest->data + 3) >> 5 & 0x1FFF : MP2_SIZE;
    *rest      = (Bytes) { rest->data + frame.size, rest->size - frame.size };
    return frame;
}

static void add_audio(Recording *r)
{
    int64_t end = r->pictures[r->nb_pictures - 1].item.time;
    Bytes rest  = { 0 };

    r->frame_time = PCM_SAMPLES * SECOND / 1000;
    if (!is("audio", "pcm")) {
        rest          = read_file(trait("frames"));
        r->frame_time = (is("audio", "aac") ? 1024 : 1152) * SECOND / 48000;
    }
    for (int64_t time = 0; time < end; time += r->frame_time, r->nb_frames++)
        r->frames[r->nb_frames] = (Frame) {
            .item = { .time = time, .pts = time, .dts = time },
            .data = take_frame(&rest, r->nb_frames),
        };
}

static Bytes write_raw(const Recording *r, int with_losses)
{
    Bytes file = { 0 };

    for (const Picture *p = r->pictures; p < r->pictures + r->nb_pictures; p++) {
        Picture whole = *p;

        whole.brings_sets |= !with_losses && (p == r->pictures || p->part != p[-1].part);
        if (with_losses && p->item.is_absent)
            continue;
        put_opening(&file, r, &whole, 0);
        for (int i = 0; i < p->nb_slices; i++)
            put_unit(&file, p->slices[i], 0);
        put_closing(&file, r, p, 0);
    }
    return file;
}

/* Give a state to the last two good pictures ahead of a key picture, which may wait for output. */
static void mark_waiting(const char **states, int key, const char *state)
{
    for (int i = key - 1, left = 2; i >= 0 && left; i--)
        if (states[i] && !strcmp(states[i], "good")) {
            states[i] = state;
            left--;
        }
}

/* Print the state of each picture and frame. A loss harms all up to the next key picture, and the
 * leading pictures of that. */
static void print_truth(const Recording *r)
{
    static const char *states[MAX_PICTURES];
    static const Picture *shown[MAX_PICTURES];
    int is_harmed = 0, harmed_below = 0;

    for (const Picture *p = r->pictures; p < r->pictures + r->nb_pictures; p++) {
        if (p->type >= NAL_IDR_W_RADL) {
            /* An end of sequence discards what waits, and lost pictures push nothing out. */
            if (is_harmed && p->follows_end)
                mark_waiting(states, p->shown, "harmed");
            /* Without its key picture, decoders mix the next sequence up with what waits. */
            if (p->item.is_lost)
                mark_waiting(states, p->shown, "waits");
            harmed_below = is_harmed ? p->shown : 0;
            is_harmed    = 0;
        }
        is_harmed       |= p->item.is_lost;
        shown[p->shown]  = p;
        states[p->shown] = p->item.is_hidden                      ? "hidden" :
                           is_harmed || p->shown < harmed_below ? "harmed" : "good";
    }
    for (int i = 0; i < r->nb_pictures; i++)
        printf("picture %.4f %d %s %s\n", (double)shown[i]->item.time / SECOND,
               shown[i]->item.epoch, states[i], shown[i]->type >= NAL_IDR_W_RADL ? "key" : "-");
    for (const Frame *f = r->frames; f < r->frames + r->nb_frames; f++)
        printf("audio %.4f %d %s -\n", (double)f->item.time / SECOND, f->item.epoch,
               f->item.is_hidden ? "hidden" : f->item.is_lost ? "harmed" :
               f->is_loose       ? "loose"  : "good");
}

int main(int argc, char **argv)
{
    static Recording r;
    Bytes file = { 0 };
    char name[16];

    arguments = argv + 1;
    av_lfg_init(&generator, atoi(trait("seed")));
    for (int i = 1; i < argc && r.nb_parts < MAX_PARTS; i++)
        if (!strchr(argv[i], '='))
            add_part(&r, read_file(argv[i]));
    if (r.nb_parts < 2) {
        fprintf(stderr, "usage: %s NAME=VALUE... PART.hevc PART.hevc...\n", argv[0]);
        return 2;
    }
    time_pictures(&r);
    if (!is("audio", "none"))
        add_audio(&r);
    add_traits(&r);

    if (is("in", "hevc"))
        file = write_raw(&r, 1);
    else if (is("in", "mkv"))
        write_matroska(&file, &r);
    else if (is("in", "mp4") || is("in", "mov"))
        write_mp4(&file, &r);
    else
        write_mpeg(&file, &r);
    snprintf(name, sizeof(name), "in.%s", trait("in"));
    write_file(name, file);
    write_file("whole.hevc", write_raw(&r, 0));
    print_truth(&r);
    return 0;
}
