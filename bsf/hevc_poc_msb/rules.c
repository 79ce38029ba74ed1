/*
 * Where an HEVC long-term entry needs delta_poc_msb_present_flag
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

#include "libavutil/mem.h"

#include "libavcodec/bsf/hevc_common/lt_layout.h"
#include "rules.h"

static int rps_shares_lsb(const HEVCLongTermSet *set, int index)
{
    for (int i = 0; i < set->nb; i++)
        if (i != index && set->entry[i].lsb == set->entry[index].lsb)
            return 1;
    return 0;
}

/* Whether a short-term entry has the LSB of a long-term one. FFmpeg makes up a frame for an absent
 * short-term picture before it looks for the long-term ones. A picture that is present would be a
 * second candidate. */
static int absent_picture_shares_lsb(const HEVCPicture *pic, int index)
{
    const HEVCShortTermSet *st = &pic->head->st;

    for (int i = 0; i < st->nb; i++) {
        int64_t distance = pic->tracked.poc + st->delta[i] - pic->tracked.lt[index].poc;

        if (distance && !hevc_lsb_of(pic->head->sps, distance))
            return 1;
    }
    return 0;
}

static int had_other_long_term(const HEVCMsbRules *rules, int layer, int lsb, int64_t poc)
{
    const HEVCLsbHistory *past = &rules->history[layer][lsb];

    return past->sequence == rules->sequence[layer] && (past->several || past->poc != poc);
}

static enum HEVCMsbRule find_rule(const HEVCMsbRules *rules, const HEVCPicture *pic, int i)
{
    const HEVCTrackedEntry *entry = &pic->tracked.lt[i];
    const HEVCSlice *head         = pic->head;
    int lsb                       = head->lt.entry[i].lsb;

    if (entry->nb_candidates > 1)
        return HEVC_RULE_SHARED_IN_DPB;
    if (rps_shares_lsb(&head->lt, i))
        return HEVC_RULE_SHARED_IN_RPS;
    if (entry->prev_poc_vals_differ)
        return HEVC_RULE_PREV_POC_VALS;
    if (rules->mode == HEVC_MSB_STANDARD)
        return HEVC_RULE_NONE;

    if (entry->lingering)
        return HEVC_RULE_AWAITING_OUTPUT;
    if (lsb == head->poc_lsb)
        return HEVC_RULE_CURRENT_PICTURE;
    if (entry->nb_candidates && absent_picture_shares_lsb(pic, i))
        return HEVC_RULE_ABSENT_PICTURE;
    if (rules->mode >= HEVC_MSB_RESILIENT &&
        had_other_long_term(rules, head->layer, lsb, entry->poc))
        return HEVC_RULE_EARLIER_LONG_TERM;
    return HEVC_RULE_NONE;
}

/* Whether the pictures of all LSB-only entries with this entry's LSB have come. Entries with one
 * LSB take their pictures in turn. If one of the pictures was not seen, a decoder deals them out
 * differently, so none can be vouched for. */
static int is_seen(const HEVCPicture *pic, int index)
{
    const HEVCLongTermSet *set = &pic->head->lt;

    for (int i = 0; i < set->nb; i++)
        if (!set->entry[i].msb_present && set->entry[i].lsb == set->entry[index].lsb &&
            pic->tracked.lt[i].presence != HEVC_PICTURE_SEEN)
            return 0;
    return 1;
}

static HEVCMsbVerdict apply_to_entry(const HEVCMsbRules *rules, const HEVCPicture *pic, int i)
{
    HEVCMsbVerdict verdict = { find_rule(rules, pic, i) };
    int lsb_bits  = pic->head->sps->log2_max_poc_lsb;
    int64_t cycle = (pic->tracked.poc >> lsb_bits) - (pic->tracked.lt[i].poc >> lsb_bits);
    /* A flag that is only a precaution must not trip another decoder. */
    int optional  = verdict.rule == HEVC_RULE_NONE || verdict.rule > HEVC_RULE_PREV_POC_VALS;
    int64_t limit = optional && rules->mode != HEVC_MSB_ALL ? HEVC_MAX_SAFE_CYCLE
                                                            : 1 << (32 - lsb_bits);

    if (!is_seen(pic, i))
        verdict.obstacle = HEVC_OBSTACLE_NOT_SEEN;
    else if (cycle < 0)
        verdict.obstacle = HEVC_OBSTACLE_MSB_ABOVE;
    else if (cycle > limit)
        verdict.obstacle = HEVC_OBSTACLE_CYCLE_TOO_LARGE;
    else
        verdict.cycle = cycle;

    if (rules->mode == HEVC_MSB_ALL && !verdict.rule && !verdict.obstacle)
        verdict.rule = HEVC_RULE_ALL;
    return verdict;
}

static void remember_long_term(HEVCMsbRules *rules, const HEVCPicture *pic)
{
    int layer = pic->head->layer;

    for (int i = 0; i < pic->head->lt.nb; i++) {
        int lsb     = pic->head->lt.entry[i].lsb;
        int64_t poc = pic->tracked.lt[i].poc;
        int several = had_other_long_term(rules, layer, lsb, poc);

        rules->history[layer][lsb] = (HEVCLsbHistory) { poc, rules->sequence[layer], several };
    }
}

int ff_hevc_msb_apply_rules(HEVCMsbRules *rules, const HEVCPicture *pic, HEVCMsbVerdict *verdicts)
{
    const HEVCSlice *head = pic->head;
    int keeps_history = rules->mode >= HEVC_MSB_RESILIENT && head->lt.nb && !pic->tracked.skipped;

    /* A new number empties the history at no cost. */
    rules->sequence[head->layer] += pic->tracked.new_sequence;

    if (keeps_history) {
        av_fast_mallocz(&rules->history[head->layer], &rules->history_size[head->layer],
                        sizeof(HEVCLsbHistory) << head->sps->log2_max_poc_lsb);
        if (!rules->history[head->layer])
            return AVERROR(ENOMEM);
    }

    for (int i = 0; i < head->lt.nb; i++) {
        verdicts[i] = (HEVCMsbVerdict) { HEVC_RULE_NONE };
        if (head->lt.entry[i].msb_present)
            continue;
        if (pic->tracked.skipped)
            verdicts[i].obstacle = HEVC_OBSTACLE_NOT_SEEN;
        else
            verdicts[i] = apply_to_entry(rules, pic, i);
    }
    if (keeps_history)
        remember_long_term(rules, pic);
    return 0;
}

av_cold void ff_hevc_msb_rules_free(HEVCMsbRules *rules)
{
    av_freep(&rules->history[0]);
    av_freep(&rules->history[1]);
}
