/*
 * Cuts a picture where the HEVC decoder says it can, and has hevc_mend complete it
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

/*
 * hevc_cuts FILE PACKET CTUS copy|intra
 *
 * Keeps so many CTUs of the only slice segment of that packet. Prints, for each picture of the
 * filter's output, how many rows of samples, from the top, are as in the input.
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "libavutil/avstring.h"
#include "libavutil/file.h"
#include "libavutil/mem.h"
#include "libavutil/opt.h"

#include "libavcodec/avcodec.h"
#include "libavcodec/bsf.h"

typedef struct Test {
    AVCodecContext *before, *after; ///< decoders of the input and of the output
    AVBSFContext *bsf;
    AVFrame *intended, *shown, *earlier;
} Test;

static void need(int ret)
{
    if (ret >= 0)
        return;
    fprintf(stderr, "%s\n", av_err2str(ret));
    exit(1);
}

static void *must(void *pointer)
{
    need(pointer ? 0 : AVERROR(ENOMEM));
    return pointer;
}

static AVCodecContext *open_decoder(int exports_cuts)
{
    AVCodecContext *avctx = must(avcodec_alloc_context3(avcodec_find_decoder(AV_CODEC_ID_HEVC)));

    avctx->err_recognition = AV_EF_EXPLODE;
    need(av_opt_set_int(avctx, "export_cuts", exports_cuts, AV_OPT_SEARCH_CHILDREN));
    need(avcodec_open2(avctx, NULL, NULL));
    return avctx;
}

static void decode(AVCodecContext *avctx, const AVPacket *pkt, AVFrame *frame)
{
    need(avcodec_send_packet(avctx, pkt));
    need(avcodec_receive_frame(avctx, frame));
}

static void ask_for_cut(const Test *t, AVPacket *pkt, int nb_ctus, const char *fill)
{
    AVDictionary *dict = NULL;
    int offset = 0, bits = 0, addend = 0;
    uint8_t *cuts, *packed;
    const char *line;
    size_t size;

    need(av_opt_get(t->before, "cuts", AV_OPT_SEARCH_CHILDREN, &cuts));
    line = (const char *)cuts;
    need(sscanf(line, "segment %d", &offset) - 1);
    for (int i = 0; i < nb_ctus; i++)
        line = must(strstr(line + 1, "ctu "));
    need(sscanf(line, "ctu %*d %*d %d %d", &bits, &addend) - 2);
    av_free(cuts);

    need(av_dict_set(&dict, "hevc_mend.keep",
                     must(av_asprintf("0 %d %d %d %d", nb_ctus, pkt->size - offset, bits, addend)),
                     AV_DICT_DONT_STRDUP_VAL));
    need(av_dict_set(&dict, "hevc_mend.fill", fill, 0));
    need(av_dict_set(&dict, "hevc_mend.colours", "40 100 160 200 128 90", 0));
    packed = must(av_packet_pack_dictionary(dict, &size));
    need(av_packet_add_side_data(pkt, AV_PKT_DATA_STRINGS_METADATA, packed, size));
    av_dict_free(&dict);
    pkt->flags |= AV_PKT_FLAG_CORRUPT;
}

static const uint8_t *row_of(const AVFrame *frame, int row)
{
    return frame->data[0] + row * frame->linesize[0];
}

static int is_same_row(const AVFrame *a, const AVFrame *b, int row)
{
    return !memcmp(row_of(a, row), row_of(b, row), a->width);
}

static void compare(const Test *t, int is_key)
{
    const AVFrame *shown = t->shown;
    int last = shown->height - 1, rows = 0;

    while (rows <= last && is_same_row(t->intended, shown, rows))
        rows++;
    printf("%s: %d of %d rows", is_key ? "key" : "other", rows, shown->height);
    if (rows > last)
        puts("");
    else if (t->earlier->buf[0] && is_same_row(t->earlier, shown, last))
        puts(", the last as before");
    else
        printf(", the last has %d and %d\n", row_of(shown, last)[8], row_of(shown, last)[40]);
}

static void run(const Test *t, const uint8_t *data, int size, char **argv)
{
    AVCodecParserContext *parser = must(av_parser_init(AV_CODEC_ID_HEVC));
    AVPacket *pkt                = must(av_packet_alloc());

    for (int number = 0, ended = 0; !ended;) {
        int used = av_parser_parse2(parser, t->before, &pkt->data, &pkt->size, data, size, 0, 0, 0);

        ended = !size;
        data += used;
        size -= used;
        if (!pkt->size)
            continue;
        pkt->flags = parser->key_frame == 1 ? AV_PKT_FLAG_KEY : 0;
        decode(t->before, pkt, t->intended);
        if (number++ == atoi(argv[2]))
            ask_for_cut(t, pkt, atoi(argv[3]), argv[4]);
        need(av_bsf_send_packet(t->bsf, pkt));
        need(av_bsf_receive_packet(t->bsf, pkt));
        decode(t->after, pkt, t->shown);
        compare(t, pkt->flags & AV_PKT_FLAG_KEY);
        av_frame_unref(t->earlier);
        av_frame_move_ref(t->earlier, t->shown);
        av_packet_unref(pkt);
    }
    av_packet_free(&pkt);
    av_parser_close(parser);
}

int main(int argc, char **argv)
{
    Test t = { open_decoder(1), open_decoder(0), NULL,
               must(av_frame_alloc()), must(av_frame_alloc()), must(av_frame_alloc()) };
    uint8_t *file, *data;
    size_t size;

    need(argc == 5 ? 0 : AVERROR(EINVAL));
    need(av_file_map(argv[1], &file, &size, 0, NULL));
    data = memcpy(must(av_mallocz(size + AV_INPUT_BUFFER_PADDING_SIZE)), file, size);
    av_file_unmap(file, size);
    need(av_bsf_list_parse_str("hevc_mend=conceal=1:corrupt=damaged", &t.bsf));
    t.bsf->par_in->codec_id = AV_CODEC_ID_HEVC;
    need(av_bsf_init(t.bsf));

    run(&t, data, size, argv);
    av_free(data);
    av_bsf_free(&t.bsf);
    avcodec_free_context(&t.before);
    avcodec_free_context(&t.after);
    av_frame_free(&t.intended);
    av_frame_free(&t.shown);
    av_frame_free(&t.earlier);
    return 0;
}
