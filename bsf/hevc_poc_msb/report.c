/*
 * Log lines and JSON Lines report of the hevc_poc_msb filter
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

#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "libavutil/avutil.h"
#include "libavutil/file_open.h"

#include "report.h"

/* Scripts match on these names. */
static const char *const mode_names[] = {
    [HEVC_MSB_STANDARD]   = "standard",
    [HEVC_MSB_COMPATIBLE] = "compatible",
    [HEVC_MSB_RESILIENT]  = "resilient",
    [HEVC_MSB_ALL]        = "all",
};

static const char *const rule_names[HEVC_NB_RULES] = {
    [HEVC_RULE_SHARED_IN_DPB]     = "shared_in_dpb",
    [HEVC_RULE_SHARED_IN_RPS]     = "shared_in_rps",
    [HEVC_RULE_PREV_POC_VALS]     = "prev_poc_vals",
    [HEVC_RULE_AWAITING_OUTPUT]   = "awaiting_output",
    [HEVC_RULE_CURRENT_PICTURE]   = "current_picture",
    [HEVC_RULE_ABSENT_PICTURE]    = "absent_picture",
    [HEVC_RULE_CYCLE_SUM]         = "cycle_sum",
    [HEVC_RULE_EARLIER_LONG_TERM] = "earlier_long_term",
    [HEVC_RULE_ALL]               = "all",
};

static const char *const action_names[] = {
    [HEVC_LAYOUT_IN_PLACE]     = "flag",
    [HEVC_LAYOUT_MOVE_UNUSED]  = "move_unused",
    [HEVC_LAYOUT_MOVE_GROUP]   = "move_group",
    [HEVC_LAYOUT_REORDER_USED] = "reorder_used",
};

static const char *const status_names[HEVC_NB_SLICE_STATUSES] = {
    [HEVC_SLICE_NO_PPS]  = "no_parameter_sets",
    [HEVC_SLICE_DAMAGED] = "damaged_header",
    [HEVC_SLICE_STRAY]   = "stray_slice",
};

static const struct {
    const char *name, *text;
} obstacles[HEVC_NB_OBSTACLES] = {
    [HEVC_OBSTACLE_NOT_SEEN] = {
        "not_seen", "its picture was not seen, so the MSB is unknown" },
    [HEVC_OBSTACLE_MSB_ABOVE] = {
        "msb_above_current", "its picture's MSB is above the current one, which the flag cannot express" },
    [HEVC_OBSTACLE_CYCLE_TOO_LARGE] = {
        "cycle_too_large", "its MSB cycle would overflow in some decoders" },
    [HEVC_OBSTACLE_NO_PPS] = {
        "no_extra_pps", "the repair needs an extra PPS, and none can be added (see extra_pps; "
                        "under the hvc1 tag, try -tag:v hev1)" },
    [HEVC_OBSTACLE_NAL_TOO_LONG] = {
        "nal_too_long", "a NAL unit would outgrow its length field" },
};

av_cold int ff_hevc_msb_report_open(HEVCMsbReport *report, const char *path)
{
    int err;

    if (!path)
        return 0;
    report->file = strcmp(path, "-") ? avpriv_fopen_utf8(path, "w") : stdout;
    if (report->file)
        return 0;

    err = AVERROR(errno);
    av_log(report->reader->editor->bsf, AV_LOG_ERROR, "Cannot write the report to '%s': %s\n",
           path, av_err2str(err));
    return err;
}

static void put_number(FILE *f, const char *key, int64_t value, int known)
{
    if (known)
        fprintf(f, ",\"%s\":%"PRId64, key, value);
    else
        fprintf(f, ",\"%s\":null", key);
}

static void put_name(FILE *f, const char *key, const char *name)
{
    if (name)
        fprintf(f, ",\"%s\":\"%s\"", key, name);
    else
        put_number(f, key, 0, 0);
}

static void put_flag(FILE *f, const char *key, int value)
{
    fprintf(f, ",\"%s\":%s", key, value ? "true" : "false");
}

static void start_record(const HEVCMsbReport *report, const char *type, const HEVCSlice *slice)
{
    const HEVCEditor *editor = report->reader->editor;
    AVRational time_base     = editor->bsf->time_base_in;

    fprintf(report->file, "{\"type\":\"%s\",\"packet\":%"PRId64, type, editor->packet);
    put_number(report->file, "pts", editor->pts, editor->pts != AV_NOPTS_VALUE);
    put_number(report->file, "dts", editor->dts, editor->dts != AV_NOPTS_VALUE);
    fprintf(report->file, ",\"time_base\":\"%d/%d\",\"layer\":%d",
            time_base.num, time_base.den, slice->nal.layer_id);
}

static void put_candidates(FILE *f, const HEVCPicture *pic, int lsb)
{
    const HEVCMarking *before = &pic->tracked.before;
    int count = 0;

    fputs(",\"candidates\":[", f);
    for (int i = 0; i < before->nb; i++) {
        int64_t poc = before->picture[i].poc;

        if (hevc_lsb_of(pic->head->sps, poc) != lsb)
            continue;
        if (count++)
            fputc(',', f);
        if (hevc_msb_is_known(poc))
            fprintf(f, "%"PRId64, poc);
        else
            fputs("null", f);
    }
    fputc(']', f);
}

static void write_entry(const HEVCMsbReport *report, const HEVCPicture *pic, int i,
                        const HEVCMsbVerdict *verdict, const HEVCMsbRepair *repair)
{
    const HEVCLongTermEntry *coded = &pic->head->lt.entry[i];
    const HEVCTrackedEntry *entry  = &pic->tracked.lt[i];
    int repaired = !verdict->obstacle;
    int chosen   = entry->presence == HEVC_PICTURE_SEEN;
    FILE *f      = report->file;

    start_record(report, "entry", pic->head);
    put_number(f, "poc", pic->tracked.poc, 1);
    put_number(f, "lsb", coded->lsb, 1);
    put_flag(f, "used", coded->used);
    put_candidates(f, pic, coded->lsb);
    put_number(f, "chosen", entry->poc, chosen);
    put_name(f, "chosen_as", !chosen ? NULL : entry->was_long_term ? "long_term" : "short_term");
    put_name(f, "rule", rule_names[verdict->rule]);
    put_name(f, "action", repaired ? action_names[repair->layout.method] : "none");
    put_number(f, "cycle", verdict->cycle, repaired && repair->layout.flagged >> i & 1);
    put_flag(f, "extra_pps", repaired && repair->twin_id >= 0);
    put_name(f, "reason", obstacles[verdict->obstacle].name);
    fputs("}\n", f);
}

void ff_hevc_msb_report_picture(HEVCMsbReport *report, const HEVCPicture *pic,
                                const HEVCMsbVerdict *verdicts, const HEVCMsbRepair *repair)
{
    const HEVCEditor *editor = report->reader->editor;
    const HEVCSlice *head    = pic->head;

    report->nb_rewritten += repair->active;
    for (int i = 0; i < head->lt.nb; i++) {
        const HEVCMsbVerdict *verdict = &verdicts[i];

        if (!verdict->rule)
            continue;
        report->nb_repaired   += !verdict->obstacle;
        report->nb_unrepaired += !!verdict->obstacle;

        if (verdict->obstacle)
            ff_hevc_editor_log(editor, AV_LOG_WARNING, &report->logged[verdict->obstacle],
                               "POC %"PRId64" in layer %d: the long-term entry with LSB %d (%s) "
                               "cannot be repaired: %s.", pic->tracked.poc, head->nal.layer_id,
                               head->lt.entry[i].lsb, rule_names[verdict->rule],
                               obstacles[verdict->obstacle].text);
        else if (verdict->cycle > HEVC_MAX_SAFE_CYCLE && !report->logged_cycles)
            ff_hevc_editor_log(editor, AV_LOG_WARNING, &report->logged_cycles,
                               "POC %"PRId64" in layer %d gets an MSB cycle of %"PRIu32". That is "
                               "valid, but libhevc misreads one above 127, Intel VPL above 255.",
                               pic->tracked.poc, head->nal.layer_id, verdict->cycle);
        if (report->file)
            write_entry(report, pic, i, verdict, repair);
    }
}

void ff_hevc_msb_report_unreadable(HEVCMsbReport *report, const HEVCSlice *slice)
{
    if (!report->file)
        return;
    start_record(report, "unreadable", slice);
    put_name(report->file, "reason", status_names[slice->status]);
    fputs("}\n", report->file);
}

int ff_hevc_msb_report_flush(HEVCMsbReport *report)
{
    if (!report->file || report->write_failed || !(fflush(report->file) || ferror(report->file)))
        return 0;
    report->write_failed = 1;
    av_log(report->reader->editor->bsf, AV_LOG_ERROR, "Writing the report failed.\n");
    return AVERROR(EIO);
}

av_cold void ff_hevc_msb_report_close(HEVCMsbReport *report, enum HEVCMsbMode mode)
{
    const HEVCPictureReader *reader = report->reader;
    const HEVCEditor *editor        = reader->editor;
    int64_t nb_unreadable           = reader->nb_unreadable + report->nb_torn;
    FILE *f                         = report->file;

    av_log(editor->bsf, report->nb_unrepaired || nb_unreadable ? AV_LOG_WARNING : AV_LOG_INFO,
           "%"PRId64" pictures: %"PRId64" entries %s in %"PRId64" pictures, "
           "%"PRId64" unrepairable, %"PRId64" unreadable slices\n",
           reader->nb_pictures, report->nb_repaired, editor->dry_run ? "to repair" : "repaired",
           report->nb_rewritten, report->nb_unrepaired, nb_unreadable);
    if (!f)
        return;

    fputs("{\"type\":\"summary\"", f);
    put_name(f, "mode", mode_names[mode]);
    put_flag(f, "dry_run", editor->dry_run);
    put_number(f, "packets", editor->packet + 1, 1);
    put_number(f, "pictures", reader->nb_pictures, 1);
    put_number(f, "pictures_rewritten", report->nb_rewritten, 1);
    put_number(f, "repaired", report->nb_repaired, 1);
    put_number(f, "unrepairable", report->nb_unrepaired, 1);
    put_number(f, "unreadable", nb_unreadable, 1);
    fputs("}\n", f);

    ff_hevc_msb_report_flush(report);
    if (f != stdout)
        fclose(f);
    report->file = NULL;
}
