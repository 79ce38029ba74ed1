/*
 * Finding what hevc_mend can keep of a damaged picture, and how to fill the rest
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

#include "conceal_hints.h"
#include "decoder_input.h"

/* The bound on what is decoded for one damaged picture. */
#define MAX_WAITING       600
#define MAX_WAITING_BYTES (64 << 20)

static int add_extradata(HintFinder *s, DecoderInput *input, const uint8_t *data, int size)
{
    s->length_size = length_size_of(data, size);
    return decoder_input_add(input, nals_of_extradata(data, size), NULL);
}

static int remember_picture(HintFinder *s)
{
    if (!s->decoder.current->buf[0])
        return 0;
    av_frame_free(&s->last);
    s->last = av_frame_clone(s->decoder.current);
    return s->last ? 0 : AVERROR(ENOMEM);
}

/* Decode a packet, or only its parameter sets. The caller frees input->units. */
static int decode_packet(HintFinder *s, const AVStream *st, DecoderInput *input,
                         const AVPacket *pkt, int with_slices)
{
    size_t size;
    const uint8_t *extradata = new_extradata_of(pkt, &size);
    int ret;

    input->units = av_packet_alloc();
    ret          = input->units ? 0 : AVERROR(ENOMEM);
    if (ret >= 0 && !s->decoder.context) {
        ret = decoder_open(&s->decoder, FOR_CUTS);
        /* Then the places of damage are known, and the samples need only be about right. */
        if (ret >= 0 && !s->is_thorough)
            s->decoder.context->skip_loop_filter = AVDISCARD_ALL;
        if (ret >= 0)
            ret = add_extradata(s, input, st->codecpar->extradata, st->codecpar->extradata_size);
    }
    if (ret >= 0 && extradata)
        ret = add_extradata(s, input, extradata, size);
    if (ret >= 0)
        ret = decoder_input_add(input, nals_of_packet(pkt->data, pkt->size, s->length_size),
                        with_slices ? pkt : NULL);
    if (ret >= 0 && input->is_alone)
        avcodec_flush_buffers(s->decoder.context);
    s->decoder.is_damaged = !!input->losses;
    s->decoder.background = s->last;
    return ret < 0 ? ret : decoder_send(&s->decoder, input->units, input->wants_cuts);
}

static void forget_pictures(HintFinder *s)
{
    av_frame_free(&s->last);
    s->lacks_refs = 1;
}

/* Let the first so many waiting packets go, decoded or only with their parameter sets. */
static int release_waiting(HintFinder *s, const AVStream *st, int count, int with_slices)
{
    int ret = 0;

    if (count && !with_slices)
        forget_pictures(s);
    for (int i = 0; i < count; i++) {
        DecoderInput input = { 0 };

        if (with_slices && s->waiting[i]->flags & AV_PKT_FLAG_KEY)
            s->lacks_refs = 0;
        /* Only then does the decoder give a gap the motion of a fill. */
        input.wants_cuts = s->waiting[i]->flags & AV_PKT_FLAG_CORRUPT;
        if (ret >= 0)
            ret = decode_packet(s, st, &input, s->waiting[i], !s->lacks_refs);
        if (ret >= 0)
            ret = remember_picture(s);
        s->waiting_bytes -= s->waiting[i]->size;
        av_packet_free(&input.units);
        av_packet_free(&s->waiting[i]);
    }
    s->nb_waiting -= count;
    s->last_key    = FFMAX(s->last_key - count, 0);
    if (count)
        memmove(s->waiting, s->waiting + count, s->nb_waiting * sizeof(AVPacket *));
    return ret;
}

/* Hold a packet back, in case later damage needs it decoded. A damaged key picture is compared with
 * the pictures before it, and RASL pictures need those. */
static int add_waiting(HintFinder *s, const AVStream *st, const AVPacket *pkt)
{
    int is_key  = pkt->flags & AV_PKT_FLAG_KEY;
    int is_full = s->nb_waiting == MAX_WAITING || s->waiting_bytes > MAX_WAITING_BYTES;
    AVPacket *copy;
    int ret = 0;

    if (s->keep_mode == KEEP_WHOLE && s->nb_waiting) {
        ret = release_waiting(s, st, s->nb_waiting, 0);
    } else if (is_key || is_full) {
        int outgrows = is_full && !s->last_key;

        ret         = release_waiting(s, st, outgrows ? s->nb_waiting : s->last_key,
                                      outgrows && s->is_thorough);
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

static Scene view_scene(const HintFinder *s, const Cuts *cuts)
{
    const AVFrame *picture = s->decoder.current;

    return (Scene) {
        .picture = picture,
        .last    = frames_are_alike(s->last, picture) ? s->last : NULL,
        .width   = s->decoder.width,
        .height  = s->decoder.height,
        .cuts    = cuts,
    };
}

/* Whether a segment has all its CTUs: its code ends properly, and only later bytes are strange.
 * That happens by chance too, but hardly at the very CTU where the picture or next slice needs
 * it. */
static int is_complete(const Segment *segment, const Cuts *cuts)
{
    int is_last = segment + 1 == cuts->segments + cuts->nb_segments;
    int end     = segment->start + segment->nb_ctus;

    if (segment->is_whole)
        return 1;
    /* Nor does damaged data run out in the picture's last CTU. Then little but its end is lost. */
    if (end == cuts->nb_ctbs && segment->nb_ctus &&
        segment->ctus[segment->nb_ctus - 1].bits > 8 * segment->size)
        return 1;
    return segment->has_end && (end == cuts->nb_ctbs || (!is_last && end == segment[1].start));
}

static void judge_segment(Segment *segment, const DecoderInput *input, const Cuts *cuts)
{
    int nb_parsed = segment->nb_ctus;
    int proven    = segment->is_whole ? 0 : narrow_by_rows(segment);

    segment->has_end &= segment->nb_ctus == nb_parsed;
    for (const Segment *slice = input->slices; slice < input->slices + input->nb_slices; slice++) {
        if (slice->offset != segment->offset)
            continue;
        segment->size    = slice->size;
        segment->nb_kept = segment->nb_ctus;
        if (is_complete(segment, cuts) || slice->ends_at_damage)
            continue;
        /* Without its references, a picture shows nothing to guess by. */
        segment->nb_kept = input->is_alone ? proven : FFMIN(segment->nb_guessed, segment->nb_ctus);
    }
}

/* Choose the value of hevc_mend.fill. An earlier picture that is unknown is still the likeliest. */
static const char *choose_fill(const HintFinder *s, const Scene *scene)
{
    if (!scene->last && s->lacks_refs)
        return "copy";
    if (!scene->last || scene->cuts->is_new_scene)
        return "intra";
    return strips_beat_last_picture(scene) ? "copy" : "copy_only";
}

/* Set an entry to a text, and free that. */
static int set_entry(AVDictionary **hints, const char *key, AVBPrint *text)
{
    int ret = av_bprint_is_complete(text) ? av_dict_set(hints, key, text->str, 0)
                                          : AVERROR(ENOMEM);

    av_bprint_finalize(text, NULL);
    return ret;
}

static int set_triples(AVDictionary **hints, const char *key, const Triple *triples, int count)
{
    AVBPrint text;

    av_bprint_init(&text, 0, AV_BPRINT_SIZE_UNLIMITED);
    print_triples(&text, triples, count);
    return set_entry(hints, key, &text);
}

static int write_hints(AVDictionary **hints, const HintFinder *s, const Scene *scene)
{
    const Cuts *cuts = scene->cuts;
    AVBPrint kept;
    int ret;

    av_bprint_init(&kept, 0, AV_BPRINT_SIZE_UNLIMITED);
    cuts_print(&kept, cuts);
    ret = set_entry(hints, "hevc_mend.keep", &kept);
    if (ret >= 0)
        ret = set_triples(hints, "hevc_mend.colours", cuts->colours, cuts->nb_colours);
    if (ret >= 0)
        ret = av_dict_set(hints, "hevc_mend.fill", choose_fill(s, scene), 0);
    if (ret >= 0)
        ret = set_triples(hints, "hevc_mend.motion", cuts->motions, cuts->nb_motions);
    return ret;
}

/* Whether a picture's hash may be that of a later one, as after a burst that has taken its own. */
static int may_have_foreign_hash(const HintFinder *s, const DecoderInput *input, int stream)
{
    return input->nb_hashes != 1 || input->losses->nb ||
           picture_gaps_find(&s->gaps, stream, s->ahead);
}

static int judge_picture(HintFinder *s, const DecoderInput *input, int stream, Cuts *cuts,
                         AVDictionary **hints)
{
    Scene scene = view_scene(s, cuts);
    int nb_kept, nb_whole = 0;

    for (int i = 0; i < cuts->nb_segments; i++) {
        judge_segment(&cuts->segments[i], input, cuts);
        nb_whole += cuts->segments[i].is_whole;
    }
    nb_kept = cuts_settle(cuts);
    if (!nb_kept || (nb_kept < cuts->nb_ctbs && s->keep_mode == KEEP_WHOLE))
        return 0;
    /* Then only its hash shows the damage, and does not tell where. */
    if (nb_kept == cuts->nb_ctbs && nb_whole == input->nb_slices &&
        !may_have_foreign_hash(s, input, stream))
        return 0;
    return write_hints(hints, s, &scene);
}

static int examine_damage(HintFinder *s, const Input *in, const AVPacket *pkt, AVDictionary **hints)
{
    const AVStream *st = in->format->streams[pkt->stream_index];
    Losses losses;
    DecoderInput input  = { .losses = &losses, .wants_cuts = 1, .padding = s->padding };
    Cuts cuts           = { 0 };
    int ret             = release_waiting(s, st, s->nb_waiting, s->keep_mode == KEEP_PARTS);

    input.is_alone = s->lacks_refs && !(pkt->flags & AV_PKT_FLAG_KEY);
    find_transport_losses(&losses, in, pkt, s->pos);
    if (ret >= 0)
        ret = decode_packet(s, st, &input, pkt, 1);
    if (ret >= 0 && s->decoder.current->buf[0])
        ret = decoder_get_cuts(&s->decoder, &cuts);
    if (ret >= 0 && cuts.nb_ctus)
        ret = judge_picture(s, &input, st->index, &cuts, hints);
    s->lacks_refs = input.is_alone || s->keep_mode == KEEP_WHOLE;
    if (ret >= 0 && !s->lacks_refs)
        ret = remember_picture(s);

    cuts_free(&cuts);
    av_free(input.slices);
    av_packet_free(&input.units);
    return ret;
}

/* Start codes leave no padding to be seen. */
static void learn_padding(HintFinder *s, const AVPacket *pkt)
{
    NalReader units = nals_of_packet(pkt->data, pkt->size, s->gaps.length_size);

    while (s->gaps.length_size && next_nal(&units))
        if (units.type < NAL_VPS)
            s->padding = FFMAX(s->padding, count_trailing_zeros(&units));
}

int hint_finder_take(HintFinder *s, const Input *in, const AVPacket *pkt, AVDictionary **hints)
{
    const AVStream *st = in->format->streams[pkt->stream_index];
    int ret            = picture_gaps_follow(&s->gaps, st, pkt);

    if (ret < 0)
        return ret;
    if (pkt->pos >= 0)
        s->pos = pkt->pos;
    if (pkt->flags & AV_PKT_FLAG_CORRUPT)
        return examine_damage(s, in, pkt, hints);
    learn_padding(s, pkt);
    return add_waiting(s, st, pkt);
}

int hint_finder_motion(HintFinder *s, const AVStream *st, const AVPacket *pkt,
                       AVDictionary **motion)
{
    DecoderInput input = { .wants_cuts = 1 };
    Cuts cuts          = { 0 };
    int ret;

    if (!motion)
        return add_waiting(s, st, pkt);
    ret = release_waiting(s, st, s->nb_waiting, 1);
    if (ret < 0 || s->lacks_refs)
        return ret < 0 ? ret : add_waiting(s, st, pkt);

    ret = decode_packet(s, st, &input, pkt, 1);
    if (ret >= 0 && s->decoder.current->buf[0])
        ret = decoder_get_cuts(&s->decoder, &cuts);
    if (ret >= 0)
        ret = set_triples(motion, "hevc_mend.motion", cuts.motions, cuts.nb_motions);
    cuts_free(&cuts);
    av_free(input.slices);
    av_packet_free(&input.units);
    return ret;
}

void hint_finder_free(HintFinder *s)
{
    while (s->nb_waiting)
        av_packet_free(&s->waiting[--s->nb_waiting]);
    av_freep(&s->waiting);
    forget_pictures(s);
    picture_gaps_free(&s->gaps);
    decoder_close(&s->decoder);
}
