/*
 * Tests of the model and syntax of modified reference picture sets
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

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "libavcodec/bsf/hevc_packed/syntax.h"

static int failures;

#define CHECK(condition) check(condition, #condition, __LINE__)

static void check(int ok, const char *what, int line)
{
    if (!ok)
        fprintf(stderr, "line %d: %s\n", line, what);
    failures += !ok;
}

/* Make a set from a text such as "-1 -3u | 2 | 40": the three subgroups, with u for unused. */
static RPSSet set_of(const char *text)
{
    RPSSet set = { 0 };
    int group  = 0;

    while (*text) {
        char *end;
        int poc = strtol(text, &end, 10);

        if (end == text) {
            group += *text++ == '|';
        } else {
            set.entry[group][set.nb[group]++] = (RPSEntry) { poc, *end != 'u' };
            text = end;
        }
    }
    return set;
}

static int is_set(const RPSSet *set, const char *text)
{
    RPSSet expected = set_of(text);

    return !memcmp(set, &expected, sizeof(expected));
}

/* Whether an operation turns one set into another, or is refused if after is NULL. */
static int gives(const char *before, RPSOp op, const char *after)
{
    RPSSet set = set_of(before);
    int ret    = ff_hevc_rps_apply(&set, &op);

    return after ? ret >= 0 && is_set(&set, after) : ret < 0;
}

static void test_operations(void)
{
    static const char start[] = "-1 -3u | 2 4 | 40 8u";
    static const char full[]  = "| | 16 15 14 13 12 11 10 9 8 7 6 5 4 3 2 1";

#define GIVES(after, ...) CHECK(gives(start, (RPSOp) { __VA_ARGS__ }, after))
    GIVES("-3u | 2 4 | 40 8u",      RPS_OP_REMOVE, RPS_NEGATIVE,  0);
    GIVES("-1 -3u | 2 | 40 8u",     RPS_OP_REMOVE, RPS_POSITIVE,  1);
    GIVES("-1 -3u | 2 4 | 8u",      RPS_OP_REMOVE, RPS_LONG_TERM, 0);
    GIVES(NULL,                     RPS_OP_REMOVE, RPS_POSITIVE,  2);
    GIVES(NULL,                     RPS_OP_REMOVE, RPS_NB_GROUPS, 0);
    GIVES("-1 -3 | 2 4 | 40 8u",    RPS_OP_INVERT, RPS_NEGATIVE,  1);
    GIVES("-1 -3u | 2 4 | 40u 8u",  RPS_OP_INVERT, RPS_LONG_TERM, 0);
    GIVES("-1 -2 -3u | 2 4 | 40 8u", RPS_OP_ADD_SHORT_TERM, .added = { -2, 1 });
    GIVES("-1 -3u | 1u 2 4 | 40 8u", RPS_OP_ADD_SHORT_TERM, .added = {  1, 0 });
    GIVES("-1 -3u | 2 4 | 40 20 8u", RPS_OP_ADD_LONG_TERM,  .added = { 20, 1 });
    GIVES("-1 | 2 4 | 47u 40 8u",   RPS_OP_TO_LONG_TERM,  RPS_NEGATIVE,  1, .base_poc = 50);
    GIVES("-1 -3u | 4 | 40 32 8u",  RPS_OP_TO_LONG_TERM,  RPS_POSITIVE,  0, .base_poc = 30);
    GIVES(NULL,                     RPS_OP_TO_LONG_TERM,  RPS_POSITIVE,  0, .base_poc = INT32_MAX);
    GIVES("-1 -2 -3u | 2 4 | 8u",   RPS_OP_TO_SHORT_TERM, RPS_LONG_TERM, 0, .base_poc = 42);
    GIVES("-1 -3u | 2 3u 4 | 40",   RPS_OP_TO_SHORT_TERM, RPS_LONG_TERM, 1, .base_poc = 5);
    GIVES(NULL,                     RPS_OP_TO_SHORT_TERM, RPS_LONG_TERM, 0, .base_poc = 40);
    GIVES(NULL,                     RPS_OP_TO_SHORT_TERM, RPS_LONG_TERM, 0, .base_poc = INT32_MIN);
    CHECK(gives(full, (RPSOp) { RPS_OP_ADD_LONG_TERM, .added = { 99, 1 } }, NULL));
}

static int bits_are(HEVCBits *w, const uint8_t *buf, const char *expected)
{
    int count = w->count, pos = 0;

    hevc_bits_close(w);
    for (; *expected; expected++)
        if (*expected != ' ') {
            if (*expected - '0' != (buf[pos >> 3] >> (7 - (pos & 7)) & 1))
                return 0;
            pos++;
        }
    return pos == count;
}

/* The bits are worked out by hand from the syntax tables. */
static void test_all_six_in_one_diff(const HEVCSPS *sps)
{
    RPSSet from = set_of("-1 -2 -4 | 1 | 17"), to = set_of("-1u -3 -5 | 1 | 16 3");
    uint8_t buf[64 + AV_INPUT_BUFFER_PADDING_SIZE] = { 0 };
    const int64_t poc = 20;
    GetBitContext gb;
    RPSOps ops;
    HEVCBits w;

    CHECK(ff_hevc_rps_diff(&ops, &from, &to, poc) >= 0);
    hevc_bits_open(&w, buf, 64);
    ff_hevc_rps_put_ops(&w, &ops, sps, 1);
    CHECK(bits_are(&w, buf, "010 00 010 "       // remove -2
                            "00110 0 010 "      // -4 becomes long-term 16
                            "00111 1 "          // long-term 17 becomes -3
                            "011 00 1 "         // invert -1
                            "00100 0 00101 1 "  // add -5
                            "00101 1 0011 1 "   // add long-term 3
                            "1"));
    init_get_bits8(&gb, buf, 64);
    CHECK(ff_hevc_rps_read_ops(&gb, &ops, sps, &poc) >= 0 && ops.nb == 6);
    CHECK(ff_hevc_rps_apply_all(&from, &ops) >= 0 && !memcmp(&from, &to, sizeof(to)));
}

/* POC 19 has to become long-term while that subgroup is full. */
static void test_impossible_diff(void)
{
    RPSSet from = set_of("-1 | | 16 15 14 13 12 11 10 9 8 7 6 5 4 3 2 1"), to = set_of("| | 19");
    RPSOps ops;

    CHECK(ff_hevc_rps_diff(&ops, &from, &to, 20) < 0);
    CHECK(ff_hevc_rps_apply_all(&to, &ops) < 0);
}

static void test_levels(const HEVCSPS *sps)
{
    static RPSTable table, parsed;
    static RPSChange modify, append;
    static uint8_t buf[256 + AV_INPUT_BUFFER_PADDING_SIZE];
    RPSReorder none = { 0 }, own = { { 1, 0 } };
    const RPSPredefined *item = &parsed.item[0];
    GetBitContext gb;
    HEVCBits w;

    table.nb                  = 1;
    table.item[0].set         = set_of("-1 -2 | | -20");
    table.item[0].sps_reorder = (RPSReorder) { { 1, 0 }, { { { RPS_FROM_LONG_TERM, 0 } } } };
    modify.ops.nb             = 1;
    modify.ops.op[0]          = (RPSOp) { RPS_OP_TO_LONG_TERM, RPS_NEGATIVE, 1, .base_poc = 35 };
    modify.reorder            = (RPSReorder) { { 0, 1 } };
    append.index              = 1;
    append.set                = set_of("| 3u |");

    hevc_bits_open(&w, buf, 256);
    ff_hevc_rps_put_table(&w, &table, 0, sps);
    hevc_put_ue(&w, 2);
    ff_hevc_rps_put_change(&w, &modify, 1, sps);
    ff_hevc_rps_put_change(&w, &append, 1, sps);
    init_get_bits8(&gb, buf, hevc_bits_close(&w));

    CHECK(ff_hevc_rps_read_table(&gb, &parsed, sps) >= 0 && is_set(&item->set, "-1 -2 | | -20"));
    CHECK(ff_hevc_rps_pick_reorder(&none, item, 2) == &item->sps_reorder);
    CHECK(ff_hevc_rps_read_changes(&gb, &parsed, sps) >= 0 && parsed.nb == 2);
    CHECK(is_set(&item->set, "-1 | | 33 -20") && is_set(&parsed.item[1].set, "| 3u |"));

    /* The PPS reorders list 1 only, which a P slice does not have. */
    CHECK(ff_hevc_rps_pick_reorder(&own,  item, 2) == &own);
    CHECK(ff_hevc_rps_pick_reorder(&none, item, 2) == &item->pps_reorder);
    CHECK(ff_hevc_rps_pick_reorder(&none, item, 1) == &item->sps_reorder);
    CHECK(ff_hevc_rps_pick_reorder(&none, NULL, 2) == &none);

    append.index = 3;
    CHECK(ff_hevc_rps_change(&parsed, &append) < 0);
    append.index = parsed.nb = RPS_MAX_SETS;
    CHECK(ff_hevc_rps_change(&parsed, &append) < 0);
}

static void test_lists(void)
{
    static const int sizes[] = { 2, 1, 1 };
    RPSReorder reorder = { { 2, 1 }, { { { RPS_FROM_LONG_TERM, 0 }, { RPS_FROM_NEAR, 1 } },
                                       { { RPS_FROM_FAR, 1 } } } };
    uint8_t list[6];

    CHECK(ff_hevc_rps_build_list(list, 6, &reorder, 0, sizes) >= 0 &&
          !memcmp(list, "\3\1\0\2\0\1", 6));
    CHECK(ff_hevc_rps_build_list(list, 1, &reorder, 0, sizes) >= 0 && list[0] == 3);
    CHECK(ff_hevc_rps_build_list(list, 4, &reorder, 1, sizes) < 0);
}

static GetBitContext *reader_of(const char *bits)
{
    static uint8_t buf[64 + AV_INPUT_BUFFER_PADDING_SIZE];
    static GetBitContext gb;
    HEVCBits w;

    memset(buf, 0, sizeof(buf));
    hevc_bits_open(&w, buf, 64);
    for (; *bits; bits++)
        hevc_put_u(&w, *bits != ' ', *bits == '1');
    init_get_bits8(&gb, buf, hevc_bits_close(&w));
    return &gb;
}

static void test_bad_syntax(const HEVCSPS *sps)
{
#define HUGE_CODE "0000000000000000000000000000000 1 1111111111111111111111111111110 "
    static RPSTable table;
    static RPSOps ops;
    RPSReorder reorder;
    RPSSet set;

    CHECK(ff_hevc_rps_read_ops(reader_of("0001000"), &ops, sps, NULL) < 0);
    CHECK(ff_hevc_rps_read_ops(reader_of("00100 0 " HUGE_CODE), &ops, sps, NULL) < 0);
    CHECK(ff_hevc_rps_read_ops(reader_of("00111 1 " HUGE_CODE), &ops, sps, NULL) < 0);
    CHECK(ff_hevc_rps_read_set(reader_of("1 1 010 " HUGE_CODE), &set, sps) < 0);
    CHECK(ff_hevc_rps_read_set(reader_of("010 " HUGE_CODE), &set, sps) < 0);
    CHECK(ff_hevc_rps_read_reorder(reader_of("1 1 00000000100000001"), &reorder, 1) < 0);
    CHECK(ff_hevc_rps_read_reorder(reader_of("1 00101 1"), &reorder, 1) < 0);
    CHECK(ff_hevc_rps_read_table(reader_of("0000001000010"), &table, sps) < 0);
    CHECK(ff_hevc_rps_read_table(reader_of("010 1 1 1 1 00101 1"), &table, sps) < 0);
    CHECK(ff_hevc_rps_read_changes(reader_of("0000001000010"), &table, sps) < 0);
    CHECK(ff_hevc_rps_read_changes(reader_of("010 011 1 1 1 0 0"), &table, sps) < 0);
}

int main(void)
{
    static HEVCSPS sps;

    sps.log2_max_poc_lsb           = 4;
    sps.long_term_ref_pics_present = 1;

    test_operations();
    test_all_six_in_one_diff(&sps);
    test_impossible_diff();
    test_levels(&sps);
    test_lists();
    test_bad_syntax(&sps);
    return !!failures;
}
