/*
 * Example: repair a file's HEVC stream through the av_bsf_* API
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

#include <libavcodec/bsf.h>
#include <libavformat/avformat.h>

/* Send one packet, or NULL at the end, and write what comes out. */
static int filter(AVBSFContext *bsf, AVPacket *in, AVPacket *out)
{
    int ret = av_bsf_send_packet(bsf, in);

    while (ret >= 0 && (ret = av_bsf_receive_packet(bsf, out)) >= 0) {
        if (fwrite(out->data, 1, out->size, stdout) != (size_t)out->size)
            ret = AVERROR(EIO);
        av_packet_unref(out);
    }
    return ret == AVERROR(EAGAIN) || ret == AVERROR_EOF ? 0 : ret;
}

int main(int argc, char **argv)
{
    AVFormatContext *input = NULL;
    AVBSFContext *bsf      = NULL;
    AVPacket *pkt;
    int video, ret;

    if (argc != 2) {
        fprintf(stderr, "usage: %s INPUT > OUTPUT.hevc\n", argv[0]);
        return 2;
    }

    pkt = av_packet_alloc();
    ret = pkt ? avformat_open_input(&input, argv[1], NULL, NULL) : AVERROR(ENOMEM);
    if (ret < 0 ||
        (ret = avformat_find_stream_info(input, NULL)) < 0 ||
        (ret = video = av_find_best_stream(input, AVMEDIA_TYPE_VIDEO, -1, -1, NULL, 0)) < 0 ||
        (ret = av_bsf_list_parse_str("hevc_poc_msb=mode=compatible,hevc_mp4toannexb", &bsf)) < 0 ||
        (ret = avcodec_parameters_copy(bsf->par_in, input->streams[video]->codecpar)) < 0)
        goto end;
    bsf->time_base_in = input->streams[video]->time_base;

    ret = av_bsf_init(bsf);
    while (ret >= 0 && (ret = av_read_frame(input, pkt)) >= 0) {
        if (pkt->stream_index == video)
            ret = filter(bsf, pkt, pkt);
        av_packet_unref(pkt);
    }
    if (ret == AVERROR_EOF)
        ret = filter(bsf, NULL, pkt);

end:
    if (ret < 0)
        fprintf(stderr, "%s\n", av_err2str(ret));
    av_bsf_free(&bsf);
    av_packet_free(&pkt);
    avformat_close_input(&input);
    return ret < 0;
}
