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

#include <libavutil/mem.h>

#include "inspect.h"

#define FOLLOW_UP_BATCH 8
#define BATCH_BYTES     (32 << 20)

/* A parser puts the demuxer's flag on the packet ahead of the damaged one. */
#define DOUBT_REACH 3

typedef struct Subject {
    struct Subject *next;
    int stream;
    int64_t nb_given;
    int next_mark;
    int doubts; ///< how many more packets are wanted
    Examiner examiner;
} Subject;

int marks_add(Marks *marks, int stream, int64_t packet)
{
    struct Mark mark = { stream, packet };

    return av_dynarray2_add((void **)&marks->list, &marks->nb, sizeof(mark), (const uint8_t *)&mark) ? 0 : AVERROR(ENOMEM);
}

static Subject *find_subject(const Inspector *n, int stream)
{
    Subject *subject = n->subjects;

    while (subject && subject->stream != stream)
        subject = subject->next;
    return subject;
}

static Job *last_job_of(Inspector *n, int stream, int before)
{
    while (before--)
        if (n->jobs[before].pkt->stream_index == stream)
            return &n->jobs[before];
    return NULL;
}

static int admit(Inspector *n, Job *job)
{
    const AVStream *st = n->input->format->streams[job->pkt->stream_index];
    Subject *subject   = find_subject(n, st->index);
    Job *previous;
    int ret;

    job->wanted  = 0;
    job->verdict = SOUND;
    if (!is_hevc(st))
        return 0;
    if (!subject) {
        if (!(subject = av_mallocz(sizeof(*subject))))
            return AVERROR(ENOMEM);
        subject->next   = n->subjects;
        subject->stream = st->index;
        /* A flag that comes before the parser's first packet is lost. */
        subject->doubts = n->input->messages.nb_warnings ? DOUBT_REACH : 0;
        n->subjects     = subject;
        if ((ret = examiner_init(&subject->examiner, st->codecpar, n->depth == DECODE_ALL)) < 0)
            return ret;
    }
    if (n->depth == REPLAY || av_packet_get_side_data(job->pkt, AV_PKT_DATA_ENCRYPTION_INFO, NULL))
        return 0;
    if ((ret = examiner_admit(&subject->examiner, job)) < 0)
        return ret;

    /* A hole in the file begins inside the packet before. */
    if (ret && (previous = last_job_of(n, st->index, job - n->jobs)))
        previous->wanted = 1;
    if (ret || job->pkt->flags & AV_PKT_FLAG_CORRUPT)
        subject->doubts = DOUBT_REACH;
    job->wanted      = n->depth == DECODE_ALL || subject->doubts;
    subject->doubts -= subject->doubts > 0;
    return 0;
}

static int fill(Inspector *n)
{
    int limit     = n->depth == DECODE_ALL ? MAX_BATCH : FOLLOW_UP_BATCH;
    int64_t bytes = 0;

    while (!n->ended && n->nb_jobs < limit && bytes < BATCH_BYTES) {
        Job *job = &n->jobs[n->nb_jobs];
        int ret;

        if (!job->pkt && !(job->pkt = av_packet_alloc()))
            return AVERROR(ENOMEM);
        if ((n->ended = !input_read(n->input, job->pkt)))
            break;
        n->nb_jobs++;
        bytes += job->pkt->size;
        if ((ret = admit(n, job)) < 0)
            return ret;
    }
    return 0;
}

static int examine(Inspector *n, Subject *subject, Job *held)
{
    Job *wanted[MAX_BATCH];
    int count = 0, ret;

    for (int i = 0; i < n->nb_ready; i++)
        if (n->jobs[i].wanted && n->jobs[i].pkt->stream_index == subject->stream)
            wanted[count++] = &n->jobs[i];
    ret = count ? examiner_run(&subject->examiner, wanted, count) : 0;
    return ret < 0 ? ret : examiner_settle(&subject->examiner,
                                           held && held->pkt->stream_index == subject->stream ? held : NULL);
}

static int next_batch(Inspector *n)
{
    Job *held = NULL;
    int ret;

    for (int i = n->nb_ready; i < n->nb_jobs; i++)
        FFSWAP(Job, n->jobs[i - n->nb_ready], n->jobs[i]);
    n->nb_jobs -= n->nb_ready;
    n->nb_given = 0;
    ret         = fill(n);

    /* The last HEVC packet waits, as the next may cast doubt on it. */
    n->nb_ready = n->nb_jobs;
    for (int i = n->nb_jobs - 1; i > 0 && !n->ended && !held; i--)
        if (find_subject(n, n->jobs[i].pkt->stream_index))
            held = &n->jobs[n->nb_ready = i];

    for (Subject *subject = n->subjects; subject && ret >= 0; subject = subject->next)
        ret = examine(n, subject, held);
    return ret;
}

static int was_marked(const Marks *marks, Subject *subject)
{
    for (; subject->next_mark < marks->nb; subject->next_mark++) {
        const struct Mark *mark = &marks->list[subject->next_mark];

        if (mark->stream == subject->stream && mark->packet >= subject->nb_given)
            return mark->packet == subject->nb_given;
    }
    return 0;
}

int inspector_read(Inspector *n, AVPacket *pkt)
{
    int ret = n->nb_given == n->nb_ready ? next_batch(n) : 0;
    Subject *subject;
    int damaged;
    Job *job;

    if (ret < 0 || !n->nb_ready)
        return ret;
    job     = &n->jobs[n->nb_given++];
    subject = find_subject(n, job->pkt->stream_index);
    av_packet_move_ref(pkt, job->pkt);
    if (!subject)
        return 1;

    damaged         = n->depth == REPLAY ? was_marked(n->marks, subject) : job->verdict == DAMAGED;
    pkt->flags      = (pkt->flags & ~AV_PKT_FLAG_CORRUPT) | (damaged ? AV_PKT_FLAG_CORRUPT : 0);
    n->unsupported |= job->verdict == UNSUPPORTED;
    if (damaged && n->depth != REPLAY && n->marks)
        ret = marks_add(n->marks, subject->stream, subject->nb_given);
    subject->nb_given++;
    return ret < 0 ? ret : 1;
}

void inspector_free(Inspector *n)
{
    while (n->subjects) {
        Subject *subject = n->subjects;

        n->subjects = subject->next;
        examiner_free(&subject->examiner);
        av_free(subject);
    }
    for (int i = 0; i < MAX_BATCH; i++)
        av_packet_free(&n->jobs[i].pkt);
}
