/*
 * Finding out what can be kept of a damaged picture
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

#include <string.h>

#include <libavutil/mem.h>

#include "feed.h"
#include "salvager.h"

/* The bound on what is decoded for one damaged picture. */
#define MAX_WAITING       600
#define MAX_WAITING_BYTES (64 << 20)
#define LEAST_SHARE       16 // a picture needs one in so many of its CTUs

static int add_extradata(Salvager *s, Feed *feed, const uint8_t *data, int size)
{
    s->length_size = length_size_of(data, size);
    return feed_add_units(feed, units_of_extradata(data, size), NULL);
}

static int remember_picture(Salvager *s)
{
    if (!s->decoder.current->buf[0])
        return 0;
    av_frame_free(&s->recent[NB_RECENT - 1]);
    memmove(s->recent + 1, s->recent, (NB_RECENT - 1) * sizeof(AVFrame *));
    s->recent[0] = av_frame_clone(s->decoder.current);
    return s->recent[0] ? 0 : AVERROR(ENOMEM);
}

/* Leaves feed->units for the caller to free. */
static int decode_packet(Salvager *s, const AVStream *st, Feed *feed, const AVPacket *pkt,
                         int with_slices)
{
    size_t size;
    const uint8_t *extradata = new_extradata_of(pkt, &size);
    int ret;

    feed->units = av_packet_alloc();
    ret         = feed->units ? 0 : AVERROR(ENOMEM);
    if (ret >= 0 && !s->decoder.context) {
        ret = decoder_open(&s->decoder, FOR_CUTS);
        if (ret >= 0)
            ret = add_extradata(s, feed, st->codecpar->extradata, st->codecpar->extradata_size);
    }
    if (ret >= 0 && extradata)
        ret = add_extradata(s, feed, extradata, size);
    if (ret >= 0)
        ret = feed_add_units(feed, units_of_packet(pkt->data, pkt->size, s->length_size),
                        with_slices ? pkt : NULL);
    s->decoder.is_damaged = !!feed->losses;
    s->decoder.background = s->recent[0];
    return ret < 0 ? ret : decoder_feed(&s->decoder, feed->units, feed->wants_cuts);
}

static int follow_motion(Salvager *s)
{
    Cuts cuts = { 0 };
    int ret   = s->decoder.current->buf[0] ? decoder_get_cuts(&s->decoder, &cuts) : 0;

    if (ret >= 0 && cuts.nb_motions)
        ret = field_follow(&s->motion, &cuts, s->decoder.width, s->decoder.height);
    cuts_free(&cuts);
    return ret;
}

/* The last one that others predict from. Those between have short vectors, and few. */
static int find_last_with_motion(const Salvager *s, int count)
{
    while (count--) {
        const AVPacket *pkt = s->waiting[count];
        int type = first_slice_type(units_of_packet(pkt->data, pkt->size, s->length_size));

        if (type > 0 && type < NAL_FIRST_IRAP && type % 2)
            break;
    }
    return count;
}

/* Let the first so many waiting packets go, decoded or only with their parameter sets. */
static int release_waiting(Salvager *s, const AVStream *st, int count, int with_slices)
{
    int last = with_slices ? find_last_with_motion(s, count) : -1;
    int ret  = 0;

    for (int i = 0; i < count; i++) {
        Feed feed = { .wants_cuts = i == last };

        if (ret >= 0)
            ret = decode_packet(s, st, &feed, s->waiting[i], with_slices);
        if (ret >= 0)
            ret = remember_picture(s);
        if (ret >= 0 && feed.wants_cuts)
            ret = follow_motion(s);
        s->waiting_bytes -= s->waiting[i]->size;
        av_packet_free(&feed.units);
        av_packet_free(&s->waiting[i]);
    }
    s->nb_waiting -= count;
    s->last_key    = FFMAX(s->last_key - count, 0);
    if (count)
        memmove(s->waiting, s->waiting + count, s->nb_waiting * sizeof(AVPacket *));
    return ret;
}

/* A damaged key picture is compared with the pictures before it, and RASL pictures need those. */
static int add_waiting(Salvager *s, const AVStream *st, const AVPacket *pkt)
{
    int is_key  = pkt->flags & AV_PKT_FLAG_KEY;
    int is_full = s->nb_waiting == MAX_WAITING || s->waiting_bytes > MAX_WAITING_BYTES;
    AVPacket *copy;
    int ret = 0;

    if (is_key || is_full) {
        int count = is_full && !s->last_key ? s->nb_waiting : s->last_key;

        ret         = release_waiting(s, st, count, 0);
        s->last_key = is_key ? s->nb_waiting : 0;
    }
    if (ret < 0)
        return ret;
    copy = av_packet_clone(pkt);
    ret  = copy ? av_dynarray_add_nofree(&s->waiting, &s->nb_waiting, copy) : AVERROR(ENOMEM);
    if (ret < 0)
        av_packet_free(&copy);
    else
        s->waiting_bytes += pkt->size;
    return ret;
}

static Scene view_scene(const Salvager *s, const Cuts *cuts)
{
    const AVFrame *picture = s->decoder.current;
    Scene scene = {
        .picture = picture,
        .width   = s->decoder.width,
        .height  = s->decoder.height,
        .cuts    = cuts,
    };

    while (scene.nb_recent < NB_RECENT && frames_are_alike(s->recent[scene.nb_recent], picture)) {
        scene.recent[scene.nb_recent] = s->recent[scene.nb_recent];
        scene.nb_recent++;
    }
    return scene;
}

static void judge_segment(Segment *segment, const Feed *feed, const Scene *scene)
{
    int proven = segment->is_whole ? 0 : narrow_by_rows(segment);

    for (const Segment *slice = feed->slices; slice < feed->slices + feed->nb_slices; slice++) {
        if (slice->offset != segment->offset)
            continue;
        segment->size    = slice->size;
        segment->nb_kept = segment->nb_ctus;
        if (!segment->is_whole && !slice->ends_at_damage)
            segment->nb_kept = guess_sound_ctus(scene, segment, proven);
    }
}

static int describe_salvage(AVDictionary **salvage, const Scene *scene, Field *motion)
{
    static const char *const keys[] = {
        "hevc_mend.keep", "hevc_mend.colours", "hevc_mend.fill", "hevc_mend.motion",
    };
    int has_changed = scene_has_changed(scene);
    AVBPrint texts[FF_ARRAY_ELEMS(keys)];
    int ret;

    if (has_changed)
        field_free(motion);
    ret = field_guess(motion, scene->cuts, scene->width, scene->height);
    for (int i = 0; i < FF_ARRAY_ELEMS(keys); i++)
        av_bprint_init(&texts[i], 0, AV_BPRINT_SIZE_UNLIMITED);
    cuts_print(&texts[0], scene->cuts);
    print_colours(&texts[1], scene);
    av_bprintf(&texts[2], "%s", has_changed ? "intra" : "copy");
    field_print(&texts[3], motion);

    for (int i = 0; i < FF_ARRAY_ELEMS(keys); i++) {
        if (ret >= 0 && !av_bprint_is_complete(&texts[i]))
            ret = AVERROR(ENOMEM);
        if (ret >= 0)
            ret = av_dict_set(salvage, keys[i], texts[i].str, 0);
        av_bprint_finalize(&texts[i], NULL);
    }
    return ret;
}

static int judge_picture(Salvager *s, const Feed *feed, Cuts *cuts, AVDictionary **salvage)
{
    Scene scene = view_scene(s, cuts);
    int nb_kept, nb_whole = 0;

    for (int i = 0; i < cuts->nb_segments; i++) {
        judge_segment(&cuts->segments[i], feed, &scene);
        nb_whole += cuts->segments[i].is_whole;
    }
    nb_kept = cuts_settle(cuts);
    /* Then only its hash shows the damage, and does not tell where. */
    if (nb_kept == cuts->nb_ctbs && nb_whole == feed->nb_slices)
        return 0;
    if (nb_kept * LEAST_SHARE < cuts->nb_ctbs)
        return 0;
    return describe_salvage(salvage, &scene, &s->motion);
}

static int examine_damage(Salvager *s, const Input *in, const AVPacket *pkt, AVDictionary **salvage)
{
    const AVStream *st = in->format->streams[pkt->stream_index];
    Losses losses;
    Feed feed  = { .losses = &losses, .wants_cuts = 1 };
    Cuts cuts  = { 0 };
    int ret    = release_waiting(s, st, s->nb_waiting, 1);

    find_transport_losses(&losses, in, pkt, s->pos);
    if (ret >= 0)
        ret = decode_packet(s, st, &feed, pkt, 1);
    if (ret >= 0 && s->decoder.current->buf[0])
        ret = decoder_get_cuts(&s->decoder, &cuts);
    if (ret >= 0 && cuts.nb_ctus)
        ret = judge_picture(s, &feed, &cuts, salvage);
    if (ret >= 0)
        ret = remember_picture(s);

    cuts_free(&cuts);
    av_free(feed.slices);
    av_packet_free(&feed.units);
    return ret;
}

int salvager_take(Salvager *s, const Input *in, const AVPacket *pkt, AVDictionary **salvage)
{
    if (pkt->pos >= 0)
        s->pos = pkt->pos;
    if (pkt->flags & AV_PKT_FLAG_CORRUPT)
        return examine_damage(s, in, pkt, salvage);
    return add_waiting(s, in->format->streams[pkt->stream_index], pkt);
}

void salvager_free(Salvager *s)
{
    while (s->nb_waiting)
        av_packet_free(&s->waiting[--s->nb_waiting]);
    av_freep(&s->waiting);
    for (int i = 0; i < NB_RECENT; i++)
        av_frame_free(&s->recent[i]);
    field_free(&s->motion);
    decoder_close(&s->decoder);
}
