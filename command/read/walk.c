/*
 * Listing the files that hevc-refs is to check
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

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <libavutil/avstring.h>
#include <libavutil/error.h>
#include <libavutil/mem.h>

#include "common/array.h"

#include "walk.h"

static int is_listed(const struct dirent *entry)
{
    return strcmp(entry->d_name, ".") && strcmp(entry->d_name, "..");
}

/* Order file names by their bytes, whatever the locale, with hidden files last. */
static int compare_names(const struct dirent **a, const struct dirent **b)
{
    int hidden = ((*a)->d_name[0] == '.') - ((*b)->d_name[0] == '.');

    return hidden ? hidden : strcmp((*a)->d_name, (*b)->d_name);
}

static int add_entry(Listing *listing, Entry entry, const char *name)
{
    entry.name = av_strdup(name);
    if (!entry.name)
        return AVERROR(ENOMEM);
    if (ARRAY_ADD(listing->entries, listing->nb, entry) < 0) {
        av_free(entry.name);
        return AVERROR(ENOMEM);
    }
    return 0;
}

static int visit(Listing *listing, const char *name, int named);

static int visit_folder(Listing *listing, const char *name)
{
    int length = strlen(name), ret = 0;
    struct dirent **children;
    int count = access(name, X_OK) ? -1 : scandir(name, &children, is_listed, compare_names);

    if (count < 0) {
        Entry entry = { .problem = errno == EACCES ? "permission denied" : "cannot be listed" };

        return add_entry(listing, entry, name);
    }

    if (name[length - 1] == '/')
        length--;
    for (int i = 0; i < count; i++) {
        char *child = av_asprintf("%.*s/%s", length, name, children[i]->d_name);

        if (ret >= 0)
            ret = child ? visit(listing, child, 0) : AVERROR(ENOMEM);
        av_free(child);
        free(children[i]);
    }
    free(children);
    return ret;
}

static int visit(Listing *listing, const char *name, int named)
{
    Entry entry = { 0 };
    struct stat info;

    if (stat(name, &info)) {
        entry.problem = errno == EACCES ? "permission denied" : "no such file";
    } else if (S_ISDIR(info.st_mode)) {
        /* A link to a folder may make a loop. */
        int is_link = lstat(name, &info) || !S_ISDIR(info.st_mode);

        return named || !is_link ? visit_folder(listing, name) : 0;
    } else if (!S_ISREG(info.st_mode)) {
        entry.problem = named ? "not a regular file" : NULL;
        entry.skip    = !named;
    } else if (access(name, R_OK)) {
        entry.problem = "permission denied";
    } else {
        entry.size = info.st_size;
    }
    return add_entry(listing, entry, name);
}

int listing_add(Listing *listing, const char *name)
{
    return visit(listing, name, 1);
}

void listing_free(Listing *listing)
{
    for (int i = 0; i < listing->nb; i++)
        av_free(listing->entries[i].name);
    av_freep(&listing->entries);
}
