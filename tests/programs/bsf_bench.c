/*
 * Measures bitstream filters, alone or as part of a command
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

#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

#include <libavutil/cpu.h>
#include <libavutil/lfg.h>
#include <libavutil/log.h>
#include <libavutil/mem.h>

#include <libavcodec/bsf/hevc_common/scan.h>

#include "packets.h"

/* The contestants take turns and each keeps its median, so that a busy
 * machine slows all alike. */
#define ROUNDS      9
#define MAX_ENTRIES 8

static const char usage[] =
    "usage: bsf_bench filter LENGTH_SIZE INPUT.hevc LOOPS FILTERS...\n"
    "           for each, CPU nanoseconds a packet and heap bytes in use at the end\n"
    "       bsf_bench command COMMAND...\n"
    "           for each, CPU microseconds, then for each, context switches\n"
    "       bsf_bench scan SIZE\n"
    "           CPU nanoseconds for SIZE random bytes: memchr, the scan, the scan in plain C\n";

static double own_time(void)
{
    struct timespec t;

    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &t);
    return t.tv_sec * 1e9 + t.tv_nsec;
}

static double children_time(double *switches)
{
    struct rusage r;

    getrusage(RUSAGE_CHILDREN, &r);
    *switches = r.ru_nvcsw + r.ru_nivcsw;
    return (r.ru_utime.tv_sec + r.ru_stime.tv_sec) * 1e6 + r.ru_utime.tv_usec + r.ru_stime.tv_usec;
}

static double heap_in_use(void)
{
    struct mallinfo2 info = mallinfo2();

    return info.uordblks + info.hblkhd;
}

static double time_command(const char *command, double *switches)
{
    double before, start = children_time(&before), spent;

    if (system(command))
        die("the command failed");
    spent      = children_time(switches) - start;
    *switches -= before;
    return spent;
}

/* Time one way of scanning. memchr() looks for a byte that is not there, so it runs at the speed of
 * the memory. */
static double time_scan(int contestant, const uint8_t *data, int size)
{
    void *(*volatile find_byte)(const void *, int, size_t) = memchr;
    int loops    = 1 + (1 << 28) / size;
    double start = own_time();

    av_force_cpu_flags(contestant == 2 ? 0 : -1);
    for (int i = 0; i < loops; i++)
        if (contestant ? ff_hevc_find_start_code(data, data + size) < data + size
                       : !!find_byte(data, 0xFF, size))
            die("the scan found what is not there");
    return (own_time() - start) / loops;
}

static uint8_t *make_noise(int size)
{
    uint8_t *data = av_malloc(size);
    AVLFG lfg;

    if (!data)
        die("out of memory");
    av_lfg_init(&lfg, 1);
    for (int i = 0; i < size; i++)
        data[i] = i > 1 && !data[i - 1] && !data[i - 2] ? 3 : av_lfg_get(&lfg) % 255;
    return data;
}

static double time_filter(const char *filters, const Packets *packets, int loops, double *heap)
{
    AVPacket *pkt = av_packet_alloc();
    double before = heap_in_use(), start, spent;
    AVBSFContext *bsf = make_filter(filters, packets->par);

    if (!pkt || av_bsf_init(bsf) < 0)
        die("cannot open the filter");

    start = own_time();
    for (int i = 0; i < loops * packets->nb; i++) {
        if (av_packet_ref(pkt, packets->pkt[i % packets->nb]) < 0 ||
            av_bsf_send_packet(bsf, pkt) < 0 || av_bsf_receive_packet(bsf, pkt) < 0)
            die("the filter failed");
        av_packet_unref(pkt);
    }
    spent = own_time() - start;
    *heap = heap_in_use() - before;

    av_bsf_free(&bsf);
    av_packet_free(&pkt);
    return spent / loops / packets->nb;
}

static int by_value(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;

    return (x > y) - (x < y);
}

int main(int argc, char **argv)
{
    int alone = argc > 5 && !strcmp(argv[1], "filter");
    int scan  = argc == 3 && !strcmp(argv[1], "scan") ? atoi(argv[2]) : 0;
    int first = alone ? 5 : 2, nb = scan > 0 ? 3 : argc - first;
    uint8_t *noise = scan > 0 ? make_noise(scan) : NULL;
    double times[MAX_ENTRIES][ROUNDS], most[MAX_ENTRIES] = { 0 };
    Packets packets = { 0 };
    Units units     = { 0 };

    if (nb < 1 || nb > MAX_ENTRIES || (!alone && !noise && strcmp(argv[1], "command")))
        die(usage);
    av_log_set_level(AV_LOG_ERROR);
    if (alone) {
        read_units(&units, argv[3]);
        make_packets(&packets, &units,
                     &(NalFraming) { .length_size = atoi(argv[2]), .extradata = 1 });
    }

    for (int turn = 0; turn < ROUNDS * nb; turn++) {
        int i = turn % nb;
        double used = 0;

        times[i][turn / nb] = alone   ? time_filter(argv[first + i], &packets, atoi(argv[4]), &used)
                              : noise ? time_scan(i, noise, scan)
                                      : time_command(argv[first + i], &used);
        if (used > most[i])
            most[i] = used;
    }

    for (int i = 0; i < nb; i++) {
        qsort(times[i], ROUNDS, sizeof(double), by_value);
        printf("%.1f ", times[i][ROUNDS / 2]);
    }
    for (int i = 0; !noise && i < nb; i++)
        printf("%.0f ", most[i]);
    putchar('\n');
    av_free(noise);
    free_packets(&packets);
    free_units(&units);
    return 0;
}
