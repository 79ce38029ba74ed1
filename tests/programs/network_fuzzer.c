/*
 * A fuzz target that decodes all views of a stream whose NAL units are lost, repeated or moved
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
 * FFmpeg's own target decodes only the base view, drops damaged pictures, and mutates bytes.
 * Here an input is a byte of settings, then a list of edits, and then a stream. An edit is three
 * bytes: what to do, with which unit, and how many units later it arrives.
 */

#include <libavcodec/avcodec.h>
#include <libavutil/common.h>
#include <libavutil/intreadwrite.h>
#include <libavutil/opt.h>

#define NB_EDITS    8
#define HEADER_SIZE (1 + 3 * NB_EDITS)
#define MAX_UNITS   256

enum { KEEP, LOSE, REPEAT, DELAY, NB_KINDS };

typedef struct Unit {
    const uint8_t *data;
    int size;
} Unit;

/* A build for fuzzing lists no decoder. */
extern const AVCodec ff_hevc_decoder;

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static int list_units(Unit *units, const uint8_t *data, size_t size)
{
    int nb = 0;

    for (size_t pos = 0; pos + 3 < size; pos++) {
        if (nb < MAX_UNITS && AV_RB24(data + pos) == 1)
            units[nb++] = (Unit) { .data = data + pos };
        if (nb)
            units[nb - 1].size = data + pos + 1 - units[nb - 1].data;
    }
    return nb;
}

static int apply_edit(Unit *units, int nb, const uint8_t *edit)
{
    int kind  = edit[0] % NB_KINDS;
    int from  = edit[1] % nb;
    int to    = FFMIN(from + edit[2] % 16 + 1, nb);
    Unit unit = units[from];

    if (kind == LOSE || kind == DELAY)
        units[from].size = 0;
    if (kind != REPEAT && kind != DELAY)
        return nb;
    memmove(units + to + 1, units + to, (nb - to) * sizeof(*units));
    units[to] = unit;
    return nb + 1;
}

static void decode(AVCodecContext *context, AVCodecParserContext *parser, Unit unit)
{
    uint8_t *padded = av_mallocz(unit.size + AV_INPUT_BUFFER_PADDING_SIZE);
    AVPacket *pkt   = av_packet_alloc();
    AVFrame *frame  = av_frame_alloc();

    memcpy(padded, unit.data, unit.size);
    for (int done = 0; done < unit.size;) {
        done += av_parser_parse2(parser, context, &pkt->data, &pkt->size, padded + done,
                                 unit.size - done, AV_NOPTS_VALUE, AV_NOPTS_VALUE, 0);
        if (pkt->size)
            avcodec_send_packet(context, pkt);
        while (avcodec_receive_frame(context, frame) >= 0)
            av_frame_unref(frame);
    }
    av_frame_free(&frame);
    av_packet_free(&pkt);
    av_free(padded);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Unit units[MAX_UNITS + NB_EDITS];
    int nb = size > HEADER_SIZE ? list_units(units, data + HEADER_SIZE, size - HEADER_SIZE) : 0;
    AVCodecParserContext *parser;
    AVCodecContext *context;

    if (!nb)
        return 0;
    for (int i = 0; i < NB_EDITS; i++)
        nb = apply_edit(units, nb, data + 1 + 3 * i);

    av_log_set_level(AV_LOG_QUIET);
    parser              = av_parser_init(AV_CODEC_ID_HEVC);
    context             = avcodec_alloc_context3(&ff_hevc_decoder);
    context->max_pixels = 512 * 512;
    context->flags      = data[0] & 1 ? AV_CODEC_FLAG_OUTPUT_CORRUPT : 0;
    av_opt_set(context, "view_ids", "-1", AV_OPT_SEARCH_CHILDREN);
    if (avcodec_open2(context, &ff_hevc_decoder, NULL) >= 0)
        for (int i = 0; i < nb; i++)
            decode(context, parser, units[i]);
    avcodec_free_context(&context);
    av_parser_close(parser);
    return 0;
}
