/*
 * Reading the hints that a caller attaches to a packet for hevc_mend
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

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "libavutil/dict.h"
#include "libavutil/mem.h"

#include "libavcodec/hevc/cuts.h"

#include "libavcodec/bsf/hevc_common/entries.h"

#include "conceal_hints.h"

#define KEY_PREFIX "hevc_mend."

enum { START, COUNT, SIZE, BITS, ADDEND, NB_NUMBERS };

/* Read count numbers from a text, and move it on. Returns whether there were so many. */
static int read_numbers(const char **text, int *numbers, int count)
{
    for (int i = 0; i < count; i++) {
        char *end;
        long number = strtol(*text, &end, 10);

        if (end == *text || number < INT16_MIN || number > INT_MAX / 8)
            return 0;
        numbers[i] = number;
        *text      = end;
    }
    return 1;
}

static const HEVCSlice *find_segment(const HEVCPicture *pic, const HEVCSlice *from, int start)
{
    for (const HEVCSlice *slice = from; slice < pic->slices + pic->nb_slices; slice++) {
        if (slice->status != HEVC_SLICE_PARSED || slice->pps != pic->head->pps)
            continue;
        if (slice->pps->ctb_addr_rs_to_ts[slice->address] == start)
            return slice;
    }
    return NULL;
}

/* Whether a cut needs bytes behind the intact ones. Zeros do not count: a decoder reads those
 * behind the end of a unit anyway, and some muxers store them. */
static int needs_damaged_bytes(const HEVCKeptSegment *kept)
{
    const HEVCNal *nal = &kept->slice->nal;
    int end            = ff_hevc_raw_size(nal, (kept->bits + 7) / 8);

    for (int i = kept->size; i < end; i++)
        if (nal->data[i])
            return 1;
    return 0;
}

static int is_possible(const HEVCKeptSegment *kept, const HEVCKeptSegment *last)
{
    const HEVCSlice *slice = kept->slice;
    int padded_size        = kept->size + HEVC_MAX_MISSING_BYTES;

    if (!slice || kept->bits < 0 || kept->addend < -1)
        return 0;
    if (kept->end <= kept->start || kept->end > slice->sps->ctb_size)
        return 0;
    if (kept->size <= slice->raw_size || kept->size > HEVC_MAX_RBSP_SIZE)
        return 0;
    if (kept->bits && (kept->bits <= (slice->end | 7) + 1 || kept->bits > 8 * padded_size))
        return 0;
    if (needs_damaged_bytes(kept))
        return 0;
    if (slice->dependent)
        return last && last->end == kept->start && !last->bits;
    return !last || last->end <= kept->start;
}

static void read_segments(HEVCConcealHints *s, const char *text, const HEVCPicture *pic)
{
    const HEVCKeptSegment *last = NULL;
    int n[NB_NUMBERS];

    while (s->nb_segments < FF_ARRAY_ELEMS(s->segments) && read_numbers(&text, n, NB_NUMBERS)) {
        HEVCKeptSegment kept = {
            .slice  = find_segment(pic, last ? last->slice + 1 : pic->slices, n[START]),
            .start  = n[START],
            .end    = n[START] + n[COUNT],
            .size   = n[SIZE],
            .bits   = n[BITS],
            .addend = n[ADDEND],
        };

        /* The caller may count the zeros ahead of a start code. */
        if (kept.slice)
            kept.size = FFMIN(kept.size, kept.slice->nal.size);
        if (!is_possible(&kept, last))
            continue;
        s->segments[s->nb_segments] = kept;
        last                        = &s->segments[s->nb_segments++];
        if (!kept.slice->dependent && (!s->model || s->model->slice_type == HEVC_SLICE_I))
            s->model = kept.slice;
    }
}

static void read_colours(HEVCConcealHints *s, const char *text)
{
    int colour[3];

    memset(s->colours, 128, sizeof(s->colours));
    for (int strip = 0; strip < HEVC_MAX_STRIPS && read_numbers(&text, colour, 3); strip++)
        for (int i = 0; i < 3; i++)
            s->colours[strip][i] = av_clip_uint8(colour[i]);
}

static int read_velocities(HEVCVelocities *v, const char *text, const HEVCSPS *sps)
{
    int nb_blocks = (sps->width / HEVC_MOTION_BLOCK + 1) * (sps->height / HEVC_MOTION_BLOCK + 1);
    int run[3];

    v->count = 0;
    av_fast_malloc(&v->blocks, &v->capacity, nb_blocks * sizeof(*v->blocks));
    if (!v->blocks)
        return AVERROR(ENOMEM);
    while (read_numbers(&text, run, 3))
        for (; run[0] > 0 && v->count < nb_blocks; run[0]--, v->count++)
            for (int i = 0; i < 2; i++)
                v->blocks[v->count][i] = av_clip_int16(run[1 + i]);
    return 0;
}

static int count_share(const HEVCConcealHints *s)
{
    int total = s->model->sps->ctb_size, nb_kept = 0;

    for (const HEVCKeptSegment *k = s->segments; k < s->segments + s->nb_segments; k++)
        nb_kept += k->end - k->start;
    return nb_kept == total ? 100 : av_clip(100LL * nb_kept / total, 1, 99);
}

/* Whether the gaps of a picture can be filled. Not so if another layer predicts from it, or with
 * screen content, which has other syntax. */
static int can_complete(const HEVCConcealHints *s)
{
    const HEVCSlice *model = s->model;
    const HEVCSPS *sps     = model->sps;

    if (model->layer || sps->vps->vps_max_layers > 1 || sps->separate_colour_plane)
        return 0;
    if (sps->ptl.general_ptl.profile_idc >= 9 || model->pps->pps_curr_pic_ref_enabled_flag)
        return 0;
    if (sps->width > HEVC_MAX_WIDTH)
        return 0;
    if (s->share == 100)
        return 1;
    if (s->needs_copy && !hevc_allows_inter(sps))
        return 0;
    return hevc_can_fill_intra(sps) || hevc_used_entries(model);
}

static const char *value_of(const AVDictionary *dict, const char *key)
{
    const AVDictionaryEntry *entry = av_dict_get(dict, key, NULL, 0);

    return entry ? entry->value : "";
}

static int unpack_entries(AVDictionary **dict, const AVPacket *pkt)
{
    size_t size;
    const uint8_t *data = av_packet_get_side_data(pkt, AV_PKT_DATA_STRINGS_METADATA, &size);

    return data ? av_packet_unpack_dictionary(data, size, dict) : 0;
}

int ff_hevc_read_velocities(HEVCVelocities *v, const AVPacket *pkt, const HEVCSPS *sps)
{
    AVDictionary *dict = NULL;
    int ret            = unpack_entries(&dict, pkt);

    if (ret != AVERROR(ENOMEM))
        ret = read_velocities(v, value_of(dict, "hevc_mend.motion"), sps);
    av_dict_free(&dict);
    return ret;
}

int ff_hevc_read_next_pictures(HEVCNextPictures *next, const AVPacket *pkt)
{
    AVDictionary *dict = NULL;
    int ret            = unpack_entries(&dict, pkt);
    const char *text   = value_of(dict, "hevc_mend.next");

    for (next->nb = 0; next->nb < FF_ARRAY_ELEMS(next->delta_poc); next->nb++)
        if (!read_numbers(&text, &next->delta_poc[next->nb], 1))
            break;
    av_dict_free(&dict);
    return ret == AVERROR(ENOMEM) ? ret : 0;
}

int ff_hevc_base_layer_is_intact(const AVPacket *pkt)
{
    AVDictionary *dict = NULL;
    int ret            = unpack_entries(&dict, pkt);
    int is_intact      = !strcmp(value_of(dict, "hevc_mend.layer"), "1");

    av_dict_free(&dict);
    return ret == AVERROR(ENOMEM) ? ret : is_intact;
}

int ff_hevc_read_conceal_hints(HEVCConcealHints *s, const AVPacket *pkt, const HEVCPicture *pic)
{
    AVDictionary *dict = NULL;
    int ret            = unpack_entries(&dict, pkt);

    s->nb_segments   = 0;
    s->model         = NULL;
    s->scene_changes = !strcmp(value_of(dict, "hevc_mend.fill"), "intra");
    s->needs_copy    = !strcmp(value_of(dict, "hevc_mend.fill"), "copy_only");
    read_segments(s, value_of(dict, "hevc_mend.keep"), pic);
    read_colours(s, value_of(dict, "hevc_mend.colours"));
    if (s->model && ret != AVERROR(ENOMEM))
        ret = read_velocities(&s->velocities, value_of(dict, "hevc_mend.motion"), s->model->sps);
    av_dict_free(&dict);

    if (ret == AVERROR(ENOMEM))
        return ret;
    if (!s->model)
        return 0;
    s->share = count_share(s);
    return can_complete(s);
}

void ff_hevc_remove_conceal_hints(AVPacket *pkt)
{
    for (int i = pkt->side_data_elems - 1; i >= 0; i--) {
        AVPacketSideData *side = &pkt->side_data[i];

        if (side->type != AV_PKT_DATA_STRINGS_METADATA || side->size < strlen(KEY_PREFIX))
            continue;
        if (memcmp(side->data, KEY_PREFIX, strlen(KEY_PREFIX)))
            continue;
        av_free(side->data);
        *side = pkt->side_data[--pkt->side_data_elems];
    }
}
