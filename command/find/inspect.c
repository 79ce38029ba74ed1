/*
 * Reading packets with AV_PKT_FLAG_CORRUPT on exactly the damaged ones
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
#include "read/transport.h"

#include "inspect.h"

#define FOLLOW_UP_BATCH 8
#define BATCH_BYTES     (32 << 20)

/* Move *next on to the first mark of a stream that is for this packet or a later one. */
static const struct Mark *find_next_mark(const struct Mark *list, int count, int *next, int stream,
                                         int64_t packet)
{
    for (; *next < count; ++*next)
        if (list[*next].stream == stream && list[*next].packet >= packet)
            return &list[*next];
    return NULL;
}

int marks_verdict(const Marks *marks, int *next, int stream, int64_t packet)
{
    const struct Mark *mark = find_next_mark(marks->list, marks->nb, next, stream, packet);

    return mark && mark->packet == packet ? mark->verdict : INTACT;
}

int marks_add(Marks *marks, int stream, int64_t packet, int verdict)
{
    struct Mark mark = { .stream = stream, .packet = packet, .verdict = verdict };

    return ARRAY_ADD(marks->list, marks->nb, mark);
}

int marks_add_loss(Marks *marks, int stream, int64_t packet)
{
    struct Mark loss = { .stream = stream, .packet = packet };

    return ARRAY_ADD(marks->losses, marks->nb_losses, loss);
}

void marks_free(Marks *marks)
{
    av_freep(&marks->losses);
    marks->nb_losses = 0;
    for (int i = 0; i < marks->nb; i++)
        av_dict_free(&marks->list[i].hints);
    av_freep(&marks->list);
    marks->nb = 0;
}

static DamageFinder *finder_of(const Inspector *n, const Sample *sample)
{
    DamageFinder *f = n->finders;

    while (f && f->stream != sample->pkt->stream_index)
        f = f->next;
    return f;
}

/* Get one of the packets after the one that is being given out, as Lookahead.peek does. */
static const AVPacket *peek(void *inspector, int index)
{
    const Inspector *n = inspector;
    int in_batch       = n->nb_samples - n->nb_given;

    return index < in_batch ? n->samples[n->nb_given + index].pkt
                            : input_peek(n->input, index - in_batch);
}

static int add_finder(Inspector *n, const AVStream *st)
{
    DamageFinder *f = av_mallocz(sizeof(*f));
    /* A flag that comes before the parser's first packet is lost. */
    int doubted = n->input->messages.saw_corrupt_packet;

    if (!f)
        return AVERROR(ENOMEM);
    f->next    = n->finders;
    n->finders = f;

    f->hint_finder.keep_mode   = n->keep_mode;
    f->hint_finder.is_thorough = n->depth == DECODE_ALL;
    f->hint_finder.ahead       = (Lookahead) { .peek = peek, .opaque = n };
    return damage_finder_init(f, st, n->depth == DECODE_ALL, doubted);
}

static Sample *find_previous(Inspector *n, const Sample *sample)
{
    for (int i = sample - n->samples - 1; i >= 0; i--)
        if (n->samples[i].pkt->stream_index == sample->pkt->stream_index)
            return &n->samples[i];
    return NULL;
}

/* Take a jump of the continuity counter for damage, once decoding has confirmed one and refuted
 * none. Some muxers cannot count, but on a bad link, proving every loss would cost a decode. */
static void weigh_gap(const Inspector *n, const DamageFinder *f, Sample *sample)
{
    sample->has_gap = has_gap_in_slice(n->input, sample->pkt);
    if (sample->has_gap && f->gaps_confirmed && !f->gaps_refuted) {
        sample->wanted  = 0;
        sample->verdict = DAMAGED;
    }
}

static int admit(Inspector *n, Sample *sample)
{
    const AVStream *st = n->input->format->streams[sample->pkt->stream_index];
    int encrypted      = !!av_packet_get_side_data(sample->pkt, AV_PKT_DATA_ENCRYPTION_INFO, NULL);
    int ret;

    sample->wanted  = 0;
    sample->has_gap = 0;
    sample->verdict = INTACT;
    if (!is_hevc(st))
        return 0;
    ret = finder_of(n, sample) ? 0 : add_finder(n, st);
    if (ret < 0 || n->depth == REPLAY || encrypted)
        return ret;
    ret = damage_finder_admit(finder_of(n, sample), sample, find_previous(n, sample));
    if (ret >= 0 && sample->wanted && n->depth == FOLLOW_UP)
        weigh_gap(n, finder_of(n, sample), sample);
    return ret;
}

static int fill_batch(Inspector *n)
{
    int limit     = n->depth == DECODE_ALL ? MAX_BATCH : FOLLOW_UP_BATCH;
    int64_t bytes = 0;
    int ret       = 0;

    while (ret >= 0 && !n->ended && n->nb_samples < limit && bytes < BATCH_BYTES) {
        Sample *sample = &n->samples[n->nb_samples];

        if (!sample->pkt)
            sample->pkt = av_packet_alloc();
        if (!sample->pkt)
            return AVERROR(ENOMEM);
        n->ended = !input_read(n->input, sample->pkt);
        if (n->ended)
            break;
        n->nb_samples++;
        bytes += sample->pkt->size;
        ret    = admit(n, sample);
    }
    return ret;
}

static int examine_track(Inspector *n, DamageFinder *f)
{
    Sample *waiting = n->nb_ready < n->nb_samples ? &n->samples[n->nb_ready] : NULL;
    Sample *wanted[MAX_BATCH];
    int count = 0, ret;

    for (int i = 0; i < n->nb_ready; i++)
        if (n->samples[i].wanted && n->samples[i].pkt->stream_index == f->stream)
            wanted[count++] = &n->samples[i];
    n->nb_decoded += count;
    ret = count ? damage_finder_run(f, wanted, count) : 0;
    if (ret < 0)
        return ret;
    for (int i = 0; i < count; i++) {
        f->gaps_confirmed |= wanted[i]->has_gap && wanted[i]->verdict == DAMAGED;
        f->gaps_refuted   |= wanted[i]->has_gap && wanted[i]->verdict == INTACT;
    }
    if (waiting && waiting->pkt->stream_index != f->stream)
        waiting = NULL;
    return damage_finder_settle(f, waiting);
}

/* Count the samples that may be given out. The last HEVC packet waits for the next batch, which may
 * cast doubt on it. */
static int count_ready(const Inspector *n)
{
    for (int i = n->nb_samples - 1; i > 0 && !n->ended; i--)
        if (finder_of(n, &n->samples[i]))
            return i;
    return n->nb_samples;
}

static int next_batch(Inspector *n)
{
    int ret;

    for (int i = n->nb_ready; i < n->nb_samples; i++)
        FFSWAP(Sample, n->samples[i - n->nb_ready], n->samples[i]);
    n->nb_samples -= n->nb_ready;
    n->nb_given    = 0;

    ret         = fill_batch(n);
    n->nb_ready = count_ready(n);
    for (DamageFinder *f = n->finders; f && ret >= 0; f = f->next)
        ret = examine_track(n, f);
    return ret;
}

/* Set a sample's verdict from its mark, or else mark it. Flag it if its base layer is damaged. */
static int apply_verdict(Inspector *n, DamageFinder *f, Sample *sample)
{
    int is_harmless;

    if (n->depth == REPLAY)
        sample->verdict = marks_verdict(n->marks, &f->next_mark, f->stream, f->nb_given);
    is_harmless = sample->verdict == INTACT || sample->verdict == UNSUPPORTED;

    /* Without --decode, nobody has asked for the slice data. */
    n->unsupported     |= sample->verdict == UNSUPPORTED && n->depth == DECODE_ALL;
    sample->pkt->flags &= ~AV_PKT_FLAG_CORRUPT;
    if (is_harmless)
        return 0;
    if (sample->verdict != SECOND_LAYER_DAMAGED)
        sample->pkt->flags |= AV_PKT_FLAG_CORRUPT;
    if (n->depth == REPLAY || !n->marks)
        return 0;
    return marks_add(n->marks, f->stream, f->nb_given, sample->verdict);
}

/* Give a packet its hints as side data, unless that would replace metadata of its own. */
static int attach_hints(AVPacket *pkt, AVDictionary *hints)
{
    uint8_t *packed;
    size_t size;
    int ret;

    if (av_packet_get_side_data(pkt, AV_PKT_DATA_STRINGS_METADATA, NULL))
        return 0;
    packed = av_packet_pack_dictionary(hints, &size);
    if (!packed)
        return AVERROR(ENOMEM);
    ret = av_packet_add_side_data(pkt, AV_PKT_DATA_STRINGS_METADATA, packed, size);
    if (ret < 0)
        av_free(packed);
    return ret;
}

/* Get the motion for the stand-ins ahead of a packet, if there will be any. */
static int find_motion(const Inspector *n, DamageFinder *f, const AVPacket *pkt,
                       AVDictionary **motion)
{
    const Marks *marks      = n->marks;
    const struct Mark *loss = find_next_mark(marks->losses, marks->nb_losses, &f->next_loss,
                                             f->stream, f->nb_given);

    if (!loss)
        return 0;
    return hint_finder_motion(&f->hint_finder, n->input->format->streams[f->stream], pkt,
                              loss->packet == f->nb_given ? motion : NULL);
}

/* Find what hevc_mend needs to conceal a packet, or a loss ahead of it. Follows apply_verdict(). */
static int find_hints(const Inspector *n, DamageFinder *f, const AVPacket *pkt,
                      AVDictionary **hints)
{
    Marks *marks          = n->marks;
    AVDictionary **stored = NULL; // in the packet's mark, for later passes
    int ret               = 0;

    if (pkt->flags & AV_PKT_FLAG_CORRUPT)
        stored = &marks->list[n->depth == REPLAY ? f->next_mark : marks->nb - 1].hints;
    if (stored && !marks->have_hints)
        av_dict_free(stored);
    if (!marks->have_hints)
        ret = hint_finder_take(&f->hint_finder, n->input, pkt, stored);
    else if (n->moves_stand_ins)
        ret = find_motion(n, f, pkt, hints);

    if (ret < 0 || !stored || !*stored)
        return ret;
    av_dict_free(hints);
    return av_dict_copy(hints, *stored, 0);
}

static int add_hints(Inspector *n, DamageFinder *f, const Sample *sample)
{
    const AVStream *st  = n->input->format->streams[f->stream];
    AVPacket *pkt       = sample->pkt;
    AVDictionary *hints = NULL;
    int ret             = n->keep_mode ? find_hints(n, f, pkt, &hints) : 0;

    if (ret >= 0 && n->keep_mode == KEEP_PARTS)
        ret = next_pictures_take(&f->next_pictures, st, pkt, f->hint_finder.ahead, &hints);
    if (ret >= 0 && sample->verdict == SECOND_LAYER_DAMAGED) {
        pkt->flags |= AV_PKT_FLAG_CORRUPT;
        ret         = av_dict_set(&hints, "hevc_mend.layer", "1", 0);
    }
    if (ret >= 0 && hints)
        ret = attach_hints(pkt, hints);
    av_dict_free(&hints);
    return ret;
}

int inspector_read(Inspector *n, AVPacket *pkt)
{
    int ret = n->nb_given == n->nb_ready ? next_batch(n) : 0;
    Sample *sample;
    DamageFinder *f;

    if (ret < 0 || !n->nb_ready)
        return ret;
    sample = &n->samples[n->nb_given++];
    f      = finder_of(n, sample);
    if (f) {
        ret = apply_verdict(n, f, sample);
        if (ret >= 0)
            ret = add_hints(n, f, sample);
        f->nb_given++;
    }
    av_packet_move_ref(pkt, sample->pkt);
    return ret < 0 ? ret : 1;
}

void inspector_free(Inspector *n)
{
    if (n->keep_mode == KEEP_PARTS)
        n->marks->have_hints = 1;
    while (n->finders) {
        DamageFinder *f = n->finders;

        n->finders = f->next;
        damage_finder_free(f);
        av_free(f);
    }
    for (int i = 0; i < MAX_BATCH; i++)
        av_packet_free(&n->samples[i].pkt);
}
