/*
 * Proving that a transport stream has kept all but its HEVC packets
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

#include "read/ts_reader.h"

#include "ts_bytes.h"

/* Move to a packet that must be the same in both files, or have the same PCR. */
static int skip_video(TsReader *r, const TsPlan *ts)
{
    int ret = 0;

    while (ret >= 0 && r->ts_packet && ts->is_rewritten[ts_packet_pid(r->ts_packet)] &&
           !(ts_packet_flags(r->ts_packet) & HAS_PCR))
        ret = ts_reader_next(r);
    return ret;
}

static int is_told_offset(const TsPlan *ts, int pid, int64_t from, int64_t to)
{
    for (const TsRestart *r = ts->restarts; r < ts->restarts + ts->nb_restarts; r++)
        if (r->program == ts->program[pid] && !pes_time_step(from + r->offset, to))
            return 1;
    return from == to;
}

static int have_same_pcr(const TsPlan *ts, const uint8_t *in, const uint8_t *out)
{
    int extension = ADAPTATION_PCR + 4;

    if ((AV_RB16(in + extension) ^ AV_RB16(out + extension)) & 0x7FFF)
        return 0;
    return is_told_offset(ts, ts_packet_pid(in), read_pcr(in), read_pcr(out));
}

/* Give a packet of OUT the times of IN back, where they differ as the user is told. */
static void undo_restarts(const TsPlan *ts, const uint8_t *in, uint8_t *out)
{
    int pes = ts_packet_timed_pes(in);

    if (ts_packet_flags(in) & HAS_PCR && have_same_pcr(ts, in, out))
        memcpy(out + ADAPTATION_PCR, in + ADAPTATION_PCR, PCR_SIZE);
    for (int field = PES_PTS; pes && field <= PES_DTS; field += PES_TIME_SIZE) {
        int64_t time;

        if (field == PES_DTS && !(in[pes + PES_FLAGS] & PES_HAS_DTS))
            break;
        time = read_pes_time(in + pes + field);
        if (is_told_offset(ts, ts_packet_pid(in), time, read_pes_time(out + pes + field)))
            write_pes_time(out + pes + field, time);
    }
}

static int have_same_packet(const TsPlan *ts, const TsReader *in, const TsReader *out)
{
    if (!in->ts_packet || !out->ts_packet ||
        ts_packet_pid(in->ts_packet) != ts_packet_pid(out->ts_packet))
        return 0;
    if (ts->is_rewritten[ts_packet_pid(in->ts_packet)])
        return have_same_pcr(ts, in->ts_packet, out->ts_packet);
    if (ts->nb_restarts)
        undo_restarts(ts, in->ts_packet, out->ts_packet);
    return !memcmp(in->ts_packet - out->prefix, out->ts_packet - out->prefix, out->size);
}

static int compare_files(const Plan *plan, TsReader *in, TsReader *out)
{
    for (;;) {
        int ret = skip_video(in, plan->ts);

        if (ret >= 0)
            ret = skip_video(out, plan->ts);
        if (ret < 0 || (!in->ts_packet && !out->ts_packet))
            return ret;
        if (!have_same_packet(plan->ts, in, out))
            return plan_refuse(plan, "the copy fails its proof: the transport packet at byte "
                               "%"PRId64" would not be kept", in->pos);
        if ((ret = ts_reader_next(in)) < 0 || (ret = ts_reader_next(out)) < 0)
            return ret;
    }
}

int prove_ts_bytes(const Plan *plan, const char *in_path)
{
    static const uint8_t no_pids[NB_PIDS] = { 0 };
    TsReader *in = NULL, *out = NULL;
    int ret      = ts_reader_open(&in, in_path, plan->ts->in_size, plan->ts->is_track);

    if (ret >= 0)
        ret = ts_reader_open(&out, plan->temp_path, plan->ts->out_size, no_pids);
    if (ret >= 0)
        ret = compare_files(plan, in, out);
    ts_reader_close(&in);
    ts_reader_close(&out);
    return ret;
}
