/*
 * hevc-refs check: many files on all cores, told in a fixed order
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

#include <libavutil/avstring.h>
#include <libavutil/cpu.h>

#include "actions.h"
#include "tell/findings.h"
#include "common/progress.h"
#include "read/walk.h"

/* Results that may wait for their turn. Each holds a file descriptor. */
#define WINDOW      128
#define MAX_THREADS 32

typedef struct Checker {
    const Options *options;
    Listing listing;

    pthread_mutex_t lock;
    pthread_cond_t room;
    int next, told;
    struct {
        Scan scan;
        int done;
    } results[WINDOW];
    int counts[STATUS_ERROR + 1], skipped;
} Checker;

/* A file that does not open is blamed only if it claims to be a recording. */
static int claims_to_be_video(const Input *in)
{
    return is_one_of(in->extension, "mp4,m4v,mov,3gp,mkv,webm,ts,m2ts,mts,mpg,ps,flv,avi,mxf,dav,hevc,h265,265") ||
           input_is(in, "mov,matroska,mpegts");
}

static void check_file(Scan *scan, const Entry *entry, int number, int decode)
{
    char label[256];
    Input in;

    *scan = (Scan) { AUDIT, .depth = decode ? DECODE_ALL : FOLLOW_UP };
    if (entry->problem)
        av_strlcpy(scan->trouble, entry->problem, sizeof(scan->trouble));
    if (entry->problem || entry->skip)
        return;

    snprintf(label, sizeof(label), "%d: %s", number, av_basename(entry->name));
    progress_label(label);
    if (input_open(&in, entry->name, NULL, FOR_CHECK) < 0) {
        if (!in.io || claims_to_be_video(&in))
            av_strlcpy(scan->trouble, in.trouble, sizeof(scan->trouble));
    } else if (scan_start(scan, &in) >= 0 && (scan->nb_tracks || input_is(&in, "mpegts,mpeg,flv,dhav"))) {
        /* In those formats a track may begin anywhere. */
        if (scan_run(scan, &in) >= 0 && !scan->nb_tracks)
            *scan->trouble = 0;
    }
    progress_add(entry->size - in.counted);
    input_close(&in);
}

static void tell_finished(Checker *c)
{
    for (; c->told < c->next && c->results[c->told % WINDOW].done; c->told++) {
        Scan *scan = &c->results[c->told % WINDOW].scan;

        if (scan->nb_tracks || *scan->trouble) {
            progress_hide();
            c->counts[print_findings(scan, c->listing.entries[c->told].name, c->options->json)]++;
            progress_unhide();
        } else {
            c->skipped++;
        }
        scan_free(scan);
        c->results[c->told % WINDOW].done = 0;
    }
    pthread_cond_broadcast(&c->room);
}

static void *work(void *opaque)
{
    Checker *c = opaque;

    pthread_mutex_lock(&c->lock);
    while (c->next < c->listing.nb) {
        int index = c->next;

        if (index - c->told == WINDOW) {
            pthread_cond_wait(&c->room, &c->lock);
            continue;
        }
        c->next++;
        pthread_mutex_unlock(&c->lock);
        check_file(&c->results[index % WINDOW].scan, &c->listing.entries[index], index + 1, c->options->decode);
        pthread_mutex_lock(&c->lock);
        c->results[index % WINDOW].done = 1;
        tell_finished(c);
    }
    pthread_mutex_unlock(&c->lock);
    return NULL;
}

static void check_all(Checker *c)
{
    /* Decoding takes all cores for each file. A second file fills the gaps. */
    int helpers = FFMIN3(av_cpu_count(), c->listing.nb, c->options->decode ? 2 : MAX_THREADS) - 1, started = 0;
    pthread_t threads[MAX_THREADS];
    int64_t total = 0;

    for (int i = 0; i < c->listing.nb; i++)
        total += c->listing.entries[i].size;
    progress_start(total);
    while (started < helpers && !pthread_create(&threads[started], NULL, work, c))
        started++;
    work(c);
    while (started--)
        pthread_join(threads[started], NULL);
    progress_end();
}

enum Status check(const Options *options, char **names, int nb_names)
{
    Checker c = { options, .lock = PTHREAD_MUTEX_INITIALIZER, .room = PTHREAD_COND_INITIALIZER };
    int ret   = 0;

    for (int i = 0; ret >= 0 && i < nb_names; i++)
        if (!*names[i])
            ret = complain("a file name is empty");
        else if ((ret = listing_add(&c.listing, names[i])) < 0)
            complain("%s", av_err2str(ret));
    if (ret >= 0)
        check_all(&c);
    listing_free(&c.listing);
    if (ret < 0)
        return STATUS_ERROR;

    printf(options->json ? "{\"type\":\"total\",\"clean\":%d,\"findings\":%d,\"unreadable\":%d,\"skipped\":%d"
                         : "Files: %d clean, %d with findings, %d unreadable, %d skipped (no HEVC).",
           c.counts[STATUS_CLEAN], c.counts[STATUS_FINDINGS], c.counts[STATUS_ERROR], c.skipped);
    if (options->json)
        printf(",\"decoded\":%s}\n", options->decode ? "true" : "false");
    else
        puts(options->decode ? "" : " Slice data was not read; see --decode.");
    return c.counts[STATUS_ERROR] ? STATUS_ERROR : c.counts[STATUS_FINDINGS] ? STATUS_FINDINGS : STATUS_CLEAN;
}
