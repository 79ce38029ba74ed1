/*
 * Finding the damaged packets of one track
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

#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

#include <libavutil/cpu.h>
#include <libavutil/intreadwrite.h>
#include <libavutil/mem.h>

#include "damage_finder.h"
#include "hash.h"

#define MAX_WAITING_SETS          64
#define FIRST_UNSUPPORTED_PROFILE 9 // screen content

/* A parser puts the demuxer's flag on the packet ahead of the damaged one. */
#define DOUBT_REACH 3

typedef struct Batch {
    DamageFinder *finder;
    Sample **samples;
    int nb_samples;
    atomic_int next_sample, next_decoder;
} Batch;

/* Take over a packet of parameter sets for the decoders, unless it brings nothing new. */
static int add_sets(DamageFinder *f, AVPacket **sets)
{
    const AVPacket *last = f->nb_sets ? f->sets[f->nb_sets - 1] : NULL;
    int ret;

    if (last && last->size == (*sets)->size && !memcmp(last->data, (*sets)->data, last->size))
        return 0;
    ret = av_dynarray_add_nofree(&f->sets, &f->nb_sets, *sets);
    if (ret >= 0)
        *sets = NULL;
    return ret;
}

/* 7.3.2.1: whether a unit is a VPS whose vps_max_layers_minus1 is not 0 */
static int declares_layers(const NalReader *unit)
{
    return unit->type == NAL_VPS && unit->size > 3 && AV_RB16(unit->data + 2) >> 4 & 63;
}

/* Choose the way of decoding by the layers and the picture hashes, until a decoder has begun. */
static void choose_mode(DamageFinder *f, const NalReader *unit)
{
    PictureHash hash = { 0 };

    if (f->mode == IN_SEQUENCE || f->decoders[0].context)
        return;
    if (declares_layers(unit))
        f->mode = ALL_ALONE;
    if (f->is_thorough)
        hash_read(&hash, unit);
    if (hash.size)
        f->mode = IN_SEQUENCE;
}

static int take_sets(DamageFinder *f, NalReader *units)
{
    AVPacket *sets = NULL;
    int ret        = 0;

    while (ret >= 0 && (f->mode != BASE_ALONE || !at_slice(units)) && next_nal(units)) {
        choose_mode(f, units);
        if (!is_parameter_set(units->type))
            continue;
        /* 7.3.3: general_profile_idc */
        if (units->type == NAL_SPS && !units->layer && units->size > 3)
            f->unsupported = (units->data[3] & 0x1F) >= FIRST_UNSUPPORTED_PROFILE;
        if (!sets)
            sets = av_packet_alloc();
        ret = sets ? append_nal(sets, units, 0) : AVERROR(ENOMEM);
    }
    if (ret >= 0 && sets)
        ret = add_sets(f, &sets);
    av_packet_free(&sets);
    return ret;
}

static int take_extradata(DamageFinder *f, const uint8_t *data, int size)
{
    NalReader units = nals_of_extradata(data, size);

    f->length_size = length_size_of(data, size);
    return take_sets(f, &units);
}

int damage_finder_init(DamageFinder *f, const AVStream *st, int thorough, int doubted)
{
    f->stream      = st->index;
    f->is_thorough = thorough;
    f->mode        = thorough ? ALL_ALONE : BASE_ALONE;
    f->doubts      = doubted ? DOUBT_REACH : 0;
    return take_extradata(f, st->codecpar->extradata, st->codecpar->extradata_size);
}

/* Whether a sample has lost all its slices, but not all its bytes. No decoder objects to those. */
static int is_remnant(NalReader units)
{
    int broken = 0;

    while (next_nal(&units)) {
        if (!is_known_nal(&units))
            broken = 1;
        else if (units.type < NAL_VPS)
            return 0;
    }
    return broken || units.odd;
}

int damage_finder_admit(DamageFinder *f, Sample *sample, Sample *previous)
{
    const AVPacket *pkt = sample->pkt;
    size_t size;
    const uint8_t *extradata = new_extradata_of(pkt, &size);
    int ret                  = extradata ? take_extradata(f, extradata, size) : 0;
    NalReader units          = nals_of_packet(pkt->data, pkt->size, f->length_size);

    if (ret >= 0)
        ret = take_sets(f, &units);
    if (ret < 0)
        return ret;
    sample->length_size = f->length_size;
    sample->nb_sets     = f->nb_sets;

    /* A hole in the file begins inside the packet before. */
    if (units.odd && previous && previous->verdict == INTACT && !f->unsupported)
        previous->wanted = 1;
    if (units.odd || pkt->flags & AV_PKT_FLAG_CORRUPT)
        f->doubts = DOUBT_REACH;
    sample->wanted = f->is_thorough || f->doubts;
    if (f->doubts)
        f->doubts--;
    if (sample->wanted && f->unsupported) {
        sample->wanted  = 0;
        sample->verdict = UNSUPPORTED;
    }
    if (f->length_size && is_remnant(nals_of_packet(pkt->data, pkt->size, f->length_size))) {
        sample->wanted  = 0;
        sample->verdict = DAMAGED;
    }
    return 0;
}

static int catch_up(const DamageFinder *f, Decoder *d, int nb_sets)
{
    int ret = d->context ? 0 : decoder_open(d, d == &f->base_decoder ? BASE_ALONE : f->mode);

    for (; ret >= 0 && d->nb_sets < nb_sets; d->nb_sets++)
        ret = decoder_take_sets(d, f->sets[d->nb_sets]);
    return ret;
}

static void *work(void *opaque)
{
    Batch *batch = opaque;
    Decoder *d   = &batch->finder->decoders[atomic_fetch_add(&batch->next_decoder, 1)];

    for (int i; (i = atomic_fetch_add(&batch->next_sample, 1)) < batch->nb_samples;) {
        Sample *sample = batch->samples[i];
        int ret        = catch_up(batch->finder, d, sample->nb_sets);

        sample->verdict = ret < 0 ? ret : decoder_examine(d, sample->pkt, sample->length_size);
    }
    return NULL;
}

static int count_decoders(const DamageFinder *f)
{
    return f->is_thorough && f->mode == ALL_ALONE ? FFMIN(av_cpu_count(), MAX_DECODERS) : 1;
}

static int has_second_layer(const Sample *sample)
{
    NalReader units = nals_of_packet(sample->pkt->data, sample->pkt->size, sample->length_size);
    int has_base = 0, has_second = 0;

    while (next_nal(&units)) {
        has_base   |= starts_picture(&units);
        has_second |= units.type < NAL_VPS && units.layer;
    }
    return has_base && has_second;
}

/* Decode the base layer of a damaged sample alone. If that is intact, it need not go. */
static int find_damaged_layer(DamageFinder *f, Sample *sample)
{
    int ret;

    if (sample->verdict != DAMAGED || f->mode == BASE_ALONE || !has_second_layer(sample))
        return 0;
    ret = catch_up(f, &f->base_decoder, sample->nb_sets);
    if (ret >= 0)
        ret = decoder_examine(&f->base_decoder, sample->pkt, sample->length_size);
    if (ret == INTACT)
        sample->verdict = SECOND_LAYER_DAMAGED;
    return FFMIN(ret, 0);
}

int damage_finder_run(DamageFinder *f, Sample **samples, int nb_samples)
{
    Batch batch = { .finder = f, .samples = samples, .nb_samples = nb_samples };
    int helpers = FFMIN(count_decoders(f), nb_samples) - 1;
    int started = 0;
    pthread_t threads[MAX_DECODERS];

    while (started < helpers && !pthread_create(&threads[started], NULL, work, &batch))
        started++;
    work(&batch);
    while (started--)
        pthread_join(threads[started], NULL);

    for (int i = 0; i < nb_samples; i++) {
        int ret = samples[i]->verdict < 0 ? samples[i]->verdict : find_damaged_layer(f, samples[i]);

        if (ret < 0)
            return ret;
    }
    return 0;
}

int damage_finder_settle(DamageFinder *f, Sample *last)
{
    if (f->nb_sets < MAX_WAITING_SETS)
        return 0;
    for (int i = 0; i <= count_decoders(f); i++) {
        Decoder *d = i < count_decoders(f) ? &f->decoders[i] : &f->base_decoder;
        int ret    = catch_up(f, d, f->nb_sets);

        if (ret < 0)
            return ret;
        d->nb_sets = 0;
    }
    while (f->nb_sets)
        av_packet_free(&f->sets[--f->nb_sets]);
    av_freep(&f->sets);
    if (last)
        last->nb_sets = 0;
    return 0;
}

void damage_finder_free(DamageFinder *f)
{
    hint_finder_free(&f->hint_finder);
    next_pictures_free(&f->next_pictures);
    for (int i = 0; i < MAX_DECODERS; i++)
        decoder_close(&f->decoders[i]);
    decoder_close(&f->base_decoder);
    for (int i = 0; i < f->nb_sets; i++)
        av_packet_free(&f->sets[i]);
    av_freep(&f->sets);
}
