/*
 * Packet loop of the HEVC header filters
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

#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

#include "libavutil/bprint.h"
#include "libavutil/common.h"
#include "libavutil/log.h"

#include "libavcodec/defs.h"

#include "editor.h"

#define MAX_REPEATS 5

/* Give each NAL unit of a reader to the filter. Returns whether there were any. */
static int visit_units(HEVCEditor *e, HEVCNalReader *reader)
{
    HEVCNal nal;
    int found = 0, ret = 0;

    e->splicer.nb_edits  = 0;
    reader->whole_fields = e->whole_fields;
    for (; ret >= 0 && ff_hevc_next_nal(reader, &nal); found = 1)
        ret = e->unit(e->bsf, &nal);
    if (ret >= 0)
        ret = e->last_unit(e->bsf);
    if (ret < 0)
        e->abandon(e->bsf);
    if (e->dry_run || e->payload == HEVC_PAYLOAD_ENCRYPTED)
        e->splicer.nb_edits = 0;
    ff_hevc_splice_set_lengths(&e->splicer);
    return ret < 0 ? ret : found;
}

static int edit_extradata(HEVCEditor *e, uint8_t **data, int *size)
{
    HEVCNalReader reader;
    int ret;

    if (!*size)
        return 0;

    e->length_size  = ff_hevc_read_extradata(&reader, *data, *size);
    e->in_extradata = 1;
    ret = visit_units(e, &reader);
    e->in_extradata = 0;
    if (ret < 0 || !e->splicer.nb_edits)
        return FFMIN(ret, 0);
    return ff_hevc_splice_buffer(&e->splicer, data, size);
}

static int edit_side_data(HEVCEditor *e, AVPacket *pkt)
{
    for (int i = 0; i < pkt->side_data_elems; i++) {
        AVPacketSideData *side = &pkt->side_data[i];
        int size = side->size, ret;

        if (side->type != AV_PKT_DATA_NEW_EXTRADATA || side->size > HEVC_MAX_RBSP_SIZE)
            continue;
        ret = edit_extradata(e, &side->data, &size);
        side->size = size;
        return ret;
    }
    return 0;
}

/* Get an output buffer, from a pool if it is small: allocating costs more than the filtering. */
static AVBufferRef *get_buffer(HEVCEditor *e, int size)
{
    int size_class = av_ceil_log2(size);

    if (size_class >= FF_ARRAY_ELEMS(e->pools))
        return av_buffer_alloc(size);
    if (!e->pools[size_class])
        e->pools[size_class] = av_buffer_pool_init(1 << size_class, NULL);
    return e->pools[size_class] ? av_buffer_pool_get(e->pools[size_class]) : NULL;
}

static int edit_payload(HEVCEditor *e, AVPacket *pkt)
{
    HEVCNalReader reader;
    AVBufferRef *buf;
    int size, ret;

    if (!pkt->size || e->payload == HEVC_PAYLOAD_ENCRYPTED)
        return 0;

    ret = e->prepare ? e->prepare(e->bsf, pkt) : 0;
    if (ret < 0)
        return ret;

    ff_hevc_read_packet(&reader, pkt->data, pkt->size, e->length_size);
    ret = visit_units(e, &reader);
    if (!ret)
        e->payload = HEVC_PAYLOAD_NO_UNITS;
    if (ret < 0 || !e->splicer.nb_edits)
        return FFMIN(ret, 0);

    /* New flags often fit into the alignment bits of the header. */
    if (av_buffer_is_writable(pkt->buf) && ff_hevc_splice_in_place(&e->splicer, pkt->data))
        return 0;

    size = ff_hevc_spliced_size(&e->splicer, pkt->size);
    if (size < 0) { // too large to grow, which is no reason to lose it
        e->late_error = size;
        return 0;
    }
    buf = get_buffer(e, size + AV_INPUT_BUFFER_PADDING_SIZE);
    if (!buf)
        return AVERROR(ENOMEM);
    ff_hevc_splice_copy(&e->splicer, buf->data, pkt->data, pkt->size);
    memset(buf->data + size, 0, AV_INPUT_BUFFER_PADDING_SIZE);

    av_buffer_unref(&pkt->buf);
    pkt->buf  = buf;
    pkt->data = buf->data;
    pkt->size = size;
    return 0;
}

int ff_hevc_editor_start(HEVCEditor *e)
{
    AVCodecParameters *par = e->bsf->par_out;

    e->place.packet = -1;
    return edit_extradata(e, &par->extradata, &par->extradata_size);
}

int ff_hevc_edit_packet(HEVCEditor *e, AVPacket *pkt)
{
    int ret = 0;

    e->place   = (HEVCPlace) { e->place.packet + 1, pkt->pts, pkt->dts, pkt->duration };
    e->flags   = pkt->flags;
    e->packet  = pkt;
    e->payload = HEVC_PAYLOAD_READ;
    if (pkt->side_data_elems) {
        if (av_packet_get_side_data(pkt, AV_PKT_DATA_ENCRYPTION_INFO, NULL))
            e->payload = HEVC_PAYLOAD_ENCRYPTED;
        ret = edit_side_data(e, pkt);
    }
    return ret < 0 ? ret : edit_payload(e, pkt);
}

void ff_hevc_log_at(const HEVCEditor *e, int64_t packet, int level, int *counter,
                    const char *fmt, ...)
{
    AVBPrint line;
    va_list args;

    av_bprint_init(&line, 0, AV_BPRINT_SIZE_AUTOMATIC);
    if (packet < 0)
        av_bprintf(&line, "Extradata: ");
    else
        av_bprintf(&line, "Packet %"PRId64": ", packet);
    va_start(args, fmt);
    av_vbprintf(&line, fmt, args);
    va_end(args);

    if (*counter >= MAX_REPEATS)
        level = AV_LOG_VERBOSE;
    else if (++*counter == MAX_REPEATS)
        av_bprintf(&line, " Further such messages need -v verbose.");
    av_log(e->bsf, level, "%s\n", line.str);
}

void ff_hevc_editor_free(HEVCEditor *e)
{
    ff_hevc_splice_free(&e->splicer);
    for (int i = 0; i < FF_ARRAY_ELEMS(e->pools); i++)
        av_buffer_pool_uninit(&e->pools[i]);
}
