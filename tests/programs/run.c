/*
 * Runs filters through av_bsf_*, and checks their promises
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

#include <string.h>

#include "failing_alloc.h"
#include "run.h"

static int differ(const uint8_t *a, int a_size, const uint8_t *b, int b_size)
{
    return a_size != b_size || (a_size && a != b && memcmp(a, b, a_size));
}

static void check_packet(const Run *run, const AVPacket *in, const AVPacket *out)
{
    static const uint8_t zeros[AV_INPUT_BUFFER_PADDING_SIZE];

    if (in->pts != out->pts || in->dts != out->dts || in->duration != out->duration ||
        in->flags != out->flags || in->pos != out->pos ||
        (in->side_data_elems != out->side_data_elems && !run->nb_dropped))
        die("a packet's properties changed");
    if (out->data != in->data && memcmp(out->data + out->size, zeros, sizeof(zeros)))
        die("a new packet lacks its padding");
}

static void write_packet(const Run *run, const AVPacket *in, const AVPacket *out)
{
    size_t size;
    const uint8_t *side = av_packet_get_side_data(out, AV_PKT_DATA_NEW_EXTRADATA, &size);

    if (!strchr(run->filters, ',') && !run->nb_dropped && in->size && in->data != out->data &&
        !differ(in->data, in->size, out->data, out->size))
        die("an unchanged packet was copied");
    if (side && run->length_size)
        write_hvcc(run->out, side, size);
    else if (side)
        write_payload(run->out, side, size, 0);
    write_payload(run->out, out->data, out->size, run->length_size);
}

/* Filter one packet, and return whether its payload changed. */
static int filter_packet(Run *run, AVBSFContext *bsf, const AVPacket *in)
{
    AVPacket *pkt = av_packet_clone(in);
    int nb_out = 0, changed = 0, ret;

    if (!pkt)
        die("out of memory");
    count_allocations(1);
    if (av_bsf_send_packet(bsf, pkt) < 0)
        die("a packet was refused");
    while ((ret = av_bsf_receive_packet(bsf, pkt)) != AVERROR(EAGAIN)) {
        run->nb_errors += ret < 0;
        if (ret < 0)
            continue;
        changed |= differ(in->data, in->size, pkt->data, pkt->size);
        if (pkt->pos < 0 && strstr(run->filters, "conceal")) {
            if (nb_out || pkt->flags & AV_PKT_FLAG_KEY)
                die("a stand-in comes late, or as a key picture");
        } else {
            nb_out++;
            check_packet(run, in, pkt);
        }
        if (run->out)
            write_packet(run, in, pkt);
        av_packet_unref(pkt);
    }
    count_allocations(0);
    av_packet_free(&pkt);
    run->nb_dropped += !nb_out;
    if (nb_out != 1 && !allocation_failed() && (nb_out || !strstr(run->filters, "hevc_mend")))
        die("a packet was dropped or held back");
    return changed || !nb_out;
}

static void drain(Run *run, AVBSFContext *bsf)
{
    AVPacket *pkt = av_packet_alloc();
    int ret;

    if (!pkt || av_bsf_send_packet(bsf, NULL) < 0)
        die("the end of the stream was refused");
    while ((ret = av_bsf_receive_packet(bsf, pkt)) != AVERROR_EOF) {
        if (ret >= 0)
            die("a packet was held back");
        run->nb_errors++;
    }
    av_packet_free(&pkt);
}

void filter_all(Run *run)
{
    AVBSFContext *bsf = make_filter(run->filters, run->packets.par);
    int nb_errors     = run->nb_errors;
    int changed, ret;

    count_allocations(1);
    ret = av_bsf_init(bsf);
    count_allocations(0);
    run->nb_errors += ret < 0;
    changed = ret >= 0 && differ(bsf->par_in->extradata,  bsf->par_in->extradata_size,
                                 bsf->par_out->extradata, bsf->par_out->extradata_size);

    if (ret >= 0 && run->out && run->length_size)
        write_hvcc(run->out, bsf->par_out->extradata, bsf->par_out->extradata_size);
    for (int i = run->start; ret >= 0 && i < run->end; i++) {
        if (i == run->flush)
            av_bsf_flush(bsf);
        changed |= filter_packet(run, bsf, run->packets.pkt[i]);
    }
    if (ret >= 0)
        drain(run, bsf);
    av_bsf_free(&bsf);
    if (run->identity && changed && run->nb_errors == nb_errors)
        die("the output differs from the input, without an error");
}
