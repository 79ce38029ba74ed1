/*
 * What the samples of a damaged picture tell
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

#ifndef COMMAND_FIND_LIKENESS_H
#define COMMAND_FIND_LIKENESS_H

#include <libavutil/frame.h>

#include "cuts.h"

#define NB_RECENT 3

typedef struct Scene {
    const AVFrame *picture;
    const AVFrame *recent[NB_RECENT]; ///< of its size and format, the last decoded first
    int nb_recent;
    int width, height;                ///< as coded
    const Cuts *cuts;
} Scene;

/** @return how many CTUs of a segment look sound, and at least the first `proven` */
int guess_sound_ctus(const Scene *scene, const Segment *segment, int proven);

/** Whether the kept part is more like its own colours than like any earlier picture. */
int scene_has_changed(const Scene *scene);

/** Whether the kept part, with strips below it, comes closer than the last picture held. */
int strips_beat_last_picture(const Scene *scene);

/** Print the colour at which each strip of the kept part ends, as hevc_mend reads them. */
void print_colours(AVBPrint *text, const Scene *scene);

#endif /* COMMAND_FIND_LIKENESS_H */
