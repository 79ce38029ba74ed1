/*
 * How an HEVC picture stands to the pictures before it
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

#include "libavutil/avutil.h"
#include "libavutil/intreadwrite.h"

#include "continuity.h"
#include "lt_resolve.h"

#define SAMPLE_SIZE 32 // bytes at each end of a slice that go into its fingerprint
#define MAX_DELAY   8  // pictures that a network may put ahead of one
#define MAX_OVERLAP 8  // pictures that may be left out in a row, for being copies

typedef struct HEVCPastPicture PastPicture;

static uint32_t mix(uint32_t fingerprint, uint64_t value)
{
    value ^= fingerprint;
    return (value ^ value >> 29) * 0x9E3779B97F4A7C15 >> 32;
}

uint32_t ff_hevc_fingerprint_slice(uint32_t fingerprint, const uint8_t *unit, int size)
{
    /* Zeros after a unit depend on how it is carried. */
    while (size && !unit[size - 1])
        size--;
    fingerprint = mix(fingerprint, size);

    if (size < SAMPLE_SIZE) {
        for (int i = 0; i < size; i++)
            fingerprint = mix(fingerprint, unit[i]);
        return fingerprint;
    }
    for (int i = 0; i < SAMPLE_SIZE; i += 8) {
        fingerprint = mix(fingerprint, AV_RL64(unit + i));
        fingerprint = mix(fingerprint, AV_RL64(unit + size - SAMPLE_SIZE + i));
    }
    return fingerprint;
}

static int is_irap(const HEVCArrival *pic)
{
    return pic->nal_type >= HEVC_NAL_BLA_W_LP;
}

static int is_trailing(const HEVCArrival *pic)
{
    return pic->nal_type <= HEVC_NAL_STSA_R;
}

static int is_rasl(const HEVCArrival *pic)
{
    return pic->nal_type == HEVC_NAL_RASL_N || pic->nal_type == HEVC_NAL_RASL_R;
}

static int uses_references(const HEVCArrival *pic)
{
    return pic->st_used || pic->lt_used;
}

static int lsb_mask(const HEVCArrival *pic)
{
    return (1 << pic->log2_max_poc_lsb) - 1;
}

static int slot_of(const HEVCHistory *h, int64_t poc)
{
    return (uint32_t)poc % FF_ARRAY_ELEMS(h->past);
}

/* A picture of this sequence that has arrived, whether or not it is still a reference. */
static const PastPicture *find_past(const HEVCHistory *h, int64_t poc)
{
    const PastPicture *past = &h->past[slot_of(h, poc)];

    if (!h->first || past->number < h->first || past->poc != (int32_t)poc)
        return NULL;
    return past;
}

/* Here and below, a picture's twin is the past one with the same POC, or NULL. */
static int is_copy_of(const HEVCArrival *pic, const PastPicture *twin)
{
    return twin && twin->fingerprint == pic->fingerprint;
}

static int is_last(const HEVCHistory *h, const PastPicture *twin)
{
    return twin && twin->number == h->count;
}

static const HEVCMarkedPicture *find_marked(const HEVCArrival *pic, int64_t poc, int64_t mask)
{
    for (int i = 0; i < pic->nb_marked; i++)
        if ((pic->marked[i].poc & mask) == poc)
            return &pic->marked[i];
    return NULL;
}

static int own_poc_is_marked(const HEVCArrival *pic)
{
    return !!find_marked(pic, pic->poc, -1);
}

static const HEVCMarkedPicture *find_long_term(const HEVCArrival *pic, int i)
{
    return find_marked(pic, pic->lt[i].poc, pic->lt[i].msb_present ? -1 : lsb_mask(pic));
}

/* 8.3.2: a short-term entry cannot name a long-term picture */
static const HEVCMarkedPicture *find_short_term(const HEVCArrival *pic, int i)
{
    const HEVCMarkedPicture *found = find_marked(pic, pic->poc + pic->st_delta[i], -1);

    return found && !found->long_term ? found : NULL;
}

/* An absent picture is marked too, once an RPS has named it. Only a history tells it apart. */
static int is_missing(const HEVCMarkedPicture *ref, const HEVCHistory *h)
{
    return !ref || (h && !find_past(h, ref->poc));
}

/* Whether it uses a picture that is missing. h may be NULL. */
static int lacks_reference(const HEVCArrival *pic, const HEVCHistory *h)
{
    for (int i = 0; i < pic->nb_st; i++)
        if (pic->st_used >> i & 1 && is_missing(find_short_term(pic, i), h))
            return 1;
    for (int i = 0; i < pic->nb_lt; i++)
        if (pic->lt_used >> i & 1 && is_missing(find_long_term(pic, i), h))
            return 1;
    return 0;
}

static int count_known_entries(const HEVCArrival *pic)
{
    int count = 0;

    for (int i = 0; i < pic->nb_st; i++)
        count += !!find_short_term(pic, i);
    for (int i = 0; i < pic->nb_lt; i++)
        count += !!find_long_term(pic, i);
    return count;
}

/* 7.4.2.2: pictures before an IRAP picture, if they are output, are output before it.
 * A long loss shifts the POCs against the long-term pictures, so those are left out. */
static int is_below_reference(const HEVCHistory *h, const HEVCArrival *pic)
{
    if (pic->poc > h->highest)
        return 0;
    for (int i = 0; i < pic->nb_marked; i++)
        if (!pic->marked[i].long_term && pic->marked[i].poc >= pic->poc)
            return 1;
    return 0;
}

/* A network or a cut may bring the last few pictures again. What goes further back, or
 * goes back again and again, is meant to play again. */
static int is_short_overlap(const HEVCHistory *h, const PastPicture *twin)
{
    int64_t length = h->count - twin->number + 1;
    int loops      = h->replays && twin->number == h->first;

    return !loops && h->nb_repeats + length <= MAX_OVERLAP;
}

/* Whether a copy of a CRA picture, and the copies after it, can be left out. */
static int starts_overlap(const HEVCHistory *h, const HEVCArrival *pic, const PastPicture *twin)
{
    /* An edit list hides pictures in order to show them later, or the reverse. */
    int edited = pic->discarded || h->discarded >= twin->number;
    /* To play a part again may bring back what was lost from it. */
    int lossy  = h->gap > twin->number;

    if (edited || !is_short_overlap(h, twin))
        return 0;
    return !lossy || own_poc_is_marked(pic) || h->last == HEVC_REPEATS;
}

static enum HEVCContinuity classify_cra(const HEVCHistory *h, const HEVCArrival *pic,
                                        const PastPicture *twin)
{
    int marked = own_poc_is_marked(pic);
    int known  = count_known_entries(pic);

    if (is_copy_of(pic, twin) && starts_overlap(h, pic, twin))
        return HEVC_REPEATS;
    /* It has changed places with a picture that needs it, and which has named it as absent. */
    if (marked && !twin && h->gap > h->last_irap)
        return HEVC_FOLLOWS_GAP;
    if (twin || marked || is_below_reference(h, pic))
        return HEVC_STARTS_OVER;

    if (known == pic->nb_st + pic->nb_lt)
        return HEVC_CONTINUES;
    /* The RPS may name only pictures of a sub-layer that was dropped, which can be at any time. */
    if (pic->nb_marked && pic->max_sub_layers > 1)
        return HEVC_CONTINUES;
    return known ? HEVC_FOLLOWS_GAP : HEVC_STARTS_OVER;
}

/* After a lost IDR picture, 8.3.1 may as well find a leap to just past the next multiple
 * of the LSB range. A plain loss looks the same, but for one thing: it would take a second
 * picture with the LSB of a long-term entry, and 7.4.7.1 then demands the entry's MSB for as
 * long as the RPS of the picture before has that second one. */
static int leaps_to_start(const HEVCHistory *h, const HEVCArrival *pic)
{
    int lsb       = pic->poc & lsb_mask(pic);
    int reach     = 2; // how far back that RPS goes, if it is like this one
    int needs_msb = 0;

    if (pic->poc - lsb - 1 <= FFMAX(h->highest, h->last_poc))
        return 0;
    /* After an IDR picture, no entry could point to before it. */
    for (int i = 0; i < pic->nb_st; i++) {
        if (pic->st_delta[i] < -lsb)
            return 0;
        reach = FFMAX(reach, 1 - pic->st_delta[i]);
    }
    for (int i = 0; i < pic->nb_lt; i++) {
        if (pic->lt[i].msb_present)
            continue;
        if (pic->lt[i].poc >= lsb)
            return 0;
        needs_msb |= find_long_term(pic, i) && lsb - pic->lt[i].poc <= reach;
    }
    return needs_msb;
}

/* For a picture that is no copy: whether the IDR picture ahead of it was lost. */
static int follows_lost_idr(const HEVCHistory *h, const HEVCArrival *pic, const PastPicture *twin,
                            int lacks)
{
    /* A picture that is merely late has a POC that was left free, and not long ago. */
    int steps_back = twin || (pic->output && pic->poc < h->floor);
    /* 7.4.2.2: trailing pictures are output after their IRAP picture */
    int below_irap = pic->output && is_trailing(pic) && pic->poc < h->first_poc;

    if (!lacks) {
        /* Short-term pictures at the right distances outweigh one stray with this POC. */
        int twin_is_marked = twin && own_poc_is_marked(pic);
        int fits           = pic->st_used && !twin_is_marked;

        return steps_back && !fits;
    }
    return steps_back || below_irap || leaps_to_start(h, pic);
}

/* With another timestamp it is another picture, as after the loss of a whole group. But a
 * demuxer that makes up times gives a copy the next one. */
static int has_own_time(const HEVCHistory *h, const HEVCArrival *pic)
{
    uint64_t step = (uint64_t)pic->pts - h->last_pts;

    if (pic->pts == AV_NOPTS_VALUE)
        return 0;
    return step > (uint64_t)av_clip64(pic->duration, 0, INT_MAX) * 3 / 2;
}

static enum HEVCContinuity classify_non_irap(const HEVCHistory *h, const HEVCArrival *pic,
                                             const PastPicture *twin)
{
    int lacks                 = lacks_reference(pic, NULL);
    enum HEVCContinuity plain = lacks ? HEVC_FOLLOWS_GAP : HEVC_CONTINUES;

    if (is_copy_of(pic, twin)) {
        if (is_short_overlap(h, twin))
            return HEVC_REPEATS;
        /* A copy is no sign of a lost IDR picture, so the references stay. */
        if (uses_references(pic))
            return plain;
    }
    /* The RASL pictures of a repeated CRA picture may have been skipped the first time. */
    if (h->last == HEVC_REPEATS && is_rasl(pic) && lacks && !twin)
        return HEVC_REPEATS;
    if (is_last(h, twin) && !has_own_time(h, pic))
        return HEVC_CLASHES;
    if (h->joined && is_rasl(pic) && lacks_reference(pic, h))
        return HEVC_ORPHANED;
    return follows_lost_idr(h, pic, twin, lacks) ? HEVC_STARTS_OVER : plain;
}

/* A still scene may well be the same IDR picture many times, but not at the same time. */
static enum HEVCContinuity classify_idr_or_bla(const HEVCHistory *h, const HEVCArrival *pic,
                                               const PastPicture *twin)
{
    int same_picture = is_last(h, twin) && is_copy_of(pic, twin) && !pic->new_sps;
    int same_time    = h->has_clock && pic->pts != AV_NOPTS_VALUE && pic->pts == h->last_pts;

    return same_picture && same_time ? HEVC_REPEATS : HEVC_CONTINUES;
}

static int is_idr_or_bla(const HEVCArrival *pic)
{
    return is_irap(pic) && pic->nal_type != HEVC_NAL_CRA_NUT;
}

static enum HEVCContinuity classify(const HEVCHistory *h, const HEVCArrival *pic,
                                    const PastPicture *twin)
{
    if (!h->first)
        return !is_irap(pic) && uses_references(pic) ? HEVC_FOLLOWS_GAP : HEVC_CONTINUES;
    if (is_idr_or_bla(pic))
        return classify_idr_or_bla(h, pic, twin);
    /* 7.4.2.4.2: only a new sequence has a new SPS */
    if (pic->new_sps)
        return HEVC_STARTS_OVER;
    return is_irap(pic) ? classify_cra(h, pic, twin) : classify_non_irap(h, pic, twin);
}

static void start_sequence(HEVCHistory *h, const HEVCArrival *pic, const PastPicture *twin)
{
    h->replays    = h->last == HEVC_STARTS_OVER && is_copy_of(pic, twin);
    h->first      = h->count;
    h->first_poc  = is_irap(pic) && pic->output ? pic->poc : INT64_MIN;
    h->highest    = INT64_MIN;
    h->floor      = INT64_MIN;
    h->joined     = 0;
    h->block_size = 0;
}

/* 7.4.3.2.1: at most max_reorder pictures before one are output after it. So no picture
 * after a longer block of them lies below the lowest POC in that block. */
static void follow_output_order(HEVCHistory *h, const HEVCArrival *pic)
{
    h->highest   = FFMAX(h->highest, pic->poc);
    h->block_min = h->block_size ? FFMIN(h->block_min, pic->poc) : pic->poc;
    h->block_size++;
    if (h->block_size > pic->max_reorder + MAX_DELAY) {
        h->floor      = h->block_min;
        h->block_size = 0;
    }
}

static void remember(HEVCHistory *h, const HEVCArrival *pic, const PastPicture *twin)
{
    h->has_clock |= h->count && pic->pts != h->last_pts;
    h->nb_repeats = 0;
    h->count++;
    if (!h->first || h->last == HEVC_STARTS_OVER || is_idr_or_bla(pic))
        start_sequence(h, pic, twin);

    if (is_irap(pic)) {
        h->last_irap = h->count;
        h->joined    = h->last == HEVC_STARTS_OVER;
    } else if (is_trailing(pic)) {
        /* A RASL picture after this one belongs to a CRA picture that was lost. */
        h->joined = 0;
    }
    if (pic->output)
        follow_output_order(h, pic);
    if (h->last == HEVC_FOLLOWS_GAP)
        h->gap = h->count;
    if (pic->discarded)
        h->discarded = h->count;

    h->last_poc = pic->poc;
    h->last_pts = pic->pts;
    h->past[slot_of(h, pic->poc)] = (PastPicture) {
        .number      = h->count,
        .poc         = pic->poc,
        .fingerprint = pic->fingerprint,
    };
}

enum HEVCContinuity ff_hevc_classify_arrival(HEVCHistory *h, const HEVCArrival *pic)
{
    const PastPicture *twin = find_past(h, pic->poc);

    h->last = classify(h, pic, twin);
    /* Decoders leave these three out. */
    if (h->last == HEVC_REPEATS)
        h->nb_repeats++;
    else if (h->last != HEVC_CLASHES && h->last != HEVC_ORPHANED)
        remember(h, pic, twin);
    return h->last;
}
