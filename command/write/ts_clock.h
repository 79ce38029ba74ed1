/*
 * Letting the clock of a program run on, in the packets of a transport stream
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

#ifndef COMMAND_WRITE_TS_CLOCK_H
#define COMMAND_WRITE_TS_CLOCK_H

#include "ts_plan.h"

/** One series of times: the PCRs of a PID, or the times of its PES packets. */
typedef struct TimeSeries {
    int started;
    int64_t last;   ///< its last time, as in the input
    int nb_passed;  ///< the restarts of the plan ahead of this index lie behind it
    int64_t offset; ///< added to its times now
} TimeSeries;

/** How far each PID and program has come among the restarts. Zeroed at the start. */
typedef struct TsClock {
    TimeSeries pcr[NB_PIDS], pes[NB_PIDS];
} TsClock;

/**
 * Add the offset of its program's last restart to the PCR of a packet, and to any PTS and DTS.
 * Takes every packet, in order.
 *
 * @param pos of the packet in the input
 */
void ts_clock_shift(TsClock *c, const TsPlan *plan, uint8_t *ts_packet, int64_t pos);

#endif /* COMMAND_WRITE_TS_CLOCK_H */
