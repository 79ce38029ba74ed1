/*
 * The filters' JSON Lines, which have no nested objects and no escapes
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
#include <string.h>
#include <unistd.h>

#include <libavutil/avstring.h>
#include <libavutil/error.h>
#include <libavutil/mem.h>

#include "report.h"
#include "common/text.h"

int report_open(Report *report)
{
    const char *folder = getenv("TMPDIR");
    char *name         = av_asprintf("%s/hevc-refs.XXXXXX", folder && *folder ? folder : "/tmp");
    int fd             = name ? mkstemp(name) : -1;
    int ret            = 0;

    *report = (Report) { .file = fd < 0 ? NULL : fdopen(fd, "r") };
    if (!report->file)
        ret = AVERROR(errno);
    if (fd >= 0)
        unlink(name);
    if (fd >= 0 && ret < 0)
        close(fd);
    av_free(name);
    snprintf(report->path, sizeof(report->path), "/dev/fd/%d", fd);
    return ret;
}

void report_close(Report *report)
{
    if (report->file)
        fclose(report->file);
    free(report->record);
    *report = (Report) { 0 };
}

void report_rewind(Report *report)
{
    if (report->file)
        rewind(report->file);
}

const char *report_next(Report *report)
{
    ssize_t size = report->file ? getline(&report->record, &report->capacity, report->file) : 0;

    if (size <= 0 || report->record[size - 1] != '\n')
        return NULL;
    report->record[size - 1] = 0;
    return report->record;
}

static const char *find_value(const char *record, const char *key)
{
    size_t length = strlen(key);

    for (const char *found = record; (found = strstr(found + 1, key));)
        if (found[-1] == '"' && !strncmp(found + length, "\":", 2))
            return found + length + 2;
    return "null";
}

int64_t record_number(const char *record, const char *key, int64_t fallback)
{
    const char *value = find_value(record, key);

    return *value == 'n' ? fallback : strtoll(value + (*value == '"'), NULL, 10);
}

int record_is(const char *record, const char *key, const char *names)
{
    char name[32];

    return sscanf(find_value(record, key), "\"%31[^\"]", name) == 1 && is_one_of(name, names);
}

Summary report_sum(Report *report, int track)
{
    Summary sum = { 0 };
    const char *record;

    for (report_rewind(report); (record = report_next(report));) {
        if (record_number(record, "track", -1) != track)
            continue;
        if (!record_is(record, "type", "summary")) {
            sum.found                 |= !record_is(record, "type", "unreadable,conceal");
            sum.delays                |= record_number(record, "delay", 0) > 0;
            sum.encrypted             |= record_is(record, "reason", "encrypted");
            sum.needs_more_than_flags |= record_is(record, "reason", "msb_above_current,cycle_too_large,no_extra_pps");
        } else if (record_is(record, "filter", "hevc_mend")) {
            sum.complete         = 1;
            sum.pictures         = record_number(record, "pictures", 0);
            sum.joins            = record_number(record, "joins", 0);
            sum.misread          = record_number(record, "misread", 0);
            sum.mismatches       = record_number(record, "mismatches", 0);
            sum.dropped          = record_number(record, "dropped", 0);
            sum.stand_ins        = record_number(record, "stand_ins", 0);
            sum.unchecked_layers = record_number(record, "unchecked_layers", 0);
        } else {
            sum.repaired  = record_number(record, "repaired", 0);
            sum.widened   = record_number(record, "pictures_widened", 0);
            sum.can_widen = !record_number(record, "unconverted", 1) && *find_value(record, "declined") == 'n';
        }
    }
    return sum;
}
