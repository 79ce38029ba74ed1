/*
 * A temporary file without a name, so that nothing is left behind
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
#include <stdlib.h>
#include <unistd.h>

#include <libavutil/avstring.h>
#include <libavutil/error.h>
#include <libavutil/mem.h>

#include "scratch.h"

const char *scratch_folder(void)
{
    const char *folder = getenv("TMPDIR");

    return folder && *folder ? folder : "/tmp";
}

static int open_nameless(void)
{
    char *name = av_asprintf("%s/hevc-refs.XXXXXX", scratch_folder());
    int fd;

    if (!name)
        return AVERROR(ENOMEM);
    fd = mkstemp(name);
    if (fd < 0)
        fd = AVERROR(errno);
    else
        unlink(name);
    av_free(name);
    return fd;
}

int scratch_open(Scratch *scratch)
{
    int fd = open_nameless();

    if (fd < 0)
        return fd;
    scratch->file = fdopen(fd, "r");
    if (!scratch->file) {
        close(fd);
        return AVERROR(ENOMEM);
    }
    snprintf(scratch->path, sizeof(scratch->path), "/dev/fd/%d", fd);
    return 0;
}

void scratch_close(Scratch *scratch)
{
    if (scratch->file)
        fclose(scratch->file);
    *scratch = (Scratch) { 0 };
}
