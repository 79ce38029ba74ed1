/*
 * What becomes of each PID in a copy from MPEG-TS to MPEG-TS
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

#ifndef COMMAND_WRITE_TS_PLAN_H
#define COMMAND_WRITE_TS_PLAN_H

#include "read/input.h"
#include "read/ts_packet.h"

/** A Restart in the terms of the file. */
typedef struct TsRestart {
    int program;
    int64_t pos;
    int64_t landing, offset; ///< the first time after it, and what is added; at 90 kHz
} TsRestart;

typedef struct TsPlan {
    int in_size, out_size;         ///< bytes of a transport packet with its framing
    uint8_t is_track[NB_PIDS];     ///< for each PID: the demuxer has a stream for it
    uint8_t is_rewritten[NB_PIDS]; ///< for each PID: it is written anew, and not passed on
    int16_t program[NB_PIDS];      ///< for each PID: its clock_of_stream(), or -1
    TsRestart *restarts;
    int nb_restarts;
} TsPlan;

/** Note the PIDs and the restarts of an input that has been read to its end. */
int ts_plan_input(TsPlan *plan, const Input *in);

#endif /* COMMAND_WRITE_TS_PLAN_H */
