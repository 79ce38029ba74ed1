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

#include "ts_clock.h"

#define MAX_PLAIN_STEP PES_TIME_BASE       // between two times of a series that has no pause
#define MAX_SPREAD     (3 * PES_TIME_BASE) // of a program's times at one place in the file

/* Find the offset for a time of a PID. The tracks of a program do not jump at the same place. One
 * that lags goes on with a plain step after the restart, and one that leads lands near the new time
 * ahead of it. */
static int64_t find_offset(TimeSeries *s, const TsPlan *plan, int program, int64_t time,
                           int64_t pos)
{
    int64_t step = pes_time_step(s->last, time);
    int jumps    = !s->started || step < 0 || step > MAX_PLAIN_STEP;
    int passed   = 0;

    for (int i = s->nb_passed; jumps && i < plan->nb_restarts; i++) {
        const TsRestart *restart = &plan->restarts[i];
        int leads = s->started && !passed && FFABS(step) > PES_TIME_BASE / 4 &&
                    FFABS(pes_time_step(restart->landing, time)) < MAX_SPREAD &&
                    FFABS(pes_time_step(restart->landing, s->last)) >= FFABS(step) / 2;

        if (restart->program != program)
            continue;
        if (pos < restart->pos && !leads)
            break;
        passed       = 1;
        s->nb_passed = i + 1;
        s->offset    = restart->offset;
    }
    s->started = 1;
    s->last    = time;
    return s->offset;
}

static void shift_pcr(TimeSeries *s, const TsPlan *plan, uint8_t *ts_packet, int64_t pos)
{
    int64_t pcr       = read_pcr(ts_packet);
    int64_t extension = AV_RB16(ts_packet + ADAPTATION_PCR + 4) & 0x7FFF;

    pcr += find_offset(s, plan, plan->program[ts_packet_pid(ts_packet)], pcr, pos);
    AV_WB48(ts_packet + ADAPTATION_PCR, (pcr & (PES_TIME_RANGE - 1)) << 15 | extension);
}

static void shift_pes(TimeSeries *s, const TsPlan *plan, uint8_t *ts_packet, int64_t pos)
{
    uint8_t *pes   = ts_packet + ts_packet_timed_pes(ts_packet);
    int has_dts    = pes[PES_FLAGS] & PES_HAS_DTS;
    int64_t pts    = read_pes_time(pes + PES_PTS);
    int64_t dts    = has_dts ? read_pes_time(pes + PES_DTS) : pts;
    int64_t offset = find_offset(s, plan, plan->program[ts_packet_pid(ts_packet)], dts, pos);

    write_pes_time(pes + PES_PTS, pts + offset);
    if (has_dts)
        write_pes_time(pes + PES_DTS, dts + offset);
}

void ts_clock_shift(TsClock *c, const TsPlan *plan, uint8_t *ts_packet, int64_t pos)
{
    int pid = ts_packet_pid(ts_packet);

    if (ts_packet_flags(ts_packet) & HAS_PCR)
        shift_pcr(&c->pcr[pid], plan, ts_packet, pos);
    if (!ts_packet_has_error(ts_packet) && ts_packet_timed_pes(ts_packet))
        shift_pes(&c->pes[pid], plan, ts_packet, pos);
}
