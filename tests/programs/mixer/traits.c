/*
 * Giving a healthy recording its traits, at seeded places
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

#include "mixer.h"

#define GAP  (12 * SECOND)
#define WRAP (1LL << 33)

static int is_key(const Picture *p)
{
    return p->type >= NAL_IDR_W_RADL;
}

static Picture *start_of_part(Recording *r, int part)
{
    Picture *p = r->pictures;

    while (p->part != part)
        p++;
    return p;
}

/* Draw a picture that lies well inside the recording. */
static Picture *draw_picture(Recording *r)
{
    return &r->pictures[8 + draw(r->nb_pictures - 16)];
}

static Picture *draw_key(Recording *r, int type)
{
    Picture *keys[MAX_PICTURES];
    int count = 0;

    for (Picture *p = r->pictures + 1; p < r->pictures + r->nb_pictures; p++)
        if (type == NAL_CRA ? p->type == type : is_key(p) && p->type != NAL_CRA)
            keys[count++] = p;
    return count ? keys[draw(count)] : NULL;
}

static void place_sets(Recording *r)
{
    int in_header = !is("in", "ts") && !is("in", "vob") && !is("in", "hevc");

    r->pictures[0].is_vital = 1;
    for (Picture *p = r->pictures; p < r->pictures + r->nb_pictures; p++) {
        int changes = p == r->pictures ? !in_header
                                       : r->parts[p->part].entry != r->parts[p[-1].part].entry;

        p->is_vital   |= changes;
        p->brings_sets = is("sets", "repeated") ? is_key(p) : changes && !is("sets", "entries");
    }
}

static void place_end(Recording *r)
{
    Picture *p = draw_key(r, NAL_CRA);

    if (!p)
        p = draw_key(r, NAL_IDR_N_LP);
    p->follows_end = p->is_vital = p[-1].is_vital = 1;
}

/* The camera pauses ahead of its last part, and the microphone does not. */
void time_pictures(Recording *r)
{
    for (int i = 0; i < r->nb_pictures; i++) {
        Picture *p    = &r->pictures[i];
        int64_t pause = is("gap", "video") && p->part == r->nb_parts - 1 ? GAP : 0;

        p->item.pts = p->item.time = p->shown * PICTURE_TIME + pause;
        p->item.dts = i * PICTURE_TIME - REORDER_TIME + pause;
    }
}

static void take_audio(Recording *r, int64_t start, int64_t length)
{
    for (Frame *f = r->frames; f < r->frames + r->nb_frames; f++)
        if (f->item.time >= start && f->item.time < start + length)
            f->item.is_absent = f->item.is_lost = 1;
}

static void take_pictures(Recording *r)
{
    Picture *first = draw(3) ? draw_picture(r) : draw_key(r, NAL_IDR_N_LP) - draw(3);
    int count      = 1 + draw(draw(4) ? 3 : 20);

    for (Picture *p = first; p < first + count && p < r->pictures + r->nb_pictures - 4; p++)
        if (!p->is_vital)
            p->item.is_absent = p->item.is_lost = 1;
}

/* Apply a change to all that was recorded from a time on. */
static void from_time_on(Recording *r, int64_t start, int64_t offset, int epochs)
{
    for (int i = 0; i < r->nb_pictures + r->nb_frames; i++) {
        Item *item = i < r->nb_pictures ? &r->pictures[i].item
                                        : &r->frames[i - r->nb_pictures].item;

        if (item->time < start)
            continue;
        item->pts   += offset;
        item->dts   += offset;
        item->epoch += epochs;
    }
}

static void set_clock(Recording *r)
{
    static const int64_t origins[] = { SECOND, 40 * SECOND, 50000LL * SECOND };
    int64_t origin  = is("clock", "wrap") ? WRAP - SECOND - draw(2 * SECOND) : origins[draw(3)];
    Picture *second = start_of_part(r, 1);

    from_time_on(r, 0, origin, 0);
    if (!is("clock", "restart"))
        return;
    /* Back to where it began, or to anywhere. */
    second->is_vital = 1;
    from_time_on(r, second->item.time, draw(2) ? -second->item.time
                                               : (100 + draw(900)) * (int64_t)SECOND, 1);
}

static void hide(Recording *r, int64_t start, int64_t end)
{
    for (Picture *p = r->pictures; p < r->pictures + r->nb_pictures; p++)
        p->item.is_hidden |= p->item.time >= start && p->item.time < end;
    /* A frame on an edge is neither. */
    for (Frame *f = r->frames; f < r->frames + r->nb_frames; f++) {
        f->item.is_lost   |= f->item.time + r->frame_time > start && f->item.time < end;
        f->item.is_hidden |= f->item.time >= start + SECOND / 10 &&
                             f->item.time < end - SECOND / 10;
    }
}

/* Draw the edits of the recording. Only MP4 can hide pictures that shown ones need, and only at the
 * start. */
static void edit(Recording *r)
{
    Picture *resumes = draw_key(r, NAL_IDR_N_LP);
    int64_t end      = (r->nb_pictures + is("gap", "video") * GAP / PICTURE_TIME) * PICTURE_TIME;
    int64_t stop     = 0;

    if (is("edit", "inside"))
        resumes = &r->pictures[1 + draw(30)];
    for (Picture *p = r->pictures + 1; is("edit", "skip") && p < resumes; p++)
        if (is_key(p) && p->type != NAL_CRA)
            stop = p->item.time;
    if (stop)
        r->edits[r->nb_edits++] = (Edit) { 0, stop };
    r->edits[r->nb_edits++] = (Edit) { resumes->item.time, end };
    resumes->is_vital       = 1;
    hide(r, stop, resumes->item.time);
    from_time_on(r, resumes->item.time, 0, 1);
    /* The pictures next to an edit say where it is. */
    for (Picture *p = r->pictures + 1; p < r->pictures + r->nb_pictures; p++)
        p->is_vital |= is_key(p);
}

static void flip_time(Item *item, int has_dts)
{
    int64_t bit = has_dts ? 1LL << (13 + draw(20)) : (SECOND / 1000) << (7 + draw(14));
    int which   = has_dts ? draw(3) : 0;

    if (!has_dts)
        item->pts += item->pts >= bit && draw(2) ? -bit : bit;
    else if (item->pts == item->dts)
        item->pts = item->dts ^= bit;
    else if (which)
        item->pts ^= bit;
    else
        item->dts ^= bit;
}

static void spoil_time(Recording *r)
{
    int has_dts = !is("in", "mkv");

    if (is("time", "audio") && r->nb_frames) {
        flip_time(&r->frames[20 + draw(r->nb_frames - 60)].item, has_dts);
    } else {
        Picture *p = draw_picture(r);

        flip_time(&p->item, has_dts);
    }
}

/* Take the times of some pictures away. In a stream, most pictures may lack a time. Elsewhere, they
 * then share a sample. */
static void leave_out_times(Recording *r)
{
    int in_stream = is("in", "ts") || is("in", "vob");
    int odds      = in_stream ? 1 + draw(8) : 0;

    for (Picture *p = r->pictures + 1; p < r->pictures + r->nb_pictures; p++)
        if (!is_key(p) && !p[-1].item.is_absent && p->item.is_hidden == p[-1].item.is_hidden)
            p->is_untimed = in_stream ? draw(odds + 1) > 0 : !draw(20);
}

void add_traits(Recording *r)
{
    place_sets(r);
    if (!is("end", "none"))
        place_end(r);
    if (!is("edit", "none"))
        edit(r);
    if (is("in", "ts") || is("in", "vob"))
        set_clock(r);
    if (is("gap", "audio"))
        take_audio(r, SECOND + draw(SECOND), GAP);
    if (is("loss", "pictures") || is("loss", "both"))
        take_pictures(r);
    if (is("loss", "audio") || is("loss", "both"))
        take_audio(r, SECOND / 2 + draw(2 * SECOND), (1 + draw(20)) * r->frame_time);
    if (is("time", "missing"))
        leave_out_times(r);
    if (is("time", "picture") || is("time", "audio"))
        spoil_time(r);
}
