/*
 * Compares the NAL units that the filters see with those of the decoder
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

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <libavutil/cpu.h>
#include <libavutil/lfg.h>
#include <libavutil/log.h>
#include <libavutil/mem.h>

#include <libavcodec/bsf/hevc_common/nal_framing.h>
#include <libavcodec/defs.h>
#include <libavcodec/h2645_parse.h>
#include <libavcodec/version.h>

static long nb_units, nb_nested;

static int split(H2645Packet *pkt, const uint8_t *data, int size, int length_size)
{
#if LIBAVCODEC_VERSION_MAJOR < 61
    return ff_h2645_packet_split(pkt, data, size, NULL, !!length_size, length_size,
                                 AV_CODEC_ID_HEVC, 1, 0);
#else
    return ff_h2645_packet_split(pkt, data, size, NULL, length_size, AV_CODEC_ID_HEVC,
                                 H2645_FLAG_SMALL_PADDING |
                                     (length_size ? H2645_FLAG_IS_NALFF : 0));
#endif
}

/* Whether both have found the same unit. The splitter keeps trailing zeros, and may end a unit at
 * the forbidden 00 00 02. */
static int is_same_unit(const H2645NAL *theirs, const HEVCNal *ours)
{
    int size = theirs->raw_size;

    if (theirs->raw_data != ours->data || theirs->type != ours->type)
        return 0;
    if (size < ours->size && !memcmp(ours->data + size, "\0\0\2", 3))
        return 1;
    while (size && !theirs->raw_data[size - 1])
        size--;
    return size == ff_hevc_trimmed_size(ours);
}

/* Split a packet in both ways, and abort if they differ. Of a packet that the splitter refuses, the
 * decoder reads nothing, and we what we can. */
static void compare(const uint8_t *bytes, int size, int length_size)
{
    uint8_t *data   = av_mallocz(size + AV_INPUT_BUFFER_PADDING_SIZE);
    H2645Packet pkt = { 0 };
    HEVCNalReader reader;
    HEVCNal nal;
    int refused, i = 0;

    if (!data)
        abort();
    memcpy(data, bytes, size);
    refused = split(&pkt, data, size, length_size) < 0;
    ff_hevc_read_packet(&reader, data, size, length_size);

    for (;; i++) {
        int found = ff_hevc_next_nal(&reader, &nal);

        if (refused && found)
            continue;
        /* Older releases leave this layer to the decoder to skip. */
        while (!refused && i < pkt.nb_nals && pkt.nals[i].nuh_layer_id == 63)
            i++;
        if (refused || (!found && i == pkt.nb_nals))
            break;
        if (!found || i == pkt.nb_nals || !is_same_unit(&pkt.nals[i], &nal)) {
            fprintf(stderr, "unit %d differs, with %d-byte lengths, in:", i, length_size);
            for (int pos = 0; pos < size; pos++)
                fprintf(stderr, " %02x", data[pos]);
            abort();
        }
        nb_units++;
        nb_nested += nal.field && nal.prefix != nal.field;
    }
    ff_h2645_packet_uninit(&pkt);
    av_free(data);
}

#ifdef FUZZING

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    av_log_set_level(AV_LOG_QUIET);
    for (int length_size = 0; length_size <= 4; length_size++)
        compare(data, size, length_size);
    return 0;
}

#else

/* Make a random packet: runs of plain bytes, long enough for the vector code, between the bytes
 * that matter. */
static int make_packet(uint8_t *data, AVLFG *lfg, int length_size)
{
    static const uint8_t special[] = { 0, 0, 0, 0, 0, 1, 1, 1, 2, 3, 0x40, 0x7F, 0xF9 };
    int size = 0;

    for (int fields = 1 + av_lfg_get(lfg) % 3; fields; fields--) {
        int start = size + length_size;
        int end = start + 1 +
                  av_lfg_get(lfg) % (length_size == 1 || av_lfg_get(lfg) & 1 ? 40 : 1500);

        for (; size < start; size++)
            data[size] = (end - start) >> 8 * (start - 1 - size);
        while (size < end) {
            for (int run = av_lfg_get(lfg) % 8 ? 0 : av_lfg_get(lfg) % 600; run && size < end;
                 run--)
                data[size++] = 1 + av_lfg_get(lfg) % 255;
            for (int run = 1 + av_lfg_get(lfg) % 6; run && size < end; run--)
                data[size++] = special[av_lfg_get(lfg) % sizeof(special)];
        }
    }
    return size;
}

int main(void)
{
    static uint8_t data[8192];
    AVLFG lfg;

    av_log_set_level(AV_LOG_QUIET);
    av_lfg_init(&lfg, 1);
    for (int i = 0; i < 200000; i++) {
        av_force_cpu_flags(i & 1 ? 0 : -1);
        compare(data, make_packet(data, &lfg, i % 5), i % 5);
    }
    printf("%ld units agree, %ld of them after a start code under a length field\n", nb_units,
           nb_nested);
    return !nb_nested;
}

#endif
