/*
 * HEVC test stream generator: pictures and their reference lists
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

#include <stdlib.h>
#include <string.h>

#include "hevcgen.h"

static size_t plane_size(const Frame *frame, int plane)
{
    return (size_t)frame->width * frame->height >> 2 * !!plane;
}

/* Find a frame by its POC. The description states each in full, so no decoder's rule is needed. */
static const Frame *find_frame(const Stream *s, int layer, int poc)
{
    for (int i = s->nb_frames - 1; i >= 0; i--)
        if (s->frames[i].layer == layer && s->frames[i].poc == poc)
            return &s->frames[i];
    fail("reference", "no such picture");
    return NULL;
}

static int add_short_term(const Stream *s, const Picture *pic, int after,
                          const Frame **temp, int nb)
{
    for (int i = 0; i < pic->st.nb; i++)
        if (pic->st.ref[i].used && (pic->st.ref[i].poc > 0) == after)
            temp[nb++] = find_frame(s, pic->layer, pic->poc + pic->st.ref[i].poc);
    return nb;
}

static void inherit_harm(const Stream *s, const Frame *ref, enum Harm most)
{
    Frame *frame   = &s->frames[s->nb_frames - 1];
    enum Harm harm = ref - s->frames < s->first_of_part ? DAMAGED : ref->harm;

    if (harm > most)
        harm = most;
    if (harm > frame->harm)
        frame->harm = harm;
}

/* Give a picture the harm of those that its set uses. A set may name pictures that the description
 * never had. */
static void inherit_from_set(const Stream *s, const Picture *pic, const RefList *set, int base_poc)
{
    for (int i = 0; i < set->nb; i++)
        for (int j = s->nb_frames - 2; j >= 0 && set->ref[i].used; j--)
            if (s->frames[j].layer == pic->layer &&
                s->frames[j].poc == base_poc + set->ref[i].poc) {
                inherit_harm(s, &s->frames[j], SET_HARMED);
                break;
            }
}

/* 8.3.4 and F.8.3.4 */
static void build_list(const Stream *s, Slice *slice, int list)
{
    const Picture *pic = slice->pic;
    const RefList *mod = &pic->list[list];
    const Frame *temp[2 * MAX_SPS_LT + 2];
    int inter_layer = pic->layer && s->config.layer == STEREO_LAYER;
    int nb          = add_short_term(s, pic, list, temp, 0);

    if (inter_layer && !list)
        temp[nb++] = find_frame(s, 0, pic->poc);
    nb = add_short_term(s, pic, !list, temp, nb);
    for (int i = 0; i < pic->lt.nb; i++)
        if (pic->lt.ref[i].used)
            temp[nb++] = find_frame(s, pic->layer, pic->lt.ref[i].poc);
    if (inter_layer && list)
        temp[nb++] = find_frame(s, 0, pic->poc);
    if (s->config.scc)
        temp[nb++] = &s->frames[s->nb_frames - 1];

    slice->nb_pictures     = nb;
    slice->nb_active[list] = mod->nb ? mod->nb : pic->active ? pic->active : nb;
    if (!nb || slice->nb_active[list] >= MAX_REFS)
        fail("P or B picture", "it needs 1 to 15 references");

    for (int i = 0; i < slice->nb_active[list]; i++) {
        int entry = mod->nb ? mod->ref[i].poc : i;

        if (s->config.scc && !list && !mod->nb && i == slice->nb_active[0] - 1 && i < nb)
            entry = nb - 1;
        slice->entry[list][i] = entry % nb;
        slice->ref[list][i]   = temp[entry % nb];
        inherit_harm(s, temp[entry % nb], DAMAGED);
    }
}

static Frame *add_frame(Stream *s, const Picture *pic)
{
    Frame *frame;

    if (!pic->layer && is_irap(pic->type)) {
        s->skip_rasl    = s->sequence_due || pic->type != CRA;
        s->sequence    += s->skip_rasl;
    }
    if (!pic->layer)
        s->sequence_due = 0;

    s->frames = grow(s->frames, (s->nb_frames + 1) * sizeof(*s->frames));
    frame     = &s->frames[s->nb_frames++];
    *frame    = (Frame) {
        .poc       = pic->poc,
        .layer     = pic->layer,
        .sequence  = s->sequence,
        .shown     = s->writing && !pic->hidden && !(pic->type == RASL_R && s->skip_rasl),
        .packet    = s->nb_packets,
        .harm      = !s->writing || (pic->drop && !pic->copy) || pic->cut ? DAMAGED : UNHARMED,
        .width     = s->config.width  * CTB_SIZE,
        .height    = s->config.height * CTB_SIZE,
        .nb_planes = s->config.mono ? 1 : 3,
    };
    for (int plane = 0; plane < frame->nb_planes; plane++) {
        frame->plane[plane] = calloc(1, plane_size(frame, plane));
        if (!frame->plane[plane])
            fail("error", "out of memory");
    }
    return frame;
}

static void write_slice(Stream *s, Slice *slice, Frame *frame)
{
    Bits header = { 0 }, data = { 0 }, nal = { 0 };

    put_slice_data(&data, slice, frame, s->nb_frames);
    if (s->data_only)
        start_nal(&header, slice->pic->type, slice->pic->layer, slice->pic->tid);
    else
        put_slice_header(&header, slice);
    put_escaped(&nal, &header);
    for (size_t i = 0; i < data.count >> 3; i++)
        put(&nal, 8, data.data[i]);
    free(header.data);
    free(data.data);

    if (slice->pic->cut == slice->index + 1)
        nal.count = 4 * 8; // inside the header
    if (slice->pic->late == slice->index + 1 || slice->pic->twice == slice->index + 1)
        delay_nal(s, &nal);
    if (slice->pic->drop == slice->index + 1 || slice->pic->late == slice->index + 1)
        free(nal.data);
    else
        write_nal(s, &nal);
    if (slice->pic->deliver == slice->index + 1)
        write_delayed(s);
}

void write_picture(Stream *s, const Picture *pic)
{
    const Config *c = &s->config;
    int unit        = c->tiles || c->wpp ? c->width : 1;
    int nb_units    = c->width * c->height / unit;
    int was_writing = s->writing;
    Slice slice     = { .config = c, .pic = pic };
    Frame *frame;

    if (c->slices > nb_units)
        fail("slices", "more than the picture can hold");
    if (s->sets_due)
        write_parameter_sets(s);
    s->sets_due = 0;
    s->writing &= !pic->lost;
    if (pic->extra_pps)
        write_pps(s, pic->extra_pps, pic->layer, pic->tid, 1);
    frame = add_frame(s, pic);
    inherit_from_set(s, pic, &pic->st, pic->poc);
    inherit_from_set(s, pic, &pic->lt, 0);

    for (slice.index = 0; slice.index < c->slices; slice.index++) {
        slice.start     = slice.index       * nb_units / c->slices * unit;
        slice.end       = (slice.index + 1) * nb_units / c->slices * unit;
        slice.dependent = c->dependent && slice.index & 1;
        if (!slice.dependent) {
            slice.type         = pic->intra == slice.index + 1 ? SLICE_I : pic->slice_type;
            slice.nb_active[0] = slice.nb_active[1] = 0;
            for (int list = 0; list < SLICE_I - slice.type; list++)
                build_list(s, &slice, list);
        }
        write_slice(s, &slice, frame);
    }
    if (pic->copy && !pic->drop) {
        if (!pic->lost || !slice.nb_active[0])
            fail("copy", "it needs a lost P or B picture");
        for (int plane = 0; plane < frame->nb_planes; plane++)
            memcpy(frame->plane[plane], slice.ref[0][0]->plane[plane], plane_size(frame, plane));
        frame->harm  = UNHARMED;
        frame->shown = !pic->hidden;
    }
    s->nb_packets += s->writing && !pic->layer;
    s->writing     = was_writing;
}

static int output_order(const void *a, const void *b)
{
    const Frame *x = a, *y = b;

    return x->sequence != y->sequence ? x->sequence - y->sequence :
           x->poc      != y->poc      ? x->poc      - y->poc      : x->layer - y->layer;
}

static void sort_frames(const Stream *s)
{
    if (s->nb_frames)
        qsort(s->frames, s->nb_frames, sizeof(*s->frames), output_order);
}

void list_frames(const Stream *s, FILE *out)
{
    static const char *const harms[] = { "unharmed", "set-harmed", "damaged" };

    sort_frames(s);
    for (int i = 0; i < s->nb_frames; i++) {
        const Frame *frame = &s->frames[i];
        unsigned a = 0, b = 0;

        if (!frame->shown || frame->layer)
            continue;
        for (int plane = 0; plane < frame->nb_planes; plane++)
            for (size_t pos = 0; pos < plane_size(frame, plane); pos++) {
                a = (a + frame->plane[plane][pos]) % 65521; // Adler-32, as in framecrc
                b = (b + a) % 65521;
            }
        fprintf(out, "0x%04x%04x %d %d %s\n", b, a, frame->packet, frame->poc, harms[frame->harm]);
    }
}

void write_frames(const Stream *s, int layer, enum Harm most, FILE *out)
{
    sort_frames(s);
    for (int i = 0; i < s->nb_frames; i++) {
        const Frame *frame = &s->frames[i];
        /* The luma of an alpha layer follows its base picture as a fourth plane. */
        int alpha     = s->config.layer == ALPHA_LAYER && frame->layer == 1;
        int nb_planes = frame->layer == layer ? frame->nb_planes : alpha;

        for (int plane = 0; frame->shown && frame->harm <= most && plane < nb_planes; plane++)
            fwrite(frame->plane[plane], 1, plane_size(frame, plane), out);
    }
}
