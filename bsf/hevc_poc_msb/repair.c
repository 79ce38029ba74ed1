/*
 * Rewriting an HEVC picture with the MSB flags that it needs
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

#include "repair.h"

/* Map each old index into RefPicSetLtCurr to the new one. */
static void map_used_entries(const HEVCLayout *layout, uint8_t *map)
{
    int nb_used = 0;

    for (int i = 0; i < layout->set.nb; i++) {
        int old_index = 0;

        if (!layout->set.entry[i].used)
            continue;
        for (int j = 0; j < layout->set.nb; j++)
            old_index += layout->set.entry[j].used && layout->source[j] < layout->source[i];
        map[old_index] = nb_used++;
    }
}

/* Compose the slice's list modification with the move, so that the final
 * lists (8.3.4) stay the same. Returns whether any list is modified. */
static int restore_lists(HEVCRefLists *lists, const HEVCSlice *slice, const HEVCLayout *layout)
{
    unsigned nb_used = ff_hevc_count_used(&layout->set);
    uint8_t map[HEVC_MAX_SET_ENTRIES] = { 0 };

    map_used_entries(layout, map);
    *lists = slice->lists;
    for (int l = 0; l < 2; l++) {
        int offset = ff_hevc_long_term_offset(slice, l);

        for (int i = 0; i < lists->nb_active[l]; i++) {
            int entry      = ff_hevc_list_entry(slice, l, i);
            unsigned index = entry - offset;

            lists->entry[l][i]  = index < nb_used ? offset + map[index] : entry;
            lists->modified[l] |= lists->entry[l][i] != entry;
        }
    }
    return lists->modified[0] || lists->modified[1];
}

static int needs_extra_pps(const HEVCMsbRepair *r, const HEVCPicture *pic)
{
    if (r->layout.method != HEVC_LAYOUT_REORDER_USED)
        return 0;

    for (int i = 0; i < pic->nb_slices; i++) {
        const HEVCSlice *slice = &pic->slices[i];
        HEVCRefLists lists;

        if (hevc_carries_rps(slice) && !slice->pps->lists_modification_present_flag &&
            (restore_lists(&lists, slice, &r->layout) || (r->split_pictures && !pic->continued)))
            return 1;
    }
    return 0;
}

static int rewrite_slice(HEVCMsbRepair *r, const HEVCSlice *slice)
{
    int uses_extra = r->extra_pps_id >= 0;
    int has_lsb    = hevc_section_bits(slice, HEVC_SECTION_POC_LSB);
    HEVCRewrite rw;
    int ret;

    if (slice->status != HEVC_SLICE_PARSED || !(has_lsb || uses_extra))
        return 0;
    if (uses_extra && slice->pps_id != r->source_pps_id)
        return AVERROR(ENOSPC);

    ret = ff_hevc_rewrite_start(&r->reader->parser, &rw, slice);
    if (ret < 0)
        return ret;

    if (uses_extra) {
        ff_hevc_rewrite_section(&rw, HEVC_SECTION_PPS_ID);
        hevc_put_ue(&rw.bits, r->extra_pps_id);
    }
    if (r->widened && has_lsb) {
        ff_hevc_rewrite_section(&rw, HEVC_SECTION_POC_LSB);
        hevc_put_u(&rw.bits, slice->sps->log2_max_poc_lsb, slice->poc_lsb);
    }
    if (hevc_section_bits(slice, HEVC_SECTION_LONG_TERM)) {
        HEVCLongTermTable table = hevc_long_term_table(slice->sps);

        ff_hevc_rewrite_section(&rw, HEVC_SECTION_LONG_TERM);
        ff_hevc_put_long_term(&rw.bits, &r->layout.set, &table);
    }
    if (r->layout.method == HEVC_LAYOUT_REORDER_USED &&
        hevc_has_lists_section(slice, uses_extra || slice->pps->lists_modification_present_flag)) {
        HEVCRefLists lists;

        restore_lists(&lists, slice, &r->layout);
        ff_hevc_rewrite_section(&rw, HEVC_SECTION_LISTS);
        ff_hevc_put_lists(&rw.bits, &lists);
    }

    ret = ff_hevc_rewrite_finish(&rw);
    return ret < 0 ? ret : ff_hevc_splice_replace(&r->reader->editor->splicer, &slice->nal,
                                                  slice->raw_size, rw.result, ret);
}

/* Rewrite all slices of a picture or none, as they must carry the same RPS (7.4.7.1). Returns an
 * obstacle or a negative error code. */
static int rewrite_picture(HEVCMsbRepair *r, const HEVCPicture *pic)
{
    HEVCSplicer *splicer = &r->reader->editor->splicer;
    int mark = splicer->nb_edits, ret = 0;

    if (!pic->continued)
        r->extra_pps_id = -1;
    if (r->extra_pps_id < 0 && needs_extra_pps(r, pic)) {
        ret = pic->continued ? AVERROR(ENOSPC)
                             : ff_hevc_extra_pps_provide(&r->extra_pps, pic->head);
        if (ret >= 0) {
            r->extra_pps_id  = ret;
            r->source_pps_id = pic->head->pps_id;
        }
    }
    for (int i = 0; ret >= 0 && i < pic->nb_slices; i++)
        ret = rewrite_slice(r, &pic->slices[i]);
    if (ret >= 0)
        return HEVC_OBSTACLE_NONE;

    splicer->nb_edits = mark;
    return ret == AVERROR(ENOSPC) ? HEVC_OBSTACLE_NO_PPS       :
           ret == AVERROR(ERANGE) ? HEVC_OBSTACLE_NAL_TOO_LONG : ret;
}

static uint32_t entries_up_to(enum HEVCMsbRule rule, const HEVCMsbVerdict *verdicts, int nb)
{
    uint32_t mask = 0;

    for (int i = 0; i < nb; i++)
        if (verdicts[i].rule && verdicts[i].rule <= rule && !verdicts[i].obstacle)
            mask |= 1U << i;
    return mask;
}

/* Find a layout without list modification, taking entries by urgency while they still fit. */
static int find_partial_layout(HEVCLayout *layout, HEVCLayoutRequest *req,
                               const HEVCMsbVerdict *verdicts, int widened)
{
    req->must_flag        = 0;
    req->may_reorder_used = 0;

    for (int rule = HEVC_RULE_NONE + 1; rule < HEVC_NB_RULES; rule++)
        for (int i = 0; i < req->set->nb; i++) {
            if (verdicts[i].rule != rule || verdicts[i].obstacle)
                continue;
            req->must_flag |= 1U << i;
            if (!ff_hevc_find_layout(layout, req))
                req->must_flag &= ~(1U << i);
        }
    if (widened) {
        req->close_gaps &= ff_hevc_find_layout(layout, req);
        return ff_hevc_find_layout(layout, req);
    }
    return ff_hevc_find_layout(layout, req) &&
           (layout->flagged || layout->method != HEVC_LAYOUT_IN_PLACE);
}

static void find_full_layout(HEVCLayout *layout, HEVCLayoutRequest *req,
                             const HEVCMsbVerdict *verdicts, enum HEVCMsbMode mode)
{
    uint32_t wanted = req->must_flag;

    /* The gaps that the compatible mode would flag are flagged here too. */
    if (mode == HEVC_MSB_RESILIENT) {
        req->must_flag = entries_up_to(HEVC_RULE_CYCLE_SUM, verdicts, req->set->nb);
        ff_hevc_find_layout(layout, req);
        req->must_flag = wanted | layout->flagged;
    }
    ff_hevc_find_layout(layout, req);
}

static void settle_verdicts(const HEVCMsbRepair *r, HEVCMsbVerdict *verdicts, int nb,
                            uint32_t gaps, enum HEVCMsbObstacle obstacle)
{
    uint32_t flagged = r->active ? r->layout.flagged : 0;

    for (int i = 0; i < nb; i++) {
        HEVCMsbVerdict *verdict = &verdicts[i];

        if (!verdict->rule && (gaps | flagged) >> i & 1) {
            verdict->rule     = HEVC_RULE_CYCLE_SUM;
            verdict->obstacle = r->active ? HEVC_OBSTACLE_NONE : obstacle;
        } else if (!verdict->obstacle && !(flagged >> i & 1)) {
            verdict->obstacle = obstacle;
        }
    }
}

int ff_hevc_msb_repair(HEVCMsbRepair *r, const HEVCPicture *pic,
                       enum HEVCMsbMode mode, HEVCMsbVerdict *verdicts)
{
    const HEVCLongTermSet *set = &pic->head->lt;
    uint32_t wanted = entries_up_to(HEVC_RULE_ALL, verdicts, set->nb);
    uint32_t gaps   = mode == HEVC_MSB_STANDARD ? 0 : ff_hevc_find_gaps(set);
    HEVCLayoutRequest req;
    int obstacle;

    if (!wanted && !gaps && !r->widened)
        return 0;

    req = (HEVCLayoutRequest) {
        .set              = set,
        .table            = hevc_long_term_table(pic->head->sps),
        .must_flag        = wanted,
        .close_gaps       = mode != HEVC_MSB_STANDARD,
        .may_reorder_used = 1,
    };
    for (int i = 0; i < set->nb; i++) {
        req.cycle[i]  = verdicts[i].cycle;
        req.may_flag |= (uint32_t)(!set->entry[i].msb_present && !verdicts[i].obstacle) << i;
    }

    find_full_layout(&r->layout, &req, verdicts, mode);
    obstacle  = rewrite_picture(r, pic);
    r->active = !obstacle;
    if (obstacle == HEVC_OBSTACLE_NO_PPS &&
        find_partial_layout(&r->layout, &req, verdicts, r->widened)) {
        int ret = rewrite_picture(r, pic);

        r->active = !ret;
        obstacle  = ret ? ret : obstacle;
    }
    if (obstacle < 0)
        return obstacle;

    settle_verdicts(r, verdicts, set->nb, gaps, obstacle);
    return 0;
}

int ff_hevc_msb_continue(HEVCMsbRepair *r, const HEVCPicture *pic)
{
    int obstacle;

    r->split_pictures = 1;
    if (!r->active)
        return 0;

    obstacle = rewrite_picture(r, pic);
    if (obstacle <= 0)
        return obstacle;
    ff_hevc_editor_log(r->reader->editor, AV_LOG_ERROR, &r->logged,
                       "POC %"PRId64" began in an earlier packet, and these slices cannot "
                       "follow its repair. Feed the filter whole pictures.", pic->tracked.poc);
    return 1;
}
