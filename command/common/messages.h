/*
 * Error messages: our own, and FFmpeg's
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

#ifndef COMMAND_COMMON_MESSAGES_H
#define COMMAND_COMMON_MESSAGES_H

#include <stdatomic.h>

#include "text.h"

#define COMPLAINT_SIZE (3 * REASON_SIZE)

/** What a demuxer or muxer has said, if its opaque field points here. */
typedef struct Messages {
    char error[REASON_SIZE]; ///< the first error message
    int nb_errors;
    int saw_corrupt_packet;  ///< a demuxer has warned of a corrupt packet
} Messages;

/** Whether a decoder has logged an error. Its context's opaque points here. */
typedef struct DecoderMessages {
    atomic_int complained;
} DecoderMessages;

/** Keep FFmpeg quiet, and note its messages in Messages and DecoderMessages instead. */
void catch_messages(void);

/** Get the first error that a demuxer or muxer has logged, or else the words for an error code. */
const char *messages_reason(Messages *messages, int error);

/**
 * Collect the error messages of this thread in reason, and print none. NULL ends that.
 *
 * @return what was set before
 */
char *divert_complaints(char reason[COMPLAINT_SIZE]);

/** Print a line to standard error. @return AVERROR_EXIT, for an error that has been told */
int complain(const char *format, ...) av_printf_format(1, 2);

#endif /* COMMAND_COMMON_MESSAGES_H */
