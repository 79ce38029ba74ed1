/*
 * hevc-refs repair on a folder: a process for each file, as many at a time as there are cores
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

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <libavutil/avstring.h>
#include <libavutil/cpu.h>
#include <libavutil/mem.h>

#include "common/messages.h"
#include "common/progress.h"
#include "common/scratch.h"
#include "read/walk.h"
#include "tell/repair_json.h"

#include "actions.h"

#define MAX_WORKERS 32

/* Added to an Outcome in a worker's exit status, which a signal or a sanitizer may set too. */
#define FIRST_OUTCOME 16

/** A process that repairs one file. What it prints is told when it has ended. */
typedef struct Worker {
    volatile pid_t pid; ///< 0 if it is free
    const Entry *entry;
    Scratch out, err;
} Worker;

typedef struct Folder {
    const Options *options;
    const char *in, *out;
    Listing listing;
    int counts[NB_OUTCOMES];
} Folder;

static Worker workers[MAX_WORKERS];

void stop_workers(void)
{
    for (int i = 0; i < MAX_WORKERS; i++)
        if (workers[i].pid > 0 && !kill(workers[i].pid, SIGTERM))
            waitpid(workers[i].pid, NULL, 0);
}

static void tell_failure(const Folder *f, const Entry *entry, const char *reason)
{
    RepairResult result = {
        .in      = entry->name,
        .status  = STATUS_ERROR,
        .outcome = outcomes[OUTCOME_FAILED].name,
        .reason  = reason,
    };

    complain("%s: %s", entry->name, reason);
    if (f->options->json)
        print_repair_json(&result);
}

static void count_file(Folder *f, const Entry *entry, enum Outcome outcome)
{
    f->counts[outcome]++;
    progress_add(entry->size);
}

/* Repair the file of a worker, in its own process, and exit with the outcome. */
static av_noreturn void work(const Folder *f, const Worker *w)
{
    const char *below = w->entry->name + strlen(f->in);
    char *out         = av_asprintf("%s/%s", f->out, below + strspn(below, "/"));
    int outcome       = OUTCOME_FAILED;

    for (int i = 0; i < MAX_WORKERS; i++)
        workers[i].pid = 0;
    progress_disown();
    dup2(fileno(w->out.file), STDOUT_FILENO);
    dup2(fileno(w->err.file), STDERR_FILENO);
    if (out)
        outcome = repair_if_needed(f->options, w->entry->name, out);
    fflush(stdout);
    _exit(FIRST_OUTCOME + outcome);
}

static void start_worker(Folder *f, Worker *w, const Entry *entry)
{
    pid_t pid = -1;

    w->entry = entry;
    progress_label(av_basename(entry->name));
    fflush(stdout);
    if (scratch_open(&w->out) >= 0 && scratch_open(&w->err) >= 0)
        pid = fork();
    if (!pid)
        work(f, w);
    if (pid > 0) {
        w->pid = pid;
        return;
    }
    tell_failure(f, entry, "no process could be started for it");
    count_file(f, entry, OUTCOME_FAILED);
    scratch_close(&w->out);
    scratch_close(&w->err);
}

/* Print what a worker has written to a scratch file, and close that. */
static void replay(Scratch *scratch, FILE *to)
{
    rewind(scratch->file);
    for (int byte; (byte = getc(scratch->file)) != EOF;)
        putc(byte, to);
    fflush(to);
    scratch_close(scratch);
}

/* Wait for any worker to end, and tell what it has done. Returns it, or NULL if none is busy. */
static Worker *finish_worker(Folder *f)
{
    int status, outcome;
    pid_t pid = wait(&status);
    Worker *w = workers;

    while (w < workers + MAX_WORKERS && w->pid != pid)
        w++;
    if (w == workers + MAX_WORKERS)
        return pid > 0 ? finish_worker(f) : NULL;
    w->pid = 0;
    progress_hide();
    replay(&w->out, stdout);
    replay(&w->err, stderr);
    progress_unhide();

    outcome = WIFEXITED(status) ? WEXITSTATUS(status) - FIRST_OUTCOME : -1;
    if (outcome < 0 || outcome >= NB_OUTCOMES) {
        outcome = OUTCOME_FAILED;
        tell_failure(f, w->entry, "its repair broke off");
    }
    count_file(f, w->entry, outcome);
    return w;
}

static void repair_all(Folder *f)
{
    int nb_workers = av_clip(av_cpu_count(), 1, MAX_WORKERS);
    int64_t total  = 0;

    /* A parent may have left this ignored, and then no child could be waited for. */
    signal(SIGCHLD, SIG_DFL);
    for (int i = 0; i < f->listing.nb; i++)
        total += f->listing.entries[i].size;
    progress_start(total);
    for (const Entry *e = f->listing.entries; e < f->listing.entries + f->listing.nb; e++) {
        Worker *w = workers;

        if (e->problem)
            tell_failure(f, e, e->problem);
        if (e->problem || e->skip) {
            count_file(f, e, e->skip ? OUTCOME_SKIPPED : OUTCOME_FAILED);
            continue;
        }
        while (w < workers + nb_workers && w->pid)
            w++;
        start_worker(f, w < workers + nb_workers ? w : finish_worker(f), e);
    }
    while (finish_worker(f))
        ;
    progress_end();
}

static enum Status tell_total(const Folder *f)
{
    enum Status worst = STATUS_CLEAN;

    fputs(f->options->json ? "{\"type\":\"total\"" : "Files:", stdout);
    for (int i = 0; i < NB_OUTCOMES; i++) {
        if (f->options->json)
            printf(",\"%s\":%d", outcomes[i].name, f->counts[i]);
        else
            printf("%s %d %s", i ? "," : "", f->counts[i], outcomes[i].words);
        if (f->counts[i])
            worst = FFMAX(worst, outcomes[i].status);
    }
    puts(f->options->json ? "}" : ".");
    return worst;
}

static int is_inside(const char *inner, const char *outer)
{
    const char *rest;

    return av_strstart(inner, outer, &rest) && (!*rest || *rest == '/' || !strcmp(outer, "/"));
}

/* Make OUT_FOLDER, unless either folder lies inside the other, where it could take its files. */
static int make_out_folder(const char *in, const char *out)
{
    struct stat info;
    int is_new    = !stat(in, &info) && !mkdir(out, info.st_mode | S_IRWXU);
    char *real_in = realpath(in, NULL), *real_out = realpath(out, NULL);
    int ret       = 0;

    if (!real_in || !real_out || stat(out, &info) || !S_ISDIR(info.st_mode))
        ret = complain("cannot make the folder %s", out);
    else if (is_inside(real_out, real_in) || is_inside(real_in, real_out))
        ret = complain("FOLDER and OUT_FOLDER must lie outside each other");
    if (ret < 0 && is_new)
        rmdir(out);
    free(real_in);
    free(real_out);
    return ret;
}

enum Status repair_folder(const Options *options, const char *in, const char *out)
{
    Folder f           = { .options = options, .in = in, .out = out };
    enum Status status = STATUS_ERROR;

    if (make_out_folder(in, out) < 0)
        return status;
    if (listing_add(&f.listing, in) < 0) {
        complain("out of memory");
    } else {
        repair_all(&f);
        status = tell_total(&f);
    }
    listing_free(&f.listing);
    return status;
}
