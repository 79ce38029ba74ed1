/*
 * Pictures in the terms of the packed format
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

#include <string.h>

#include "item.h"

int ff_hevc_rps_add_short_term(RPSSet *set, const HEVCShortTermSet *st)
{
    for (int i = 0; i < st->nb; i++) {
        RPSOp add = { RPS_OP_ADD_SHORT_TERM, .added = { st->delta[i], st->used >> i & 1 } };

        if (ff_hevc_rps_find(set, st->delta[i] > 0, st->delta[i]) >= 0 ||
            ff_hevc_rps_apply(set, &add) < 0)
            return AVERROR_INVALIDDATA;
    }
    return 0;
}

int ff_hevc_rps_make_item(RPSItem *item, const RPSRecord *record)
{
    memset(item, 0, sizeof(*item));
    item->reorder  = record->reorder;
    item->nb_lists = record->nb_lists;
    item->poc      = record->poc;

    for (int i = 0; i < record->lt.nb; i++)
        if (ff_hevc_rps_find(&item->set, RPS_LONG_TERM, record->lt_poc[i]) >= 0 ||
            ff_hevc_rps_insert(&item->set, RPS_LONG_TERM,
                               (RPSEntry) { record->lt_poc[i], record->lt.entry[i].used }) < 0)
            return AVERROR_INVALIDDATA;
    return ff_hevc_rps_add_short_term(&item->set, &record->st);
}
