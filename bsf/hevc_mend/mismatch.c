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

void ff_hevc_mismatch_add(HEVCMismatch *m, const HEVCStretch *picture)
{
    HEVCStretch *group = &m->group;

    if (!group->nb_pictures++) {
        group->first   = picture->last;
        group->new_sps = picture->new_sps;
    }
    group->last           = picture->last;
    group->nb_unreadable += picture->nb_unreadable;
    group->nb_bad        += picture->nb_bad;
    group->explained     |= picture->explained;
}

/* Whether the current group does not fit its parameter sets. Under the wrong sets, many headers
 * still parse by chance. But noise hardly ever hits a quarter of them, or the data of nine pictures
 * in ten. */
static int is_mismatched(const HEVCMismatch *m)
{
    const HEVCStretch *group = &m->group;
    int in_run               = m->run.nb_pictures > 0;
    int least                = in_run ? 1 : 3;
    int bad_headers          = group->nb_unreadable >= least &&
                               4 * group->nb_unreadable >= group->nb_pictures;
    int bad_data             = group->nb_bad >= 2 * least &&
                               10 * group->nb_bad >= 9 * group->nb_pictures;

    if (group->explained || !(in_run || m->after_flawless))
        return 0;
    return bad_headers || bad_data;
}

int ff_hevc_mismatch_end_group(HEVCMismatch *m, HEVCStretch *ended, int last)
{
    HEVCStretch group = m->group;
    int mismatched    = is_mismatched(m);
    /* A key picture alone may parse under any sets, so it proves nothing. */
    int sets_fit      = !mismatched && !group.new_sps && group.nb_pictures > 1;

    m->group          = (HEVCStretch) { 0 };
    m->after_flawless = group.nb_pictures && !group.nb_bad;
    if (mismatched) {
        if (!m->run.nb_pictures)
            m->run.first = group.first;
        m->run.last         = group.last;
        m->run.nb_pictures += group.nb_pictures;
    }
    if (sets_fit)
        m->run = (HEVCStretch) { 0 };
    if (!last && (mismatched || !group.new_sps))
        return 0;

    *ended = m->run;
    m->run = (HEVCStretch) { 0 };
    return ended->nb_pictures > 0;
}
