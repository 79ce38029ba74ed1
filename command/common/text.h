/*
 * Messages and file names in hevc-refs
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

#ifndef COMMAND_COMMON_TEXT_H
#define COMMAND_COMMON_TEXT_H

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

#include <libavutil/attributes.h>

#define EXTENSION_SIZE 16
#define REASON_SIZE    256

/** Print with control characters as question marks, so that no name can steer a terminal. */
void print_safely(FILE *out, const char *format, ...) av_printf_format(2, 3);
void vprint_safely(FILE *out, const char *format, va_list args) av_printf_format(2, 0);

/**
 * Print a text as a JSON string. A byte that is not UTF-8 becomes the character with its number.
 */
void print_json_string(const char *text);

/** Write a time as hours, minutes and seconds. One below 0 counts as 0. @return text */
const char *describe_time(char text[REASON_SIZE], int64_t ms);

/** Get the extension of a path in lower case. It is empty unless it is a plain word. */
void find_extension(char extension[EXTENSION_SIZE], const char *path);

/** Whether a word is in a list. @param words separated by commas */
int is_one_of(const char *word, const char *words);

static inline const char *plural(int64_t count)
{
    return count == 1 ? "" : "s";
}

#endif /* COMMAND_COMMON_TEXT_H */
