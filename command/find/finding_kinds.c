/*
 * The kinds of things that a check can find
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

#include <assert.h>
#include <stddef.h>

#include <libavutil/macros.h>

#include "finding_kinds.h"

const char merge_advice[] = "Merge the original parts again through MPEG-TS, as the manual shows.";

const Kind kinds[] = {
    { .type = "join", .is_finding = 1, .harms = 1,
      .one = "join", .many = "joins", .effect = "would be garbled or skipped" },

    { .type = "repeat", .is_finding = 1, .harms = 1,
      .one = "repeat", .many = "repeats", .effect = "would stutter or freeze" },

    { .type = "start", .is_finding = 1, .harms = 1, .takes_dropping = 1,
      .one = "an incomplete start", .effect = "would be grey or skipped" },

    { .type = "damage", .field = "corrupt", .is_finding = 1, .harms = 1, .takes_dropping = 1,
      .one = "broken picture data", .effect = "would show blocks or smears" },

    { .type = "damage", .is_finding = 1, .harms = 1, .takes_dropping = 1,
      .one = "loss", .many = "losses", .effect = "would be grey, smeared or frozen" },

    { .type = "disorder", .field = "reason", .values = "foreign", .is_finding = 1, .harms = 1,
      .one_picture = 1, .takes_dropping = 1,
      .one = "slices of another picture", .effect = "may show blocks" },

    { .type = "disorder", .is_finding = 1, .one_picture = 1,
      .one = "slices that are repeated or out of order", .effect = "may show blocks" },

    { .type = "mismatch", .is_finding = 1, .harms = 1, .hides_others = 1,
      .one = "a part that was merged under the wrong parameter sets",
      .effect = "would be garbage or missing", .advice = merge_advice },

    { .type = "entry", .field = "reason", .values = "not_seen", .is_finding = 1, .one_picture = 1,
      .one = "ambiguous references", .effect = "may show parts of an older one",
      .advice = "repair cannot tell which is meant, as that one is missing." },

    { .type = "entry", .field = "rule", .values = "shared_in_dpb,shared_in_rps,prev_poc_vals",
      .is_finding = 1, .one_picture = 1,
      .one = "ambiguous references", .effect = "may show parts of an older one" },

    { .type = "entry,misread", .is_finding = 1, .one_picture = 1,
      .one = "valid references that some decoders misread",
      .effect = "may be wrong in some players" },

    { .type = "conceal", .harms = 1,
      .one = "concealed loss", .many = "concealed losses", .effect = "may smear",
      .advice = "This is no finding." },

    { .type = "start_codes", .is_finding = 1,
      .one = "start codes in place of length fields", .effect = "would not play",
      .remedy = "replaced the start codes by length fields" },

    { .type = "split", .is_finding = 1,
      .one = "pictures whose slices lie in samples of their own",
      .remedy = "put the slices of each picture together" },

    { .type = "shared", .is_finding = 1,
      .one = "pictures that share a sample",
      .remedy = "gave each picture a sample and a time of its own" },

    { .type = "late_end", .is_finding = 1,
      .one = "an end of sequence inside the next picture",
      .remedy = "put each end of sequence ahead of the next picture" },

    { .type = "gap", .is_finding = 1,
      .one = "an unreadable part of the file",
      .remedy = "left out the unreadable part of the file" },

    { .type = "key_flags", .is_finding = 1,
      .one = "key flags on pictures that need references", .effect = "would be grey after a seek",
      .remedy = "cleared the wrong key flags" },

    { .type = "order", .is_finding = 1,
      .one = "times that run against the order of the pictures", .effect = "would stutter",
      .remedy = "put the times in order" },

    { .type = "stray_time", .is_finding = 1,
      .one = "spoilt timestamps", .effect = "would be shown at the wrong time",
      .remedy = "put the spoilt timestamps in line with the others" },

    { .type = "sent_twice",
      .one = "transport packets that were sent twice, which FFmpeg misreads",
      .advice = "This is no finding, but repair leaves the copies out.",
      .remedy = "left out the transport packets that were sent twice" },

    { .type = "unfinished",
      .one = "no duration or index, as after a writer was killed",
      .advice = "This is no finding, but repair adds them.",
      .remedy = "added the duration and the index" },

    { NULL },
};

static_assert(FF_ARRAY_ELEMS(kinds) <= MAX_KINDS, "MAX_KINDS is too small");
