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

#include "common/array.h"
#include "read/programs.h"

#include "ts_plan.h"

static int64_t at_90_khz(int64_t time)
{
    return av_rescale_q(time, AV_TIME_BASE_Q, (AVRational) { 1, PES_TIME_BASE });
}

int ts_plan_input(TsPlan *plan, const Input *in)
{
    const AVFormatContext *format = in->format;
    const Clock *clock            = &in->clock;
    int ret                       = 0;

    memset(plan->program, -1, sizeof(plan->program));
    for (unsigned i = 0; i < format->nb_programs; i++)
        if (format->programs[i]->pcr_pid > 0 && format->programs[i]->pcr_pid < NULL_PID)
            plan->program[format->programs[i]->pcr_pid] = clock_of_program(format, i);
    for (unsigned i = 0; i < format->nb_streams; i++) {
        int pid = format->streams[i]->id & NULL_PID;

        plan->is_track[pid] = 1;
        plan->program[pid]  = input_count(in, i) ? clock_of(clock, i)->program
                                                 : clock_of_stream(format, i);
    }

    for (const Restart *r = clock->restarts; r < clock->restarts + clock->nb_restarts; r++) {
        TsRestart restart = {
            .program = r->program,
            .pos     = r->pos,
            .landing = at_90_khz(r->landing + in->streams[r->stream].origin),
            .offset  = at_90_khz(r->offset),
        };

        if (ret >= 0)
            ret = ARRAY_ADD(plan->restarts, plan->nb_restarts, restart);
    }
    return ret;
}
