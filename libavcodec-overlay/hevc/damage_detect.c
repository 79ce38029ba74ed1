/*
 * HEVC: guessing from its samples where the damage in a picture begins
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

#include "libavutil/intreadwrite.h"

#include "damage_detect.h"

/* Between the samples that are looked at */
#define FINE   2
#define COARSE 8 // where a whole picture is judged

/* Constants of the search for damage. A CTU's suspicion is the logarithm of its difference over the
 * usual one. */
#define NOISE     2.0 // added to both
#define ALLOWANCE 0.3 // taken off each suspicion
#define ALARM     1.0 // of their sum
#define KEY_NOISE 4.0 // the least usual difference of an intra picture, whose noise is new

/* The levels by which a new scene differs more from the last pictures than usual. With a factor, a
 * plain sky would start a new scene whenever the light changes. */
#define SCENE_CHANGE 15

#define MUCH_CLOSER 0.67 // times the difference from the nearest picture

/* Sum the squared differences between two rows, at 8 bits. */
static int sum_row(const HEVCSPS *sps, const uint8_t *a, const uint8_t *b, int width, int pitch)
{
    int sum = 0;

    for (int x = 0; x < width; x += pitch) {
        int step = a[x] - b[x];

        if (sps->pixel_shift)
            step = (AV_RN16(a + 2 * x) - AV_RN16(b + 2 * x)) >> (sps->bit_depth - 8);
        sum += step * step;
    }
    return sum;
}

/* Get the root of the mean squared difference between an area of a and that of b, rise rows
 * higher. */
static double difference(const HEVCSPS *sps, const AVFrame *a, const AVFrame *b, HEVCArea area,
                         int rise, int pitch)
{
    int count   = ((area.width + pitch - 1) / pitch) * ((area.height + pitch - 1) / pitch);
    int64_t sum = 0;

    for (int plane = 0; plane < (sps->chroma_format_idc ? 3 : 1); plane++) {
        int hshift = sps->hshift[plane];
        int vshift = sps->vshift[plane];
        int left   = area.x >> hshift << sps->pixel_shift;

        for (ptrdiff_t y = area.y; y < area.y + area.height; y += pitch)
            sum += sum_row(sps, a->data[plane] + (y >> vshift) * a->linesize[plane] + left,
                           b->data[plane] + ((y - rise) >> vshift) * b->linesize[plane] + left,
                           area.width >> hshift, pitch >> hshift);
    }
    return sqrt((double)sum / (count + 1));
}

static double difference_in_time(const HEVCScene *scene, HEVCArea area, int pitch)
{
    double least = INFINITY;

    for (int i = 0; i < scene->nb_recent; i++)
        least = fmin(least, difference(scene->pps->sps, scene->picture, scene->recent[i], area, 0,
                                       pitch));
    return least;
}

static double difference_in_space(const HEVCScene *scene, HEVCArea area, int pitch)
{
    const HEVCSPS *sps = scene->pps->sps;

    if (!area.y)
        return INFINITY;
    return difference(sps, scene->picture, scene->picture, area, 1 << sps->log2_ctb_size, pitch);
}

/* Damaged data decodes to CTUs that are unlike all around them. A cumulative sum finds where
 * that begins. */
int ff_hevc_find_damage_start(const HEVCScene *scene, int start, int proven, int end)
{
    const HEVCSPS *sps = scene->pps->sps;
    int pitch          = sps->log2_ctb_size > 5 ? 2 * FINE : FINE;
    int is_intra       = scene->picture->pict_type == AV_PICTURE_TYPE_I;
    double total = 0, suspicion = 0;
    int count = 0, damage_start = start;

    /* Garbage in an inter picture may be copies, which look intact again. In others it stays. */
    for (int addr = start; addr < end && (is_intra || suspicion < ALARM); addr++) {
        HEVCArea area = hevc_area_of_ctu(scene->pps, addr);
        double found  = fmin(difference_in_time(scene, area, pitch),
                             difference_in_space(scene, area, pitch));
        double usual  = count ? total / count : found;

        if (!area.y && !scene->nb_recent)
            continue;
        if (is_intra)
            usual = fmax(usual, KEY_NOISE);
        if (addr >= proven && scene->nb_recent > 1)
            usual = fmax(usual, difference(sps, scene->recent[0], scene->recent[1], area, 0,
                                           pitch));
        if (addr >= proven)
            suspicion = fmax(suspicion + log((found + NOISE) / (usual + NOISE)) - ALLOWANCE, 0);
        if (suspicion > 0)
            continue;
        damage_start = addr + 1;
        total   += found;
        count++;
    }
    return damage_start;
}

int ff_hevc_scene_has_changed(const HEVCScene *scene, int end)
{
    const HEVCSPS *sps = scene->pps->sps;
    double in_time = 0, in_space = 0, usual = 0;

    if (!scene->nb_recent)
        return 1;
    for (int addr = 0; addr < end; addr++) {
        HEVCArea area = hevc_area_of_ctu(scene->pps, addr);

        in_time += difference_in_time(scene, area, COARSE);
        if (scene->nb_recent > 1)
            usual += difference(sps, scene->recent[0], scene->recent[1], area, 0, COARSE);
        /* The lower half of the CTU, against its upper half */
        area.height /= 2;
        area.y      += area.height;
        in_space    += difference(sps, scene->picture, scene->picture, area, area.height, COARSE);
    }
    return in_time - fmax(in_space, usual) > SCENE_CHANGE * end;
}

int ff_hevc_choose_source(const HEVCScene *scene, int end)
{
    double least = INFINITY;
    int source   = 0;

    for (int i = 0; i < scene->nb_recent; i++) {
        double sum = 0;

        for (int addr = 0; addr < end; addr++)
            sum += NOISE + difference(scene->pps->sps, scene->picture, scene->recent[i],
                                      hevc_area_of_ctu(scene->pps, addr), 0, COARSE);
        if (sum < least) {
            least  = i ? sum : sum * MUCH_CLOSER;
            source = i;
        }
    }
    return source;
}
