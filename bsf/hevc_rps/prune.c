/*
 * hevc_rps with mode=prune: drop unused entries whose pictures are absent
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

#include "libavcodec/bsf/hevc_common/lt_layout.h"
#include "mode.h"
#include "libavcodec/bsf/hevc_common/short_term.h"

typedef struct Prune {
    HEVCShortTermTable table;
    int logged;
} Prune;

static int prune_short_term(HEVCShortTermSet *pruned, const HEVCPicture *pic)
{
    const HEVCShortTermSet *set = &pic->head->st;
    uint32_t gone = pic->tracked.st_absent & ~set->used;

    return gone && ff_hevc_remove_short_term(pruned, set, gone);
}

/* Whether a long-term entry can match no picture that is there. A decoder that lacks the picture
 * may match the LSB to another, and keep that. */
static int matches_nothing(const HEVCPicture *pic, int index)
{
    const HEVCLongTermEntry *entry = &pic->head->lt.entry[index];
    const HEVCMarking *before      = &pic->tracked.before;

    for (int i = 0; i < before->nb && !entry->msb_present; i++)
        if (hevc_lsb_of(pic->head->sps, before->picture[i].poc) == entry->lsb &&
            before->presence[i] != HEVC_PICTURE_ABSENT)
            return 0;
    return pic->tracked.lt[index].presence == HEVC_PICTURE_ABSENT;
}

/* Whether the first slice-coded entry is a gap, which misleads FFmpeg. Others mislead only
 * Chromium. */
static int starts_with_gap(const HEVCLongTermSet *set)
{
    return (uint64_t)ff_hevc_find_gaps(set) >> set->nb_sps & 1;
}

static int prune_long_term(HEVCLayout *layout, const HEVCPicture *pic)
{
    const HEVCLongTermSet *set = &pic->head->lt;
    HEVCLongTermSet pruned     = { 0 };
    HEVCLayoutRequest req      = { .set = &pruned, .table = hevc_long_term_table(pic->head->sps) };

    for (int i = 0; i < set->nb; i++) {
        if (!set->entry[i].used && matches_nothing(pic, i))
            continue;
        pruned.nb_sps            += i < set->nb_sps;
        pruned.entry[pruned.nb++] = set->entry[i];
    }
    /* Taking an entry out must not make a further decoder misread the set. */
    req.close_gaps = !ff_hevc_find_gaps(set) || (starts_with_gap(&pruned) && !starts_with_gap(set));
    return pruned.nb < set->nb && ff_hevc_find_layout(layout, &req);
}

static int rewrite_slice(HEVCRpsContext *s, const HEVCSlice *slice,
                         const HEVCShortTermSet *st, const HEVCLongTermSet *lt)
{
    Prune *p = s->priv;
    HEVCRewrite rw;
    int ret = ff_hevc_rewrite_start(&s->f.reader.parser, &rw, slice);

    if (ret < 0)
        return ret;
    if (st) {
        ff_hevc_rewrite_section(&rw, HEVC_SECTION_SHORT_TERM);
        ff_hevc_put_short_term(&rw.bits, st, &p->table, 1);
    }
    if (lt) {
        HEVCLongTermTable table = hevc_long_term_table(slice->sps);

        ff_hevc_rewrite_section(&rw, HEVC_SECTION_LONG_TERM);
        ff_hevc_put_long_term(&rw.bits, lt, &table);
    }
    return ff_hevc_rps_commit(s, &rw);
}

static int prune_picture(HEVCRpsContext *s, const HEVCPicture *pic)
{
    Prune *p = s->priv;
    int64_t added_bits = s->added_bits, nb_changed = s->nb_changed;
    int mark = s->f.editor.splicer.nb_edits, ret = 0;
    int new_st, new_lt;
    HEVCShortTermSet st;
    HEVCLayout layout;

    /* RASL pictures need the entries of the IRAP and leading pictures before
     * them: for 8.3.3, and for the real pictures once segments are joined again. */
    if (!pic->head || !hevc_is_trailing(pic->head->nal.type))
        return 0;
    new_st = prune_short_term(&st, pic);
    new_lt = pic->head->lt.nb && prune_long_term(&layout, pic);
    if (!new_st && !new_lt)
        return 0;

    ff_hevc_import_short_term_table(&p->table, pic->head->sps);
    for (int i = 0; ret >= 0 && i < pic->nb_slices; i++)
        if (hevc_carries_rps(&pic->slices[i]))
            ret = rewrite_slice(s, &pic->slices[i], new_st ? &st : NULL,
                                new_lt ? &layout.set : NULL);
    if (ret != AVERROR(ERANGE))
        return ret;

    /* All slices or none, as they must carry the same RPS (7.4.7.1). */
    s->f.editor.splicer.nb_edits = mark;
    s->added_bits              = added_bits;
    s->nb_changed              = nb_changed;
    ff_hevc_editor_log(&s->f.editor, AV_LOG_WARNING, &p->logged, "POC %"PRId64" is not pruned: "
                       "a NAL unit would outgrow its length field.", pic->tracked.poc);
    return 0;
}

const HEVCRpsMode ff_hevc_rps_prune = {
    .priv_size = sizeof(Prune),
    .picture   = prune_picture,
};
