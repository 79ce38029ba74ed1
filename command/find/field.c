/*
 * How the parts of the scene move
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

#include <stdlib.h>
#include <string.h>

#include <libavutil/avutil.h>
#include <libavutil/mem.h>

#include "field.h"
#include "timetable.h"

#define BLOCK_SIZE  32 // as in the decoder's option "cuts"
#define LEAST_KNOWN 4  // blocks that can tell how all has changed

/** The kept blocks that have motion. */
typedef struct Witnesses {
    const BlockMotion **list;
    int64_t *values; ///< room for one each
    int count;
} Witnesses;

static int resize(Field *f, int width, int height)
{
    int columns = (width + BLOCK_SIZE - 1) / BLOCK_SIZE;
    int rows    = (height + BLOCK_SIZE - 1) / BLOCK_SIZE;

    if (f->blocks && f->columns == columns && f->rows == rows)
        return 0;
    field_free(f);
    f->blocks = av_calloc(columns * rows, sizeof(*f->blocks));
    if (!f->blocks)
        return AVERROR(ENOMEM);
    f->columns = columns;
    f->rows    = rows;
    return 0;
}

static int index_of(const Field *f, const BlockMotion *m)
{
    return av_clip(m->row, 0, f->rows - 1) * f->columns + av_clip(m->column, 0, f->columns - 1);
}

/* What two pictures in a row agree on. Gestures change faster than cameras and vehicles. */
static int lasting_part(int now, int before)
{
    if ((now < 0) != (before < 0))
        return 0;
    return abs(now) < abs(before) ? now : before;
}

int field_follow(Field *f, const Cuts *cuts, int width, int height)
{
    int ret = resize(f, width, height);

    for (int i = 0; ret >= 0 && i < cuts->nb_motions; i++) {
        Velocity *block = &f->blocks[index_of(f, &cuts->motions[i])];

        for (int axis = 0; axis < 2; axis++) {
            int now = cuts->motions[i].velocity.axis[axis];

            block->axis[axis] = f->is_fresh ? lasting_part(now, block->axis[axis]) : now;
        }
    }
    f->is_fresh = !f->is_fresh;
    return ret;
}

static void mark_kept(uint8_t *is_kept, const Field *f, const Cuts *cuts)
{
    for (const Segment *s = cuts->segments; s < cuts->segments + cuts->nb_segments; s++)
        for (int i = 0; i < s->nb_kept; i++) {
            int x = s->ctus[i].column * cuts->ctb_size, y = s->ctus[i].row * cuts->ctb_size;

            for (int row = y; row < y + cuts->ctb_size; row += BLOCK_SIZE)
                for (int column = x; column < x + cuts->ctb_size; column += BLOCK_SIZE) {
                    BlockMotion block = { .column = column / BLOCK_SIZE, .row = row / BLOCK_SIZE };

                    is_kept[index_of(f, &block)] = 1;
                }
        }
}

/* The usual difference of the witnesses from a field, and how far they scatter around that. */
static int64_t fit(Velocity *change, const Field *f, const Witnesses *w, int uses_field)
{
    int64_t scatter = 0;

    for (int axis = 0; axis < 2; axis++) {
        for (int i = 0; i < w->count; i++)
            w->values[i] = w->list[i]->velocity.axis[axis] -
                           uses_field * f->blocks[index_of(f, w->list[i])].axis[axis];
        change->axis[axis] = median_of(w->values, w->count);
        for (int i = 0; i < w->count; i++)
            scatter += llabs(w->values[i] - change->axis[axis]);
    }
    return scatter;
}

/* The camera may have started, stopped or turned, which moves everything alike. Or the earlier
 * motion no longer tells anything. */
static void follow_witnesses(Field *f, const Witnesses *w)
{
    Velocity change, alone;
    int64_t scatter = fit(&change, f, w, 1);

    if (2 * fit(&alone, f, w, 0) < scatter) {
        memset(f->blocks, 0, f->columns * f->rows * sizeof(*f->blocks));
        change = alone;
    }
    for (int i = 0; i < f->columns * f->rows; i++)
        for (int axis = 0; axis < 2; axis++)
            f->blocks[i].axis[axis] = av_clip_int16(f->blocks[i].axis[axis] + change.axis[axis]);
    for (int i = 0; i < w->count; i++)
        f->blocks[index_of(f, w->list[i])] = w->list[i]->velocity;
}

int field_guess(Field *f, const Cuts *cuts, int width, int height)
{
    int ret          = resize(f, width, height);
    uint8_t *is_kept = av_mallocz(f->columns * f->rows + 1);
    Witnesses w      = {
        .list   = av_malloc_array(cuts->nb_motions + 1, sizeof(BlockMotion *)),
        .values = av_malloc_array(cuts->nb_motions + 1, sizeof(*w.values)),
    };

    f->is_fresh = 0;
    if (!is_kept || !w.list || !w.values)
        ret = AVERROR(ENOMEM);
    if (ret >= 0) {
        mark_kept(is_kept, f, cuts);
        for (int i = 0; i < cuts->nb_motions; i++)
            if (is_kept[index_of(f, &cuts->motions[i])])
                w.list[w.count++] = &cuts->motions[i];
        if (w.count >= LEAST_KNOWN)
            follow_witnesses(f, &w);
    }
    av_free(is_kept);
    av_free(w.list);
    av_free(w.values);
    return ret;
}

void field_print(AVBPrint *text, const Field *f)
{
    int count = f->columns * f->rows;

    for (int first = 0, end = 1; first < count; first = end++) {
        const Velocity *v = &f->blocks[first];

        while (end < count && !memcmp(&f->blocks[end], v, sizeof(*v)))
            end++;
        av_bprintf(text, "%d %d %d ", end - first, v->axis[0], v->axis[1]);
    }
}

void field_free(Field *f)
{
    av_freep(&f->blocks);
    f->columns = f->rows = f->is_fresh = 0;
}
