/*
 * Presentation times from the POCs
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

#ifndef COMMAND_WRITE_RETIME_H
#define COMMAND_WRITE_RETIME_H

#include "find/playback.h"

typedef struct Moment {
    int64_t dts, pts; ///< as stamps_complete() has left them
    int64_t duration;
    int64_t shift;    ///< what retime() adds to the PTS
    int run, poc;     ///< see Playback.starts_run
    int is_picture;   ///< and one that is shown, so that it has a place in the order
    int was_timed;    ///< it came with a PTS
} Moment;

/** Zeroed at the start. */
typedef struct Timetable {
    Moment *moments; ///< for each packet of the track
    int nb_moments;
    int nb_runs;
    int nb_timed, nb_untimed; ///< pictures
} Timetable;

int timetable_add(Timetable *t, const Playback *playback, const AVPacket *pkt, int was_timed);

/**
 * Find times for the pictures that have none, or new ones for all.
 *
 * @param lateness is raised as in Stamps
 */
int retime(Timetable *t, int misordered, int64_t *lateness);

#endif /* COMMAND_WRITE_RETIME_H */
