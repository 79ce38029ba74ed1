/*
 * Generate HEVC streams with a given reference structure
 *
 * This file is part of FFmpeg.
 *
 * FFmpeg is free software; you can redistribute it and/or
 * modify it under the terms of the GNU Lesser General Public
 * License as published by the Free Software Foundation; either
 * version 2.1 of the License, or (at your option) any later version.
 *
 * FFmpeg is distributed in the hope that it will be useful,
 * but WITHOUT ANY WARRANTY; without even the implied warranty of
 * MERCHANTABILITY or FITNESS FOR A PARTICULAR PURPOSE.  See the GNU
 * Lesser General Public License for more details.
 *
 * You should have received a copy of the GNU Lesser General Public
 * License along with FFmpeg; if not, write to the Free Software
 * Foundation, Inc., 51 Franklin Street, Fifth Floor, Boston, MA 02110-1301 USA
 */

#include <stdlib.h>
#include <string.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

#include "hevcgen.h"

static int usage(void)
{
    fputs("usage: hevcgen MODE DESCRIPTION > OUTPUT\n"
          "       hevcgen random SEED > DESCRIPTION\n"
          "modes: stream    the Annex B stream\n"
          "       repaired  the same with the words marked '>' applied\n"
          "       data      the stream without its slice segment headers\n"
          "       yuv       the intended pictures, in output order\n"
          "       yuv1      those of the second layer\n"
          "       intact    those that predict from no lost picture\n"
          "       list      for each, its checksum, packet, POC and harm\n", stderr);
    return 2;
}

int main(int argc, char **argv)
{
    static Stream s;
    int yuv, list, intact;
    FILE *in;

    if (argc != 3)
        return usage();
    if (!strcmp(argv[1], "random")) {
        print_random_description(strtoul(argv[2], NULL, 10));
        return 0;
    }

    list   = !strcmp(argv[1], "list");
    intact = !strcmp(argv[1], "intact");
    yuv    = list || intact || !strcmp(argv[1], "yuv") || !strcmp(argv[1], "yuv1");
    s.data_only = !strcmp(argv[1], "data");
    if (!yuv && !s.data_only && strcmp(argv[1], "stream") && strcmp(argv[1], "repaired"))
        return usage();
    in = strcmp(argv[2], "-") ? fopen(argv[2], "r") : stdin;
    if (!in)
        fail("cannot open", argv[2]);

#ifdef _WIN32
    _setmode(_fileno(stdout), _O_BINARY);
#endif
    s.out = yuv ? NULL : stdout;
    read_description(&s, in, !strcmp(argv[1], "repaired"));
    fclose(in);
    if (list)
        list_frames(&s, stdout);
    else if (yuv)
        write_frames(&s, argv[1][3] == '1', intact ? SET_HARMED : DAMAGED, stdout);
    return fflush(stdout) || ferror(stdout);
}
