/*
 * Drives bitstream filters through av_bsf_*, and checks their promises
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
#include <unistd.h>

#include <libavutil/intreadwrite.h>
#include <libavutil/log.h>

#include "failing_alloc.h"
#include "packets.h"

#define EXIT_FILTER_ERROR 3

static const char usage[] =
    "usage: bsf_driver [OPTION]... FILTERS INPUT.hevc > OUTPUT.hevc\n"
    "Exits 3 if the filters returned an error, 1 if they broke a promise.\n"
    "  -l N  N-byte NAL lengths     -e    first parameter sets as extradata\n"
    "  -n    a packet a NAL unit    -x    later ones as new extradata\n"
    "  -h    the hvc1 tag           -t N  cut 5 bytes off packet N\n"
    "  -s N  start at packet N      -f N  flush before packet N\n"
    "  -a    fail each allocation in turn, and flush and close at each packet\n"
    "  -z N  write the input as a seed for target_bsf_fuzzer, with flags N\n"
    "  -d    only check that the slices of INPUT end as those of the file FILTERS\n";

typedef struct Run {
    const char *filters;
    Packets packets;
    int length_size;
    int start, flush, end;
    FILE *out;
    int nb_errors;
} Run;

static void check_packet(const AVPacket *in, const AVPacket *out)
{
    static const uint8_t zeros[AV_INPUT_BUFFER_PADDING_SIZE];

    if (in->pts != out->pts || in->dts != out->dts || in->duration != out->duration ||
        in->flags != out->flags || in->pos != out->pos || in->side_data_elems != out->side_data_elems)
        die("a packet's properties changed");
    if (out->data != in->data && memcmp(out->data + out->size, zeros, sizeof(zeros)))
        die("a new packet lacks its padding");
}

static void write_packet(const Run *run, const AVPacket *in, const AVPacket *out)
{
    size_t size;
    const uint8_t *side = av_packet_get_side_data(out, AV_PKT_DATA_NEW_EXTRADATA, &size);

    if (!strchr(run->filters, ',') && in->size == out->size && in->data != out->data &&
        !memcmp(in->data, out->data, in->size))
        die("an unchanged packet was copied");
    if (side && run->length_size)
        write_hvcc(run->out, side, size);
    else if (side)
        write_payload(run->out, side, size, 0);
    write_payload(run->out, out->data, out->size, run->length_size);
}

static void filter_packet(Run *run, AVBSFContext *bsf, const AVPacket *in)
{
    AVPacket *pkt = av_packet_clone(in);
    int nb_out = 0, ret;

    if (!pkt)
        die("out of memory");
    count_allocations(1);
    if (av_bsf_send_packet(bsf, pkt) < 0)
        die("a packet was refused");
    while ((ret = av_bsf_receive_packet(bsf, pkt)) != AVERROR(EAGAIN)) {
        run->nb_errors += ret < 0;
        if (ret < 0)
            continue;
        nb_out++;
        check_packet(in, pkt);
        if (run->out)
            write_packet(run, in, pkt);
        av_packet_unref(pkt);
    }
    count_allocations(0);
    av_packet_free(&pkt);
    if (nb_out != 1 && !allocation_failed())
        die("a packet was dropped or held back");
}

static void filter_all(Run *run)
{
    AVBSFContext *bsf = make_filter(run->filters, run->packets.par);
    int ret;

    count_allocations(1);
    ret = av_bsf_init(bsf);
    count_allocations(0);
    run->nb_errors += ret < 0;

    if (ret >= 0 && run->out && run->length_size)
        write_hvcc(run->out, bsf->par_out->extradata, bsf->par_out->extradata_size);
    for (int i = run->start; ret >= 0 && i < run->end; i++) {
        if (i == run->flush)
            av_bsf_flush(bsf);
        filter_packet(run, bsf, run->packets.pkt[i]);
    }
    av_bsf_free(&bsf);
}

/* The sanitizers judge these runs. */
static void interrupt_everywhere(Run *run)
{
    long count = 0;

    av_log_set_level(AV_LOG_QUIET);
    do {
        fail_allocation_after(count++);
        filter_all(run);
    } while (allocation_failed());
    fail_allocation_after(-1);
    if (count < 2 || !run->nb_errors)
        die("no allocation failure was reported");

    for (int i = 0; i <= run->packets.nb; i++) {
        run->flush = i;
        run->end   = run->packets.nb;
        filter_all(run);
        run->end = i;
        filter_all(run);
    }
}

/* See tools/target_bsf_fuzzer.c for the layout. */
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
    settings[57] = 0x20 | flags;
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
        if (slice->size < wanted->size ||
            memcmp(slice->data + slice->size - (wanted->size - 2), wanted->data + 2, wanted->size - 2))
            die("the slice data differs");
    if (slice || wanted)
        die("the number of slices differs");
    free_units(&data);
}

int main(int argc, char **argv)
{
    Run run = { .flush = -1 };
    Carriage carriage = { 0 };
    int action = 0, cut = -1, seed_flags = 0, option;
    Units units;

    while ((option = getopt(argc, argv, "l:enxht:s:f:az:d")) != -1) {
        switch (option) {
        case 'l': carriage.length_size = atoi(optarg);             break;
        case 'e': carriage.extradata   = 1;                        break;
        case 'n': carriage.one_unit    = 1;                        break;
        case 'x': carriage.side_data   = 1;                        break;
        case 'h': carriage.tag = MKTAG('h', 'v', 'c', '1');        break;
        case 't': cut       = atoi(optarg);                        break;
        case 's': run.start = atoi(optarg);                        break;
        case 'f': run.flush = atoi(optarg);                        break;
        case 'z': seed_flags = atoi(optarg); action = option;      break;
        case 'a':
        case 'd': action = option;                                 break;
        default:  die(usage);
        }
    }
    if (argc - optind != 2)
        die(usage);

    read_units(&units, argv[optind + 1]);
    make_packets(&run.packets, &units, &carriage);
    run.filters     = argv[optind];
    run.length_size = carriage.length_size;
    run.end         = run.packets.nb;
    if (cut >= 0 && cut < run.end)
        av_shrink_packet(run.packets.pkt[cut], run.packets.pkt[cut]->size - 5);

    if (action == 'a') {
        interrupt_everywhere(&run);
    } else if (action == 'z') {
        write_seed(&run.packets, seed_flags);
    } else if (action == 'd') {
        compare_slice_data(&units, run.filters);
    } else {
        run.out = stdout;
        filter_all(&run);
    }
    free_packets(&run.packets);
    free_units(&units);
    return !action && run.nb_errors ? EXIT_FILTER_ERROR : 0;
}
