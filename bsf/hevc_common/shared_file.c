/*
 * One report or log file that the filters of several tracks write to
 *
 * This file is part of FFmpeg.
 *
 * FFmpeg is free software; you can redistribute it and/or
 * modify it under the terms of the GNU Lesser General Public
 * License as published by the Free Software Foundation; either
 * version 2.1 of the License, or (at your option) any later version.
 *
 * FFmpeg is distributed in the hope that it will be useful,
 * but WITHOUT ANY WARRANTY; without even the implied warranty of
 * MERCHANTABILITY or FITNESS FOR A PARTICULAR PURPOSE.  See the GNU
 * Lesser General Public License for more details.
 *
 * You should have received a copy of the GNU Lesser General Public
 * License along with FFmpeg; if not, write to the Free Software
 * Foundation, Inc., 51 Franklin Street, Fifth Floor, Boston, MA 02110-1301 USA
 */

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "libavutil/common.h"
#include "libavutil/error.h"
#include "libavutil/file_open.h"
#include "libavutil/thread.h"

#include "shared_file.h"

static AVMutex mutex = AV_MUTEX_INITIALIZER;
static HEVCSharedFile *claims;

void ff_hevc_lock_shared(void)
{
    ff_mutex_lock(&mutex);
}

void ff_hevc_unlock_shared(void)
{
    ff_mutex_unlock(&mutex);
}

/* Whether two paths name one file. Where there are no inode numbers, they are all 0. */
static int is_same_file(const char *a, const char *b)
{
    struct stat first, second;

    if (!strcmp(a, b))
        return 1;
    return strcmp(a, "-") && strcmp(b, "-") && !stat(a, &first) && !stat(b, &second) &&
           first.st_ino && first.st_ino == second.st_ino && first.st_dev == second.st_dev;
}

static FILE *find_stream(const char *path)
{
    for (const HEVCSharedFile *other = claims; other; other = other->next)
        if (other->file && is_same_file(other->path, path))
            return other->file;
    return NULL;
}

static int is_in_use(const FILE *file)
{
    for (const HEVCSharedFile *other = claims; other; other = other->next)
        if (other->file == file)
            return 1;
    return file == stdout;
}

av_cold void ff_hevc_claim_path(HEVCSharedFile *claim, const void *owner, const char *path)
{
    ff_hevc_lock_shared();
    *claim = (HEVCSharedFile) { claims, owner, path };
    for (const HEVCSharedFile *other = claims; other; other = other->next)
        if (other->owner == owner && is_same_file(other->path, path))
            claim->track = FFMAX(claim->track, other->track + 1);
    claims = claim;
    ff_hevc_unlock_shared();
}

av_cold int ff_hevc_open_shared(HEVCSharedFile *claim)
{
    int ret;

    ff_hevc_lock_shared();
    claim->file = strcmp(claim->path, "-") ? find_stream(claim->path) : stdout;
    if (!claim->file)
        claim->file = avpriv_fopen_utf8(claim->path, "w");
    ret = claim->file ? 0 : AVERROR(errno);
    ff_hevc_unlock_shared();
    return ret;
}

av_cold void ff_hevc_release_path(HEVCSharedFile *claim)
{
    HEVCSharedFile **link = &claims;

    if (!claim->path)
        return;

    ff_hevc_lock_shared();
    while (*link != claim)
        link = &(*link)->next;
    *link = claim->next;
    if (claim->file && !is_in_use(claim->file))
        fclose(claim->file);
    ff_hevc_unlock_shared();
    *claim = (HEVCSharedFile) { NULL };
}
