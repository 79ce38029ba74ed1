/*
 * Which tracks of a transport stream share a clock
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

#include "dts_predictor.h"
#include "programs.h"
#include "ts_packet.h"

static int has_stream(const AVProgram *program, unsigned stream)
{
    for (unsigned i = 0; i < program->nb_stream_indexes; i++)
        if (program->stream_index[i] == stream)
            return 1;
    return 0;
}

static int share_clock(const AVProgram *a, const AVProgram *b)
{
    for (unsigned i = 0; i < a->nb_stream_indexes; i++)
        if (has_stream(b, a->stream_index[i]))
            return 1;
    return a->pcr_pid == b->pcr_pid && a->pcr_pid > 0 && a->pcr_pid < NULL_PID;
}

int clock_of_program(const AVFormatContext *format, int program)
{
    for (int i = 0; i < program; i++)
        if (share_clock(format->programs[i], format->programs[program]))
            return clock_of_program(format, i);
    return program;
}

int clock_of_stream(const AVFormatContext *format, int stream)
{
    for (unsigned i = 0; i < format->nb_programs; i++)
        if (has_stream(format->programs[i], stream))
            return clock_of_program(format, i);
    return 0;
}

int64_t start_of_clock(const AVFormatContext *format, int stream, int64_t start)
{
    int clock        = clock_of_stream(format, stream);
    int64_t earliest = INT64_MAX;

    for (unsigned i = 0; format->nb_programs > 1 && i < format->nb_streams; i++) {
        const AVStream *st = format->streams[i];

        if (st->start_time == AV_NOPTS_VALUE || !is_continuous(st))
            continue;
        if (clock_of_stream(format, i) == clock)
            earliest = FFMIN(earliest, av_rescale_q(st->start_time, st->time_base, AV_TIME_BASE_Q));
    }
    return earliest == INT64_MAX ? start : earliest;
}
