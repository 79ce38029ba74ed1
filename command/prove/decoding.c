/*
 * Proving that the pictures of OUT decode as those of IN
 *
 * This program is free software; you can redistribute it and/or
 * modify it under the terms of the GNU Lesser General Public
 * License as published by the Free Software Foundation; either
 * version 2.1 of the License, or (at your option) any later version.
 *
 * This program is distributed in the hope that it will be useful,
 * but WITHOUT ANY WARRANTY; without even the implied warranty of
 * MERCHANTABILITY or FITNESS FOR A PARTICULAR PURPOSE.  See the GNU
 * Lesser General Public License for more details.
 *
 * You should have received a copy of the GNU Lesser General Public
 * License along with this program; if not, write to the Free Software
 * Foundation, Inc., 51 Franklin Street, Fifth Floor, Boston, MA 02110-1301 USA
 */

#include "common/array.h"

#include "decoding.h"

enum { VPS, SPS, PPS };

/** An SPS of OUT whose POC LSB was widened, and the one of IN that it was made from. */
typedef struct Widening {
    uint32_t wide, narrow;
    int poc_bits; ///< LSB width of the narrow SPS
} Widening;

typedef struct Widenings {
    Widening *list;
    int nb;
} Widenings;

/* Get the parameter sets of a note's picture. *index moves on, so ask for rising notes. */
static const Setting *find_setting(const TrackLog *t, int *index, int note)
{
    while (*index + 1 < t->nb_settings && t->settings[*index + 1].first <= note)
        ++*index;
    return &t->settings[*index];
}

/* Whether out is the SPS in with a wider LSB. Each has one wide form, which it shares only with
 * those of another width. */
static int is_wide_form(Widenings *known, const Setting *in, const Setting *out)
{
    Widening pair = { out->digests[SPS], in->digests[SPS], in->poc_bits };

    for (const Widening *w = known->list; w < known->list + known->nb; w++) {
        if (w->narrow == pair.narrow)
            return w->wide == pair.wide;
        if (w->wide == pair.wide && w->poc_bits == pair.poc_bits)
            return 0;
    }
    return ARRAY_ADD(known->list, known->nb, pair) >= 0;
}

static int has_same_sets(const TrackProof *p, Widenings *known, const Setting *in,
                         const Setting *out)
{
    /* hevc_poc_msb may then move a picture to a copy of its PPS. */
    int may_have_extra_pps = p->plan->streams[p->from->index].has_extra_pps;

    /* No decoder could read its header, or its sets have come with damage. */
    if (!in->digests[SPS] || (in->arrival && is_harmed(p, in->arrival - 1, in->arrival + 1)))
        return 1;
    if (in->digests[VPS] != out->digests[VPS])
        return 0;
    if (in->digests[PPS] != out->digests[PPS] && !may_have_extra_pps)
        return 0;
    return in->digests[SPS] == out->digests[SPS] ||
           (p->told.widened && out->digests[SPS] && is_wide_form(known, in, out));
}

static int prove_sets(const TrackProof *p)
{
    Widenings known = { 0 };
    int in_index = 0, out_index = 0, ret = 0;

    for (int i = 0; ret >= 0 && i < p->in->nb_notes; i++)
        if (p->matches[i] >= 0 && !has_same_sets(p, &known, find_setting(p->in, &in_index, i),
                                                 find_setting(p->out, &out_index, p->matches[i])))
            ret = proof_fails(p, &p->in->notes[i], "its picture would have other parameter sets");
    av_free(known.list);
    return ret;
}

/* Check that each key picture of OUT finds its parameter sets after a seek. A decoder then has the
 * header's or those of any other place, so a set must come with it unless it is always the
 * header's. */
static int prove_seeks(const TrackProof *p, const Input *in)
{
    int has_header = !container_is(p->plan, START_CODE_MUXERS);

    if (stays_raw(p->plan, in))
        return 0;
    for (const SlotHistory *s = p->out->slots; s < p->out->slots + NB_SET_SLOTS; s++)
        if (s->is_relied_on && (s->varies || !has_header))
            return proof_fails(p, NULL, "after a seek, or played again, its pictures would have "
                               "other parameter sets");
    return 0;
}

static int starts_sequence(const Note *note)
{
    return note->is_key && !note->is_cra;
}

/* Check that sequences start at the same pictures. An end of sequence outlives dropped ones. */
static int prove_sequences(const TrackProof *p)
{
    int in_ends = 0, last_match = -1, last_packet = 0;

    for (int i = 0; i < p->in->nb_notes; i++) {
        const Note *note = &p->in->notes[i];
        int out_ends     = 0;
        int differs;

        in_ends |= note->after_end;
        if (p->matches[i] < 0)
            continue;
        for (int j = last_match + 1; j <= p->matches[i]; j++)
            out_ends |= p->out->notes[j].after_end;
        differs  = last_match >= 0 && in_ends != out_ends;
        /* A misread BLA picture keeps its type, and a join is among the harmed. */
        differs |= starts_sequence(note) != starts_sequence(&p->out->notes[p->matches[i]]);
        if (differs && !p->out->notes[p->matches[i]].is_partial &&
            !is_harmed(p, last_packet, note->packet))
            return proof_fails(p, note, "a sequence would start elsewhere");
        in_ends     = 0;
        last_match  = p->matches[i];
        last_packet = note->packet;
    }
    return 0;
}

static int prove_pixels(const TrackProof *p)
{
    for (int i = 0; i < p->in->nb_notes; i++) {
        const Note *note  = &p->in->notes[i];
        const Note *match = p->matches[i] < 0 ? NULL : &p->out->notes[p->matches[i]];

        if (!match || !note->content || note->is_hidden || match->is_partial)
            continue;
        if (match->content == note->content || is_harmed(p, note->packet, note->packet))
            continue;
        /* C.5.2.2: a new sequence may discard what waits, and fewer pictures push out less. */
        if (!match->content && is_harmed(p, note->packet, note->packet + MAX_REORDER))
            continue;
        return proof_fails(p, note, match->content ? "its picture would have other pixels"
                                                  : "its picture would not be shown");
    }
    return 0;
}

int prove_decoding(const TrackProof *p, const Input *in, const Input *file, int clean)
{
    int ret;

    if (input_count(file, p->to->index) && file->streams[p->to->index].reframer.late_end.count)
        return proof_fails(p, NULL, "an end of sequence would take effect a picture late");
    if (clean && p->out->nb_misframed)
        return proof_fails(p, NULL, "some packets do not hold exactly one picture");
    ret = prove_sets(p);
    if (ret >= 0)
        ret = prove_seeks(p, in);
    if (ret >= 0)
        ret = prove_sequences(p);
    return ret < 0 ? ret : prove_pixels(p);
}
