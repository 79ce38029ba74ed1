/*
 * The progress bar of hevc-refs, shown only on a terminal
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
#include <signal.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <libavutil/avstring.h>
#include <libavutil/common.h>
#include <libavutil/time.h>

#include "progress.h"
#include "text.h"

#define ERASE    "\r\033[K"
#define INTERVAL 200000 // microseconds

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static volatile sig_atomic_t active;
static int64_t total_bytes, done_bytes, started, drawn;
static char current_label[256];

static void draw(void)
{
    int64_t now  = av_gettime_relative();
    double share = FFMIN((double)done_bytes / FFMAX(total_bytes, 1), 1);
    char left[32] = "";
    struct winsize window;
    int used, columns;

    if (drawn && now - drawn < INTERVAL)
        return;
    drawn   = now;
    columns = !ioctl(STDERR_FILENO, TIOCGWINSZ, &window) && window.ws_col ? window.ws_col : 80;

    if (share > 0) {
        int seconds = FFMIN((now - started) / 1e6 * (1 - share) / share + 0.5, 359999);

        snprintf(left, sizeof(left), "%d:%02d:%02d left",
                 seconds / 3600, seconds / 60 % 60, seconds % 60);
    }
    fputs(ERASE, stderr);
    used = fprintf(stderr, "[%-20.*s] %3d%% %13s  ", (int)(share * 20), "####################",
                   (int)(share * 100), left);
    print_safely(stderr, "%.*s", FFMAX(columns - used - 1, 0), current_label);
}

void progress_start(int64_t total)
{
    active      = isatty(STDERR_FILENO);
    total_bytes = total;
    started     = av_gettime_relative();
}

void progress_label(const char *label)
{
    if (!active)
        return;
    pthread_mutex_lock(&lock);
    av_strlcpy(current_label, label, sizeof(current_label));
    draw();
    pthread_mutex_unlock(&lock);
}

void progress_add(int64_t bytes)
{
    if (!active)
        return;
    pthread_mutex_lock(&lock);
    done_bytes += bytes;
    draw();
    pthread_mutex_unlock(&lock);
}

void progress_hide(void)
{
    pthread_mutex_lock(&lock);
    if (active)
        fputs(ERASE, stderr);
}

void progress_unhide(void)
{
    if (active)
        fflush(stdout);
    pthread_mutex_unlock(&lock);
}

void progress_end(void)
{
    progress_abort();
    active = 0;
}

void progress_disown(void)
{
    active = 0;
}

void progress_abort(void)
{
    if (active && write(STDERR_FILENO, ERASE, sizeof(ERASE) - 1) < 0)
        active = 0;
}
