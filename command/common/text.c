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

#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

#include <libavutil/avstring.h>
#include <libavutil/bprint.h>
#include <libavutil/macros.h>

#include "text.h"

static int is_control(int32_t code)
{
    return code < ' ' || (code >= 0x7F && code <= 0x9F);
}

/* Read one character, or a byte that is not UTF-8 and then stands for itself. */
static int32_t read_character(const uint8_t **pos, const uint8_t *end, int *is_utf8)
{
    const uint8_t *start = *pos;
    int32_t code;

    *is_utf8 = av_utf8_decode(&code, pos, end, 0) >= 0;
    if (*is_utf8)
        return code;
    *pos = start + 1;
    return *start;
}

void vprint_safely(FILE *out, const char *format, va_list args)
{
    const uint8_t *pos, *end;
    AVBPrint text;

    av_bprint_init(&text, 0, AV_BPRINT_SIZE_UNLIMITED);
    av_vbprintf(&text, format, args);
    pos = (const uint8_t *)text.str;
    end = pos + strlen(text.str);
    while (pos < end) {
        const uint8_t *start = pos;
        int is_utf8;

        if (is_control(read_character(&pos, end, &is_utf8)))
            fputc('?', out);
        else
            fwrite(start, 1, pos - start, out);
    }
    av_bprint_finalize(&text, NULL);
}

void print_safely(FILE *out, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    vprint_safely(out, format, args);
    va_end(args);
}

void print_json_string(const char *text)
{
    const uint8_t *pos = (const uint8_t *)text, *end = pos + strlen(text);

    putchar('"');
    while (pos < end) {
        const uint8_t *start = pos;
        int is_utf8;
        int32_t code = read_character(&pos, end, &is_utf8);

        if (!is_utf8 || is_control(code) || code == '"' || code == '\\')
            printf("\\u%04x", (unsigned)code);
        else
            fwrite(start, 1, pos - start, stdout);
    }
    putchar('"');
}

const char *describe_time(char text[REASON_SIZE], int64_t ms)
{
    ms = FFMAX(ms, 0);
    snprintf(text, REASON_SIZE, "%"PRId64":%02d:%02d.%03d", ms / 3600000, (int)(ms / 60000 % 60),
             (int)(ms / 1000 % 60), (int)(ms % 1000));
    return text;
}

void find_extension(char extension[EXTENSION_SIZE], const char *path)
{
    const char *dot = strrchr(path, '.');
    int length      = 0;

    for (const char *c = dot ? dot + 1 : ""; *c; c++) {
        int lower    = av_tolower(*c);
        int is_plain = av_isdigit(lower) || (lower >= 'a' && lower <= 'z');

        if (length == EXTENSION_SIZE - 1 || !is_plain) {
            length = 0;
            break;
        }
        extension[length++] = lower;
    }
    extension[length] = 0;
}

int is_one_of(const char *word, const char *words)
{
    return *word && av_match_list(word, words, ',') > 0;
}
