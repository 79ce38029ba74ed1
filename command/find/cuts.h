/*
 * The slice segments of a damaged picture, and how much of each stays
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

#ifndef COMMAND_FIND_CUTS_H
#define COMMAND_FIND_CUTS_H

#include <libavutil/bprint.h>

/** A line "ctu" of the option: how a slice can be ended after that CTU. See doc/decoders.texi. */
typedef struct Ctu {
    int column, row;
    int bits, addend, may_end, ends_substream;
} Ctu;

/** A line of three numbers. */
typedef struct Triple {
    int value[3];
} Triple;

/** A slice segment of a damaged picture. */
typedef struct Segment {
    int offset;         ///< where its NAL unit lies in what the decoder was given
    int size;           ///< bytes of that NAL unit
    int ends_at_damage; ///< the unit was cut off where its damage is known to begin
    int start;          ///< address of its first CTU in tile scan
    int dependent;
    int has_end;        ///< its code has ended properly, whatever follows
    int is_whole;       ///< its data also ends where its code does
    const Ctu *ctus;
    int nb_ctus;        ///< CTUs that the decoder has come through, intact or not
    int nb_guessed;     ///< CTUs that look intact to the decoder; INT_MAX if it has no doubt
    int nb_kept;        ///< CTUs that stay
} Segment;

/** The slice segments of a picture, as the decoder's option "cuts" tells them. */
typedef struct Cuts {
    Segment *segments;
    int nb_segments;
    Ctu *ctus;
    int nb_ctus;
    Triple *motions;       ///< runs of blocks of a fill: their number, and their velocity
    int nb_motions;
    Triple *colours;       ///< Y, Cb and Cr for each 32 columns of a fill
    int nb_colours;
    int ctb_size, nb_ctbs; ///< width of a CTB, and their number in the picture
    int is_new_scene;      ///< no recent picture resembles it
} Cuts;

/**
 * Parse the text of the option "cuts". A segment ends ahead of its first invalid value. Call
 * cuts_free() in any case.
 */
int cuts_parse(Cuts *cuts, char *text);

/**
 * Cut a segment that is not whole after its first row that ends wrongly.
 *
 * @return how many CTUs lie in the rows that have ended properly
 */
int narrow_by_rows(Segment *segment);

/**
 * Lower each nb_kept to what the syntax allows.
 *
 * @return their sum
 */
int cuts_settle(Cuts *cuts);

/** Print the kept segments as the value of hevc_mend.keep. */
void cuts_print(AVBPrint *text, const Cuts *cuts);

/** Print the motion or the colours of a fill, as hevc_mend reads them. */
void print_triples(AVBPrint *text, const Triple *triples, int count);

void cuts_free(Cuts *cuts);

#endif /* COMMAND_FIND_CUTS_H */
