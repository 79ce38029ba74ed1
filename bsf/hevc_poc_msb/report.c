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

#include <inttypes.h>

#include "report.h"

/* Scripts match on these names. */
static const char *const mode_names[] = {
    [HEVC_MSB_STANDARD]   = "standard",
    [HEVC_MSB_COMPATIBLE] = "compatible",
    [HEVC_MSB_RESILIENT]  = "resilient",
    [HEVC_MSB_ALL]        = "all",
};

static const char *const markings[] = { "short_term", "long_term" };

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

static const struct {
    const char *name, *text;
    int width_helps;
} obstacles[HEVC_NB_OBSTACLES] = {
    [HEVC_OBSTACLE_NOT_SEEN] = {
        "not_seen", "its picture was not seen, so the MSB is unknown" },
    [HEVC_OBSTACLE_MSB_ABOVE] = {
        "msb_above_current",
        "its picture's MSB is above the current one, which the flag cannot express", 1 },
    [HEVC_OBSTACLE_CYCLE_TOO_LARGE] = {
        "cycle_too_large", "its MSB cycle would overflow in some decoders", 1 },
    [HEVC_OBSTACLE_NO_PPS] = {
        "no_extra_pps", "the repair needs an extra PPS, and none can be added (see extra_pps; "
                        "under the hvc1 tag, try -tag:v hev1)", 1 },
    [HEVC_OBSTACLE_NAL_TOO_LONG] = {
        "nal_too_long", "a NAL unit would outgrow its length field" },
};

static void put_candidates(HEVCJson *json, const HEVCPicture *pic, int lsb)
{
    const HEVCMarking *before = &pic->tracked.before;

    ff_hevc_json_start_array(json, "candidates");
    for (int i = 0; i < before->nb; i++) {
        int64_t poc = before->picture[i].poc;

        if (hevc_lsb_of(pic->head->sps, poc) == lsb)
            ff_hevc_json_number(json, NULL, poc, hevc_msb_is_known(poc));
    }
    ff_hevc_json_end_array(json);
}

static void write_entry(HEVCFilter *f, const HEVCPicture *pic, int i,
                        const HEVCMsbVerdict *verdict, const HEVCMsbRepair *repair)
{
    const HEVCLongTermEntry *coded = &pic->head->lt.entry[i];
    const HEVCTrackedEntry *entry  = &pic->tracked.lt[i];
    int by_layout  = repair && !verdict->obstacle;
    int chosen     = entry->presence == HEVC_PICTURE_SEEN;
    HEVCJson *json = &f->json;

    if (!ff_hevc_json_start(json, "entry"))
        return;
    ff_hevc_json_place(json, &f->editor.place, pic->head->nal.layer_id);
    ff_hevc_json_number(json, "poc", pic->tracked.poc, 1);
    ff_hevc_json_number(json, "lsb", coded->lsb, 1);
    ff_hevc_json_flag(json, "used", coded->used);
    put_candidates(json, pic, coded->lsb);
    ff_hevc_json_number(json, "chosen", entry->poc, chosen);
    ff_hevc_json_name(json, "chosen_as", chosen ? markings[!!entry->was_long_term] : NULL);
    ff_hevc_json_name(json, "rule", rule_names[verdict->rule]);
    ff_hevc_json_name(json, "action", by_layout ? action_names[repair->layout.method] :
                                      verdict->obstacle ? "none" : "widen");
    ff_hevc_json_number(json, "cycle", verdict->cycle,
                        by_layout && repair->layout.flagged >> i & 1);
    ff_hevc_json_flag(json, "extra_pps", by_layout && repair->extra_pps_id >= 0);
    ff_hevc_json_name(json, "reason", obstacles[verdict->obstacle].name);
    ff_hevc_json_end(json);
}

void ff_hevc_msb_report_picture(HEVCMsbReport *report, const HEVCPicture *pic,
                                const HEVCMsbVerdict *verdicts, const HEVCMsbRepair *repair)
{
    const HEVCEditor *editor = &report->filter->editor;
    const HEVCSlice *head    = pic->head;
    const char *advice       = repair ? repair->extra_pps.advice : "";

    for (int i = 0; i < head->lt.nb; i++) {
        const HEVCMsbVerdict *verdict = &verdicts[i];

        if (!verdict->rule)
            continue;
        report->nb_repaired   += !verdict->obstacle;
        report->nb_unrepaired += !!verdict->obstacle;
        report->filter->fault |= verdict->obstacle || editor->dry_run;

        if (verdict->obstacle)
            ff_hevc_editor_log(editor, AV_LOG_WARNING, &report->logged[verdict->obstacle],
                               "POC %"PRId64" in layer %d: the long-term entry with LSB %d (%s) "
                               "cannot be repaired: %s.%s", pic->tracked.poc, head->nal.layer_id,
                               head->lt.entry[i].lsb, rule_names[verdict->rule],
                               obstacles[verdict->obstacle].text,
                               obstacles[verdict->obstacle].width_helps ? advice : "");
        else if (repair && verdict->cycle > HEVC_MAX_SAFE_CYCLE && !report->logged_cycles)
            ff_hevc_editor_log(editor, AV_LOG_WARNING, &report->logged_cycles,
                               "POC %"PRId64" in layer %d gets an MSB cycle of %"PRIu32". That is "
                               "valid, but libhevc misreads one above 127, Intel VPL above 255.%s",
                               pic->tracked.poc, head->nal.layer_id, verdict->cycle, advice);
        write_entry(report->filter, pic, i, verdict, repair);
    }
}

av_cold void ff_hevc_msb_report_summary(const HEVCMsbReport *report, enum HEVCMsbMode mode,
                                        const HEVCWidener *widener)
{
    HEVCFilter *f         = report->filter;
    HEVCJson *json        = &f->json;
    int64_t nb_unreadable = f->reader.nb_unreadable + f->nb_unread + report->nb_torn;

    av_log(f->editor.bsf, report->nb_unrepaired || nb_unreadable ? AV_LOG_WARNING : AV_LOG_INFO,
           "%"PRId64" pictures: %"PRId64" entries %s in %"PRId64" pictures, "
           "%"PRId64" unrepairable, %"PRId64" unreadable slices\n",
           f->reader.nb_pictures, report->nb_repaired, f->dry_run ? "to repair" : "repaired",
           report->nb_rewritten, report->nb_unrepaired, nb_unreadable);
    if (!ff_hevc_json_start(json, "summary"))
        return;

    ff_hevc_json_name(json, "mode", mode_names[mode]);
    ff_hevc_json_flag(json, "dry_run", f->dry_run);
    ff_hevc_json_number(json, "packets", f->editor.place.packet + 1, 1);
    ff_hevc_json_number(json, "pictures", f->reader.nb_pictures, 1);
    ff_hevc_json_number(json, "pictures_rewritten", report->nb_rewritten, 1);
    ff_hevc_json_number(json, "repaired", report->nb_repaired, 1);
    ff_hevc_json_number(json, "unrepairable", report->nb_unrepaired, 1);
    ff_hevc_json_number(json, "unreadable", nb_unreadable, 1);
    if (widener->lsb_bits) {
        ff_hevc_json_number(json, "pictures_widened", widener->nb_widened, 1);
        ff_hevc_json_number(json, "unconverted", widener->nb_unconverted, 1);
        ff_hevc_json_name(json, "declined", widener->declined);
    }
    ff_hevc_end_summary(f);
}
