/*
 * Print the reference lists that a hardware back end would get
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
 * Like DXVA2, VDPAU and VAAPI, this back end has a table of the reference pictures, and finds
 * each entry of a list by its surface: the first in the table that has it. It decodes nothing.
 * It prints a line for each slice, "PACKET POC: LIST0 / LIST1", and one for each fault.
 */

#include <stdio.h>

#include <libavformat/avformat.h>

#if LIBAVCODEC_VERSION_MAJOR >= 61
#include "libavcodec/hevc/hevcdec.h"
#include "libavcodec/hwaccel_internal.h"
#define BackEnd          FFHWAccel
#define DPB_OF(s)        (s)->layers[(s)->cur_layer].DPB
#define CURRENT_OF(s)    (s)->cur_frame
#define SURFACE_OF(ref)  (ref)->f->data[0]
#else
#include "libavcodec/hevcdec.h"
#define BackEnd          AVHWAccel
#define DPB_OF(s)        (s)->DPB
#define CURRENT_OF(s)    (s)->ref
#define SURFACE_OF(ref)  (ref)->frame->data[0]
#endif

static int packet_number;

static int is_in_table(const HEVCContext *s, const HEVCFrame *frame)
{
    return frame != CURRENT_OF(s) &&
           frame->flags & (HEVC_FRAME_FLAG_SHORT_REF | HEVC_FRAME_FLAG_LONG_REF);
}

static const HEVCFrame *find_by_surface(const HEVCContext *s, const HEVCFrame *ref)
{
    for (size_t i = 0; i < FF_ARRAY_ELEMS(DPB_OF(s)); i++)
        if (is_in_table(s, &DPB_OF(s)[i]) && SURFACE_OF(&DPB_OF(s)[i]) == SURFACE_OF(ref))
            return &DPB_OF(s)[i];
    return NULL;
}

#if LIBAVCODEC_VERSION_MAJOR >= 62
static int start_frame(AVCodecContext *avctx, const AVBufferRef *ref, const uint8_t *data,
                       uint32_t size)
#else
static int start_frame(AVCodecContext *avctx, const uint8_t *data, uint32_t size)
#endif
{
    const HEVCContext *s = avctx->priv_data;

    for (size_t i = 0; i < FF_ARRAY_ELEMS(DPB_OF(s)); i++) {
        const HEVCFrame *frame = &DPB_OF(s)[i];

        if (is_in_table(s, frame) && find_by_surface(s, frame) != frame)
            printf("fault: POC %d shares a surface\n", frame->poc);
    }
    return 0;
}

static int decode_slice(AVCodecContext *avctx, const uint8_t *data, uint32_t size)
{
    const HEVCContext *s = avctx->priv_data;
    int nb_lists         = HEVC_SLICE_I - s->sh.slice_type;

    printf("%d %d:", packet_number, s->poc);
    for (int l = 0; l < nb_lists; l++) {
        const RefPicList *list = &CURRENT_OF(s)->refPicList[l];

        for (int i = 0; i < list->nb_refs; i++) {
            const HEVCFrame *found = find_by_surface(s, list->ref[i]);

            if (found)
                printf(" %d", found->poc);
            else
                printf("\nfault: POC %d is not in the table\n", list->list[i]);
        }
        printf(" /");
    }
    printf("\n");
    return 0;
}

static int end_frame(AVCodecContext *avctx)
{
    return 0;
}

static const BackEnd back_end = {
    .start_frame  = start_frame,
    .decode_slice = decode_slice,
    .end_frame    = end_frame,
};

/* The surfaces are plain frames, for which libavcodec leaves the back end as it is. */
static enum AVPixelFormat get_format(AVCodecContext *avctx, const enum AVPixelFormat *formats)
{
    enum AVPixelFormat format = avcodec_default_get_format(avctx, formats);

    avctx->hwaccel = (const AVHWAccel *)&back_end;
    return format;
}

int main(int argc, char **argv)
{
    AVCodecContext *avctx  = avcodec_alloc_context3(avcodec_find_decoder(AV_CODEC_ID_HEVC));
    AVFormatContext *input = NULL;
    AVPacket *pkt          = av_packet_alloc();
    AVFrame *frame         = av_frame_alloc();

    if (argc != 2) {
        fprintf(stderr, "usage: %s INPUT.hevc\n", argv[0]);
        return 2;
    }
    if (!avctx || !pkt || !frame ||
        avformat_open_input(&input, argv[1], av_find_input_format("hevc"), NULL) < 0)
        return 1;
    avctx->flags      |= AV_CODEC_FLAG_OUTPUT_CORRUPT;
    avctx->get_format  = get_format;
    avctx->thread_type = 0;
    if (avcodec_open2(avctx, NULL, NULL) < 0)
        return 1;

    for (; av_read_frame(input, pkt) >= 0; packet_number++) {
        avcodec_send_packet(avctx, pkt);
        av_packet_unref(pkt);
        while (avcodec_receive_frame(avctx, frame) >= 0)
            av_frame_unref(frame);
    }

    av_frame_free(&frame);
    av_packet_free(&pkt);
    avcodec_free_context(&avctx);
    avformat_close_input(&input);
    return 0;
}
