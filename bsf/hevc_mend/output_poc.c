/*
 * Choosing the POC with which a picture goes out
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

#include "output_poc.h"

/* 8.3.1: the highest POC that the next picture can have */
static int64_t reach_of(const HEVCMendRefs *refs, const HEVCSPS *sps)
{
    return refs->prev_tid0 + (1 << sps->log2_max_poc_lsb) / 2;
}

/* Find the offset at which a picture after a join follows the output so far, as it followed its
 * own references. Returns whether decoders could derive that POC. */
static int run_on(const HEVCMendRefs *refs, const HEVCPicture *pic, int64_t *offset)
{
    const HEVCShortTermSet *st = &pic->head->st;
    int64_t reach              = reach_of(refs, pic->head->sps);
    int64_t poc                = refs->highest + 1;

    if (!refs->started)
        return 1;
    /* Leading pictures that stay lie above all pictures of its RPS (7.4.2.2), and need room. */
    if (hevc_max_reorder(pic->head->sps))
        poc = st->nb_negative ? refs->highest - st->delta[0] : FFMAX(poc, reach - 1);
    if (poc > reach)
        return 0;
    *offset = poc - pic->tracked.poc;
    return 1;
}

/* Change the POC offset after dropped pictures, if decoders could not derive the POC or would show
 * the picture out of order. Returns whether any offset will do. */
static int bridge_gap(const HEVCMendRefs *refs, const HEVCPicture *pic, int64_t *offset)
{
    const HEVCSPS *sps = pic->head->sps;
    int reorders       = hevc_max_reorder(sps);
    int64_t reach      = reach_of(refs, sps);
    int64_t poc        = pic->tracked.poc + *offset;
    int in_order       = poc > refs->highest || (reorders && !refs->unplaced);

    if (!refs->started || (in_order && hevc_mend_can_derive(refs, sps, poc)))
        return 1;

    /* Pictures that follow it may precede it in output order, and need room. */
    poc     = FFMAX(refs->highest + 1, reorders ? reach - 1 : refs->prev_tid0);
    *offset = poc - pic->tracked.poc;
    return poc <= reach;
}

/* Whether a reference has the LSB of a POC. FFmpeg 7.1 to 9.0 take a BLA picture with the POC of a
 * reference for a duplicate. After a seek they have other MSBs than we do, so only the LSB
 * counts. */
static int lsb_is_taken(const HEVCMendStream *s, const HEVCPicture *pic, int64_t poc)
{
    const HEVCMendRefs *refs  = &s->refs[0];
    const HEVCMarking *before = &pic->tracked.before;
    const HEVCSPS *sps        = pic->head->sps;

    /* A new SPS ends the references in FFmpeg too. */
    if (!refs->started || pic->tracked.new_sps)
        return 0;
    for (int i = 0; i < refs->nb; i++) {
        int is_reference = refs->ref[i].marking != HEVC_MARKED_UNUSED;

        if (is_reference && hevc_lsb_of(sps, refs->ref[i].new_poc) == hevc_lsb_of(sps, poc))
            return 1;
    }
    /* FFmpeg also makes up the absent pictures that the input names. */
    for (int i = 0; i < before->nb; i++)
        if (hevc_lsb_of(sps, before->picture[i].poc + s->offset) == hevc_lsb_of(sps, poc))
            return 1;
    return 0;
}

/* Find the least POC offset that gives a free LSB of at least min_lsb. Returns -1 if none does. */
static int find_free_offset(const HEVCMendStream *s, const HEVCPicture *pic, int min_lsb)
{
    const HEVCSPS *sps = pic->head->sps;

    for (int offset = 0; offset < 1 << sps->log2_max_poc_lsb; offset++) {
        int64_t poc = pic->tracked.poc + offset;

        if (hevc_lsb_of(sps, poc) >= min_lsb && !lsb_is_taken(s, pic, poc))
            return offset;
    }
    return -1;
}

/* Find a POC offset at which deployed decoders accept the picture as BLA; 0 if possible. */
static int offset_for_bla(const HEVCMendStream *s, const HEVCPicture *pic)
{
    int offset;

    if (!hevc_mend_may_renumber(s))
        return 0;
    /* HM crashes on a POC below that of a CRA picture that starts the stream. */
    offset = find_free_offset(s, pic, s->refs[0].first_lsb);
    if (offset < 0)
        offset = find_free_offset(s, pic, 0);
    return FFMAX(offset, 0);
}

/* Choose how a join is marked, and return the POC offset. Many tools stumble over a BLA picture, so
 * that is the last resort. */
static int64_t mend_join(const HEVCMendStream *s, HEVCMendDecision *d, const HEVCPicture *pic)
{
    int may_continue = hevc_mend_may_renumber(s) && !pic->tracked.new_sps;
    int64_t offset   = 0;

    d->boundary = HEVC_FAULT_JOIN;
    if (may_continue && run_on(&s->refs[0], pic, &offset)) {
        d->boundary_action = HEVC_BOUNDARY_CONTINUE;
    } else if (hevc_is_irap(pic->head->nal.type)) {
        offset             = offset_for_bla(s, pic);
        d->boundary_action = offset ? HEVC_BOUNDARY_RENUMBER : HEVC_BOUNDARY_BLA;
        d->plan.to_bla     = 1;
    }
    return offset;
}

/* Choose and return the POC offset of a picture that starts a sequence as it should. */
static int64_t mend_start(const HEVCMendStream *s, HEVCMendDecision *d, const HEVCPicture *pic)
{
    int64_t offset;

    if (!hevc_is_bla(pic->head->nal.type) || !lsb_is_taken(s, pic, pic->tracked.poc))
        return 0;
    offset             = offset_for_bla(s, pic);
    d->boundary        = HEVC_FAULT_MISREAD;
    d->boundary_action = offset ? HEVC_BOUNDARY_RENUMBER : HEVC_BOUNDARY_LEAVE;
    return offset;
}

/* Whether a picture can begin a joined part. Any other that starts over lacks its references. */
static int can_start_a_part(const HEVCPicture *pic)
{
    if (hevc_is_irap(pic->head->nal.type))
        return 1;
    return !ff_hevc_mend_listed(pic) && !pic->tracked.new_sps;
}

int ff_hevc_mend_place_picture(HEVCMendStream *s, HEVCMendDecision *d, const HEVCPicture *pic,
                               int64_t *offset)
{
    int starts_over  = pic->tracked.continuity == HEVC_STARTS_OVER;
    int restarts_poc = pic->tracked.new_sequence && hevc_is_irap(pic->head->nal.type);

    /* Other decoders cannot derive the POC after an outage, as after dropped pictures. */
    s->refs[0].gap |= pic->tracked.continuity == HEVC_FOLLOWS_OUTAGE;

    if (starts_over && can_start_a_part(pic))
        *offset = mend_join(s, d, pic);
    else if (pic->tracked.new_sequence)
        *offset = mend_start(s, d, pic);

    if (starts_over || pic->tracked.new_sequence) {
        ff_hevc_mend_forget(&s->refs[0]);
        ff_hevc_mend_forget(&s->refs[1]);
    }
    if (d->boundary_action != HEVC_BOUNDARY_LEAVE || restarts_poc)
        return 1;
    if (!s->refs[0].gap || !hevc_mend_may_renumber(s))
        return 1;
    if (hevc_mend_comes_late(&s->refs[0], pic, *offset))
        return hevc_mend_can_derive(&s->refs[0], pic->head->sps, pic->tracked.poc + *offset);
    return bridge_gap(&s->refs[0], pic, offset);
}
