/*
 * List the NAL units of a raw HEVC stream, without the code under test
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

/*
 * list_units INPUT.hevc [OTHER.hevc]
 *
 * A line is: offset, size, type, layer, TemporalId, whether it starts a picture, checksum.
 * With OTHER, it ends with the offset of the same bytes there, or -1.
 */

#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <libavutil/adler32.h>
#include <libavutil/file.h>

static size_t find_start_code(const uint8_t *data, size_t size, size_t from)
{
    while (from + 3 <= size && memcmp(data + from, "\0\0\1", 3))
        from++;
    return from + 3 <= size ? from : size;
}

static long find_bytes(const uint8_t *unit, size_t length, const uint8_t *data, size_t size)
{
    for (size_t at = 0; at + length <= size; at++)
        if (data[at] == *unit && !memcmp(data + at, unit, length))
            return at;
    return -1;
}

/* Print the line of a NAL unit, and return its size. */
static size_t print_unit(const uint8_t *data, size_t start, size_t end)
{
    const uint8_t *unit = data + start;
    int type            = unit[0] >> 1 & 63;

    while (end > start + 2 && !data[end - 1])
        end--;
    printf("%zu %zu %d %d %d %d %08lx", start, end - start, type,
           (unit[0] & 1) << 5 | unit[1] >> 3, (unit[1] & 7) - 1,
           type < 32 && end > start + 2 && unit[2] >> 7,
           (unsigned long)av_adler32_update(1, unit, end - start));
    return end - start;
}

int main(int argc, char **argv)
{
    uint8_t *data, *other = NULL;
    size_t size, other_size = 0;

    if (argc < 2 || av_file_map(argv[1], &data, &size, 0, NULL) < 0) {
        fprintf(stderr, "usage: %s INPUT.hevc [OTHER.hevc]\n", argv[0]);
        return 2;
    }
    if (argc > 2 && av_file_map(argv[2], &other, &other_size, 0, NULL) < 0)
        return 2;
    for (size_t at = find_start_code(data, size, 0); at + 5 <= size;) {
        size_t end    = find_start_code(data, size, at + 3);
        size_t length = print_unit(data, at + 3, end);

        if (argc > 2)
            printf(" %ld", find_bytes(data + at, 3 + length, other, other_size));
        putchar('\n');
        at = end;
    }
    av_file_unmap(other, other_size);
    av_file_unmap(data, size);
    return 0;
}
