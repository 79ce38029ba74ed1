/*
 * HEVC test stream generator: random reference structures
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

#include "hevcgen.h"

#define MAX_KEPT 7

typedef struct Kept {
    int poc, tid, long_term;
    int lost; ///< may be named, but not used
} Kept;

typedef struct Random {
    uint32_t seed, draws;
    int period, gop, sub_layers, list_mod, options, slices, losses;
    RefList sps_lt;
    Kept dpb[MAX_KEPT + 1];
    int nb_kept;
} Random;

static int draw(Random *r, int n)
{
    return mix(r->seed, r->draws++) % n;
}

static int percent(Random *r, int chance)
{
    return draw(r, 100) < chance;
}

static void print_refs(const char *name, const RefList *list)
{
    for (int i = 0; i < list->nb; i++) {
        const Ref *ref = &list->ref[i];

        printf("%s%d%s%s%s", i ? "," : name, ref->poc, ref->used ? "" : "u",
               ref->msb ? "m" : "", ref->via_sps ? "s" : "");
    }
}

static void print_settings(Random *r)
{
    static const char *const switches[] = {
        "dependent", "weights", "tmvp", "inter_rps", "range", "short_start_codes",
    };
    int lsb_bits   = percent(r, 80) ? 4 : 5 + draw(r, 12);
    int structure  = draw(r, 4);
    int candidates = percent(r, 40) ? 0 : 1 + draw(r, MAX_SPS_LT);

    r->period     = 1 << lsb_bits;
    r->gop        = percent(r, 50) ? 1 : 4;
    r->sub_layers = percent(r, 50) ? 1 : 3;
    r->list_mod   = draw(r, 2);
    r->options    = draw(r, 2);
    r->slices     = 1 + draw(r, 4);
    r->slices    -= structure == 1 && r->slices == 3; // 6.3.1: no slice ends inside a second tile
    r->losses     = percent(r, 30);
    for (; r->sps_lt.nb < candidates; r->sps_lt.nb++)
        r->sps_lt.ref[r->sps_lt.nb] = (Ref) { draw(r, 8) * 2, percent(r, 70) };

    printf("set pcm_bits=3 lsb_bits=%d reorder=%d sub_layers=%d list_mod=%d options=%d slices=%d",
           lsb_bits, r->gop > 1 ? 2 + draw(r, 3) : draw(r, 4), r->sub_layers,
           r->list_mod, r->options, r->slices);
    printf("%s wpp=%d", structure == 1 ? " width=16 height=8 tiles=4" : "", structure == 2);
    printf(" extension=%d", percent(r, 25) ? draw(r, 80) : 0);
    for (size_t i = 0; i < sizeof(switches) / sizeof(*switches); i++)
        printf(" %s=%d", switches[i], draw(r, 2));
    print_refs(" sps_lt=", &r->sps_lt);
    puts(percent(r, 50) ? " sps_st=-1 sps_st=-1,-2 sps_st=-1,1,-3u" : "");
}

/* Rank a candidate by the rule of docs/decoder.md, which is stated here a second time. */
static int rank(const Kept *picture, int named)
{
    return !named << 24 | picture->long_term << 22 | picture->poc;
}

static int means_what_it_says(const Random *r, int poc, const RefList *st, const RefList *lt)
{
    int named[MAX_KEPT + 1] = { 0 };

    for (int k = 0; k < r->nb_kept; k++) {
        for (int i = 0; i < st->nb; i++)
            named[k] |= r->dpb[k].poc == poc + st->ref[i].poc;
        for (int i = 0; i < lt->nb; i++)
            named[k] |= r->dpb[k].poc == lt->ref[i].poc && lt->ref[i].msb;
    }
    for (int i = 0; i < lt->nb; i++) {
        int best = -1;

        if (lt->ref[i].msb)
            continue;
        for (int k = 0; k < r->nb_kept; k++)
            if (!((r->dpb[k].poc - lt->ref[i].poc) % r->period) &&
                (best < 0 || rank(&r->dpb[k], named[k]) > rank(&r->dpb[best], named[best])))
                best = k;
        if (best < 0 || r->dpb[best].poc != lt->ref[i].poc)
            return 0;
        named[best] = 1;
    }
    return 1;
}

static void swap(Ref *a, Ref *b)
{
    Ref held = *a;

    *a = *b;
    *b = held;
}

/* Draw the order, flags and grouping of long-term entries. Flagged ones cannot get younger. */
static void shuffle_long_term(Random *r, RefList *lt, int flag_chance)
{
    int nb_sps = 0;

    for (int i = 0; i < lt->nb; i++)
        swap(&lt->ref[i], &lt->ref[draw(r, i + 1)]);
    for (int i = 0; i < lt->nb; i++) {
        Ref *ref = &lt->ref[i];

        ref->msb     = percent(r, flag_chance);
        ref->via_sps = 0;
        for (int k = 0; k < r->sps_lt.nb && nb_sps < r->sps_lt.nb; k++)
            ref->via_sps |= r->sps_lt.ref[k].poc == ref->poc % r->period &&
                            r->sps_lt.ref[k].used == ref->used && percent(r, 70);
        if (ref->via_sps)
            swap(ref, &lt->ref[nb_sps++]);
    }
    for (int i = 0; i < lt->nb; i++)
        for (int j = i + 1; j < lt->nb; j++)
            if (lt->ref[i].msb && lt->ref[j].msb && (i < nb_sps) == (j < nb_sps) &&
                lt->ref[j].poc / r->period > lt->ref[i].poc / r->period)
                swap(&lt->ref[i], &lt->ref[j]);
}

static void print_lists(Random *r, int nb_used)
{
    if (percent(r, 25))
        printf(" active=%d", 1 + draw(r, nb_used + 1));
    for (int l = 0; l < 2 && r->list_mod && nb_used > 1; l++) {
        RefList entries = { percent(r, 30) ? 1 + draw(r, nb_used + 1) : 0 };

        for (int i = 0; i < entries.nb; i++)
            entries.ref[i] = (Ref) { draw(r, nb_used), 1 };
        print_refs(l ? " l1=" : " l0=", &entries);
    }
}

/* Draw and print the line of one picture. Pictures below oldest are released. Those up to settled
 * may become long-term: no later picture precedes them, so the flag can always name them. */
static void print_picture(Random *r, const char *kind, int poc, int tid, int oldest, int settled)
{
    int intra = !strcmp(kind, "cra") || !strcmp(kind, "idr");
    int lost  = r->losses && tid == 2 && !strcmp(kind, "pic") && r->dpb[0].poc >= oldest &&
                r->nb_kept <= MAX_KEPT && percent(r, 30);
    int nb_used = 0, nb_next = 0;
    RefList st = { 0 }, lt = { 0 };
    Kept next[MAX_KEPT + 1];

    tid = r->sub_layers > 1 ? tid : 0;
    for (int k = 0; k < r->nb_kept; k++) {
        Kept kept = r->dpb[k];
        int crowded = nb_next == MAX_KEPT;
        Ref ref     = { kept.poc, !intra && !kept.lost && kept.tid <= tid && percent(r, 75) };

        /* A lost picture cannot tell the decoder anything, so it changes nothing. */
        if (!lost) {
            if (kept.poc < oldest || crowded ||
                percent(r, kept.long_term ? 3 : kept.poc % 4 || kept.lost ? 45 : 5))
                continue;
            kept.long_term |= kept.poc <= settled && !kept.lost &&
                              percent(r, kept.poc % 8 ? 5 : 30);
        }
        nb_used += ref.used;
        if (kept.long_term) {
            lt.ref[lt.nb++] = ref;
        } else {
            ref.poc        -= poc;
            st.ref[st.nb++] = ref;
        }
        next[nb_next++] = kept;
    }

    for (int flag_chance = 15; ; flag_chance += 5) {
        shuffle_long_term(r, &lt, flag_chance);
        if (means_what_it_says(r, poc, &st, &lt))
            break;
    }

    printf("%s %d %s tid=%d lost=%d", kind, poc, !nb_used ? "I" : percent(r, 50) ? "P" : "B",
           tid, lost);
    print_refs(" st=", &st);
    print_refs(" lt=", &lt);
    print_lists(r, nb_used);
    if (r->slices > 1 && percent(r, 20))
        printf(" intra=1");
    puts(r->options && !intra && percent(r, 5) ? " hidden=1" : "");

    next[nb_next++] = (Kept) { poc, tid, 0, lost };
    memcpy(r->dpb, next, nb_next * sizeof(*next));
    r->nb_kept = nb_next;
}

static void print_sequence(Random *r, int length, int cut)
{
    int oldest = 0;

    if (cut)
        puts("skip");
    r->nb_kept = 0;
    print_picture(r, "idr", 0, 0, 0, 0);

    for (int poc = r->gop; poc <= length; poc += r->gop) {
        int cra = (cut && poc >= 24) || !draw(r, 80 / r->gop);
        int settled = poc - r->gop;

        if (cra && cut)
            puts("start");
        cut &= !cra;
        print_picture(r, cra ? "cra" : "pic", poc, r->gop == 1 && !cra ? 2 * (poc & 1) : 0,
                      oldest, settled);
        if (r->gop > 1) {
            print_picture(r, cra ? "rasl" : "pic", poc - 2, 1, oldest, settled);
            print_picture(r, cra ? "rasl" : "pic", poc - 3, 2, oldest, settled);
            print_picture(r, cra ? "rasl" : "pic", poc - 1, 2, oldest, settled);
        }
        if (cra)
            oldest = poc;
    }
}

void print_random_description(uint32_t seed)
{
    Random r = { .seed = seed };

    printf("# hevcgen random %u\n", (unsigned)seed);
    print_settings(&r);
    print_sequence(&r, 100, percent(&r, 20));
    if (percent(&r, 30)) {
        puts("set");
        print_sequence(&r, 40, 0);
    }
}
