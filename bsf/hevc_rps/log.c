/*
 * First-pass log of the hevc_rps filter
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
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "libavutil/avstring.h"
#include "libavutil/file_open.h"
#include "libavutil/mem.h"

#include "log.h"
#include "libavcodec/bsf/hevc_common/short_term.h"

#define SIGNATURE "hevc_rps log "
#define LINE_SIZE 4096
#define MAX_DELTA (1 << 29) // beyond any stream, and safe to subtract

static const char *const keywords[] = {
    [RPS_LOG_END]      = "end",
    [RPS_LOG_PICTURE]  = "picture",
    [RPS_LOG_SPS]      = "sps",
    [RPS_LOG_KEEP]     = "keep",
    [RPS_LOG_KEEP_ALL] = "keep_all",
};

/* One walk over a record both writes and reads it. */
typedef struct Line {
    FILE *out;
    const char *in;
    int invalid;
} Line;

static int64_t transfer(Line *line, int64_t value, int64_t min, int64_t max)
{
    char *end;

    if (line->out) {
        fprintf(line->out, " %"PRId64, value);
        return value;
    }
    value          = strtoll(line->in, &end, 10);
    line->invalid |= end == line->in || value < min || value > max;
    line->in       = end;
    return line->invalid ? 0 : value;
}

#define FIELD(name, min, max) (r->name = transfer(line, r->name, min, max))

static void transfer_sets(Line *line, RPSRecord *r)
{
    FIELD(st.nb, 0, HEVC_MAX_SET_ENTRIES);
    FIELD(st.nb_negative, 0, r->st.nb);
    FIELD(st.used, 0, (1LL << r->st.nb) - 1);
    for (int i = 0; i < r->st.nb; i++)
        FIELD(st.delta[i], -MAX_DELTA, MAX_DELTA);

    FIELD(lt.nb, 0, HEVC_MAX_SET_ENTRIES);
    FIELD(lt.nb_sps, 0, r->lt.nb);
    for (int i = 0; i < r->lt.nb; i++) {
        FIELD(lt.entry[i].lsb, 0, UINT16_MAX);
        FIELD(lt.entry[i].used, 0, 1);
        FIELD(lt.entry[i].msb_present, 0, 1);
        FIELD(lt.entry[i].cycle, 0, INT32_MAX);
        FIELD(lt_poc[i], INT32_MIN, INT32_MAX);
    }
}

static void transfer_line(Line *line, enum RPSLogLine type, RPSRecord *r)
{
    if (type == RPS_LOG_END || type == RPS_LOG_KEEP_ALL)
        return;
    FIELD(sps_crc, 0, UINT32_MAX);
    if (type != RPS_LOG_PICTURE)
        return;

    FIELD(fingerprint, 0, UINT32_MAX);
    FIELD(layer, 0, 1);
    FIELD(irap, 0, 1);
    FIELD(nb_slices, 0, HEVC_MAX_SLICE_SEGMENTS);
    FIELD(st_bits, 0, UINT16_MAX);
    FIELD(poc, INT32_MIN, INT32_MAX);
    transfer_sets(line, r);

    FIELD(nb_lists, 0, 2);
    for (int l = 0; l < r->nb_lists; l++) {
        FIELD(reorder.nb[l], 0, RPS_MAX_COMMANDS);
        for (int i = 0; i < r->reorder.nb[l]; i++) {
            FIELD(reorder.command[l][i].source, 0, RPS_FROM_LONG_TERM);
            FIELD(reorder.command[l][i].index, 0, UINT8_MAX);
        }
    }
}

void ff_hevc_rps_log_write(RPSLog *log, enum RPSLogLine type, const RPSRecord *record)
{
    Line line      = { log->file };
    RPSRecord copy = *record;

    fputs(keywords[type], log->file);
    transfer_line(&line, type, &copy);
    fputc('\n', log->file);
}

av_cold void ff_hevc_rps_log_finish(RPSLog *log)
{
    if (ferror(log->file) || fprintf(log->file, "%s\n", keywords[RPS_LOG_END]) < 0 ||
        fflush(log->file))
        av_log(log->logctx, AV_LOG_ERROR, "Writing the log '%s' failed.\n", log->path);
}

static int read_line(FILE *file, RPSRecord *record)
{
    char text[LINE_SIZE];

    if (!fgets(text, sizeof(text), file))
        return AVERROR_INVALIDDATA;

    memset(record, 0, sizeof(*record));
    for (int type = 0; type < FF_ARRAY_ELEMS(keywords); type++) {
        Line line = { NULL };

        if (!av_strstart(text, keywords[type], &line.in) || *line.in > ' ')
            continue;
        transfer_line(&line, type, record);
        return line.invalid || line.in[strspn(line.in, " \t\r\n")] ? AVERROR_INVALIDDATA : type;
    }
    return AVERROR_INVALIDDATA;
}

/* Read the first line of a log. Returns the version, or 0 for a file that is no log. */
static long read_signature(FILE *file)
{
    char text[LINE_SIZE];
    const char *version;

    if (fseek(file, 0, SEEK_SET) || !fgets(text, sizeof(text), file) ||
        !av_strstart(text, SIGNATURE, &version))
        return 0;
    return strtol(version, NULL, 10);
}

static int check_log(RPSLog *log)
{
    long version = read_signature(log->statistics);
    int64_t line = 2;
    RPSRecord record;
    int type;

    if (version != RPS_LOG_VERSION) {
        av_log(log->logctx, AV_LOG_ERROR, "'%s' is %s. Run pass=1 again.\n", log->path,
               version > RPS_LOG_VERSION ? "a log of a newer version" : "not a log of hevc_rps");
        return AVERROR_INVALIDDATA;
    }
    while ((type = read_line(log->statistics, &record)) > RPS_LOG_END)
        line++;
    if (type < 0)
        av_log(log->logctx, AV_LOG_ERROR, "The log '%s' is damaged or cut short at line %"PRId64". "
               "Run pass=1 again.\n", log->path, line);
    return type;
}

static int open_file(RPSLog *log, FILE **file, const char *mode)
{
    int err;

    *file = avpriv_fopen_utf8(log->path, mode);
    if (*file)
        return 0;
    err = AVERROR(errno);
    av_log(log->logctx, AV_LOG_ERROR, "Cannot open the log '%s': %s\n", log->path, av_err2str(err));
    return err;
}

static int choose_path(RPSLog *log, const char *path, int pass)
{
    log->path = path;
    ff_hevc_claim_path(&log->claim, keywords, path);
    if (!log->claim.track)
        return 0;

    log->own_path = av_asprintf("%s.%d", path, log->claim.track);
    if (!log->own_path)
        return AVERROR(ENOMEM);
    /* Without a log of its own, it may be a second output of the first track. */
    if (pass == 2) {
        FILE *own = avpriv_fopen_utf8(log->own_path, "r");

        if (!own)
            return 0;
        fclose(own);
    }
    log->path = log->own_path;
    return 0;
}

av_cold int ff_hevc_rps_log_open(RPSLog *log, const char *path, int pass)
{
    int ret = choose_path(log, path, pass);

    if (ret >= 0)
        ret = open_file(log, &log->file, pass == 1 ? "w" : "r");
    if (ret < 0)
        return ret;
    if (pass == 1) {
        fprintf(log->file, SIGNATURE "%d\n", RPS_LOG_VERSION);
        return 0;
    }

    if ((ret = open_file(log, &log->statistics, "r")) < 0 || (ret = check_log(log)) < 0)
        return ret;
    read_signature(log->file);
    log->in_step       = 1;
    log->ahead.records = av_malloc_array(RPS_WINDOW, sizeof(*log->ahead.records));
    return log->ahead.records ? 0 : AVERROR(ENOMEM);
}

static int mismatch(RPSLog *log, const char *what)
{
    if (!log->in_step)
        return 0;
    av_log(log->logctx, AV_LOG_ERROR, "The log '%s' is from another stream: it does not have %s. "
           "Run pass=1 on this one.\n", log->path, what);
    log->in_step = 0;
    return AVERROR_INVALIDDATA;
}

int ff_hevc_rps_log_advance(RPSLog *log, const RPSRecord *record)
{
    RPSWindow *ahead = &log->ahead;

    if (!log->in_step)
        return 0;

    if (ahead->nb)
        hevc_rps_window_drop_first(ahead);
    while (ahead->nb < RPS_WINDOW && !log->ended) {
        int type = read_line(log->file, hevc_rps_window_at(ahead, ahead->nb));

        ahead->nb += type == RPS_LOG_PICTURE;
        log->ended = type <= RPS_LOG_END;
    }
    if (!ahead->nb || hevc_rps_window_at(ahead, 0)->fingerprint != record->fingerprint)
        return mismatch(log, "this picture here");
    return 0;
}

int ff_hevc_rps_log_statistics(RPSLog *log, const HEVCSPS *sps, RPSStatistics *statistics,
                               void (*visit)(void *opaque, const RPSRecord *record), void *opaque)
{
    uint32_t crc = ff_hevc_rps_crc(sps->data, sps->data_size);
    RPSRecord record;
    int type;

    *statistics = (RPSStatistics) { 0 };
    read_signature(log->statistics);
    while ((type = read_line(log->statistics, &record)) > RPS_LOG_END) {
        if (type != RPS_LOG_KEEP_ALL && record.sps_crc != crc)
            continue;
        statistics->nb_repeats      += type == RPS_LOG_SPS;
        statistics->nb_key_pictures += record.irap;
        statistics->keep            |= type >= RPS_LOG_KEEP;
        if (type == RPS_LOG_PICTURE && record.nb_slices &&
            ff_hevc_short_term_is_regular(&record.st))
            visit(opaque, &record);
    }
    if (statistics->nb_repeats)
        return 0;
    statistics->keep = 1;
    return mismatch(log, "this SPS");
}

av_cold void ff_hevc_rps_log_close(RPSLog *log)
{
    if (log->file)
        fclose(log->file);
    if (log->statistics)
        fclose(log->statistics);
    av_freep(&log->ahead.records);
    av_freep(&log->own_path);
    ff_hevc_release_path(&log->claim);
}
