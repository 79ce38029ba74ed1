/*
 * What the hevc_rps filter knows about a picture, and tallies of it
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

#include "libavutil/crc.h"
#include "libavutil/mem.h"

#include "record.h"

/* Enough slice data to tell apart two streams with the same headers. */
#define FINGERPRINT_SIZE 256

void ff_hevc_rps_tick(RPSClock *clock, const HEVCSlice *slice)
{
    clock->poc = hevc_is_irap(slice->nal.type) ? slice->poc_lsb :
                 ff_hevc_derive_poc(slice->sps, clock->prev_tid0, slice->poc_lsb);
    if (ff_hevc_is_tid0_picture(&slice->nal))
        clock->prev_tid0 = clock->poc;
}

uint32_t ff_hevc_rps_crc(const uint8_t *data, int size)
{
    return ~av_crc(av_crc_get_table(AV_CRC_32_IEEE_LE), UINT32_MAX, data, size);
}

int ff_hevc_rps_nb_lists(const HEVCSlice *slice)
{
    if (!hevc_has_lists_section(slice, slice->pps->lists_modification_present_flag))
        return 0;
    return slice->lists.nb_active[1] ? 2 : 1;
}

void ff_hevc_rps_list_sizes(int *sizes, const HEVCSlice *slice, int list)
{
    int nb_short = av_popcount(slice->st.used);
    int nb_after = av_popcount64((uint64_t)slice->st.used >> slice->st.nb_negative);

    sizes[RPS_FROM_NEAR]      = list ? nb_after : nb_short - nb_after;
    sizes[RPS_FROM_FAR]       = nb_short - sizes[RPS_FROM_NEAR];
    sizes[RPS_FROM_LONG_TERM] = slice->lists.nb_pictures - nb_short;
}

void ff_hevc_rps_find_reorder(RPSReorder *reorder, const HEVCSlice *slice)
{
    memset(reorder, 0, sizeof(*reorder));
    for (int l = 0; l < 2; l++) {
        const uint8_t *wanted = slice->lists.entry[l];
        int nb_active = slice->lists.modified[l] ? slice->lists.nb_active[l] : 0;
        int sizes[RPS_LIST_END];

        ff_hevc_rps_list_sizes(sizes, slice, l);
        for (int i = 0; i < nb_active; i++) {
            uint8_t built[HEVC_MAX_REFS];
            int source = RPS_FROM_NEAR, index = wanted[i];

            if (ff_hevc_rps_build_list(built, nb_active, reorder, l, sizes) >= 0 &&
                !memcmp(built, wanted, nb_active))
                break;
            while (source < RPS_FROM_LONG_TERM && index >= sizes[source])
                index -= sizes[source++];
            reorder->command[l][i].source = source;
            reorder->command[l][i].index  = index;
            reorder->nb[l]++;
        }
    }
}

void ff_hevc_rps_make_record(RPSRecord *record, const HEVCPicture *pic, int64_t poc)
{
    const HEVCSlice *head = pic->head;
    int lsb_bits          = head->sps->log2_max_poc_lsb;

    memset(record, 0, sizeof(*record));
    record->fingerprint = ff_hevc_rps_crc(
        head->nal.data, FFMIN(ff_hevc_trimmed_size(&head->nal), FINGERPRINT_SIZE));
    record->sps_crc     = ff_hevc_rps_crc(head->sps->data, head->sps->data_size);
    record->layer       = head->layer;
    record->irap        = hevc_is_irap(head->nal.type);
    record->st_bits     = hevc_section_bits(head, HEVC_SECTION_SHORT_TERM);
    record->poc         = poc;

    memcpy(&record->st, &head->st, offsetof(HEVCShortTermSet, delta) +
                                   head->st.nb * sizeof(*head->st.delta));
    record->lt.nb     = head->lt.nb;
    record->lt.nb_sps = head->lt.nb_sps;
    for (int i = 0; i < head->lt.nb; i++) {
        const HEVCLongTermEntry *entry = &head->lt.entry[i];
        HEVCLongTermEntry *copy        = &record->lt.entry[i];

        copy->cycle       = entry->cycle;
        copy->lsb         = entry->lsb;
        copy->used        = entry->used;
        copy->msb_present = entry->msb_present;

        /* Any MSB would do for an LSB-only entry; the true one changes least. */
        if (entry->msb_present)
            record->lt_poc[i] = poc - head->poc_lsb - ((int64_t)entry->cycle << lsb_bits) +
                                entry->lsb;
        else if (!pic->tracked.skipped && hevc_msb_is_known(pic->tracked.lt[i].poc))
            record->lt_poc[i] = poc - pic->tracked.poc + pic->tracked.lt[i].poc;
        else
            record->lt_poc[i] = entry->lsb;
    }

    for (int i = 0; i < pic->nb_slices; i++) {
        const HEVCSlice *slice = &pic->slices[i];

        if (!hevc_carries_rps(slice) || hevc_is_idr(slice->nal.type))
            continue;
        record->nb_slices++;
        if (!record->nb_lists && (record->nb_lists = ff_hevc_rps_nb_lists(slice)))
            ff_hevc_rps_find_reorder(&record->reorder, slice);
    }
}

int ff_hevc_rps_tally_init(RPSTally *t, size_t value_size, size_t key_size, int capacity)
{
    /* One more slot holds a value while it moves. */
    *t = (RPSTally) {
        .value_size = value_size,
        .key_size   = key_size,
        .capacity   = capacity,
        .values     = av_malloc_array(capacity + 1, value_size),
        .weight     = av_malloc_array(capacity, sizeof(*t->weight)),
    };
    return t->values && t->weight ? 0 : AVERROR(ENOMEM);
}

/* Add weight to a value. The tally stays sorted by falling weight, so frequent values are found
 * first. */
void ff_hevc_rps_tally_add(RPSTally *t, const void *value, int64_t weight)
{
    void *held = hevc_rps_tally_value(t, t->capacity);
    int from = 0, to;

    while (from < t->nb && memcmp(hevc_rps_tally_value(t, from), value, t->key_size))
        from++;

    if (from < t->nb) {
        weight += t->weight[from];
        value   = memcpy(held, hevc_rps_tally_value(t, from), t->value_size);
    } else if (t->nb < t->capacity) {
        t->nb++;
    } else {
        t->dropped += t->weight[--from];
    }

    /* Passing equal weights keeps a newcomer from being the next to go. */
    for (to = from; to && t->weight[to - 1] <= weight; to--)
        t->weight[to] = t->weight[to - 1];
    memmove(hevc_rps_tally_value(t, to + 1), hevc_rps_tally_value(t, to),
            (from - to) * t->value_size);
    memcpy(hevc_rps_tally_value(t, to), value, t->value_size);
    t->weight[to] = weight;
}

void ff_hevc_rps_tally_free(RPSTally *t)
{
    av_freep(&t->values);
    av_freep(&t->weight);
}
