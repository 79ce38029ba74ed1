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

#include "hevc_poc_msb/report.h"

#define MAX_LSB_BITS 16 // 7.4.3.2.1

typedef struct HEVCPocMsbContext {
    HEVCFilter f;
    HEVCMsbRules rules;
    HEVCMsbRules narrow_rules; ///< judge the input of a widened stream, for the report
    HEVCMsbRepair repair;
    HEVCWidener widener;
    HEVCMsbReport report;
} HEVCPocMsbContext;

/* Report the entries that needed the MSB flag, and at the new width need it no more. */
static int report_widening(HEVCPocMsbContext *s, const HEVCPicture *pic, const HEVCMsbVerdict *wide)
{
    HEVCMsbVerdict verdicts[HEVC_MAX_SET_ENTRIES];
    int ret = ff_hevc_msb_apply_rules(&s->narrow_rules, pic, verdicts);

    if (ret < 0)
        return ret;
    for (int i = 0; i < pic->head->lt.nb; i++) {
        if (wide[i].rule)
            verdicts[i].rule = HEVC_RULE_NONE;
        if (verdicts[i].obstacle != HEVC_OBSTACLE_NOT_SEEN)
            verdicts[i].obstacle = HEVC_OBSTACLE_NONE;
    }
    ff_hevc_msb_report_picture(&s->report, pic, verdicts, NULL);
    return 0;
}

static int start_picture(HEVCPocMsbContext *s, const HEVCPicture *pic, const HEVCPicture *found)
{
    HEVCMsbVerdict verdicts[HEVC_MAX_SET_ENTRIES];
    int ret = ff_hevc_extra_pps_restore(&s->repair.extra_pps, &pic->slices[0]);
    int can_widen;

    s->repair.active  = 0;
    s->repair.widened = pic != found;
    if (ret < 0 || !pic->head)
        return ret;

    ret = ff_hevc_msb_apply_rules(&s->rules, pic, verdicts);
    if (ret < 0 || (!s->repair.widened && (pic->tracked.skipped || !pic->head->lt.nb)))
        return ret;

    can_widen = pic->head->sps->log2_max_poc_lsb < MAX_LSB_BITS && !s->widener.declined;
    s->repair.extra_pps.advice = can_widen ? " lsb_bits=16 avoids this." : "";
    ret = ff_hevc_msb_repair(&s->repair, pic, s->rules.mode, verdicts);
    if (ret < 0)
        return ret;

    s->report.nb_rewritten += s->repair.active;
    ff_hevc_msb_report_picture(&s->report, pic, verdicts, &s->repair);
    if (s->repair.widened && !s->repair.active)
        ff_hevc_widen_fail(&s->widener, pic->head->nal.layer_id, "not_rewritten");
    return s->repair.widened ? report_widening(s, found, verdicts) : 0;
}

static int on_picture(AVBSFContext *bsf, const HEVCPicture *found)
{
    HEVCPocMsbContext *s   = bsf->priv_data;
    const HEVCPicture *pic = found;
    int ret = s->widener.lsb_bits ? ff_hevc_widen_picture(&s->widener, found, &pic) : 0;

    if (ret >= 0)
        ret = pic->continued ? ff_hevc_msb_continue(&s->repair, pic) : start_picture(s, pic, found);
    if (ret < 0)
        return ret;
    if (ret && s->repair.widened)
        ff_hevc_widen_fail(&s->widener, pic->slices[0].nal.layer_id, "not_rewritten");
    s->report.nb_torn += ret;
    s->f.fault        |= ret;

    for (int i = 0; i < pic->nb_slices; i++) {
        const HEVCSlice *slice = &pic->slices[i];

        if (!hevc_is_unreadable(slice))
            continue;
        ff_hevc_report_unreadable(&s->f, slice->nal.layer_id, ff_hevc_status_name(slice));
        s->f.fault = 1;
    }
    return 0;
}

static int on_parameter_set(AVBSFContext *bsf, const HEVCNal *nal, int id)
{
    HEVCPocMsbContext *s = bsf->priv_data;
    int ret = s->widener.lsb_bits ? ff_hevc_widen_parameter_set(&s->widener, nal, id) : 0;

    return ret < 0 ? ret : ff_hevc_extra_pps_note(&s->repair.extra_pps, nal, id);
}

static int on_unit_to_widen(AVBSFContext *bsf, const HEVCNal *nal)
{
    HEVCPocMsbContext *s = bsf->priv_data;
    int ret = ff_hevc_widen_check_unit(&s->widener, nal);

    return ret < 0 ? ret : ff_hevc_reader_unit(&s->f.reader, nal);
}

static int on_packet_to_widen(AVBSFContext *bsf, AVPacket *pkt)
{
    HEVCPocMsbContext *s = bsf->priv_data;

    ff_hevc_widen_check_packet(&s->widener);
    return 0;
}

#define FAULT "long-term references stay ambiguous or unchecked"

static const HEVCFilterOps flagging = {
    .parameter_set = on_parameter_set,
    .picture       = on_picture,
    .fault         = FAULT,
};

static const HEVCFilterOps widening = {
    .unit          = on_unit_to_widen,
    .parameter_set = on_parameter_set,
    .picture       = on_picture,
    .packet        = on_packet_to_widen,
    .fault         = FAULT,
};

static av_cold int hevc_poc_msb_init(AVBSFContext *bsf)
{
    HEVCPocMsbContext *s = bsf->priv_data;
    int widens           = s->widener.lsb_bits;
    int ret;

    s->narrow_rules.mode = FFMIN(s->rules.mode, HEVC_MSB_COMPATIBLE);
    s->repair.reader     = s->repair.extra_pps.reader = &s->f.reader;
    s->report.filter     = s->widener.filter          = &s->f;

    s->f.reader.parser.long_term_only      = 1;
    s->f.reader.tracker[0].follows_outages = !widens;

    /* The extradata is read ahead, for a reason not to widen and for the extra PPSs. */
    s->f.editor.reading_ahead = 1;
    if ((ret = ff_hevc_filter_init(bsf, widens ? &widening : &flagging)) < 0 ||
        (ret = ff_hevc_editor_start(&s->f.editor)) < 0 ||
        (ret = ff_hevc_extra_pps_init(&s->repair.extra_pps, widens && !s->widener.declined)) < 0)
        return ret;
    s->f.editor.reading_ahead = 0;
    if ((ret = ff_hevc_filter_start(bsf)) < 0)
        return ret;

    /* A dry run plans with the extra PPSs, to report what a real run would do. */
    return s->f.dry_run ? avcodec_parameters_copy(bsf->par_out, bsf->par_in) : 0;
}

static av_cold void hevc_poc_msb_close(AVBSFContext *bsf)
{
    HEVCPocMsbContext *s = bsf->priv_data;

    if (s->f.started)
        ff_hevc_msb_report_summary(&s->report, s->rules.mode, &s->widener);
    ff_hevc_extra_pps_free(&s->repair.extra_pps);
    ff_hevc_msb_rules_free(&s->rules);
    ff_hevc_widen_free(&s->widener);
    ff_hevc_filter_close(bsf);
}

#define OFFSET(x) offsetof(HEVCPocMsbContext, x)
#define FLAGS  HEVC_FILTER_FLAGS
#define CHOICE HEVC_CHOICE

static const AVOption hevc_poc_msb_options[] = {
    { "mode", "Where to set delta_poc_msb_present_flag", OFFSET(rules.mode), AV_OPT_TYPE_INT,
        { .i64 = HEVC_MSB_COMPATIBLE }, HEVC_MSB_STANDARD, HEVC_MSB_ALL, FLAGS, .unit = "mode" },
    CHOICE("standard",   "where it is required",                     HEVC_MSB_STANDARD,   "mode"),
    CHOICE("compatible", "also where deployed decoders go wrong",    HEVC_MSB_COMPATIBLE, "mode"),
    CHOICE("resilient",  "also where a lost picture would confuse",  HEVC_MSB_RESILIENT,  "mode"),
    CHOICE("all",        "on every entry that can carry it",         HEVC_MSB_ALL,        "mode"),

    { "extra_pps", "Where to put a PPS that allows list modification",
        OFFSET(repair.extra_pps.place), AV_OPT_TYPE_INT, { .i64 = HEVC_EXTRA_PPS_AUTO },
        HEVC_EXTRA_PPS_AUTO, HEVC_EXTRA_PPS_NEVER, FLAGS, .unit = "extra_pps" },
    CHOICE("auto",      "in band, unless the muxer would strip it",
        HEVC_EXTRA_PPS_AUTO, "extra_pps"),
    CHOICE("inband",    "with each picture that needs it",
        HEVC_EXTRA_PPS_INBAND, "extra_pps"),
    CHOICE("extradata", "in the extradata, needed or not",
        HEVC_EXTRA_PPS_EXTRADATA, "extra_pps"),
    CHOICE("never",     "leave such entries unrepaired",
        HEVC_EXTRA_PPS_NEVER, "extra_pps"),

    { "lsb_bits", "Widen the POC LSB to this many bits; 0 leaves it alone",
        OFFSET(widener.lsb_bits), AV_OPT_TYPE_INT, { .i64 = 0 }, 0, MAX_LSB_BITS, FLAGS },

    HEVC_AUDIT_OPTIONS,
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
    .filter         = ff_hevc_filter_packet,
    .flush          = ff_hevc_filter_flush,
    .close          = hevc_poc_msb_close,
};
