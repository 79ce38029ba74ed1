/*
 * The context, options and packet loop that the HEVC header filters share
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

#include "libavutil/common.h"

#include "filter.h"

static int read_unit(AVBSFContext *bsf, const HEVCNal *nal)
{
    HEVCFilter *f = bsf->priv_data;

    return ff_hevc_reader_unit(&f->reader, nal);
}

static int deliver(AVBSFContext *bsf)
{
    HEVCFilter *f = bsf->priv_data;

    return ff_hevc_reader_deliver(&f->reader);
}

/* Give up a packet after an error, and forget the gathered slices that point into it. */
static void abandon(AVBSFContext *bsf)
{
    HEVCFilter *f = bsf->priv_data;

    ff_hevc_reader_flush(&f->reader);
}

av_cold int ff_hevc_filter_init(AVBSFContext *bsf, const HEVCFilterOps *ops)
{
    HEVCFilter *f = bsf->priv_data;
    int ret;

    f->ops                  = ops;
    f->editor.bsf           = bsf;
    f->editor.prepare       = ops->prepare;
    f->editor.unit          = ops->unit ? ops->unit : read_unit;
    f->editor.last_unit     = deliver;
    f->editor.abandon       = abandon;
    f->reader.editor        = &f->editor;
    f->reader.picture       = ops->picture;
    f->reader.parameter_set = ops->parameter_set;

    ret = ff_hevc_params_init(&f->reader.parser.params);
    return ret < 0 ? ret : ff_hevc_json_open(&f->json, bsf, f->stats_file);
}

av_cold int ff_hevc_filter_start(AVBSFContext *bsf)
{
    HEVCFilter *f = bsf->priv_data;
    int ret;

    f->editor.dry_run = f->dry_run;
    ret = ff_hevc_editor_start(&f->editor);
    if (ret >= 0)
        ret = f->editor.late_error;
    f->started = ret >= 0;
    return ret;
}

void ff_hevc_report_unreadable(HEVCFilter *f, int layer_id, const char *reason)
{
    if (!ff_hevc_json_start(&f->json, "unreadable"))
        return;
    ff_hevc_json_place(&f->json, &f->editor.place, layer_id);
    ff_hevc_json_name(&f->json, "reason", reason);
    ff_hevc_json_end(&f->json);
}

static void note_unread_packet(HEVCFilter *f)
{
    int encrypted = f->editor.payload == HEVC_PAYLOAD_ENCRYPTED;

    ff_hevc_editor_log(&f->editor, AV_LOG_WARNING, &f->logged_unread, "it %s.",
                       encrypted ? "is encrypted, and goes out unchanged" : "has no NAL unit");
    ff_hevc_report_unreadable(f, 0, encrypted ? "encrypted" : "no_units");
    ff_hevc_reader_miss_picture(&f->reader);
    f->nb_unread++;
    f->fault = 1;
}

/* Get the result at the end of the stream. With strict=1, having read no picture is an error. */
static int end_stream(HEVCFilter *f)
{
    if (f->ended || f->reader.nb_pictures || !f->strict)
        return AVERROR_EOF;
    f->ended = 1;
    av_log(f->editor.bsf, AV_LOG_ERROR, "Not one picture could be read (strict=1).\n");
    return AVERROR_INVALIDDATA;
}

static int take_late_error(HEVCFilter *f)
{
    int err = f->editor.late_error;

    f->editor.late_error = 0;
    return err;
}

int ff_hevc_filter_packet(AVBSFContext *bsf, AVPacket *pkt)
{
    HEVCFilter *f = bsf->priv_data;
    int ret       = take_late_error(f);

    if (ret >= 0)
        ret = ff_bsf_get_packet_ref(bsf, pkt);
    if (ret < 0)
        return ret == AVERROR_EOF ? end_stream(f) : ret;

    f->fault = 0;
    ret      = ff_hevc_edit_packet(&f->editor, pkt);
    if (ret >= 0 && f->editor.payload != HEVC_PAYLOAD_READ)
        note_unread_packet(f);
    if (ret >= 0 && f->ops->packet)
        ret = f->ops->packet(bsf, pkt);

    if (f->json.unflushed && ff_hevc_json_flush(&f->json) < 0)
        f->editor.late_error = AVERROR(EIO);
    if (f->strict && f->fault) {
        ff_hevc_editor_log(&f->editor, AV_LOG_ERROR, &f->logged_faults, "%s (strict=1).",
                           f->ops->fault);
        f->editor.late_error = AVERROR_INVALIDDATA;
    }

    if (ret < 0)
        av_packet_unref(pkt);
    return ret == AVERROR(EAGAIN) && f->editor.late_error ? take_late_error(f) : ret;
}

void ff_hevc_filter_flush(AVBSFContext *bsf)
{
    HEVCFilter *f = bsf->priv_data;

    if (f->ops->flush)
        f->ops->flush(bsf);
    f->editor.late_error = f->ended = 0;
    ff_hevc_reader_flush(&f->reader);
}

av_cold void ff_hevc_end_summary(HEVCFilter *f)
{
    ff_hevc_json_number(&f->json, "unchecked_layers", av_popcount64(f->reader.other_layers), 1);
    ff_hevc_json_end(&f->json);
}

av_cold void ff_hevc_filter_close(AVBSFContext *bsf)
{
    HEVCFilter *f = bsf->priv_data;

    if (f->reader.other_layers)
        av_log(bsf, AV_LOG_WARNING, "Layers that were not checked, as this FFmpeg does not "
               "decode them: %d\n", av_popcount64(f->reader.other_layers));
    ff_hevc_json_close(&f->json);
    ff_hevc_reader_free(&f->reader);
    ff_hevc_editor_free(&f->editor);
}
