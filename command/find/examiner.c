/*
 * Decoding the packets of one track to find the damaged ones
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
#include <libavutil/mem.h>

#include "examiner.h"

#define MAX_WAITING_SETS 64

typedef struct Batch {
    Examiner *e;
    Job **jobs;
    int nb_jobs;
    atomic_int next_job, next_decoder;
} Batch;

static int add_sets(Examiner *e, AVPacket **sets)
{
    const AVPacket *last = e->nb_sets ? e->sets[e->nb_sets - 1] : NULL;
    int ret              = 0;

    if (*sets && !(last && last->size == (*sets)->size && !memcmp(last->data, (*sets)->data, last->size)) &&
        (ret = av_dynarray_add_nofree(&e->sets, &e->nb_sets, *sets)) >= 0)
        *sets = NULL;
    av_packet_free(sets);
    return ret;
}

static int take_sets(Examiner *e, Units *units)
{
    AVPacket *sets = NULL;
    int ret        = 0;

    while (ret >= 0 && (e->thorough || !at_slice(units)) && next_unit(units)) {
        PictureHash hash = { 0 };

        if (is_parameter_set(units->type))
            ret = sets || (sets = av_packet_alloc()) ? append_unit(sets, units, 0) : AVERROR(ENOMEM);
        /* The way of decoding is settled with the first batch. */
        if (e->thorough && !e->decoders[0].context)
            hash_read(&hash, units);
        e->in_sequence |= hash.size > 0;
    }
    if (ret < 0)
        av_packet_free(&sets);
    return ret < 0 ? ret : add_sets(e, &sets);
}

static int take_extradata(Examiner *e, const uint8_t *data, int size)
{
    Units units = units_of_extradata(data, size);

    e->length_size = length_size_of(data, size);
    return take_sets(e, &units);
}

int examiner_init(Examiner *e, const AVCodecParameters *par, int thorough)
{
    e->thorough = thorough;
    return take_extradata(e, par->extradata, par->extradata_size);
}

int examiner_admit(Examiner *e, Job *job)
{
    size_t size;
    const uint8_t *extradata = av_packet_get_side_data(job->pkt, AV_PKT_DATA_NEW_EXTRADATA, &size);
    int ret                  = extradata && size ? take_extradata(e, extradata, size) : 0;
    Units units              = units_of_packet(job->pkt->data, job->pkt->size, e->length_size);

    if (ret >= 0)
        ret = take_sets(e, &units);
    job->length_size = e->length_size;
    job->nb_sets     = e->nb_sets;
    return ret < 0 ? ret : units.odd;
}

static int catch_up(const Examiner *e, Decoder *d, int nb_sets)
{
    int ret = d->context ? 0 : decoder_open(d, e->in_sequence);

    for (; ret >= 0 && d->nb_sets < nb_sets; d->nb_sets++)
        decoder_take_sets(d, e->sets[d->nb_sets]);
    return ret;
}

/* Leave out the SEI messages, whose faults are no damage. */
static int gather_slices(const Examiner *e, const Job *job, AVPacket *slices, PictureHash *hash)
{
    Units units = units_of_packet(job->pkt->data, job->pkt->size, job->length_size);
    int ret     = 0;

    while (ret >= 0 && next_unit(&units)) {
        hash_read(hash, &units);
        if ((units.type >= NAL_VPS && units.type != NAL_END) || (units.layer && !e->thorough))
            continue;
        ret = append_unit(slices, &units, 0);
        /* Alone, a RASL picture would be skipped. As a trailing picture it has the same syntax. */
        if (ret >= 0 && is_rasl(units.type) && !e->in_sequence)
            slices->data[slices->size - units.size] -= 2 * NAL_RASL_N;
    }
    return ret;
}

static int judge_hash(Examiner *e, Decoder *d, const PictureHash *hash, int type, int verdict)
{
    if (type >= NAL_FIRST_IRAP)
        e->trust = e->trust == TRUST_NONE ? TRUST_TRAILING : TRUST_ALL;
    /* A picture that lacks a reference cannot match, though its own data is whole. */
    if (atomic_load(&d->complained))
        e->trust = TRUST_NONE;
    if (verdict == SOUND && hash->size && e->trust >= (is_rasl(type) ? TRUST_ALL : TRUST_TRAILING)) {
        if (decoder_matches(d, hash))
            e->hashes_work = 1;
        else if (e->hashes_work)
            verdict = DAMAGED;
    }
    /* A stand-in has no hash, and what predicts from it differs from its own. */
    if (verdict != SOUND || !hash->size)
        e->trust = TRUST_NONE;
    return verdict;
}

static int judge(Examiner *e, Decoder *d, const Job *job)
{
    AVPacket *slices = av_packet_alloc();
    PictureHash hash = { 0 };
    int ret          = slices ? catch_up(e, d, job->nb_sets) : AVERROR(ENOMEM);

    if (ret >= 0)
        ret = gather_slices(e, job, slices, &hash);
    if (ret >= 0 && slices->size)
        ret = decoder_judge(d, slices);
    if (ret >= 0 && slices->size && e->in_sequence)
        ret = judge_hash(e, d, &hash, first_slice_type(units_of_packet(slices->data, slices->size, 0)), ret);
    av_packet_free(&slices);
    return ret;
}

static void *work(void *opaque)
{
    Batch *batch = opaque;
    Decoder *d   = &batch->e->decoders[atomic_fetch_add(&batch->next_decoder, 1)];

    for (int i; (i = atomic_fetch_add(&batch->next_job, 1)) < batch->nb_jobs;)
        batch->jobs[i]->verdict = judge(batch->e, d, batch->jobs[i]);
    return NULL;
}

static int count_decoders(const Examiner *e)
{
    return e->thorough && !e->in_sequence ? FFMIN(av_cpu_count(), MAX_DECODERS) : 1;
}

int examiner_run(Examiner *e, Job **jobs, int nb_jobs)
{
    Batch batch = { e, jobs, nb_jobs };
    int helpers = FFMIN(count_decoders(e), nb_jobs) - 1, started = 0;
    pthread_t threads[MAX_DECODERS];

    while (started < helpers && !pthread_create(&threads[started], NULL, work, &batch))
        started++;
    work(&batch);
    while (started--)
        pthread_join(threads[started], NULL);

    for (int i = 0; i < nb_jobs; i++)
        if (jobs[i]->verdict < 0)
            return jobs[i]->verdict;
    return 0;
}

int examiner_settle(Examiner *e, Job *last)
{
    if (e->nb_sets < MAX_WAITING_SETS)
        return 0;
    for (int i = 0; i < count_decoders(e); i++) {
        int ret = catch_up(e, &e->decoders[i], e->nb_sets);

        if (ret < 0)
            return ret;
        e->decoders[i].nb_sets = 0;
    }
    while (e->nb_sets)
        av_packet_free(&e->sets[--e->nb_sets]);
    av_freep(&e->sets);
    if (last)
        last->nb_sets = 0;
    return 0;
}

void examiner_free(Examiner *e)
{
    for (int i = 0; i < MAX_DECODERS; i++)
        decoder_close(&e->decoders[i]);
    for (int i = 0; i < e->nb_sets; i++)
        av_packet_free(&e->sets[i]);
    av_freep(&e->sets);
}
