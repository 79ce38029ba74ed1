/*
 * HEVC: concealing the lost and damaged parts of a picture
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

/*
 * Each gap is filled as soon as it is known, which is when the next slice segment starts or the
 * picture ends. So the loop filters and later slices find samples there, and the rows of the
 * picture become final in their usual order.
 */

#include <limits.h>

#include "libavutil/mem.h"

#include "conceal.h"
#include "fill.h"
#include "slice_order.h"

#define LATE_CTUS 2 // damage shows so much after it begins

HEVCConcealer *ff_hevc_conceal_alloc(void)
{
    HEVCConcealer *c = av_mallocz(sizeof(*c));

    if (c && ff_hevc_row_wait_init(&c->row_wait) < 0)
        av_freep(&c);
    return c;
}

void ff_hevc_conceal_release(HEVCContext *s)
{
    HEVCConcealer *c = s->concealer;

    while (c->nb_recent)
        ff_hevc_unref_frame(&c->recent[--c->nb_recent], ~0);
}

/* Find the picture nearest to a POC that can fill a gap, but none in the mask of DPB slots. */
static const HEVCFrame *find_nearest(const HEVCLayerContext *l, int64_t poc, uint32_t taken)
{
    const HEVCFrame *nearest = NULL;

    for (int i = 0; i < FF_ARRAY_ELEMS(l->DPB); i++) {
        const HEVCFrame *frame = &l->DPB[i];

        if (!(frame->flags & (HEVC_FRAME_FLAG_SHORT_REF | HEVC_FRAME_FLAG_LONG_REF |
                              HEVC_FRAME_FLAG_BEFORE_DROP)))
            continue;
        if (HEVC_IS_ABSENT(frame) || taken >> i & 1)
            continue;
        if (!nearest || FFABS(frame->poc - poc) < FFABS(nearest->poc - poc))
            nearest = frame;
    }
    return nearest;
}

void ff_hevc_conceal_hold(HEVCContext *s, HEVCLayerContext *l, int poc, int starts_sequence)
{
    HEVCConcealer *c = s->concealer;
    uint32_t taken   = 0;

    if (c->layer != l)
        ff_hevc_conceal_release(s);
    c->layer = l;
    if (c->nb_recent || s->avctx->hwaccel)
        return;
    if (!s->avctx->error_concealment && !s->export_cuts)
        return;

    /* A new sequence follows the highest POC. */
    while (c->nb_recent < HEVC_NB_RECENT) {
        const HEVCFrame *frame = find_nearest(l, starts_sequence ? INT_MAX : poc, taken);

        if (!frame || ff_hevc_ref_frame(&c->recent[c->nb_recent], frame) < 0)
            break;
        taken |= 1U << (frame - l->DPB);
        c->nb_recent++;
    }
    c->distance = starts_sequence ? 1 : (int64_t)poc - c->recent[0].poc;
}

HEVCFrame *ff_hevc_conceal_nearest(const HEVCContext *s)
{
    return s->concealer->nb_recent ? s->concealer->recent : NULL;
}

static void forget_slices(HEVCConcealer *c)
{
    c->segment      = (HEVCSegment) { .ending = HEVC_ENDS_WHOLE };
    c->motion       = (HEVCMotionGuess) { .recent = c->recent, .nb_recent = c->nb_recent };
    c->used_threads = c->has_gap = c->nb_filled = 0;
}

static void order_segments(HEVCContext *s, const HEVCPPS *pps, int unit)
{
    /* In a gap, a later picture's slices may look better than a fill. But they are not this
     * picture's, and a caller that judges it must not blame it for them. */
    int is_judged = s->export_cuts || s->avctx->err_recognition & AV_EF_EXPLODE;

    if (ff_hevc_order_segments(&s->pkt.nals[unit], s->pkt.nb_nals - unit, pps, ~0,
                               is_judged ? HEVC_REMAINS_ARE_FOREIGN : HEVC_REMAINS_STAY))
        av_log(s->avctx, AV_LOG_WARNING, "Slices of POC %d are out of order.\n", s->poc);
}

void ff_hevc_conceal_start(HEVCContext *s, HEVCFrame *frame, const HEVCPPS *pps, int unit)
{
    HEVCConcealer *c = s->concealer;

    ff_hevc_row_wait_start_picture(&c->row_wait);
    if (s->avctx->error_concealment)
        order_segments(s, pps, unit);
    c->fills = s->avctx->error_concealment & FF_EC_GUESS_MVS;
    if (!c->fills && !s->export_cuts)
        return;
    c->frame       = frame;
    c->pps         = pps;
    c->first_unit  = unit;
    c->shared_rows = 0;
    c->has_waited  = 0;
    forget_slices(c);
}

static HEVCScene view_scene(const HEVCContext *s, HEVCConcealer *c)
{
    HEVCScene scene = { .pps = c->pps, .picture = c->frame->f, .nb_recent = c->nb_recent };

    for (int i = 0; i < c->nb_recent; i++) {
        if (s->avctx->active_thread_type == FF_THREAD_FRAME)
            ff_progress_frame_await(&c->recent[i].tf, INT_MAX);
        scene.recent[i] = c->recent[i].f;
    }
    return scene;
}

/* Find the end of the CTUs of a segment that its syntax does not prove wrong. */
static int find_plausible_end(const HEVCScene *scene, const HEVCSegment *segment, int next)
{
    int end = FFMIN(segment->end, segment->doubted);

    /* The last two bytes of a slice that only ends badly may hold many skipped CTUs. */
    if (segment->end == next && scene->picture->pict_type != AV_PICTURE_TYPE_I)
        return end;
    if (segment->end == next && segment->ending != HEVC_ENDS_BADLY)
        return end;
    return FFMIN(end, FFMAX(segment->fed, segment->proven));
}

/* Guess up to which CTU a segment that has not ended properly can stay. */
static int guess_intact_end(const HEVCScene *scene, const HEVCSegment *segment, int next)
{
    int end          = find_plausible_end(scene, segment, next);
    int damage_start = ff_hevc_find_damage_start(scene, segment->start, segment->proven, end);
    int looks_intact = damage_start == segment->end;
    int least        = segment->proven;

    /* Some encoders end their slices badly, and their pictures must stay as they are. */
    if (looks_intact && damage_start == next)
        return damage_start;
    if (looks_intact && segment->ending == HEVC_ENDS_AT_STOP_BIT &&
        hevc_starts_row(scene->pps, end))
        return damage_start;
    /* With nothing to copy, any part beats none. */
    if (!scene->nb_recent)
        least = FFMAX(least, FFMIN(segment->start + 1, end));
    return FFMAX(damage_start - LATE_CTUS, least);
}

static int is_shared(const HEVCConcealer *c, int addr)
{
    return c->pps->ctb_addr_ts_to_rs[addr] / c->pps->sps->ctb_width < c->shared_rows;
}

/* Run the loop filters that a CTU sets off. They lag behind, by one CTU above and to the left. */
static void run_filters(HEVCContext *s, const HEVCConcealer *c, int addr)
{
    const HEVCSPS *sps = c->pps->sps;
    HEVCArea ctu       = hevc_area_of_ctu(c->pps, addr);
    int size           = 1 << sps->log2_ctb_size;

    ff_hevc_hls_filters(s->local_ctx, c->layer, c->pps, ctu.x, ctu.y, size);
    if (addr == sps->ctb_size - 1)
        ff_hevc_hls_filter(s->local_ctx, c->layer, c->pps, ctu.x, ctu.y, size);
}

static void fill_gap(HEVCContext *s, HEVCConcealer *c, int start, int end)
{
    int decoded_end = c->segment.end;

    /* Damaged data may have run on into the next segment, and broken off inside a CTU. */
    for (int addr = start; addr < FFMAX(end, decoded_end + 1); addr++)
        if (addr < c->pps->sps->ctb_size && !is_shared(c, addr))
            ff_hevc_forget_ctu(s, c, addr);

    for (int addr = start; addr < end; addr++) {
        if (is_shared(c, addr))
            continue;
        ff_hevc_fill_ctu(s, c, addr);
        c->nb_filled++;
        c->segment.proven = addr + 1;
        if (addr >= decoded_end)
            run_filters(s, c, addr);
    }
}

/* Give a gap the vectors of a fill, for a caller that fills it itself. Later pictures use them. */
static void fill_gap_motion(HEVCContext *s, HEVCConcealer *c, int start, int end)
{
    for (int addr = start; addr < end; addr++)
        ff_hevc_fill_ctu(s, c, addr);
}

/* Choose how all gaps of the picture are filled, from the CTUs ahead of the first. */
static void plan_fill(HEVCContext *s, HEVCConcealer *c, const HEVCScene *scene, int intact_end)
{
    ff_hevc_row_wait_note_damage(&c->row_wait);
    c->is_new_scene = ff_hevc_scene_has_changed(scene, intact_end);
    c->source       = ff_hevc_choose_source(scene, intact_end);
    if (c->is_new_scene)
        c->motion.nb_recent = 0;
    else
        ff_hevc_adapt_motion_guess(&c->motion, c->frame, c->pps, intact_end);
    if (s->export_cuts)
        ff_hevc_export_fill_colours(&s->cuts, c, intact_end);
}

/* Decide what stays of the last segment, and fill from there up to the next. */
static void settle(HEVCContext *s, HEVCConcealer *c, int next)
{
    const HEVCSegment *segment = &c->segment;
    int intact_end             = segment->end;
    HEVCScene scene;

    /* Damaged data hardly ends at the very CTU where it should. Where the container has told of a
     * loss, that alone is not enough. */
    if (segment->end == next &&
        segment->ending >= (c->row_wait.is_announced ? HEVC_ENDS_AT_STOP_BIT : HEVC_ENDS_WITH_FLAG))
        return;

    scene = view_scene(s, c);
    if (segment->ending != HEVC_ENDS_WHOLE)
        intact_end = guess_intact_end(&scene, segment, next);
    if (!c->has_gap)
        plan_fill(s, c, &scene, intact_end);
    c->has_gap = 1;

    if (s->export_cuts)
        ff_hevc_cuts_add_guess(&s->cuts, intact_end - segment->start, c->is_new_scene);
    if (c->fills)
        fill_gap(s, c, FFMIN(intact_end, next), next);
    else
        fill_gap_motion(s, c, intact_end, next);
}

/* Find where the next segment of the picture starts, or else the picture ends. */
static int peek_next_start(const HEVCContext *s, const HEVCPPS *pps, int unit, int start)
{
    const H2645NAL *own = &s->pkt.nals[unit];

    for (const H2645NAL *nal = own + 1; nal < s->pkt.nals + s->pkt.nb_nals; nal++) {
        int addr;

        if (nal->type != own->type || nal->nuh_layer_id != own->nuh_layer_id)
            continue;
        addr = ff_hevc_peek_segment_address(nal, pps);
        if (addr > start)
            return addr;
    }
    return pps->sps->ctb_size;
}

int ff_hevc_conceal_start_segment(HEVCContext *s, int unit, int start)
{
    HEVCConcealer *c = s->concealer;

    if (!c->frame || c->used_threads)
        return 1;
    /* It is a copy, or belongs to a picture whose first slice was lost. */
    if (c->fills && (start < c->segment.proven || is_shared(c, start)))
        return 0;

    settle(s, c, start);
    c->segment = (HEVCSegment) {
        .start   = start,
        .proven  = start,
        .doubted = INT_MAX,
        .fed     = start + 1,
        .end     = start,
        .next    = peek_next_start(s, c->pps, unit, start),
    };
    return 1;
}

void ff_hevc_conceal_end_substream(HEVCConcealer *c, int end, int ends_properly)
{
    if (c->segment.doubted != INT_MAX)
        return;
    if (ends_properly)
        c->segment.proven = end;
    else
        c->segment.doubted = end;
}

void ff_hevc_conceal_end_segment(HEVCConcealer *c, enum HEVCEnding ending)
{
    c->segment.ending = ending;
    if (ending == HEVC_ENDS_WHOLE)
        c->segment.proven = c->segment.end;
}

/* Whether other threads get only the rows of the current picture that have ended properly. */
static int awaits_proof(HEVCConcealer *c)
{
    /* With WPP each row proves itself. */
    if (c->pps->entropy_coding_sync_enabled_flag || c->has_gap)
        return 1;
    if (ff_hevc_row_wait_expects_damage(&c->row_wait)) {
        c->has_waited = 1;
        return 1;
    }
    return ff_hevc_row_wait_is_free(&c->row_wait);
}

int ff_hevc_conceal_share_rows(HEVCConcealer *c, int y)
{
    const HEVCSPS *sps;
    int nb_rows, last;

    if (!c->frame || !c->fills)
        return 1;
    /* The motion at row y itself is read too. */
    sps     = c->pps->sps;
    nb_rows = FFMIN((y >> sps->log2_ctb_size) + 1, sps->ctb_height);
    last    = c->pps->ctb_addr_rs_to_ts[nb_rows * sps->ctb_width - 1];
    if (last >= (awaits_proof(c) ? c->segment.proven : c->segment.next))
        return 0;
    c->shared_rows = FFMAX(c->shared_rows, nb_rows);
    return 1;
}

void ff_hevc_conceal_restart(HEVCContext *s)
{
    HEVCConcealer *c = s->concealer;

    for (int addr = 0; addr < c->pps->sps->ctb_size; addr++)
        ff_hevc_forget_ctu(s, c, addr);
    forget_slices(c);
    c->is_second_pass = 1;
}

int ff_hevc_conceal_end(HEVCContext *s)
{
    HEVCConcealer *c = s->concealer;
    int nb_filled    = 0;

    if (c->frame && !c->used_threads) {
        settle(s, c, c->pps->sps->ctb_size);
        nb_filled = c->nb_filled;
        if (s->export_cuts)
            ff_hevc_export_fill_motion(&s->cuts, c);
    }
    if (c->frame && c->has_waited)
        av_log(s->avctx, AV_LOG_DEBUG, "Threads waited for whole slices of POC %d.\n",
               c->frame->poc);
    c->frame          = NULL;
    c->is_second_pass = 0;
    ff_hevc_conceal_release(s);
    return nb_filled;
}
