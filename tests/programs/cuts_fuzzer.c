/*
 * A libFuzzer target for the keeping of part of a picture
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
 * An input is a line for hevc_mend.keep, and a stream. The first byte of the line tells which
 * packets get it, and how they are filled. The decoder exports its cuts for the same packets.
 */

#include <stdlib.h>
#include <string.h>

#include <libavcodec/avcodec.h>
#include <libavcodec/bsf.h>
#include <libavutil/mem.h>
#include <libavutil/opt.h>

/* A build for fuzzing lists no decoder. */
extern const AVCodec ff_hevc_decoder;

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void add_hints(AVPacket *pkt, const char *keep, int is_intra)
{
    AVDictionary *dict = NULL;
    uint8_t *packed;
    size_t size;

    av_dict_set(&dict, "hevc_mend.keep", keep, 0);
    av_dict_set(&dict, "hevc_mend.colours", keep, 0);
    av_dict_set(&dict, "hevc_mend.fill", is_intra ? "intra" : "copy", 0);
    av_dict_set(&dict, "hevc_mend.motion", keep, 0);
    packed = av_packet_pack_dictionary(dict, &size);
    if (packed && av_packet_add_side_data(pkt, AV_PKT_DATA_STRINGS_METADATA, packed, size) < 0)
        av_free(packed);
    av_dict_free(&dict);
    pkt->flags |= AV_PKT_FLAG_CORRUPT;
}

static void run(AVBSFContext *bsf, AVCodecContext *decoder, const char *line, const uint8_t *data,
                int size)
{
    AVCodecParserContext *parser = av_parser_init(AV_CODEC_ID_HEVC);
    AVPacket *pkt                = av_packet_alloc();

    for (int number = 0, ended = 0; parser && pkt && !ended && number < 20;) {
        int used = av_parser_parse2(parser, decoder, &pkt->data, &pkt->size, data, size, 0, 0, 0);

        ended = !size;
        data += used;
        size -= used;
        if (!pkt->size)
            continue;
        avcodec_flush_buffers(decoder);
        avcodec_send_packet(decoder, pkt);
        if (line[0] >> number++ % 6 & 1)
            add_hints(pkt, line + 1, line[0] & 64);
        av_bsf_send_packet(bsf, pkt);
        while (av_bsf_receive_packet(bsf, pkt) != AVERROR(EAGAIN))
            av_packet_unref(pkt);
    }
    av_packet_free(&pkt);
    av_parser_close(parser);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    AVCodecContext *decoder = avcodec_alloc_context3(&ff_hevc_decoder);
    char *input             = av_mallocz(size + AV_INPUT_BUFFER_PADDING_SIZE);
    char *end               = input ? strchr(memcpy(input, data, size), '\n') : NULL;
    AVBSFContext *bsf       = NULL;

    av_log_set_level(AV_LOG_QUIET);
    if (decoder && end && av_bsf_list_parse_str("hevc_mend=conceal=1:corrupt=damaged", &bsf) >= 0) {
        *end++                = 0;
        bsf->par_in->codec_id = AV_CODEC_ID_HEVC;
        decoder->max_pixels   = 512 * 512;
        av_opt_set_int(decoder, "export_cuts", 1, AV_OPT_SEARCH_CHILDREN);
        if (av_bsf_init(bsf) < 0 || avcodec_open2(decoder, NULL, NULL) < 0)
            abort();
        run(bsf, decoder, input, (const uint8_t *)end, input + size - end);
    }
    av_bsf_free(&bsf);
    avcodec_free_context(&decoder);
    av_free(input);
    return 0;
}
