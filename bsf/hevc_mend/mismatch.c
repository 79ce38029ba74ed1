/*
 * Noticing parts that were merged under the wrong parameter sets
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

#include "mismatch.h"

void ff_hevc_mismatch_add(HEVCMismatch *m, const HEVCPlace *place, int unreadable, int corrupt)
{
    if (!m->group.nb_pictures++)
        m->group.first = *place;
    m->group.last           = *place;
    m->group.nb_unreadable += unreadable;
    m->group.nb_corrupt    += unreadable || corrupt;
}

/* Under the wrong sets, many headers still parse by chance. But noise hardly ever hits so many,
 * or the data of nearly every picture. */
static int is_mismatched(const HEVCMismatch *m)
{
    const HEVCStretch *group = &m->group;
    int least                = m->run.nb_pictures ? 1 : 3;

    return (group->nb_unreadable >= least     &&  4 * group->nb_unreadable >=     group->nb_pictures) ||
           (group->nb_corrupt    >= 2 * least && 10 * group->nb_corrupt    >= 9 * group->nb_pictures);
}

int ff_hevc_mismatch_end_group(HEVCMismatch *m, HEVCStretch *ended, int last)
{
    /* A capture that starts ahead of its parameter sets is another matter. */
    int mismatched = m->had_fit && is_mismatched(m);

    if (mismatched) {
        if (!m->run.nb_pictures)
            m->run.first = m->group.first;
        m->run.last         = m->group.last;
        m->run.nb_pictures += m->group.nb_pictures;
    }
    m->had_fit |= m->group.nb_pictures && !is_mismatched(m);
    m->group    = (HEVCStretch) { 0 };
    if (mismatched && !last)
        return 0;

    *ended = m->run;
    m->run = (HEVCStretch) { 0 };
    return ended->nb_pictures > 0;
}
