/*
 * HEVC: telling a loss, a join or a repeat from the pictures before it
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

#include <math.h>

#include "libavutil/avutil.h"
#include "libavutil/intreadwrite.h"

#include "libavcodec/mathops.h"

#include "continuity.h"
#include "lt_resolve.h"

#define SAMPLE_SIZE 32 // bytes at each end of a slice that go into its fingerprint
#define MAX_DELAY   8  // pictures that a network may put ahead of one
#define MAX_OVERLAP 8  // pictures that may be left out in a row, for being copies
#define MAX_BURST   16 // pictures that are taken to be lost along with an IDR picture
#define MAX_POC     (1 << 30)

typedef struct HEVCPastPicture PastPicture;

static uint32_t mix(uint32_t fingerprint, uint64_t value)
{
    value ^= fingerprint;
    return (value ^ value >> 29) * 0x9E3779B97F4A7C15 >> 32;
}

static uint32_t mix_bytes(uint32_t hash, const uint8_t *bytes, int size)
{
    int i = 0;

    for (; i + 8 <= size; i += 8)
        hash = mix(hash, AV_RL64(bytes + i));
    for (; i < size; i++)
        hash = mix(hash, bytes[i]);
    return hash;
}

void ff_hevc_fingerprint_slice(HEVCFingerprint *f, const uint8_t *unit, int size)
{
    uint32_t opening;
    int sample;

    /* Zeros after a unit depend on how it is carried. */
    while (size && !unit[size - 1])
        size--;
    sample  = FFMIN(size, SAMPLE_SIZE);
    opening = mix_bytes(0, unit, sample);

    if (!f->size) {
        f->opening    = opening;
        f->first_size = size;
    }
    f->all  = mix_bytes(mix(mix(f->all, size), opening), unit + size - sample, sample);
    f->size = av_sat_add32(f->size, size);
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

/* Find the picture of this sequence with a POC, whether or not it is still a reference. */
static const PastPicture *find_past(const HEVCHistory *h, int64_t poc)
{
    const PastPicture *past = &h->past[slot_of(h, poc)];

    if (!h->first || past->number < h->first || past->poc != (int32_t)poc)
        return NULL;
    return past;
}

/* Whether a picture repeats same_poc exactly. Here and below, that is the past picture with its
 * POC, or NULL. */
static int is_whole_copy_of(const HEVCArrival *pic, const PastPicture *same_poc)
{
    return same_poc && same_poc->fingerprint.all == pic->fingerprint.all;
}

/* Whether a picture begins as same_poc does. A network repeats packets, not pictures, so either of
 * the two may lack a part. */
static int is_copy_of(const HEVCArrival *pic, const PastPicture *same_poc)
{
    if (!same_poc || same_poc->fingerprint.opening != pic->fingerprint.opening)
        return 0;
    /* Different key pictures begin alike if their top is black. */
    if (!is_irap(pic) || same_poc->fingerprint.first_size == pic->fingerprint.first_size)
        return 1;
    return pic->pts != AV_NOPTS_VALUE && pic->pts == same_poc->pts;
}

/* Whether a picture is a shorter copy of same_poc. It brings nothing new, however old that is. */
static int is_part_of(const HEVCArrival *pic, const PastPicture *same_poc)
{
    return is_copy_of(pic, same_poc) && pic->fingerprint.size < same_poc->fingerprint.size;
}

/* Whether a picture has the bytes of same_poc and, in a stream with times, no time of its own. */
static int is_resent(const HEVCHistory *h, const HEVCArrival *pic, const PastPicture *same_poc)
{
    if (!h->has_clock || !is_whole_copy_of(pic, same_poc))
        return 0;
    return pic->pts == AV_NOPTS_VALUE || pic->pts == same_poc->pts;
}

static int is_last(const HEVCHistory *h, const PastPicture *same_poc)
{
    return same_poc && same_poc->number == h->count;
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

/* Whether a reference has never arrived. An absent picture is marked too, once an RPS has named it,
 * so only a history tells it apart. */
static int is_missing(const HEVCMarkedPicture *ref, const HEVCHistory *h)
{
    return !ref || (h && !find_past(h, ref->poc));
}

/* Whether a picture uses one that is missing. h may be NULL. */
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

/* Whether a copy goes back only a few pictures, as a network or a cut may. What goes further back,
 * or goes back again and again, is meant to play again. */
static int is_short_overlap(const HEVCHistory *h, const PastPicture *same_poc)
{
    int64_t length = h->count - same_poc->number + 1;
    int loops      = h->replays && same_poc->number == h->first;

    return !loops && h->nb_repeats + length <= MAX_OVERLAP;
}

/* Whether a copy of a CRA picture, and the copies after it, can be left out. */
static int starts_overlap(const HEVCHistory *h, const HEVCArrival *pic, const PastPicture *same_poc)
{
    /* An edit list hides pictures in order to show them later, or the reverse. */
    int edited = pic->discarded || h->discarded >= same_poc->number;
    /* To play a part again may bring back what was lost from it. */
    int lossy  = h->gap > same_poc->number;

    if (edited || !is_short_overlap(h, same_poc))
        return 0;
    return !lossy || own_poc_is_marked(pic) || h->last == HEVC_REPEATS;
}

static enum HEVCContinuity classify_cra(const HEVCHistory *h, const HEVCArrival *pic,
                                        const PastPicture *same_poc)
{
    int marked = own_poc_is_marked(pic);
    int known  = count_known_entries(pic);

    if (is_part_of(pic, same_poc) ||
        (is_copy_of(pic, same_poc) && starts_overlap(h, pic, same_poc)))
        return HEVC_REPEATS;
    /* It has changed places with a picture that needs it, and which has named it as absent. */
    if (marked && !same_poc && h->gap > h->last_irap)
        return HEVC_FOLLOWS_GAP;
    if (same_poc || marked || is_below_reference(h, pic))
        return HEVC_STARTS_OVER;

    if (known == pic->nb_st + pic->nb_lt)
        return HEVC_CONTINUES;
    /* The RPS may name only pictures of a sub-layer that was dropped, which can be at any time. */
    if (pic->nb_marked && pic->max_sub_layers > 1)
        return HEVC_CONTINUES;
    return known ? HEVC_FOLLOWS_GAP : HEVC_STARTS_OVER;
}

/* Whether no entry points to before the last multiple of the LSB range, as after an IDR picture. */
static int fits_sequence_start(const HEVCArrival *pic)
{
    int lsb = pic->poc & lsb_mask(pic);

    for (int i = 0; i < pic->nb_st; i++)
        if (pic->st_delta[i] < -lsb)
            return 0;
    for (int i = 0; i < pic->nb_lt; i++)
        if (!pic->lt[i].msb_present && pic->lt[i].poc >= lsb)
            return 0;
    return 1;
}

/* 7.4.7.1: an entry needs its MSB for as long as the RPS of the picture before has a second
 * picture with that LSB. This tells whether one lacks it, if that RPS is like this one. */
static int lacks_needed_msb(const HEVCArrival *pic)
{
    int reach = 2;

    for (int i = 0; i < pic->nb_st; i++)
        reach = FFMAX(reach, 1 - pic->st_delta[i]);
    for (int i = 0; i < pic->nb_lt; i++) {
        int distance = (pic->poc - pic->lt[i].poc) & lsb_mask(pic);
        const HEVCMarkedPicture *ref;

        if (pic->lt[i].msb_present || !distance || distance > reach)
            continue;
        ref = find_long_term(pic, i);
        if (ref && pic->poc - ref->poc > distance)
            return 1;
    }
    return 0;
}

/* Whether a leap of the POC may be a lost IDR picture, after which 8.3.1 lands just past the next
 * multiple of the LSB range. A plain loss looks the same, but for the MSB of a long-term entry. */
static int leaps_to_start(const HEVCHistory *h, const HEVCArrival *pic)
{
    int lsb = pic->poc & lsb_mask(pic);

    if (h->omits_msb || pic->poc - lsb - 1 <= FFMAX(h->highest, h->last_poc))
        return 0;
    return fits_sequence_start(pic) && lacks_needed_msb(pic);
}

/* Whether a picture's POC was used before, or is too low for reordering. One that is merely late
 * has a POC that was left free. */
static int steps_back(const HEVCHistory *h, const HEVCArrival *pic, const PastPicture *same_poc)
{
    int is_remembered = pic->poc > h->lowest && pic->poc + HEVC_HISTORY_SIZE > h->highest;

    /* If the POCs rise and meet a picture that is no reference, that one was a stray. */
    if (same_poc)
        return pic->poc <= h->last_poc || own_poc_is_marked(pic);
    return pic->output && pic->poc < h->floor && !is_remembered;
}

/* Whether the POC of a picture that is no copy cannot belong to the sequence so far. */
static int breaks_sequence(const HEVCHistory *h, const HEVCArrival *pic,
                           const PastPicture *same_poc, int lacks)
{
    /* 7.4.2.2: trailing pictures are output after their IRAP picture */
    int below_irap = pic->output && is_trailing(pic) && pic->poc < h->first_poc;

    if (!lacks) {
        /* Short-term pictures at the right distances outweigh one stray with this POC. */
        int is_marked = same_poc && own_poc_is_marked(pic);
        int fits      = pic->st_used && !is_marked;

        return (steps_back(h, pic, same_poc) || below_irap) && !fits;
    }
    return steps_back(h, pic, same_poc) || below_irap || leaps_to_start(h, pic);
}

/* Whether the RPS names a marked long-term picture once the POC is shifted, and none whose
 * MSB shows that the POC is right as it is. */
static int recovers_with_shift(const HEVCArrival *pic, int64_t shift)
{
    int found = 0;

    for (int i = 0; i < pic->nb_lt; i++) {
        if (!pic->lt[i].msb_present)
            found |= !!find_long_term(pic, i);
        else if (find_long_term(pic, i))
            return 0;
        else
            found |= !!find_marked(pic, pic->lt[i].poc + shift, -1);
    }
    return found;
}

/* Get the lowest POC that a picture can have if an IDR picture precedes all that it names. */
static int64_t least_poc_after_idr(const HEVCArrival *pic)
{
    int64_t least = 1;

    for (int i = 0; i < pic->nb_st; i++)
        least = FFMAX(least, -(int64_t)pic->st_delta[i]);
    for (int i = 0; i < pic->nb_lt; i++)
        least = FFMAX(least, pic->lt[i].msb_present ? pic->poc - pic->lt[i].poc
                                                    : pic->lt[i].poc + 1LL);
    return least + ((pic->poc - least) & lsb_mask(pic));
}

/* Whether its timestamp shows a picture to be no copy of the last, as after the loss of a whole
 * group. A demuxer that makes up times gives a copy the next one. */
static int has_own_time(const HEVCHistory *h, const HEVCArrival *pic)
{
    uint64_t step = (uint64_t)pic->pts - h->last_pts;

    if (pic->pts == AV_NOPTS_VALUE)
        return 0;
    return step > (uint64_t)av_clip64(pic->duration, 0, INT_MAX) * 3 / 2;
}

/* Whether half the LSB range has passed since the last packet. Times that are in decoding order
 * may drift as far from the POCs, but have no such pause. */
static int follows_pause(const HEVCHistory *h, const HEVCArrival *pic, double elapsed)
{
    double until_last;

    if (!ff_hevc_poc_clock_elapsed(&h->clock, h->last_pts, pic->duration, &until_last))
        return 0;
    return has_own_time(h, pic) && 2 * (elapsed - until_last) > lsb_mask(pic);
}

/* Find the shift by which the POC advances as much as the time does, as it must over an outage.
 * Returns 0 if the times show a lost IDR picture, or -1 if they tell nothing. */
static int64_t shift_by_time(const HEVCHistory *h, const HEVCArrival *pic)
{
    int range = lsb_mask(pic) + 1;
    double elapsed, behind, shift, tolerance;

    if (!ff_hevc_poc_clock_elapsed(&h->clock, pic->pts, pic->duration, &elapsed))
        return -1;
    behind    = h->clock.poc + elapsed - pic->poc;
    shift     = rint(behind / range) * range;
    tolerance = fmin(0.5 + elapsed / 32, range / 4);

    if (follows_pause(h, pic, elapsed) && shift > 0 && shift < MAX_POC &&
        fabs(behind - shift) <= tolerance)
        return shift;
    /* The IDR picture must have been due within the gap. */
    if (hevc_poc_clock_is_steady(&h->clock) && least_poc_after_idr(pic) <= elapsed + tolerance)
        return 0;
    return -1;
}

/* Guess that shift without times: assume the shortest outage, unless an IDR picture was due in it
 * or the picture looks like one of the first after an IDR picture. */
static int64_t shift_by_guess(const HEVCHistory *h, const HEVCArrival *pic)
{
    int range     = lsb_mask(pic) + 1;
    int64_t shift = (FFMAX(h->highest, pic->poc - 1) - pic->poc + range) / range * range;

    if (least_poc_after_idr(pic) <= FFMIN(MAX_BURST, range / 2))
        return 0;
    /* An MSB tells how long the outage was at least. */
    for (int i = 0; i < pic->nb_lt; i++) {
        const HEVCMarkedPicture *ref = find_marked(pic, pic->lt[i].poc & (range - 1), range - 1);

        if (pic->lt[i].msb_present && ref && ref->long_term)
            shift = FFMAX(shift, ref->poc - pic->lt[i].poc);
    }
    return h->idr_period && pic->poc + shift >= h->idr_period ? 0 : shift;
}

/* Whether the picture follows an outage, and not a lost IDR picture. Sets h->poc_shift. */
static int follows_outage(HEVCHistory *h, const HEVCArrival *pic, int breaks)
{
    int64_t shift = pic->can_shift && pic->nb_lt ? shift_by_time(h, pic) : 0;

    if (shift < 0)
        shift = breaks ? shift_by_guess(h, pic) : 0;
    if (!shift || shift >= MAX_POC || FFABS(pic->poc + shift) >= MAX_POC)
        return 0;
    h->poc_shift = shift;
    return recovers_with_shift(pic, shift);
}

/* Classify a picture as one of the sequence before, whose last pictures a network may deliver late.
 * Returns HEVC_CONTINUES if it is none. */
static enum HEVCContinuity classify_in_previous(const HEVCHistory *h, const HEVCArrival *pic)
{
    int distance = sign_extend(pic->poc - h->previous_last_poc, pic->log2_max_poc_lsb);
    int64_t poc  = h->previous_last_poc + distance;
    const PastPicture *past = &h->past[slot_of(h, poc)];

    if (!h->previous_first || h->count - h->first >= MAX_DELAY || FFABS(distance) > MAX_DELAY)
        return HEVC_CONTINUES;
    if (past->poc != (int32_t)poc || past->number < h->previous_first)
        return uses_references(pic) ? HEVC_COMES_TOO_LATE : HEVC_CONTINUES;
    return past->number < h->first && is_copy_of(pic, past) ? HEVC_REPEATS : HEVC_CONTINUES;
}

/* Classify a picture that is neither a copy nor at odds with the last one alone. */
static enum HEVCContinuity classify_new(HEVCHistory *h, const HEVCArrival *pic,
                                        const PastPicture *same_poc, int lacks)
{
    int breaks = breaks_sequence(h, pic, same_poc, lacks);
    /* Only short-term pictures at the right distances show that a low POC is right. */
    int may_have_wrapped = pic->poc <= h->highest && (lacks || !pic->st_used);
    enum HEVCContinuity in_previous = breaks ? classify_in_previous(h, pic) : HEVC_CONTINUES;

    if (may_have_wrapped && follows_outage(h, pic, 0))
        return HEVC_FOLLOWS_OUTAGE;
    if (!breaks)
        return lacks ? HEVC_FOLLOWS_GAP : HEVC_CONTINUES;
    if (in_previous != HEVC_CONTINUES)
        return in_previous;
    return follows_outage(h, pic, 1) ? HEVC_FOLLOWS_OUTAGE : HEVC_STARTS_OVER;
}

/* Whether a trailing picture comes after a recent CRA picture that it precedes (7.4.2.2), while an
 * RPS still names it as absent. Its own RPS would release that CRA picture. */
static int trails_behind_cra(const HEVCHistory *h, const HEVCArrival *pic)
{
    if (h->last_irap <= h->first || h->count - h->last_irap >= MAX_DELAY)
        return 0;
    return is_trailing(pic) && pic->poc < h->irap_poc && own_poc_is_marked(pic);
}

static enum HEVCContinuity classify_non_irap(HEVCHistory *h, const HEVCArrival *pic,
                                             const PastPicture *same_poc)
{
    int lacks = lacks_reference(pic, NULL);
    /* The last picture may be the one that is incomplete. */
    int may_complete_last = is_last(h, same_poc) &&
                            pic->fingerprint.size > same_poc->fingerprint.size;

    if (is_copy_of(pic, same_poc) && !may_complete_last) {
        if (is_part_of(pic, same_poc) || is_short_overlap(h, same_poc))
            return HEVC_REPEATS;
        /* It cannot be decoded again, and its RPS would only release what later pictures need. */
        if (lacks && is_resent(h, pic, same_poc))
            return HEVC_REPEATS;
        /* A copy is no sign of a lost IDR picture, so the references stay. */
        if (uses_references(pic))
            return lacks ? HEVC_FOLLOWS_GAP : HEVC_CONTINUES;
    }
    /* The RASL pictures of a repeated CRA picture may have been skipped the first time. */
    if (h->last == HEVC_REPEATS && is_rasl(pic) && lacks && !same_poc)
        return HEVC_REPEATS;
    if (is_last(h, same_poc) && (is_copy_of(pic, same_poc) || !has_own_time(h, pic)))
        return HEVC_CLASHES;
    if (h->joined && is_rasl(pic) && lacks_reference(pic, h))
        return HEVC_ORPHANED;
    if (lacks && !same_poc && trails_behind_cra(h, pic))
        return HEVC_COMES_TOO_LATE;
    return classify_new(h, pic, same_poc, lacks);
}

/* Tell a repeated IDR or BLA picture from a new one. A still scene may well be the same picture
 * many times, but not at the same time. */
static enum HEVCContinuity classify_idr_or_bla(const HEVCHistory *h, const HEVCArrival *pic,
                                               const PastPicture *same_poc)
{
    int same_picture = is_last(h, same_poc) && is_whole_copy_of(pic, same_poc) && !pic->new_sps;
    int same_time    = h->has_clock && pic->pts != AV_NOPTS_VALUE && pic->pts == h->last_pts;

    return same_picture && same_time ? HEVC_REPEATS : HEVC_CONTINUES;
}

static int is_idr_or_bla(const HEVCArrival *pic)
{
    return is_irap(pic) && pic->nal_type != HEVC_NAL_CRA_NUT;
}

static enum HEVCContinuity classify(HEVCHistory *h, const HEVCArrival *pic,
                                    const PastPicture *same_poc)
{
    if (!h->first)
        return !is_irap(pic) && uses_references(pic) ? HEVC_FOLLOWS_GAP : HEVC_CONTINUES;
    if (is_idr_or_bla(pic))
        return classify_idr_or_bla(h, pic, same_poc);
    /* 7.4.2.4.2: only a new sequence has a new SPS */
    if (pic->new_sps)
        return HEVC_STARTS_OVER;
    return is_irap(pic) ? classify_cra(h, pic, same_poc) : classify_non_irap(h, pic, same_poc);
}

static void start_sequence(HEVCHistory *h, const HEVCArrival *pic, const PastPicture *same_poc)
{
    int is_idr = pic->nal_type == HEVC_NAL_IDR_W_RADL || pic->nal_type == HEVC_NAL_IDR_N_LP;

    /* A copy of an IDR picture, or a burst ahead of one, makes a sequence look short. */
    if (h->first && h->began_with_idr && is_idr)
        h->idr_period = FFMAX(h->idr_period, h->highest + 1);
    h->began_with_idr    = is_idr;
    h->previous_first    = h->first;
    h->previous_last_poc = h->last_poc;
    h->clock.is_set      = 0;

    h->replays    = h->last == HEVC_STARTS_OVER && is_copy_of(pic, same_poc);
    h->first      = h->count;
    h->first_poc  = is_irap(pic) && pic->output ? pic->poc : INT64_MIN;
    h->lowest     = INT64_MAX;
    h->highest    = INT64_MIN;
    h->floor      = INT64_MIN;
    h->joined     = 0;
    h->block_size = 0;
}

/* 7.4.3.2.1: at most max_reorder pictures before one are output after it. So no picture
 * after a longer block of them lies below the lowest POC in that block. */
static void follow_output_order(HEVCHistory *h, const HEVCArrival *pic)
{
    h->lowest    = FFMIN(h->lowest, pic->poc);
    h->highest   = FFMAX(h->highest, pic->poc);
    h->block_min = h->block_size ? FFMIN(h->block_min, pic->poc) : pic->poc;
    h->block_size++;
    if (h->block_size > pic->max_reorder + MAX_DELAY) {
        h->floor      = h->block_min;
        h->block_size = 0;
    }
}

static void remember(HEVCHistory *h, const HEVCArrival *pic, const PastPicture *same_poc)
{
    h->has_clock |= h->count && pic->pts != h->last_pts;
    h->nb_repeats = 0;
    h->count++;
    if (!h->first || h->last == HEVC_STARTS_OVER || is_idr_or_bla(pic))
        start_sequence(h, pic, same_poc);

    if (is_irap(pic)) {
        h->last_irap = h->count;
        h->irap_poc  = pic->poc;
        h->joined    = h->last == HEVC_STARTS_OVER;
    } else if (is_trailing(pic)) {
        /* A RASL picture after this one belongs to a CRA picture that was lost. */
        h->joined = 0;
    }
    if (h->last == HEVC_CONTINUES && pic->st_used)
        h->omits_msb |= lacks_needed_msb(pic);
    if (h->last == HEVC_FOLLOWS_OUTAGE)
        h->clock.is_set = 0;
    ff_hevc_poc_clock_set(&h->clock, pic->poc, pic->pts, pic->poc > h->highest);
    if (pic->output)
        follow_output_order(h, pic);
    if (h->last == HEVC_FOLLOWS_GAP || h->last == HEVC_FOLLOWS_OUTAGE)
        h->gap = h->count;
    if (pic->discarded)
        h->discarded = h->count;

    h->last_poc = pic->poc;
    h->last_pts = pic->pts;
    h->past[slot_of(h, pic->poc)] = (PastPicture) {
        .number      = h->count,
        .pts         = pic->pts,
        .poc         = pic->poc,
        .lacks_start = pic->lacks_start,
        .fingerprint = pic->fingerprint,
    };
}

enum HEVCContinuity ff_hevc_classify_arrival(HEVCHistory *h, const HEVCArrival *pic)
{
    const PastPicture *same_poc = find_past(h, pic->poc);

    /* A first slice that comes after the rest of its picture is late, and no new picture. */
    if (same_poc && same_poc->lacks_start && h->count - same_poc->number < MAX_DELAY)
        same_poc = NULL;

    h->last = classify(h, pic, same_poc);
    if (h->last == HEVC_FOLLOWS_OUTAGE) {
        HEVCArrival shifted = *pic;

        shifted.poc += h->poc_shift;
        remember(h, &shifted, NULL);
    } else if (h->last == HEVC_REPEATS) {
        h->nb_repeats++;
    } else if (h->last != HEVC_CLASHES && h->last != HEVC_ORPHANED &&
               h->last != HEVC_COMES_TOO_LATE) {
        /* Decoders leave the others out. */
        remember(h, pic, same_poc);
    }
    return h->last;
}
