/*
 * HEVC: which pictures predict from damaged or invented ones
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

#include "libavcodec/bytestream.h"
#include "libavcodec/golomb.h"
#include "libavcodec/hevc/hevcdec.h"
#include "libavcodec/sei.h"

#include "propagation.h"

#define INTACT   INT64_MIN
#define UNJUDGED INT64_MAX

/** Each field is the highest POC of a damaged or lost picture that it depends on, or INTACT. */
typedef struct Damage {
    int64_t samples;
    int64_t motion; ///< the vectors, which later pictures may take over (8.5.3.2.8)
} Damage;

AVBufferRef *ff_hevc_alloc_damage(void)
{
    AVBufferRef *buffer = av_buffer_alloc(sizeof(Damage));

    if (buffer)
        *(Damage *)buffer->data = (Damage) { UNJUDGED, UNJUDGED };
    return buffer;
}

/* 7.3.5: read a payloadType or a payloadSize. */
static int64_t read_sei_number(GetByteContext *bytes)
{
    int64_t number = 0;
    int byte;

    do {
        byte    = bytestream2_get_byte(bytes);
        number += byte;
    } while (byte == 255);
    return number;
}

/* Find recovery_poc_cnt in a prefix SEI NAL unit. Not every release's SEI parser reads it. */
static int find_recovery_count(int *count, const H2645NAL *nal)
{
    GetByteContext bytes;

    bytestream2_init(&bytes, nal->data, nal->size);
    bytestream2_skip(&bytes, 2); // nal_unit_header
    while (bytestream2_get_bytes_left(&bytes) > 2) {
        int64_t type = read_sei_number(&bytes);
        int64_t size = read_sei_number(&bytes);
        GetBitContext bits;

        if (size > bytestream2_get_bytes_left(&bytes))
            return 0;
        if (type == SEI_TYPE_RECOVERY_POINT && init_get_bits8(&bits, bytes.buffer, size) >= 0) {
            *count = get_se_golomb_long(&bits);
            return size > 0;
        }
        bytestream2_skip(&bytes, size);
    }
    return 0;
}

static void complete_refresh(HEVCPropagation *p, int poc)
{
    if (p->running.is_set && poc >= p->running.end) {
        p->completed      = p->running;
        p->running.is_set = 0;
    }
}

void ff_hevc_follow_refresh(HEVCContext *s)
{
    HEVCPropagation *p = &s->propagation;

    if (IS_IRAP(s) || s->last_eos || s->history.last == HEVC_STARTS_OVER)
        *p = (HEVCPropagation) { 0 };
    complete_refresh(p, s->poc);
    for (int i = 0; i < s->pkt.nb_nals && !p->running.is_set; i++) {
        const H2645NAL *nal = &s->pkt.nals[i];
        int count;

        if (nal->type != HEVC_NAL_SEI_PREFIX || nal->nuh_layer_id)
            continue;
        /* A key picture needs none, and its RASL pictures do depend on what is ahead of it. */
        if (!IS_IRAP(s) && find_recovery_count(&count, nal))
            p->running = (HEVCRefresh) { 1, s->poc, (int64_t)s->poc + FFMAX(count, 0) };
    }
    complete_refresh(p, s->poc);
}

/* Get the damage of a reference that still counts for the picture with the given POC. */
static Damage damage_of(const HEVCContext *s, HEVCFrame *ref, int poc)
{
    const HEVCRefresh *refresh = &s->propagation.completed;
    Damage damage              = { ref->poc, ref->poc };

    if (!HEVC_IS_ABSENT(ref) && ref->damage) {
        if (s->avctx->active_thread_type == FF_THREAD_FRAME)
            ff_progress_frame_await(&ref->tf, INT_MAX);
        if (((const Damage *)ref->damage->data)->samples != UNJUDGED)
            damage = *(const Damage *)ref->damage->data;
    }
    if (!refresh->is_set || poc < refresh->end)
        return damage;
    if (damage.samples < refresh->start)
        damage.samples = INTACT;
    if (damage.motion < refresh->start)
        damage.motion = INTACT;
    return damage;
}

/* Whether any block of a CTU predicts from this entry of a reference picture list. */
static int uses_entry(const HEVCFrame *frame, const HEVCPPS *pps, int addr, int list, int index)
{
    const HEVCSPS *sps = pps->sps;
    int shift          = sps->log2_ctb_size - sps->log2_min_pu_size;
    int left           = pps->ctb_addr_ts_to_rs[addr] % sps->ctb_width << shift;
    int top            = pps->ctb_addr_ts_to_rs[addr] / sps->ctb_width << shift;
    int right          = FFMIN(left + (1 << shift), sps->min_pu_width);
    int bottom         = FFMIN(top  + (1 << shift), sps->min_pu_height);

    for (int y = top; y < bottom; y++)
        for (int x = left; x < right; x++) {
            const MvField *field = &frame->tab_mvf[y * sps->min_pu_width + x];

            if (field->pred_flag & PF_L0 << list && field->ref_idx[list] == index)
                return 1;
        }
    return 0;
}

/* Get the damage that the CTUs from start to end, which share their lists, take from samples. */
static int64_t inherit_samples(const HEVCContext *s, const HEVCFrame *frame, const HEVCPPS *pps,
                               int start, int end, int has_vectors)
{
    const RefPicList *lists = frame->rpl_tab[start]->refPicList;
    int64_t inherited       = INTACT;

    for (int list = 0; list < 2; list++)
        for (int i = 0; i < lists[list].nb_refs; i++) {
            HEVCFrame *ref = lists[list].ref[i];
            int64_t damage;

            /* Screen content may predict from the picture itself. */
            if (!ref || ref == frame)
                continue;
            damage = damage_of(s, ref, frame->poc).samples;
            for (int addr = start; addr < end && damage > inherited; addr++)
                if (!has_vectors || uses_entry(frame, pps, addr, list, i))
                    inherited = damage;
        }
    return inherited;
}

int ff_hevc_propagate_damage(const HEVCContext *s, const HEVCFrame *frame, const HEVCPPS *pps,
                             HEVCFrame *collocated, int is_damaged)
{
    Damage damage   = { INTACT, INTACT };
    int has_vectors = !is_damaged && !s->avctx->hwaccel;
    int inherits;

    if (collocated && collocated != frame)
        damage.samples = damage.motion = damage_of(s, collocated, frame->poc).motion;

    for (int start = 0, end = 1; start < frame->ctb_count; start = end++) {
        int64_t inherited;

        while (end < frame->ctb_count && frame->rpl_tab[end] == frame->rpl_tab[start])
            end++;
        inherited      = inherit_samples(s, frame, pps, start, end, has_vectors);
        damage.samples = FFMAX(damage.samples, inherited);
    }
    inherits = damage.samples != INTACT;

    if (is_damaged) {
        damage.samples = FFMAX(damage.samples, frame->poc);
        damage.motion  = FFMAX(damage.motion, frame->poc);
    }
    *(Damage *)frame->damage->data = damage;
    return inherits;
}
