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

#include <stdarg.h>

#include <libavutil/avstring.h>

#include "warnings.h"

static av_printf_format(4, 0) void add_line(Warnings *warnings, const char *prefix, int is_loss,
                                            const char *format, va_list args)
{
    char line[COMPLAINT_SIZE];

    if (!warnings)
        return;
    vsnprintf(line, sizeof(line), format, args);
    /* A tag of the file must not steer the terminal, or start another line. */
    for (char *c = line; *c; c++)
        if ((unsigned char)*c < ' ')
            *c = '?';
    av_bprintf(&warnings->text, WARNING_PREFIX "%s%s\n", prefix, line);
    if (is_loss && !*warnings->first_loss)
        av_strlcpy(warnings->first_loss, line, sizeof(warnings->first_loss));
}

void note_loss(Warnings *warnings, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    add_line(warnings, NOT_KEPT_PREFIX, 1, format, args);
    va_end(args);
}

void note_change(Warnings *warnings, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    add_line(warnings, NOT_KEPT_PREFIX, 0, format, args);
    va_end(args);
}

void note_warning(Warnings *warnings, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    add_line(warnings, "", 0, format, args);
    va_end(args);
}
