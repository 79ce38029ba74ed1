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

#define PRINT_SIZE 32 // bytes at each end of a slice
#define MAX_DELAY  8  // pictures that a network may put ahead of one
#define MAX_OVERLAP 8 // pictures that may be left out in a row, for being copies

static uint32_t mix(uint32_t print, uint64_t value)
{
    value ^= print;
    return (value ^ value >> 29) * 0x9E3779B97F4A7C15 >> 32;
}

uint32_t ff_hevc_fingerprint_slice(uint32_t print, const uint8_t *unit, int size)
{
    while (size && !unit[size - 1])
        size--;
    print = mix(print, size);

    if (size < PRINT_SIZE) {
        for (int i = 0; i < size; i++)
            print = mix(print, unit[i]);
        return print;
    }
    for (int i = 0; i < PRINT_SIZE; i += 8)
        print = mix(mix(print, AV_RL64(unit + i)), AV_RL64(unit + size - PRINT_SIZE + i));
    return print;
}

static int is_irap(const HEVCArrival *pic)
{
    return pic->nal_type >= HEVC_NAL_BLA_W_LP;
}

static int slot_of(const HEVCHistory *h, int64_t poc)
{
    return (uint32_t)poc % FF_ARRAY_ELEMS(h->past);
}

static const struct HEVCPastPicture *find_past(const HEVCHistory *h, int64_t poc)
{
    const struct HEVCPastPicture *past = &h->past[slot_of(h, poc)];

    return past->number >= h->first && past->poc == (int32_t)poc ? past : NULL;
}

static const HEVCMarkedPicture *find_marked(const HEVCArrival *pic, int64_t poc, int64_t mask)
{
    for (int i = 0; i < pic->nb_marked; i++)
        if ((pic->marked[i].poc & mask) == poc)
            return &pic->marked[i];
    return NULL;
}

static const HEVCMarkedPicture *find_long_term(const HEVCArrival *pic, int i)
{
    return find_marked(pic, pic->lt[i].poc, pic->lt[i].msb_present ? -1 : (1 << pic->log2_max_poc_lsb) - 1);
}

/* 8.3.2: a short-term entry cannot name a long-term picture */
static const HEVCMarkedPicture *find_short_term(const HEVCArrival *pic, int i)
{
    const HEVCMarkedPicture *found = find_marked(pic, pic->poc + pic->st_delta[i], -1);

    return found && !found->long_term ? found : NULL;
}

/* With a history, a picture that only the sets have named does not count as there. */
static int lacks_reference(const HEVCArrival *pic, const HEVCHistory *h)
{
    for (int i = 0; i < pic->nb_st + pic->nb_lt; i++) {
        const HEVCMarkedPicture *found;

        if (!(i < pic->nb_st ? pic->st_used >> i & 1 : pic->lt_used >> (i - pic->nb_st) & 1))
            continue;
        found = i < pic->nb_st ? find_short_term(pic, i) : find_long_term(pic, i - pic->nb_st);
        if (!found || (h && !find_past(h, found->poc)))
            return 1;
    }
    return 0;
}

static int count_known(const HEVCArrival *pic)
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
    for (int i = 0; i < pic->nb_marked && h->highest >= pic->poc; i++)
        if (!pic->marked[i].long_term && pic->marked[i].poc >= pic->poc)
            return 1;
    return 0;
}

/* A network or a cut may bring the last few pictures again. What goes further back, or
 * goes back again and again, is meant to play again. */
static int is_short_overlap(const HEVCHistory *h, const struct HEVCPastPicture *twin)
{
    int64_t length = h->count - twin->number + 1;
    int loops      = h->replays && twin->number == h->first;

    return !loops && h->nb_repeats + length <= MAX_OVERLAP;
}

/* An edit list hides pictures in order to show them later, or the reverse.
 * After a loss, playing a part again may bring back what was lost. */
static int starts_overlap(const HEVCHistory *h, const HEVCArrival *pic,
                          const struct HEVCPastPicture *twin, int held)
{
    if (pic->discarded || h->discarded >= twin->number || !is_short_overlap(h, twin))
        return 0;
    return held || h->gap <= twin->number;
}

static enum HEVCContinuity classify_cra(const HEVCHistory *h, const HEVCArrival *pic)
{
    const struct HEVCPastPicture *twin = find_past(h, pic->poc);
    int held = !!find_marked(pic, pic->poc, -1), known;

    if (twin && twin->fingerprint == pic->fingerprint &&
        starts_overlap(h, pic, twin, held || h->last == HEVC_REPEATS))
        return HEVC_REPEATS;
    /* It has changed places with a picture that needs it. */
    if (held && !twin && h->gap > h->last_irap)
        return HEVC_FOLLOWS_GAP;
    if (twin || held || is_below_reference(h, pic))
        return HEVC_STARTS_OVER;

    /* The set may name only pictures of a sub-layer that was dropped, which can be at any time. */
    known = count_known(pic);
    if (known == pic->nb_st + pic->nb_lt || (pic->nb_marked && pic->max_sub_layers > 1))
        return HEVC_CONTINUES;
    return known ? HEVC_FOLLOWS_GAP : HEVC_STARTS_OVER;
}

/* After a lost IDR picture, 8.3.1 may as well find a leap to just past the next multiple
 * of the LSB range. A plain loss looks the same, but for one thing: it would take a second
 * picture with the LSB of a long-term entry, and 7.4.7.1 then demands the entry's MSB for as
 * long as the set of the picture before has that second one. */
static int leaps_to_start(const HEVCHistory *h, const HEVCArrival *pic)
{
    int lsb = pic->poc & ((1 << pic->log2_max_poc_lsb) - 1), at_stake = 0;
    int reach = 2; // how far back that set goes, if it is like this one

    if (pic->poc - lsb - 1 <= FFMAX(h->highest, h->last_poc))
        return 0;
    for (int i = 0; i < pic->nb_st; i++) {
        if (pic->st_delta[i] < -lsb)
            return 0;
        reach = FFMAX(reach, 1 - pic->st_delta[i]);
    }
    for (int i = 0; i < pic->nb_lt; i++) {
        if (pic->lt[i].poc >= lsb && !pic->lt[i].msb_present)
            return 0;
        if (!pic->lt[i].msb_present && find_long_term(pic, i))
            at_stake |= lsb - pic->lt[i].poc <= reach;
    }
    return at_stake;
}

static enum HEVCContinuity classify_non_irap(const HEVCHistory *h, const HEVCArrival *pic)
{
    const struct HEVCPastPicture *twin = find_past(h, pic->poc);
    int rasl  = pic->nal_type >= HEVC_NAL_RASL_N;
    int lacks = lacks_reference(pic, NULL), steps_back;

    if (twin && twin->fingerprint == pic->fingerprint) {
        if (is_short_overlap(h, twin))
            return HEVC_REPEATS;
        /* A copy is no sign of a lost IDR picture, so the references stay. */
        if (pic->st_used || pic->lt_used)
            return lacks ? HEVC_FOLLOWS_GAP : HEVC_CONTINUES;
    }
    /* The RASL pictures of a repeated CRA picture may have been skipped the first time. */
    if (!twin && rasl && lacks && h->last == HEVC_REPEATS)
        return HEVC_REPEATS;
    /* With another timestamp it is another picture, as after the loss of a whole group. */
    if (twin && twin->number == h->count && (pic->pts == AV_NOPTS_VALUE || pic->pts == h->last_pts))
        return HEVC_CLASHES;
    if (h->joined && rasl && lacks_reference(pic, h))
        return HEVC_ORPHANED;

    /* A picture that is merely late has a POC that was left free. */
    steps_back = twin || (pic->output && pic->poc < h->floor);
    if (!lacks) {
        /* Short-term pictures at the right distances outweigh one stray with this POC. */
        int fits = pic->st_used && !(twin && find_marked(pic, pic->poc, -1));

        return steps_back && !fits ? HEVC_STARTS_OVER : HEVC_CONTINUES;
    }

    /* 7.4.2.2: trailing pictures are output after their IRAP picture */
    steps_back |= pic->output && pic->nal_type <= HEVC_NAL_STSA_R && pic->poc < h->first_poc;
    return steps_back || leaps_to_start(h, pic) ? HEVC_STARTS_OVER : HEVC_FOLLOWS_GAP;
}

static enum HEVCContinuity classify(const HEVCHistory *h, const HEVCArrival *pic)
{
    const struct HEVCPastPicture *twin;

    if (!h->first)
        return !is_irap(pic) && (pic->st_used || pic->lt_used) ? HEVC_FOLLOWS_GAP : HEVC_CONTINUES;
    /* 7.4.2.4.2: only a new sequence has a new SPS */
    if (!is_irap(pic))
        return pic->new_sps ? HEVC_STARTS_OVER : classify_non_irap(h, pic);
    if (pic->nal_type == HEVC_NAL_CRA_NUT)
        return pic->new_sps ? HEVC_STARTS_OVER : classify_cra(h, pic);

    /* A still scene may well be the same IDR picture many times, but not at the same time. */
    twin = find_past(h, pic->poc);
    return twin && twin->number == h->count && twin->fingerprint == pic->fingerprint && !pic->new_sps &&
           h->has_clock && pic->pts != AV_NOPTS_VALUE && pic->pts == h->last_pts ? HEVC_REPEATS : HEVC_CONTINUES;
}

/* 7.4.3.2.1: at most max_reorder pictures before one are output after it */
static void follow_output_order(HEVCHistory *h, const HEVCArrival *pic)
{
    h->highest   = FFMAX(h->highest, pic->poc);
    h->block_min = h->block_size++ ? FFMIN(h->block_min, pic->poc) : pic->poc;
    if (h->block_size > pic->max_reorder + MAX_DELAY) {
        h->floor      = h->block_min;
        h->block_size = 0;
    }
}

enum HEVCContinuity ff_hevc_classify_arrival(HEVCHistory *h, const HEVCArrival *pic)
{
    const struct HEVCPastPicture *twin = h->first ? find_past(h, pic->poc) : NULL;

    h->last        = classify(h, pic);
    h->nb_repeats += h->last == HEVC_REPEATS;
    if (h->last == HEVC_REPEATS || h->last == HEVC_CLASHES || h->last == HEVC_ORPHANED)
        return h->last;

    h->has_clock |= h->count && pic->pts != h->last_pts;
    h->nb_repeats = 0;
    h->count++;
    if (!h->first || h->last == HEVC_STARTS_OVER || (is_irap(pic) && pic->nal_type != HEVC_NAL_CRA_NUT)) {
        h->replays   = h->last == HEVC_STARTS_OVER && twin && twin->fingerprint == pic->fingerprint;
        h->first     = h->count;
        h->first_poc = is_irap(pic) && pic->output ? pic->poc : INT64_MIN;
        h->highest   = h->floor      = INT64_MIN;
        h->joined    = h->block_size = 0;
    }
    if (is_irap(pic)) {
        h->last_irap = h->count;
    }
    /* A RASL picture after a trailing one belongs to a CRA picture that was lost. */
    if (is_irap(pic) || pic->nal_type <= HEVC_NAL_STSA_R)
        h->joined = is_irap(pic) && h->last == HEVC_STARTS_OVER;
    if (pic->output)
        follow_output_order(h, pic);
    if (h->last == HEVC_FOLLOWS_GAP)
        h->gap = h->count;
    if (pic->discarded)
        h->discarded = h->count;

    h->last_poc        = pic->poc;
    h->last_pts        = pic->pts;
    h->past[slot_of(h, pic->poc)] = (struct HEVCPastPicture) { h->count, pic->poc, pic->fingerprint };
    return h->last;
}
