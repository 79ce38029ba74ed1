/*
 * hevc_rps with mode=predefine: move recurring sets into the SPS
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

#include "libavutil/mem.h"

#include "libavcodec/bsf/hevc_common/lt_layout.h"
#include "libavcodec/bsf/hevc_common/short_term.h"

#include "obstacles.h"

#define TALLY_SIZE    1024
#define MAX_SETS_SIZE 8192 // 64 sets of 15 entries, and 32 candidates, need less

typedef struct Plan {
    int new_st, new_lt;
    HEVCShortTermTable st;
    HEVCLongTermTable lt;
    uint16_t lt_lsb[HEVC_MAX_LONG_TERM_REF_PICS];
} Plan;

typedef struct Predefine {
    const Plan *active[HEVC_MAX_SPS_COUNT]; ///< NULL for an SPS that stays
    HEVCScratch sps;
    int kept_some, changed_some;
    int logged_obstacles, logged_change;
} Predefine;

typedef struct Usage {
    RPSStatistics statistics;
    RPSTally st, lt, lsbs;
    int64_t st_bits; ///< bits of the short-term sets in slices, as found
    int64_t nb_slices;
} Usage;

static void count_picture(void *opaque, const RPSRecord *record)
{
    Usage *usage = opaque;

    usage->nb_slices += record->nb_slices;
    usage->st_bits   += (int64_t)record->nb_slices * record->st_bits;
    ff_hevc_rps_tally_add(&usage->st, &record->st, record->nb_slices);
    ff_hevc_rps_tally_add(&usage->lt, &record->lt, record->nb_slices);
    for (int i = 0; i < record->lt.nb; i++) {
        uint32_t key = record->lt.entry[i].lsb << 1 | record->lt.entry[i].used;

        ff_hevc_rps_tally_add(&usage->lsbs, &key, record->nb_slices);
    }
}

static int explicit_bits(const HEVCShortTermSet *set)
{
    static const HEVCShortTermTable none;
    HEVCBits w = { 0 };

    ff_hevc_put_short_term(&w, set, &none, 0);
    return w.count;
}

/* Count the most bits that the short-term sets take. Those outside the table may turn out to be
 * predictable from it. */
static int64_t short_term_bits(const HEVCShortTermTable *table, const Usage *usage,
                               const int64_t *saving)
{
    int64_t total = 0, most_bits = 0;
    HEVCBits w = { 0 };

    for (int i = 0; i < usage->st.nb; i++) {
        int bits = explicit_bits(hevc_rps_tally_value(&usage->st, i)) + !!table->nb;

        most_bits = FFMAX(most_bits, bits);
        total    += usage->st.weight[i] * (saving[i] < 0 ? 1 + hevc_index_bits(table->nb) : bits);
    }
    ff_hevc_put_short_term_table(&w, table);
    return total + usage->st.dropped * most_bits + usage->statistics.nb_repeats * w.count;
}

/* Take sets by the bits that they cost explicitly, and stop at the best count. */
static void plan_short_term(Plan *plan, const Usage *usage, const HEVCSPS *sps)
{
    int64_t least = usage->st_bits +
                    usage->statistics.nb_repeats * (sps->lt_rps_pos - sps->st_rps_pos);
    int64_t saving[TALLY_SIZE]; // -1 once in the table
    HEVCShortTermTable *table = &plan->st;
    int best_count = 0;

    for (int i = 0; i < usage->st.nb; i++)
        saving[i] = usage->st.weight[i] * explicit_bits(hevc_rps_tally_value(&usage->st, i));

    for (;;) {
        int64_t bits = short_term_bits(table, usage, saving);
        int next     = 0;

        if (bits < least) {
            least        = bits;
            best_count   = table->nb;
            plan->new_st = 1;
        }
        if (table->nb == FFMIN(usage->st.nb, HEVC_MAX_SHORT_TERM_REF_PIC_SETS))
            break;
        for (int i = 1; i < usage->st.nb; i++)
            if (saving[i] > saving[next])
                next = i;
        memcpy(&table->set[table->nb++], hevc_rps_tally_value(&usage->st, next),
               sizeof(*table->set));
        saving[next] = -1;
    }
    table->nb = best_count;
}

/* Move the boundary between the groups to where the set is shortest. The order
 * stays, and so do the lists. Returns the size. */
static int regroup(HEVCLongTermSet *set, const HEVCLongTermTable *table)
{
    int found_at = set->nb_sps, best = set->nb_sps, least = INT_MAX;

    for (int split = 0; split <= FFMIN(set->nb, table->nb); split++) {
        HEVCBits w = { 0 };

        if (split) {
            int idx = ff_hevc_find_candidate(table, &set->entry[split - 1]);

            if (idx < 0)
                break;
            set->entry[split - 1].sps_idx = idx;
        }
        set->nb_sps = split;
        if (!ff_hevc_cycles_rise(set) || (split != found_at && ff_hevc_find_gaps(set)))
            continue;
        ff_hevc_put_long_term(&w, set, table);
        if (w.count < least) {
            least = w.count;
            best  = split;
        }
    }
    set->nb_sps = best;
    return least;
}

static int64_t long_term_bits(const HEVCLongTermTable *table, const Usage *usage)
{
    /* Sets that fell out of the tally are taken to gain nothing. */
    int64_t total = usage->lt.dropped * (!!table->nb + hevc_index_bits(table->nb));
    HEVCBits w    = { 0 };

    for (int i = 0; i < usage->lt.nb; i++) {
        HEVCLongTermSet set = *(const HEVCLongTermSet *)hevc_rps_tally_value(&usage->lt, i);

        total += usage->lt.weight[i] * FFMIN(regroup(&set, table), UINT16_MAX);
    }
    ff_hevc_put_candidates(&w, table);
    return total + usage->statistics.nb_repeats * w.count;
}

static void add_candidate(Plan *plan, HEVCLongTermTable *table, int lsb, int used)
{
    table->used              |= (uint32_t)used << table->nb;
    plan->lt_lsb[table->nb++] = lsb;
}

/* Plan the long-term candidates. The SPS's own stay, as a set may be codable only in its two
 * groups. */
static void plan_long_term(Plan *plan, const Usage *usage, const HEVCSPS *sps)
{
    HEVCLongTermTable table = hevc_long_term_table(sps);
    int64_t least           = long_term_bits(&table, usage);

    table.lsb = memcpy(plan->lt_lsb, table.lsb, sizeof(plan->lt_lsb));
    for (int i = 0; i < usage->lsbs.nb && table.nb < HEVC_MAX_LONG_TERM_REF_PICS; i++) {
        uint32_t key            = *(const uint32_t *)hevc_rps_tally_value(&usage->lsbs, i);
        HEVCLongTermEntry entry = { .lsb = key >> 1, .used = key & 1 };
        int64_t bits;

        if (ff_hevc_find_candidate(&table, &entry) >= 0)
            continue;
        add_candidate(plan, &table, entry.lsb, entry.used);
        if (hevc_has_lone_candidate(&table))
            add_candidate(plan, &table, entry.lsb, !entry.used);

        bits = long_term_bits(&table, usage);
        if (bits < least) {
            least        = bits;
            plan->lt     = table;
            plan->new_lt = 1;
        }
    }
}

static int init_tally(RPSTally *tally, size_t value_size)
{
    return ff_hevc_rps_tally_init(tally, value_size, value_size, TALLY_SIZE);
}

static int make_plan(HEVCRpsContext *s, const HEVCSPS *sps, void *plan)
{
    Predefine *p = s->priv;
    Usage usage  = { 0 };
    int ret;

    ret = init_tally(&usage.st, sizeof(HEVCShortTermSet));
    if (ret >= 0)
        ret = init_tally(&usage.lt, sizeof(HEVCLongTermSet));
    if (ret >= 0)
        ret = init_tally(&usage.lsbs, sizeof(uint32_t));
    if (ret >= 0)
        ret = ff_hevc_rps_log_statistics(&s->log, sps, &usage.statistics, count_picture, &usage);

    if (ret >= 0 && usage.statistics.keep) {
        p->kept_some = 1;
    } else if (ret >= 0 && usage.nb_slices) {
        /* A copy to Annex B sends the SPS again with each key picture. */
        if (s->f.editor.length_size)
            usage.statistics.nb_repeats = FFMAX(usage.statistics.nb_repeats,
                                                usage.statistics.nb_key_pictures);
        plan_short_term(plan, &usage, sps);
        if (sps->long_term_ref_pics_present)
            plan_long_term(plan, &usage, sps);
    }

    ff_hevc_rps_tally_free(&usage.st);
    ff_hevc_rps_tally_free(&usage.lt);
    ff_hevc_rps_tally_free(&usage.lsbs);
    return ret;
}

static int rewrite_sps(HEVCRpsContext *s, const HEVCNal *nal, const HEVCSPS *sps, const Plan *plan)
{
    const HEVCParamStore *params = &s->f.reader.parser.params;
    Predefine *p = s->priv;
    int size     = params->rbsp_size + MAX_SETS_SIZE;
    HEVCBits w;

    av_fast_malloc(&p->sps.data, &p->sps.size, size);
    if (!p->sps.data)
        return AVERROR(ENOMEM);

    hevc_bits_open(&w, p->sps.data, size);
    hevc_put_range(&w, params->rbsp, 0, plan->new_st ? sps->st_rps_pos : sps->lt_rps_pos);
    if (plan->new_st)
        ff_hevc_put_short_term_table(&w, &plan->st);
    if (plan->new_lt)
        ff_hevc_put_candidates(&w, &plan->lt);
    else
        hevc_put_range(&w, params->rbsp, sps->lt_rps_pos, sps->rps_end_pos);
    if (hevc_rps_is_stored(s))
        s->added_bits += w.count - sps->rps_end_pos;
    hevc_put_range(&w, params->rbsp, sps->rps_end_pos,
                   hevc_rbsp_bits(params->rbsp, params->rbsp_size));

    size = hevc_bits_close(&w);
    return size < 0 ? size
                    : ff_hevc_splice_replace(&s->f.editor.splicer, nal, ff_hevc_trimmed_size(nal),
                                             p->sps.data, size);
}

/* Fail on a slice that the log has ruled out, as the log cannot be this stream's. */
static int cannot_follow(HEVCRpsContext *s)
{
    return ff_hevc_rps_fail(s, AVERROR_INVALIDDATA, "a unit cannot follow the new SPS, so the "
                            "output is broken. Run pass=1 on this stream and start over.");
}

/* Tell why an SPS must stay, when the cause comes by. The log says only that it must. */
static void predefine_obstacle(HEVCRpsContext *s, const HEVCSPS *sps, int layer_id,
                               const char *reason)
{
    Predefine *p = s->priv;

    if (!sps && p->changed_some)
        cannot_follow(s);
    else if (p->kept_some && !p->logged_obstacles)
        ff_hevc_editor_log(&s->f.editor, AV_LOG_WARNING, &p->logged_obstacles,
                           "in layer %d, %s. An SPS stays as it is for that.", layer_id, reason);
}

static int predefine_parameter_set(HEVCRpsContext *s, const HEVCNal *nal, int id)
{
    Predefine *p = s->priv;
    const HEVCSPS *sps;
    const void *found;
    const Plan *plan;
    int ret;

    if (nal->type != HEVC_NAL_SPS)
        return 0;
    if (id < 0) {
        ff_hevc_rps_check_sps(s, nal, id);
        return 0;
    }

    sps = ff_hevc_get_sps(&s->f.reader.parser.params.sets, id);
    p->active[id] = NULL;
    ret  = ff_hevc_rps_get_plan(s, sps, sizeof(*plan), make_plan, &found);
    plan = found;
    ff_hevc_rps_check_sps(s, nal, id);
    if (ret < 0 || !plan || !(plan->new_st || plan->new_lt))
        return ret;

    ret = rewrite_sps(s, nal, sps, plan);
    if (ret < 0)
        return ret == AVERROR(ERANGE) ? cannot_follow(s) : ret;

    p->active[id]   = plan;
    p->changed_some = 1;
    if (!p->logged_change)
        ff_hevc_editor_log(&s->f.editor, AV_LOG_WARNING, &p->logged_change,
                           "the SPS now has this file's own sets, so -f concat can no longer "
                           "join the file with others. Join first, then predefine.");
    return 0;
}

static int rewrite_slice(HEVCRpsContext *s, const HEVCSlice *slice, const Plan *plan)
{
    HEVCLongTermSet lt = slice->lt;
    HEVCRewrite rw;
    int ret;

    if (slice->status != HEVC_SLICE_PARSED || !ff_hevc_short_term_is_regular(&slice->st) ||
        (plan->new_lt && regroup(&lt, &plan->lt) == INT_MAX))
        return AVERROR(ERANGE);
    if ((ret = ff_hevc_rewrite_start(&s->f.reader.parser, &rw, slice)) < 0)
        return ret;

    if (plan->new_st) {
        ff_hevc_rewrite_section(&rw, HEVC_SECTION_SHORT_TERM);
        ff_hevc_put_short_term(&rw.bits, &slice->st, &plan->st, 1);
    }
    if (plan->new_lt) {
        ff_hevc_rewrite_section(&rw, HEVC_SECTION_LONG_TERM);
        ff_hevc_put_long_term(&rw.bits, &lt, &plan->lt);
    }
    return ff_hevc_rps_commit(s, &rw);
}

static int predefine_picture(HEVCRpsContext *s, const HEVCPicture *pic)
{
    const Predefine *p = s->priv;

    if (pic->head && !pic->continued) {
        RPSRecord record;

        ff_hevc_rps_make_record(&record, pic, pic->tracked.poc);
        ff_hevc_rps_follow_log(s, &record);
    }

    for (int i = 0; i < pic->nb_slices; i++) {
        const HEVCSlice *slice = &pic->slices[i];
        const Plan *plan       = slice->pps ? p->active[slice->pps->sps_id] : NULL;
        int ret;

        ff_hevc_rps_check_slice(s, slice);
        if (!plan || slice->dependent || hevc_is_idr(slice->nal.type))
            continue;
        ret = rewrite_slice(s, slice, plan);
        if (ret == AVERROR(ERANGE))
            cannot_follow(s);
        else if (ret < 0)
            return ret;
    }
    return 0;
}

static av_cold void predefine_close(HEVCRpsContext *s)
{
    Predefine *p = s->priv;

    if (p->kept_some && !p->logged_obstacles)
        av_log(s->f.editor.bsf, AV_LOG_WARNING, "An SPS stays as it is, for a unit that only "
               "the first pass saw.\n");
    av_freep(&p->sps.data);
}

const HEVCRpsMode ff_hevc_rps_predefine = {
    .priv_size     = sizeof(Predefine),
    .unit          = ff_hevc_rps_check_unit,
    .parameter_set = predefine_parameter_set,
    .picture       = predefine_picture,
    .packet        = ff_hevc_rps_check_packet,
    .obstacle      = predefine_obstacle,
    .close         = predefine_close,
};
