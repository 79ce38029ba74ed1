/*
 * HEVC test stream generator: the description language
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

/*
 * One statement a line; '#' starts a comment.
 *
 *   set NAME=VALUE...   change the settings below and send the parameter sets
 *   pps NAME=VALUE...   the same, but send only PPS 0
 *   resend ID           send that PPS again
 *   KIND POC[..POC] I|P|B [NAME=VALUE]...
 *                       a picture or a run of them, in decoding order
 *   again N             send the last N NAL units again
 *   eos                 an end of sequence
 *   nal HEX             any other NAL unit
 *   skip, start         leave out what stands between them, as a cut does;
 *                       after other pictures, that makes a join
 *
 * st= lists short-term references as POC deltas, lt= long-term ones by their
 * intended POC. Letters after a number: u, not used by this picture; m, with
 * the MSB; s, through the SPS. l0= and l1= give list_entry values. A word that
 * starts with '>' counts only in the repaired stream.
 */

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "hevcgen.h"

#define BLANKS " \t\r\n"

typedef struct Field {
    const char *name;
    size_t offset;
    int min, max; ///< both 0 for a RefList
} Field;

#define SETTING(name, min, max)   { #name, offsetof(Config,  name), min, max }
#define ATTRIBUTE(name, min, max) { #name, offsetof(Picture, name), min, max }

static const Field settings[] = {
    SETTING(width, 2, 256),       // in blocks of 16x16
    SETTING(height, 1, 256),
    SETTING(lsb_bits, 4, 16),
    SETTING(reorder, 0, 15),
    SETTING(sub_layers, 1, 7),
    SETTING(long_term, 0, 1),
    SETTING(sps_lt, 0, 0),        // candidates, as LSBs
    SETTING(inter_rps, 0, 1),     // predict sets from those that sps_st= adds
    SETTING(pcm_bits, 1, 8),
    SETTING(noise, 0, 1),         // random samples, like real slice data
    SETTING(slices, 1, 65536),
    SETTING(dependent, 0, 1),     // every second segment
    SETTING(tiles, 0, 256),       // rows of blocks in a tile; A.4.1 wants 16x4 or more
    SETTING(wpp, 0, 1),
    SETTING(list_mod, 0, 1),
    SETTING(weights, 0, 1),
    SETTING(tmvp, 0, 1),
    SETTING(options, 0, 1),       // the remaining optional header fields
    SETTING(extension, 0, 256),   // bytes of header extension
    SETTING(poc_reset, 0, 1),     // valid headers only; needs extension=2
    SETTING(range, 0, 1),
    SETTING(scc, 0, 1),           // valid headers only
    SETTING(mono, 0, 1),
    SETTING(layer, 0, 2),         // a second layer: 1 stereo, 2 alpha
    SETTING(base_sets_only, 0, 1), // the VPS and the second layer's sets are lost
    SETTING(pps_count, 1, 64),
    SETTING(short_start_codes, 0, 1),
    SETTING(trailing_zeros, 0, 64),
    { NULL },
};

static const Field attributes[] = {
    ATTRIBUTE(st, 0, 0),
    ATTRIBUTE(lt, 0, 0),
    { "l0", offsetof(Picture, list[0]) },
    { "l1", offsetof(Picture, list[1]) },
    ATTRIBUTE(active, 1, MAX_REFS - 1),
    ATTRIBUTE(tid, 0, 6),
    ATTRIBUTE(layer, 0, 62),
    ATTRIBUTE(pps, 0, 63),
    ATTRIBUTE(extra_pps, 1, 63),       // use a copy of the PPS with list_mod, under this id
    ATTRIBUTE(hidden, 0, 1),      // needs options=1
    ATTRIBUTE(reset, 0, 1),       // poc_reset_idc; needs poc_reset=1
    ATTRIBUTE(lost, 0, 1),
    ATTRIBUTE(copy, 0, 1),        // what is lost or dropped was its first reference again
    ATTRIBUTE(intra, 1, 65536),   // this segment, from 1, is an I slice
    ATTRIBUTE(drop, 1, 65536),    // ... is lost
    ATTRIBUTE(cut, 1, 65536),     // ... ends inside its header
    ATTRIBUTE(late, 1, 65536),    // ... is delayed
    ATTRIBUTE(twice, 1, 65536),   // ... is sent, and a copy of it is delayed
    ATTRIBUTE(deliver, 1, 65536), // ... is followed by the delayed one
    { NULL },
};

static const struct {
    const char *name;
    int type;
} kinds[] = {
    { "idr", IDR_W_RADL }, { "cra",    CRA     }, { "bla",  BLA_W_LP }, { "rasl", RASL_R },
    { "pic", TRAIL_R    }, { "nonref", TRAIL_N }, { "radl", RADL_R   },
};

static int read_number(const char **text, int min, int max)
{
    char *end;
    long value = strtol(*text, &end, 10);

    if (end == *text || value < min || value > max)
        fail("not a number in range", *text);
    *text = end;
    return value;
}

static void read_refs(RefList *list, const char *text)
{
    memset(list, 0, sizeof(*list));
    while (*text) {
        Ref *ref = &list->ref[list->nb];

        if (list->nb++ == MAX_SPS_LT)
            fail("too many entries", text);
        ref->poc  = read_number(&text, -(1 << 30), 1 << 30);
        ref->used = 1;
        for (; *text && *text != ','; text++) {
            if (!strchr("ums", *text))
                fail("unknown letter", text);
            ref->used    &= *text != 'u';
            ref->msb     |= *text == 'm';
            ref->via_sps |= *text == 's';
        }
        text += !!*text;
    }
}

/* Compare two entries by the order of 7.4.8: negative deltas first, and the nearest first. */
static int set_order(const void *a, const void *b)
{
    int x = ((const Ref *)a)->poc, y = ((const Ref *)b)->poc;

    return (x > 0) != (y > 0) ? x - y : abs(x) - abs(y);
}

static void sort_set(RefList *set)
{
    qsort(set->ref, set->nb, sizeof(*set->ref), set_order);
}

static void read_field(void *object, const Field *field, const char *word)
{
    size_t length = strcspn(word, "=");
    const char *value;

    while (field->name && (strlen(field->name) != length || strncmp(field->name, word, length)))
        field++;
    if (!field->name || !word[length])
        fail("unknown NAME=VALUE", word);

    object = (char *)object + field->offset;
    value  = word + length + 1;
    if (!field->max) {
        read_refs(object, value);
        return;
    }
    *(int *)object = read_number(&value, field->min, field->max);
    if (*value)
        fail("text after the number", word);
}

static const char *next_word(int repaired)
{
    const char *word;

    do {
        word = strtok(NULL, BLANKS);
    } while (word && *word == '>' && !repaired);
    return word ? word + (*word == '>') : NULL;
}

static void read_settings(Config *c, int repaired)
{
    const char *word;

    while ((word = next_word(repaired))) {
        if (strncmp(word, "sps_st=", 7)) {
            read_field(c, settings, word);
        } else if (c->nb_sps_st < MAX_SPS_SETS) {
            read_refs(&c->sps_st[c->nb_sps_st], word + 7);
            sort_set(&c->sps_st[c->nb_sps_st++]);
        } else {
            fail("too many sets", word);
        }
    }
}

static void read_pictures(Stream *s, const char *kind, int repaired)
{
    static const char slice_types[] = "BPI";
    const char *run = next_word(repaired), *letter = next_word(repaired), *word;
    Picture pic     = { .type = -1 };
    int last;

    for (size_t i = 0; i < sizeof(kinds) / sizeof(*kinds); i++)
        if (!strcmp(kind, kinds[i].name))
            pic.type = kinds[i].type;
    if (pic.type < 0)
        fail("unknown statement", kind);
    if (!run || !letter || letter[1] || !strchr(slice_types, *letter))
        fail("expected a POC and I, P or B after", kind);
    pic.slice_type = strchr(slice_types, *letter) - slice_types;

    pic.poc = last = read_number(&run, -(1 << 30), 1 << 30);
    if (!strncmp(run, "..", 2)) {
        run += 2;
        last = read_number(&run, pic.poc, 1 << 30);
    }
    if (*run)
        fail("text after the POC", run);
    while ((word = next_word(repaired)))
        read_field(&pic, attributes, word);
    sort_set(&pic.st);

    for (; pic.poc <= last; pic.poc++)
        write_picture(s, &pic);
}

static void read_nal(Stream *s, const char *hex)
{
    Bits nal = { 0 };

    if (!hex || strlen(hex) & 1 || hex[strspn(hex, "0123456789abcdefABCDEF")])
        fail("nal", "expected pairs of hex digits");
    for (; *hex; hex += 2)
        put(&nal, 8, strtol((char[]) { hex[0], hex[1], 0 }, NULL, 16));
    write_nal(s, &nal);
}

void read_description(Stream *s, FILE *in, int repaired)
{
    char line[2048];

    s->config = (Config) {
        .width = 6, .height = 4, .lsb_bits = 4, .sub_layers = 1, .long_term = 1,
        .pcm_bits = 8, .slices = 1, .pps_count = 1,
    };
    s->writing = s->sets_due = s->sequence_due = 1;

    while (fgets(line, sizeof(line), in)) {
        int bom = !strncmp(line, "\xEF\xBB\xBF", 3);
        const char *word;

        if (!strchr(line, '\n') && !feof(in))
            fail("description", "a line is too long, or the file is not UTF-8 text");
        if (strcspn(line, "\r") + 2 < strlen(line))
            fail("description", "lines must end in LF or CR LF");
        line[strcspn(line, "#")] = 0;
        word = strtok(line + 3 * bom, BLANKS);
        if (!word || (*word == '>' && !repaired))
            continue;
        word += *word == '>';

        if (!strcmp(word, "set")) {
            read_settings(&s->config, repaired);
            s->sets_due = 1;
        } else if (!strcmp(word, "pps")) {
            read_settings(&s->config, repaired);
            write_pps(s, 0, 0, 0, s->config.list_mod);
        } else if (!strcmp(word, "resend")) {
            word = next_word(repaired);
            word = word ? word : "";
            write_pps(s, read_number(&word, 0, 63), 0, 0, s->config.list_mod);
        } else if (!strcmp(word, "again")) {
            word = next_word(repaired);
            word = word ? word : "";
            write_again(s, read_number(&word, 1, MAX_AGAIN));
        } else if (!strcmp(word, "eos")) {
            read_nal(s, "4801");
            s->sequence_due = 1;
        } else if (!strcmp(word, "nal")) {
            read_nal(s, next_word(repaired));
        } else if (!strcmp(word, "skip")) {
            s->writing = 0;
        } else if (!strcmp(word, "start")) {
            s->writing = s->sets_due = s->sequence_due = 1;
            s->first_of_part = s->nb_frames;
        } else {
            read_pictures(s, word, repaired);
        }
    }
}
