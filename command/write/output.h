/*
 * Writing a recording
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

#ifndef COMMAND_WRITE_OUTPUT_H
#define COMMAND_WRITE_OUTPUT_H

#include "find/scan.h"

#include "framing.h"
#include "plan.h"
#include "silence.h"
#include "ts_writer.h"

/** Where a packet of the result has come from. */
typedef struct Written {
    int source;             ///< its number_of_packet() in IN
    unsigned amount   : 24; ///< for HEVC, the pictures that start in it; else its bytes
    unsigned damaged  : 1;
} Written;

/** What has been written of one track. */
typedef struct OutputStream {
    AVStream *st;          ///< the muxer's stream; NULL without a muxer, or if it is not copied
    Framing framing;
    AVPacket *omitted;     ///< the last omitted packet with new extradata, until that is written
    Stamps stamps;
    Silence silence;
    int64_t nb_given;      ///< packets that have come, whether written or not
    int64_t last_dts;      ///< the last DTS, in the muxer's time base
    int starts_late;       ///< in MP4, its first PTS is above 0
    int64_t last_shown;    ///< the latest PTS, in the input's time base
    int64_t *hidden_times; ///< the PTS of each hidden packet, in that time base too
    int nb_hidden;
    Written *written;
    int nb_written;
} OutputStream;

typedef struct Output {
    const Plan *plan;
    const Input *input;
    AVFormatContext *format; ///< the muxer's context, if there is one
    TsWriter *ts;            ///< the writer of a transport stream, in place of the muxer
    OutputStream *streams; ///< one for each stream of IN
    Messages messages;
} Output;

/**
 * Write the header. Needs output_close() in any case.
 *
 * @param scan has the parameters of the filtered tracks; may be NULL
 */
int output_open(Output *out, const Plan *plan, const Input *in, const Scan *scan);

/** Set up the framing of an HEVC track. Its parameters are converted for the container. */
int output_start_framing(const Output *out, int stream, AVCodecParameters *par);

/** Write a packet to an Output. This serves as Scan.sink. */
int output_write(void *output, AVPacket *pkt);

/** Write what remains, and close the file. */
int output_finish(Output *out);
void output_close(Output *out);

#endif /* COMMAND_WRITE_OUTPUT_H */
