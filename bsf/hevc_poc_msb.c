/*
 * Bitstream filter that makes HEVC long-term references unambiguous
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

#include <stddef.h>

#include "libavutil/opt.h"

#include "libavcodec/bsf.h"
#include "libavcodec/bsf_internal.h"

#include "hevc_poc_msb/report.h"

typedef struct HEVCPocMsbContext {
    const AVClass *class;
    int mode;
    int dry_run;
    int strict;
    char *stats_file;

    HEVCEditor editor;
    HEVCPictureReader reader;
    HEVCMsbRules rules;
    HEVCMsbRepair repair;
    HEVCMsbReport report;

    int initialized;
    int64_t nb_findings; ///< up to the previous packet
    int64_t nb_faults;   ///< of those, what stays wrong
    int logged_strict;
} HEVCPocMsbContext;

static int start_picture(HEVCPocMsbContext *s, const HEVCPicture *pic)
{
    HEVCMsbVerdict verdicts[HEVC_MAX_SET_ENTRIES];
    int ret = ff_hevc_extra_pps_restore(&s->repair.extra_pps, &pic->slices[0]);

    s->repair.active = 0;
    if (ret < 0 || !pic->head)
        return ret;

    ret = ff_hevc_msb_judge(&s->rules, pic, verdicts);
    if (ret < 0 || pic->tracked.skipped || !pic->head->lt.nb)
        return ret;

    ret = ff_hevc_msb_repair(&s->repair, pic, s->mode, verdicts);
    if (ret >= 0)
        ff_hevc_msb_report_picture(&s->report, pic, verdicts, &s->repair);
    return ret;
}

static int on_picture(AVBSFContext *bsf, const HEVCPicture *pic)
{
    HEVCPocMsbContext *s = bsf->priv_data;
    int ret = pic->continued ? ff_hevc_msb_continue(&s->repair, pic) : start_picture(s, pic);

    if (ret < 0)
        return ret;
    s->report.nb_torn += ret;

    for (int i = 0; i < pic->nb_slices; i++)
        if (hevc_is_unreadable(&pic->slices[i]))
            ff_hevc_msb_report_unreadable(&s->report, &pic->slices[i]);
    return 0;
}

static int on_parameter_set(AVBSFContext *bsf, const HEVCNal *nal, int id)
{
    HEVCPocMsbContext *s = bsf->priv_data;

    return ff_hevc_extra_pps_note(&s->repair.extra_pps, nal, id);
}

static int on_unit(AVBSFContext *bsf, const HEVCNal *nal)
{
    HEVCPocMsbContext *s = bsf->priv_data;

    return ff_hevc_reader_unit(&s->reader, nal);
}

static int on_last_unit(AVBSFContext *bsf)
{
    HEVCPocMsbContext *s = bsf->priv_data;
    int ret = ff_hevc_reader_deliver(&s->reader);
    int64_t nb_unfixable = s->report.nb_unrepaired + s->report.nb_torn + s->reader.nb_unreadable;
    int64_t nb_findings  = nb_unfixable + s->report.nb_repaired;
    int64_t nb_faults    = s->dry_run ? nb_findings : nb_unfixable;

    if (nb_findings > s->nb_findings && ff_hevc_msb_report_flush(&s->report) < 0)
        s->editor.late_error = AVERROR(EIO);

    if (s->strict && nb_faults > s->nb_faults) {
        ff_hevc_editor_log(&s->editor, AV_LOG_ERROR, &s->logged_strict,
                           "long-term references stay ambiguous or unchecked (strict=1).");
        s->editor.late_error = AVERROR_INVALIDDATA;
    }
    s->nb_findings = nb_findings;
    s->nb_faults   = nb_faults;
    return ret;
}

static int hevc_poc_msb_filter(AVBSFContext *bsf, AVPacket *pkt)
{
    HEVCPocMsbContext *s = bsf->priv_data;

    return ff_hevc_editor_filter(&s->editor, pkt);
}

static av_cold int hevc_poc_msb_init(AVBSFContext *bsf)
{
    HEVCPocMsbContext *s = bsf->priv_data;
    int ret;

    s->editor.bsf       = bsf;
    s->editor.unit      = on_unit;
    s->editor.last_unit = on_last_unit;

    s->reader.editor                = &s->editor;
    s->reader.picture               = on_picture;
    s->reader.parameter_set         = on_parameter_set;
    s->reader.parser.long_term_only = 1;

    s->rules.mode    = s->mode;
    s->repair.reader = s->repair.extra_pps.reader = &s->reader;
    s->report.reader = &s->reader;

    if ((ret = ff_hevc_params_init(&s->reader.parser.params)) < 0 ||
        (ret = ff_hevc_editor_start(&s->editor))              < 0 ||
        (ret = ff_hevc_extra_pps_init(&s->repair.extra_pps))  < 0)
        return ret;

    /* A dry run plans with the twins, to report what a real run would do. */
    s->editor.dry_run = s->dry_run;
    if (s->dry_run && (ret = avcodec_parameters_copy(bsf->par_out, bsf->par_in)) < 0)
        return ret;

    ret = ff_hevc_msb_report_open(&s->report, s->stats_file);
    s->initialized = ret >= 0;
    return ret;
}

static void hevc_poc_msb_flush(AVBSFContext *bsf)
{
    HEVCPocMsbContext *s = bsf->priv_data;

    s->editor.late_error = 0;
    ff_hevc_reader_flush(&s->reader);
}

static av_cold void hevc_poc_msb_close(AVBSFContext *bsf)
{
    HEVCPocMsbContext *s = bsf->priv_data;

    if (s->initialized)
        ff_hevc_msb_report_close(&s->report, s->mode);
    ff_hevc_extra_pps_free(&s->repair.extra_pps);
    ff_hevc_msb_rules_free(&s->rules);
    ff_hevc_reader_free(&s->reader);
    ff_hevc_editor_free(&s->editor);
}

#define OFFSET(x) offsetof(HEVCPocMsbContext, x)
#define FLAGS (AV_OPT_FLAG_VIDEO_PARAM | AV_OPT_FLAG_BSF_PARAM)
#define CHOICE(name, help, value, group) \
    { name, help, 0, AV_OPT_TYPE_CONST, { .i64 = value }, .flags = FLAGS, .unit = group }

static const AVOption hevc_poc_msb_options[] = {
    { "mode", "Where to set delta_poc_msb_present_flag", OFFSET(mode), AV_OPT_TYPE_INT,
        { .i64 = HEVC_MSB_COMPATIBLE }, HEVC_MSB_STANDARD, HEVC_MSB_ALL, FLAGS, .unit = "mode" },
    CHOICE("standard",   "where it is required",                     HEVC_MSB_STANDARD,   "mode"),
    CHOICE("compatible", "also where deployed decoders go wrong",    HEVC_MSB_COMPATIBLE, "mode"),
    CHOICE("resilient",  "also where a lost picture would confuse",  HEVC_MSB_RESILIENT,  "mode"),
    CHOICE("all",        "on every entry that can carry it",         HEVC_MSB_ALL,        "mode"),

    { "extra_pps", "Where to put a PPS that allows list modification",
        OFFSET(repair.extra_pps.place), AV_OPT_TYPE_INT, { .i64 = HEVC_EXTRA_PPS_AUTO },
        HEVC_EXTRA_PPS_AUTO, HEVC_EXTRA_PPS_NEVER, FLAGS, .unit = "extra_pps" },
    CHOICE("auto",      "in band, unless the muxer would strip it", HEVC_EXTRA_PPS_AUTO,      "extra_pps"),
    CHOICE("inband",    "with each picture that needs it",          HEVC_EXTRA_PPS_INBAND,    "extra_pps"),
    CHOICE("extradata", "in the extradata, needed or not",          HEVC_EXTRA_PPS_EXTRADATA, "extra_pps"),
    CHOICE("never",     "leave such entries unrepaired",            HEVC_EXTRA_PPS_NEVER,     "extra_pps"),

    { "dry_run", "Report, but change nothing", OFFSET(dry_run),
        AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, FLAGS },
    { "strict", "Return an error for what stays wrong", OFFSET(strict),
        AV_OPT_TYPE_BOOL, { .i64 = 0 }, 0, 1, FLAGS },
    { "stats_file", "Write a JSON Lines report to this file, - for standard output",
        OFFSET(stats_file), AV_OPT_TYPE_STRING, { .str = NULL }, 0, 0, FLAGS },
    { NULL }
};

static const AVClass hevc_poc_msb_class = {
    .class_name = "hevc_poc_msb",
    .item_name  = av_default_item_name,
    .option     = hevc_poc_msb_options,
    .version    = LIBAVUTIL_VERSION_INT,
};

const FFBitStreamFilter ff_hevc_poc_msb_bsf = {
    .p.name         = "hevc_poc_msb",
    .p.codec_ids    = (const enum AVCodecID[]) { AV_CODEC_ID_HEVC, AV_CODEC_ID_NONE },
    .p.priv_class   = &hevc_poc_msb_class,
    .priv_data_size = sizeof(HEVCPocMsbContext),
    .init           = hevc_poc_msb_init,
    .filter         = hevc_poc_msb_filter,
    .flush          = hevc_poc_msb_flush,
    .close          = hevc_poc_msb_close,
};
