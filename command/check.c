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

#include <inttypes.h>
#include <pthread.h>

#include <libavutil/avstring.h>
#include <libavutil/cpu.h>
#include <libavutil/mem.h>

#include "common/progress.h"
#include "read/walk.h"
#include "tell/findings.h"

#include "actions.h"

/* Results that may wait for their turn. Each holds a file descriptor. */
#define WINDOW      128
#define MAX_THREADS 32

typedef struct Result {
    Scan scan;
    Advice advice;
    int done;
} Result;

typedef struct Checker {
    const Options *options;
    Listing listing;

    pthread_mutex_t lock;
    pthread_cond_t room;
    int next, told;
    Result *results; ///< WINDOW of them, as a ring
    int counts[STATUS_ERROR + 1], skipped;
    int64_t nb_decoded; ///< pictures
} Checker;

static void scan_file(Scan *scan, Input *in)
{
    if (scan_start(scan, in) < 0 || !input_may_have_hevc(in))
        return;
    /* A file without HEVC is none of our business, whatever its state. */
    if (scan_run(scan, in) >= 0 && !scan->nb_tracks)
        *scan->trouble = 0;
}

static void check_file(Result *result, const Entry *entry, int number, const Options *options)
{
    Scan *scan  = &result->scan;
    Marks marks = { 0 };
    char label[256];
    Input in;

    result->advice = (Advice) { 0 };
    *scan          = (Scan) { AUDIT, .depth = options->decode ? DECODE_ALL : FOLLOW_UP };
    if (entry->problem)
        av_strlcpy(scan->trouble, entry->problem, sizeof(scan->trouble));
    if (entry->problem || entry->skip)
        return;

    snprintf(label, sizeof(label), "%d: %s", number, av_basename(entry->name));
    progress_label(label);
    if (input_open(&in, entry->name, NULL, FOR_CHECK) < 0) {
        if (input_claims_video(&in))
            av_strlcpy(scan->trouble, in.trouble, sizeof(scan->trouble));
    } else {
        scan->marks = &marks;
        scan_file(scan, &in);
        scan->marks = NULL;
    }
    progress_add(entry->size - in.counted);
    input_close(&in);
    if (!options->json)
        find_advice(&result->advice, scan, &marks, entry->name, NULL);
    marks_free(&marks);
}

static void tell_finished(Checker *c)
{
    for (; c->told < c->next && c->results[c->told % WINDOW].done; c->told++) {
        Result *result   = &c->results[c->told % WINDOW];
        Scan *scan       = &result->scan;
        const char *name = c->listing.entries[c->told].name;

        if (scan->nb_tracks || *scan->trouble) {
            progress_hide();
            c->counts[print_findings(scan, &result->advice, name, c->options->json)]++;
            progress_unhide();
        } else {
            c->skipped++;
        }
        c->nb_decoded += scan->nb_decoded;
        scan_free(scan);
        result->done = 0;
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
        check_file(&c->results[index % WINDOW], &c->listing.entries[index], index + 1, c->options);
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
    int limit   = c->options->decode ? 2 : MAX_THREADS;
    int helpers = FFMIN3(av_cpu_count(), c->listing.nb, limit) - 1;
    int started = 0;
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

static const char *describe_depth(const Checker *c)
{
    if (c->options->decode)
        return "";
    if (c->nb_decoded)
        return " Only pictures in doubt were decoded; see --decode.";
    return " Slice data was not read; see --decode.";
}

static void print_total(const Checker *c)
{
    const int *counts = c->counts;

    if (c->options->json)
        printf("{\"type\":\"total\",\"clean\":%d,\"findings\":%d,\"unreadable\":%d,\"skipped\":%d,"
               "\"decoded\":%s,\"pictures_decoded\":%"PRId64"}\n", counts[STATUS_CLEAN],
               counts[STATUS_FINDINGS], counts[STATUS_ERROR], c->skipped,
               c->options->decode ? "true" : "false", c->nb_decoded);
    else
        printf("Files: %d clean, %d with findings, %d unreadable, %d skipped (no HEVC).%s\n",
               counts[STATUS_CLEAN], counts[STATUS_FINDINGS], counts[STATUS_ERROR], c->skipped,
               describe_depth(c));
}

static int list_files(Listing *listing, char **names, int nb_names)
{
    for (int i = 0; i < nb_names; i++) {
        int ret;

        if (!*names[i])
            return complain("a file name is empty");
        ret = listing_add(listing, names[i]);
        if (ret < 0)
            return complain("%s", av_err2str(ret));
    }
    return 0;
}

enum Status check(const Options *options, char **names, int nb_names)
{
    Checker c = {
        .options = options,
        .lock    = PTHREAD_MUTEX_INITIALIZER,
        .room    = PTHREAD_COND_INITIALIZER,
        .results = av_calloc(WINDOW, sizeof(*c.results)),
    };
    int ret = c.results ? list_files(&c.listing, names, nb_names) : complain("out of memory");

    if (ret >= 0) {
        check_all(&c);
        print_total(&c);
    }
    listing_free(&c.listing);
    av_free(c.results);
    if (ret < 0 || c.counts[STATUS_ERROR])
        return STATUS_ERROR;
    return c.counts[STATUS_FINDINGS] ? STATUS_FINDINGS : STATUS_CLEAN;
}
