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

#ifndef COMMAND_FIND_FILL_CHOICE_H
#define COMMAND_FIND_FILL_CHOICE_H

#include <libavutil/frame.h>

#include "cuts.h"

/** A damaged picture, with what the choice of its fill depends on. */
typedef struct Scene {
    const AVFrame *picture;
    const AVFrame *last; ///< the picture before, if it has that size and format
    int width, height;   ///< coded size in luma samples
    const Cuts *cuts;
} Scene;

/** Whether the kept part, with strips below it, comes closer than the last picture held. */
int strips_beat_last_picture(const Scene *scene);

#endif /* COMMAND_FIND_FILL_CHOICE_H */
