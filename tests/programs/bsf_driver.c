/*
 * The command line through which the suites drive av_bsf_*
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

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <libavutil/intreadwrite.h>

#include "stress.h"

#define EXIT_FILTER_ERROR 3

static const char usage[] =
    "usage: bsf_driver [OPTION]... FILTERS INPUT.hevc > OUTPUT.hevc\n"
    "Exits 3 if the filters returned an error, 1 if they broke a promise.\n"
    "  -l N  N-byte NAL lengths     -e    first parameter sets as extradata\n"
    "  -n    a packet a NAL unit    -x    later ones as new extradata\n"
    "  -c T  the codec tag T        -t N  cut 5 bytes off packet N\n"
    "  -s N  start at packet N      -f N  flush before packet N\n"
    "  -1    one length a packet    -k N  mark packets from N on as encrypted\n"
    "  -m N  mark packet N as corrupt\n"
    "  -g N  grow packet N to the largest size, and write nothing\n"
    "  -i    the output must be the input, unless there is an error\n"
    "  -b    flip each header bit in turn, and cut each header at each byte\n"
    "  -a    fail each allocation in turn, and flush and close at each packet\n"
    "  -z N  write the input as a seed for target_bsf_fuzzer, with flags N\n"
    "  -d    only check that the slices of INPUT end as those of the file FILTERS\n";

/* Grow a packet to the largest size, with filler data whose pages are never touched. */
static void grow_to_limit(AVPacket *pkt)
{
    int size = pkt->size, added = INT_MAX - AV_INPUT_BUFFER_PADDING_SIZE - 1 - size;

    if (av_grow_packet(pkt, added) < 0)
        die("out of memory");
    AV_WB32(pkt->data + size, added - 4);
    AV_WB16(pkt->data + size + 4, 38 << 9 | 1);
}

/* Write the packets as an input for tools/target_bsf_fuzzer.c. */
static void write_seed(const Packets *packets, int flags)
{
    uint8_t settings[1024] = { 0 };

    for (int i = 0; i < packets->nb; i++) {
        fwrite(packets->pkt[i]->data, 1, packets->pkt[i]->size, stdout);
        fputs("FUZZ-TAG", stdout);
    }
    write_payload(stdout, packets->par->extradata, packets->par->extradata_size, 0);
    AV_WL32(settings + 21, packets->par->codec_tag);
    AV_WL32(settings + 25, packets->par->extradata_size);
    memset(settings + 49, 0xFF, 8); // no flushes
    settings[57] = 0x20 | (flags & 0x1F);
    settings[58] = flags >> 8; // lsb_bits
    fwrite(settings, 1, sizeof(settings), stdout);
}

static const Unit *next_slice(const Units *units, int *index)
{
    while (*index < units->nb) {
        const Unit *unit = &units->unit[(*index)++];

        if (unit->size > 2 && unit->data[0] >> 1 < 32)
            return unit;
    }
    return NULL;
}

static void compare_slice_data(const Units *units, const char *path)
{
    const Unit *slice, *wanted;
    int i = 0, j = 0;
    Units data;

    read_units(&data, path);
    while ((slice = next_slice(units, &i), wanted = next_slice(&data, &j)) && slice)
        if (slice->size < wanted->size || memcmp(slice->data + slice->size - (wanted->size - 2),
                                                 wanted->data + 2, wanted->size - 2))
            die("the slice data differs");
    if (slice || wanted)
        die("the number of slices differs");
    free_units(&data);
}

int main(int argc, char **argv)
{
    Run run = { .flush = -1 };
    NalFraming framing = { 0 };
    int action = 0, cut = -1, grown = -1, corrupt = -1, encrypted = INT_MAX, seed_flags = 0, option;
    char tag[5] = "";
    Units units;

    while ((option = getopt(argc, argv, "l:enx1k:m:c:t:g:s:f:iabz:d")) != -1) {
        switch (option) {
        case 'l': framing.length_size = atoi(optarg);             break;
        case 'e': framing.extradata   = 1;                        break;
        case 'n': framing.one_unit    = 1;                        break;
        case 'x': framing.side_data   = 1;                        break;
        case '1': framing.one_length  = 1;                        break;
        case 'k': encrypted = atoi(optarg);                        break;
        case 'm': corrupt   = atoi(optarg);                        break;
        case 'c': strncpy(tag, optarg, sizeof(tag) - 1);           break;
        case 'i': run.identity = 1;                                break;
        case 'g': grown     = atoi(optarg);                        break;
        case 't': cut       = atoi(optarg);                        break;
        case 's': run.start = atoi(optarg);                        break;
        case 'f': run.flush = atoi(optarg);                        break;
        case 'z': seed_flags = atoi(optarg); action = option;      break;
        case 'a':
        case 'b':
        case 'd': action = option;                                 break;
        default:  die(usage);
        }
    }
    if (argc - optind != 2)
        die(usage);

    framing.tag = AV_RL32(tag);
    read_units(&units, argv[optind + 1]);
    make_packets(&run.packets, &units, &framing);
    run.filters     = argv[optind];
    run.length_size = framing.length_size;
    run.end         = run.packets.nb;
    if (cut >= 0 && cut < run.end)
        av_shrink_packet(run.packets.pkt[cut], run.packets.pkt[cut]->size - 5);
    if (grown >= 0 && grown < run.end)
        grow_to_limit(run.packets.pkt[grown]);

    if (corrupt >= 0 && corrupt < run.end)
        run.packets.pkt[corrupt]->flags |= AV_PKT_FLAG_CORRUPT;
    for (int i = encrypted; i < run.end; i++)
        if (!av_packet_new_side_data(run.packets.pkt[i], AV_PKT_DATA_ENCRYPTION_INFO, 24))
            die("out of memory");

    if (action == 'a') {
        interrupt_everywhere(&run);
    } else if (action == 'b') {
        damage_everywhere(&run, &units, &framing);
    } else if (action == 'z') {
        write_seed(&run.packets, seed_flags);
    } else if (action == 'd') {
        compare_slice_data(&units, run.filters);
    } else {
        run.out = grown < 0 ? stdout : NULL;
        filter_all(&run);
    }
    free_packets(&run.packets);
    free_units(&units);
    return !action && run.nb_errors ? EXIT_FILTER_ERROR : 0;
}
