/*
 * The file that becomes OUT once it has been verified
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

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <libavutil/avstring.h>
#include <libavutil/error.h>

#include "common/messages.h"
#include "common/progress.h"

#include "temp_output.h"

#define BLOCK_SIZE (1 << 18)

static char path[PATH_MAX];
static int folder_length;
static volatile sig_atomic_t exists, published;

int temp_output_check_names(const char *in, const char *out, int overwrite)
{
    struct stat from, to;

    if (stat(in, &from) || !S_ISREG(from.st_mode) || access(in, R_OK))
        return complain("cannot read %s", in);
    if (!stat(out, &to)) {
        if (from.st_dev == to.st_dev && from.st_ino == to.st_ino)
            return complain("IN and OUT are the same file");
        if (!S_ISREG(to.st_mode))
            return complain("%s is not a regular file", out);
    }
    return overwrite || lstat(out, &to) ? 0 : complain("%s exists; --overwrite replaces it", out);
}

static char *folder_of(char copy[PATH_MAX], const char *name)
{
    av_strlcpy(copy, name, PATH_MAX);
    return dirname(copy);
}

int temp_output_make_folders(const char *in, const char *out)
{
    char in_copy[PATH_MAX], out_copy[PATH_MAX];
    const char *from = folder_of(in_copy, in), *to = folder_of(out_copy, out);
    struct stat folder;

    if (!stat(to, &folder))
        return 0;
    if (!strcmp(to, out) || temp_output_make_folders(from, to) < 0)
        return AVERROR_EXIT;
    if (mkdir(to, stat(from, &folder) ? S_IRWXU : folder.st_mode | S_IRWXU) && errno != EEXIST)
        return complain("cannot make the folder %s", to);
    return 0;
}

const char *temp_output_create(const char *out)
{
    const char *slash = strrchr(out, '/');
    int fd            = -1;
    int length;

    folder_length = slash ? slash + 1 - out : 0;
    length        = snprintf(path, sizeof(path), "%.*s.hevc-refs.XXXXXX", folder_length, out);
    exists        = length < (int)sizeof(path);
    if (exists)
        fd = mkstemp(path);
    if (fd < 0) {
        exists = 0;
        complain("cannot write in the folder of %s", out);
        return NULL;
    }
    close(fd);
    return path;
}

/* Copy one file to another, or compare the two. */
static int run_through(FILE *from, FILE *to, int compare)
{
    static char block[BLOCK_SIZE], other[BLOCK_SIZE];
    size_t size;

    while ((size = fread(block, 1, sizeof(block), from))) {
        if (!compare && fwrite(block, 1, size, to) != size)
            return AVERROR(errno);
        if (compare && (fread(other, 1, size, to) != size || memcmp(block, other, size)))
            return AVERROR(EIO);
        progress_add(size);
    }
    return ferror(from) ? AVERROR(EIO) : 0;
}

int temp_output_copy(const char *in)
{
    int ret = 0;

    for (int compare = 0; ret >= 0 && compare < 2; compare++) {
        FILE *from = fopen(in, "rb");
        FILE *to   = from ? fopen(path, compare ? "rb" : "wb") : NULL;

        ret = to ? run_through(from, to, compare) : AVERROR(errno);
        if (to && fclose(to) && ret >= 0)
            ret = AVERROR(errno);
        if (from)
            fclose(from);
    }
    return ret;
}

static int sync_path(const char *name)
{
    int fd  = open(name, O_RDONLY);
    int ret = fd < 0 || (fsync(fd) && errno != EINVAL) ? AVERROR(errno) : 0;

    if (fd >= 0)
        close(fd);
    return ret;
}

static int give_name(const char *out, int overwrite)
{
    /* Unlike a rename, a link fails if OUT has appeared this instant. */
    if (!overwrite) {
        if (!link(path, out))
            return 0;
        /* Else the file system may have no links. */
        if (errno == EEXIST)
            return AVERROR(EEXIST);
    }
    return rename(path, out) ? AVERROR(errno) : 0;
}

/* Get the rights of a file that the temporary output may have too. Another group gets only what all
 * have. */
static mode_t rights_of(const struct stat *file, const struct stat *temp_path)
{
    mode_t others_as_group = (file->st_mode & S_IRWXO) << 3;

    if (file->st_gid == temp_path->st_gid)
        return file->st_mode;
    return file->st_mode & (~S_IRWXG | others_as_group);
}

/* Give the temporary output its rights; so far only its owner could read it. Some file systems have
 * no modes, which is no failure. */
static void set_rights(const char *in, const char *out)
{
    mode_t mask = umask(0);
    struct stat temp_path, file;
    mode_t mode;

    umask(mask);
    if (stat(path, &temp_path) || stat(in, &file))
        return;
    mode = 0666 & ~mask & rights_of(&file, &temp_path);
    if (!stat(out, &file))
        mode &= rights_of(&file, &temp_path);
    chmod(path, mode);
}

int temp_output_publish(const char *in, const char *out, int overwrite)
{
    int ret = sync_path(path);

    if (ret >= 0 && temp_output_check_names(in, out, overwrite) < 0)
        return AVERROR_EXIT;
    if (ret >= 0) {
        set_rights(in, out);
        /* From here on, no signal ends the program with an error. */
        published = 1;
        ret       = give_name(out, overwrite);
        published = ret >= 0;
    }
    if (ret < 0)
        return complain("cannot write %s: %s", out, av_err2str(ret));

    temp_output_abort();
    path[folder_length] = 0;
    sync_path(folder_length ? path : ".");
    return 0;
}

void temp_output_keep_time(const char *in)
{
    struct stat file;

    if (!stat(in, &file))
        utimensat(AT_FDCWD, path, (struct timespec[]) { file.st_atim, file.st_mtim }, 0);
}

int temp_output_is_published(void)
{
    return published;
}

void temp_output_abort(void)
{
    if (exists)
        unlink(path);
    exists = 0;
}
