/*
 * Closing the jumps of a recording's clock, as a player does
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

#include "common/array.h"

#include "clock.h"
#include "pictures.h"
#include "programs.h"

/* A muxer may put the packets of one track so far behind those of another. */
#define MAX_LAG AV_TIME_BASE

/* A screen recorder or a camera that idles may send nothing for so long. */
#define MAX_STILL (90LL * AV_TIME_BASE)

/** What the look-ahead has seen of one track, after a step in the times of some track. */
typedef struct Preview {
    DtsPredictor predictor;
    int has_jumped;
    int is_done;     ///< it has jumped once more
    int64_t landing; ///< the DTS after the jump
    int64_t offset;  ///< the least with which it follows on after that
    int64_t old_end; ///< where its last picture or audio ends, with the offset that it had
} Preview;

/** What all tracks of a program do at such a step. */
typedef struct Outlook {
    int some_jump;   ///< some of the other tracks jump too
    int some_run_on; ///< some of the other tracks run on
    int64_t offset;  ///< the offset with which no track overlaps itself
} Outlook;

/** The restarts of one program so far. */
typedef struct ProgramClock {
    int jumps;
    int64_t offset; ///< since the last
} ProgramClock;

static ProgramClock program_clock(const Clock *c, const StreamClock *s)
{
    ProgramClock program = { 0 };

    for (const Restart *r = c->restarts; r < c->restarts + c->nb_restarts; r++)
        if (r->program == s->program)
            program = (ProgramClock) { program.jumps + 1, r->offset };
    return program;
}

static int runs_beside(const StreamClock *other, const StreamClock *own)
{
    return other->predictor.started && other->program == own->program;
}

static int64_t latest_of_others(const Clock *c, const StreamClock *own)
{
    int64_t now = INT64_MIN / 2;

    for (const StreamClock *s = c->streams; s < c->streams + c->nb_streams; s++)
        if (s != own && runs_beside(s, own))
            now = FFMAX(now, s->predictor.next + s->offset);
    return now;
}

int64_t clock_latest(const Clock *c, int stream)
{
    const StreamClock *s = &c->streams[stream];
    int64_t now          = FFMAX(latest_of_others(c, s), s->predictor.next + s->offset);

    /* Each picture that the last one waits for may be a still. */
    return now + FFMAX(MAX_STEP_FORWARD, MAX_REORDER * FFMIN(s->predictor.longest, MAX_STILL));
}

/* Whether a track's step is a jump. Near the limits, one like the first track's step counts too. */
static int is_jump(int64_t step, int64_t duration, int64_t first_step)
{
    int is_like_first = FFABS(step - first_step) < MAX_LAG && (step < 0) == (first_step < 0);

    return !is_plain_step(step) || (FFABS(step) > 2 * duration && is_like_first);
}

/* Move a preview past a packet, which may be the first after the track's jump. */
static void preview_packet(Preview *s, const StreamClock *clock, const AVStream *st,
                         const AVPacket *pkt, int jumps)
{
    if (jumps && !s->has_jumped) {
        s->has_jumped = 1;
        s->landing    = time_of(st, pkt);
        s->old_end    = s->predictor.end + clock->offset;
        s->offset     = s->predictor.next + clock->offset - s->landing;
    }
    /* The two parts may differ in how long their pictures wait to be shown. */
    if (s->has_jumped && pkt->pts != AV_NOPTS_VALUE && pkt->dts != AV_NOPTS_VALUE) {
        int64_t shown = av_rescale_q(FFMAX(pkt->pts, pkt->dts), st->time_base, AV_TIME_BASE_Q);

        s->offset = FFMAX(s->offset, av_sat_sub64(s->old_end, FFMAX(shown, s->landing)));
    }
    dts_predictor_advance(&s->predictor, st, pkt);
}

/* Follow all tracks through the packets ahead, until the first has run on for a while. */
static void preview_tracks(Preview *previews, const Clock *c, const AVPacket *first,
                           int64_t first_step)
{
    const Preview *own = &previews[first->stream_index];
    const AVPacket *pkt;

    for (int i = 0; (pkt = c->ahead.peek(c->ahead.opaque, i)); i++) {
        const AVStream *st = c->format->streams[pkt->stream_index];
        int64_t step;
        Preview *s;

        if (st->index >= c->nb_streams || !is_continuous(st))
            continue;
        s           = &previews[st->index];
        step        = dts_predictor_step(&s->predictor, st, pkt);
        s->is_done |= s->has_jumped && !is_plain_step(step);
        if (!s->is_done)
            preview_packet(s, &c->streams[st->index], st, pkt,
                         is_jump(step, s->predictor.duration, first_step));
        if (own->is_done || own->predictor.next - own->landing > 3 * MAX_LAG)
            break;
    }
}

/* Find out whether the other tracks jump along with the one that has made a step. */
static int look_ahead(Outlook *outlook, const Clock *c, const AVPacket *pkt, int64_t step)
{
    const AVStream *st = c->format->streams[pkt->stream_index];
    Preview *previews      = av_calloc(c->nb_streams, sizeof(*previews));

    if (!previews)
        return AVERROR(ENOMEM);
    for (int i = 0; i < c->nb_streams; i++)
        previews[i].predictor = c->streams[i].predictor;
    preview_packet(&previews[st->index], &c->streams[st->index], st, pkt, 1);
    preview_tracks(previews, c, pkt, step);

    *outlook = (Outlook) { .offset = INT64_MIN };
    for (int i = 0; i < c->nb_streams; i++) {
        const DtsPredictor *before = &c->streams[i].predictor;

        if (!runs_beside(&c->streams[i], &c->streams[st->index]))
            continue;
        if (previews[i].has_jumped) {
            outlook->offset     = FFMAX(outlook->offset, previews[i].offset);
            outlook->some_jump |= i != st->index;
        } else {
            outlook->some_run_on |= previews[i].predictor.next - before->next > MAX_LAG;
        }
    }
    av_free(previews);
    return 0;
}

static int set_offset(Clock *c, const AVPacket *pkt, int64_t offset, int is_alone)
{
    StreamClock *s = &c->streams[pkt->stream_index];
    Move move      = {
        .stream   = pkt->stream_index,
        .packet   = number_of_packet(pkt),
        .offset   = av_clip64(offset, INT64_MIN / 8, INT64_MAX / 8),
        .is_alone = is_alone,
    };

    s->jumps       = program_clock(c, s).jumps;
    s->steps_back += is_alone;
    if (s->offset == move.offset)
        return 0;
    s->offset = move.offset;
    return ARRAY_ADD(c->moves, c->nb_moves, move);
}

/* Whether a packet lies behind a jump that another track has met first. */
static int follows_known_jump(const Clock *c, const StreamClock *s, int64_t time, int64_t step)
{
    /* A parser holds the last picture before a pause for as long as that lasts. */
    int only_lags = FFABS(step) <= 2 * s->predictor.duration;
    int64_t due   = s->predictor.next + s->offset;
    ProgramClock program;
    int64_t now, distance;

    if (only_lags)
        return 0;
    program  = program_clock(c, s);
    now      = latest_of_others(c, s);
    distance = FFABS(time + program.offset - now);
    if (s->jumps == program.jumps || time + program.offset < due - MAX_STEP_BACK)
        return 0;
    return distance <= MAX_STEP_FORWARD && distance < FFABS(time + s->offset - now);
}

/* Whether a step of video ahead is time that has passed. With no other track to jump too it is,
 * unless it leads to a key picture and is longer than stills or a time-lapse explain. */
static int is_still(const StreamClock *s, const AVStream *st, const AVPacket *pkt, int64_t step)
{
    if (!is_video(st) || step < 0)
        return 0;
    if (!(pkt->flags & AV_PKT_FLAG_KEY) || !s->predictor.longest)
        return 1;
    return step <= FFMAX(MAX_STILL, 4 * s->predictor.longest);
}

static int restart(Clock *c, const AVPacket *pkt, int64_t offset)
{
    const StreamClock *s = &c->streams[pkt->stream_index];
    Restart restart      = {
        .program = s->program,
        .stream  = pkt->stream_index,
        .pos     = s->pos,
        .landing = time_of(c->format->streams[pkt->stream_index], pkt),
        .offset  = av_clip64(offset, INT64_MIN / 8, INT64_MAX / 8),
    };
    int ret;

    restart.length = program_clock(c, s).offset - restart.offset;
    ret            = ARRAY_ADD(c->restarts, c->nb_restarts, restart);
    return ret < 0 ? ret : set_offset(c, pkt, offset, 0);
}

static int follow_jumps(Clock *c, const AVPacket *pkt)
{
    const AVStream *st   = c->format->streams[pkt->stream_index];
    const StreamClock *s = &c->streams[st->index];
    int64_t step         = dts_predictor_step(&s->predictor, st, pkt);
    int64_t lead         = time_of(st, pkt) + s->offset - latest_of_others(c, s);
    int was_away         = !s->predictor.started || step > 2 * s->predictor.duration;
    /* A track that comes back may do so just after a restart, and ahead of the others. */
    int is_doubtful      = was_away && lead < -2 * MAX_LAG;
    int has_caught_up    = step > 0 && lead <= MAX_STEP_FORWARD;
    int jumps            = !is_plain_step(step) && !has_caught_up;
    Outlook outlook;
    int ret;

    if (follows_known_jump(c, s, time_of(st, pkt), step))
        return set_offset(c, pkt, program_clock(c, s).offset, 0);
    if (!jumps && !is_doubtful)
        return 0;
    ret = look_ahead(&outlook, c, pkt, step);
    if (ret < 0)
        return ret;

    /* The clock restarts only if all tracks jump. But no muxer takes a step back. */
    if (outlook.some_run_on)
        return jumps && step < 0 ? set_offset(c, pkt, s->offset - step, 1) : 0;
    if (!outlook.some_jump && (!jumps || is_still(s, st, pkt, step)))
        return 0;
    return restart(c, pkt, outlook.offset);
}

int clock_follow(Clock *c, AVPacket *pkt)
{
    const AVStream *st = c->format->streams[pkt->stream_index];
    int may_jump       = c->format->iformat->flags & AVFMT_TS_DISCONT;
    StreamClock *s;
    int ret = 0;

    while (c->nb_streams < c->format->nb_streams) {
        const StreamClock fresh = { 0 };

        if (ARRAY_ADD(c->streams, c->nb_streams, fresh) < 0)
            return AVERROR(ENOMEM);
    }
    s      = &c->streams[st->index];
    s->pos = FFMAX(s->pos, pkt->pos);
    if (!s->predictor.started) {
        s->program = clock_of_stream(c->format, st->index);
        ret        = set_offset(c, pkt, program_clock(c, s).offset, 0);
    }
    if (ret >= 0 && is_continuous(st)) {
        Surroundings around = { c->format, &s->predictor, c->ahead };

        ret = dts_outliers_mend(&s->outliers, &around, pkt);
        if (ret >= 0 && may_jump && pkt->dts != AV_NOPTS_VALUE)
            ret = follow_jumps(c, pkt);
        dts_predictor_advance(&s->predictor, st, pkt);
    }
    if (s->offset)
        shift_packet(pkt, av_rescale_q(s->offset, AV_TIME_BASE_Q, st->time_base));
    return ret;
}

const StreamClock *clock_of(const Clock *c, int stream)
{
    static const StreamClock unused = { 0 };

    return stream < c->nb_streams ? &c->streams[stream] : &unused;
}

void clock_free(Clock *c)
{
    for (int i = 0; i < c->nb_streams; i++)
        av_free(c->streams[i].outliers.packets);
    av_freep(&c->streams);
    av_freep(&c->moves);
    av_freep(&c->restarts);
    c->nb_streams = c->nb_moves = c->nb_restarts = 0;
}
