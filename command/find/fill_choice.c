/*
 * Whether a picture with an intra fill beats the picture before it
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

#include <libavutil/pixdesc.h>

#include "fill_choice.h"

#define STRIP_WIDTH 32 // as in hevc_mend
#define COARSE      8  // between the samples that are looked at

/** A rectangle, in luma samples. */
typedef struct Area {
    int x, y, width, height;
} Area;

static Area area_of(const Scene *scene, const Ctu *ctu)
{
    int size = scene->cuts->ctb_size;
    int x    = ctu->column * size;
    int y    = ctu->row * size;

    return (Area) { x, y, FFMIN(size, scene->width - x), FFMIN(size, scene->height - y) };
}

/* Get the sample of a plane at the place of a luma sample, at 8 bits. */
static int sample_at(const AVFrame *frame, const AVPixFmtDescriptor *format, int plane,
                     int x, int y)
{
    const uint8_t *line;
    int extra_bits;

    if (plane >= format->nb_components)
        return 128;
    extra_bits = format->comp[plane].depth - 8;
    x        >>= plane ? format->log2_chroma_w : 0;
    y        >>= plane ? format->log2_chroma_h : 0;
    line       = frame->data[plane] + (ptrdiff_t)y * frame->linesize[plane];
    return extra_bits ? ((const uint16_t *)line)[x] >> extra_bits : line[x];
}

static double mean_squared_difference(const AVFrame *a, const AVFrame *b, Area area)
{
    const AVPixFmtDescriptor *format = av_pix_fmt_desc_get(a->format);
    int64_t sum = 0, count = 1;

    for (int y = area.y; y < area.y + area.height; y += COARSE)
        for (int x = area.x; x < area.x + area.width; x += COARSE, count++)
            for (int plane = 0; plane < 3; plane++) {
                int step = sample_at(a, format, plane, x, y) - sample_at(b, format, plane, x, y);

                sum += step * step;
            }
    return (double)sum / count;
}

/* Estimate both errors. The last picture stands for what is lost, and the kept part for the change
 * since. */
int strips_beat_last_picture(const Scene *scene)
{
    const Cuts *cuts                 = scene->cuts;
    const AVPixFmtDescriptor *format = av_pix_fmt_desc_get(scene->picture->format);
    double of_last = 0, of_strips = 0;
    int nb_kept = 0, count = 0, top;

    for (const Segment *s = cuts->segments; s < cuts->segments + cuts->nb_segments; s++)
        for (int i = 0; i < s->nb_kept; i++, nb_kept++) {
            Area area = area_of(scene, &s->ctus[i]);

            of_last += mean_squared_difference(scene->picture, scene->last, area);
        }
    top = (int64_t)scene->height * nb_kept / cuts->nb_ctbs;
    for (int strip = 0; strip < cuts->nb_colours && strip * STRIP_WIDTH < scene->width; strip++)
        for (int y = top; y < scene->height; y += COARSE, count++)
            for (int plane = 0; plane < 3; plane++) {
                int step = sample_at(scene->last, format, plane, strip * STRIP_WIDTH, y) -
                           cuts->colours[strip].value[plane];

                of_strips += step * step;
            }
    of_strips /= FFMAX(count, 1);
    return of_strips * (cuts->nb_ctbs - nb_kept) < of_last / nb_kept * cuts->nb_ctbs;
}
