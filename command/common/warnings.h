/*
 * What a repair tells of the differences between IN and OUT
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

#ifndef COMMAND_COMMON_WARNINGS_H
#define COMMAND_COMMON_WARNINGS_H

#include <libavutil/bprint.h>

#include "messages.h"

/* Each line of the text starts with the first, and some go on with the second. */
#define WARNING_PREFIX  "Warning: "
#define NOT_KEPT_PREFIX "not kept: "

typedef struct Warnings {
    AVBPrint text;
    char first_loss[COMPLAINT_SIZE]; ///< what --strict refuses; empty if nothing is lost
} Warnings;

/* The three functions below each add a line, unless warnings is NULL. */

/** Name something of the recording that OUT lacks. */
void note_loss(Warnings *warnings, const char *format, ...) av_printf_format(2, 3);

/** Name something that OUT lacks and --strict accepts: a fault, or a detail of the muxing. */
void note_change(Warnings *warnings, const char *format, ...) av_printf_format(2, 3);

/** Add a sentence of any other kind. */
void note_warning(Warnings *warnings, const char *format, ...) av_printf_format(2, 3);

#endif /* COMMAND_COMMON_WARNINGS_H */
