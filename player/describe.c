/*
 * Describe a shared libavcodec, without its headers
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
 * describe LIBRARY
 *
 * Prints the release, the configuration, and a line for each decoder, encoder and kind of hardware.
 */

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

/** The first field of AVCodec, in every release. */
typedef struct Codec {
    const char *name;
} Codec;

/** AVCodecHWConfig */
typedef struct HardwareConfig {
    // cppcheck-suppress unusedStructMember
    int pix_fmt, methods, device_type;
} HardwareConfig;

/* Find a function in the library or in those that it needs, or exit. */
static void *find_function(void *library, const char *name)
{
    void *function = dlsym(library, name);

    if (!function) {
        fprintf(stderr, "%s\n", dlerror());
        exit(1);
    }
    return function;
}

static void print_hardware(void *library, const Codec *codec)
{
    const HardwareConfig *(*get_config)(const Codec *, int) =
        find_function(library, "avcodec_get_hw_config");
    const char *(*get_name)(int) = find_function(library, "av_hwdevice_get_type_name");

    for (int i = 0; get_config(codec, i); i++) {
        const char *name = get_name(get_config(codec, i)->device_type);

        if (name)
            printf("hardware %s for %s\n", name, codec->name);
    }
}

static void print_codecs(void *library)
{
    const Codec *(*iterate)(void **) = find_function(library, "av_codec_iterate");
    int (*is_decoder)(const Codec *) = find_function(library, "av_codec_is_decoder");
    void *state                      = NULL;

    for (const Codec *codec = iterate(&state); codec; codec = iterate(&state)) {
        printf("%s %s\n", is_decoder(codec) ? "decoder" : "encoder", codec->name);
        print_hardware(library, codec);
    }
}

static void print_text(void *library, const char *label, const char *function)
{
    const char *(*get_text)(void) = find_function(library, function);

    printf("%s %s\n", label, get_text());
}

int main(int argc, char **argv)
{
    void *library;

    if (argc != 2) {
        fputs("Usage: describe LIBRARY\n", stderr);
        return 1;
    }
    library = dlopen(argv[1], RTLD_NOW);
    if (!library) {
        fprintf(stderr, "%s\n", dlerror());
        return 1;
    }
    print_text(library, "release", "av_version_info");
    print_text(library, "configuration", "avcodec_configuration");
    print_codecs(library);
    return 0;
}
