/*
 * A recording with a mixture of traits, and the truth about it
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

#ifndef TESTS_PROGRAMS_MIXER_MIXER_H
#define TESTS_PROGRAMS_MIXER_MIXER_H

#include <stddef.h>
#include <stdint.h>

/* All times are at 90 kHz. */
#define SECOND       90000
#define PICTURE_TIME 3600
#define REORDER_TIME (2 * PICTURE_TIME) // from the first DTS to the first PTS

#define MAX_PARTS    12
#define MAX_PICTURES 1000
#define MAX_FRAMES   2000
#define MAX_UNITS    8

enum { NAL_IDR_W_RADL = 19, NAL_IDR_N_LP, NAL_CRA, NAL_VPS = 32, NAL_PPS = 34, NAL_AUD, NAL_END };

typedef struct Bytes {
    uint8_t *data;
    size_t size;
} Bytes;

/** One encode, which starts with an IDR picture. */
typedef struct Part {
    Bytes sets[3];
    int entry; ///< the first part with the same sets
} Part;

/** What pictures and frames of audio have in common. */
typedef struct Item {
    int64_t time;     ///< when it was recorded
    int64_t pts, dts; ///< its timestamps as stored
    int epoch;        ///< rises at a restart of the clock, and at an edit
    int is_lost;      ///< it is lost, wholly or in part
    int is_hidden;    ///< an edit list hides it
    int is_absent;    ///< the file does not have it at all
} Item;

typedef struct Picture {
    Item item;
    Bytes slices[MAX_UNITS];
    int nb_slices;
    int type, part;
    int shown;       ///< its place in output order
    int brings_sets; ///< it has its parameter sets in band
    int follows_end; ///< an end of sequence precedes it
    int is_vital;    ///< without it, no repair could be expected
    int is_untimed;
} Picture;

typedef struct Frame {
    Item item;
    Bytes data;
    int is_loose; ///< a loss has taken the timestamps that it counts from
} Frame;

typedef struct Edit {
    int64_t start, end;
} Edit;

typedef struct Recording {
    Part parts[MAX_PARTS];
    int nb_parts;
    Picture pictures[MAX_PICTURES];
    int nb_pictures;
    Frame frames[MAX_FRAMES];
    int nb_frames;
    int64_t frame_time;
    Edit edits[2];
    int nb_edits;
} Recording;

/** A picture or a frame, in the order of the file. */
typedef struct Turn {
    Picture *picture;
    Frame *frame;
} Turn;

/** Get the value of a trait. The traits come as arguments, NAME=VALUE. */
const char *trait(const char *name);

/** Whether a trait has this value. */
int is(const char *name, const char *value);

/** @return a seeded number from 0 to count - 1 */
int draw(int count);

void time_pictures(Recording *r);
void add_traits(Recording *r);

void put(Bytes *b, const void *data, size_t size);
void put_number(Bytes *b, uint64_t value, int size);
void set_number(const Bytes *b, size_t at, uint64_t value, int size);

/** @param length_size 0 for a start code */
void put_unit(Bytes *b, Bytes unit, int length_size);

/** Append the units that open a picture, and those that close it. */
void put_opening(Bytes *b, const Recording *r, const Picture *p, int length_size);
void put_closing(Bytes *b, const Recording *r, const Picture *p, int length_size);

/** Append those, with the slices between them. */
void put_picture(Bytes *b, const Recording *r, const Picture *p, int length_size);

void put_hvcc(Bytes *b, const Part *part);

/** List the pictures and frames in the order of the file, but for absent ones. @return the count */
int list_turns(Turn *turns, Recording *r);

/** A sample of MP4 or Matroska. */
typedef struct Sample {
    Bytes data;
    int64_t pts, dts;
    int is_video, is_key, entry;
} Sample;

#define MAX_SAMPLES (MAX_UNITS * MAX_PICTURES + MAX_FRAMES)

int list_samples(Sample *samples, Recording *r);

void write_matroska(Bytes *file, Recording *r);
void write_mp4(Bytes *file, Recording *r);

/** Write a transport or a program stream, and note what its losses take. */
void write_mpeg(Bytes *file, Recording *r);

#endif /* TESTS_PROGRAMS_MIXER_MIXER_H */
