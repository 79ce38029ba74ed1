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

#ifndef COMMAND_READ_PROGRAMS_H
#define COMMAND_READ_PROGRAMS_H

#include <libavformat/avformat.h>

/**
 * Get the index of the first program that has the clock of this one. Each has its own, but programs
 * with a track or a PCR PID in common have the same.
 */
int clock_of_program(const AVFormatContext *format, int program);

/** Get clock_of_program() for the program of a stream; 0 if it is in none. */
int clock_of_stream(const AVFormatContext *format, int stream);

/** Get when the first track with a stream's clock starts, in AV_TIME_BASE, or else start. */
int64_t start_of_clock(const AVFormatContext *format, int stream, int64_t start);

#endif /* COMMAND_READ_PROGRAMS_H */
