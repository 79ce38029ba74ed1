/*
 * A packet of a transport stream (ISO/IEC 13818-1, 2.4.3.2)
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

#ifndef COMMAND_READ_TS_PACKET_H
#define COMMAND_READ_TS_PACKET_H

#include <stdint.h>
#include <string.h>

#include <libavutil/intreadwrite.h>

#define TS_PACKET_SIZE     188
#define MAX_TS_PACKET_SIZE 204 // with a timestamp or with error correction
#define TS_PREFIX_SIZE 4 // the time code that makes a packet 192 bytes long
#define SYNC_BYTE     0x47
#define NULL_PID      0x1FFF
#define NB_PIDS       0x2000

static inline int ts_packet_pid(const uint8_t *ts_packet)
{
    return AV_RB16(ts_packet + 1) & NULL_PID;
}

/** Get a packet's payload_unit_start_indicator. */
static inline int ts_packet_starts_unit(const uint8_t *ts_packet)
{
    return ts_packet[1] & 0x40;
}

/** Get the offset of a packet's payload; at or beyond its end if it has none. */
static inline int ts_packet_payload(const uint8_t *ts_packet)
{
    if (!(ts_packet[3] & 0x10))
        return TS_PACKET_SIZE;
    return ts_packet[3] & 0x20 ? 5 + ts_packet[4] : 4;
}

/** Whether a packet repeats an earlier one: only its clock reference may differ (2.4.3.3). */
static inline int ts_packet_repeats(const uint8_t *earlier, const uint8_t *ts_packet)
{
    int start = ts_packet_payload(ts_packet);

    if (start >= TS_PACKET_SIZE || start != ts_packet_payload(earlier) ||
        memcmp(earlier, ts_packet, 4))
        return 0;
    return !memcmp(earlier + start, ts_packet + start, TS_PACKET_SIZE - start);
}

/* 2.4.3.4: offsets into a packet with an adaptation field, and its flags */
#define ADAPTATION_LENGTH 4
#define ADAPTATION_FLAGS  5
#define ADAPTATION_PCR    6
#define PCR_SIZE          6
#define RANDOM_ACCESS     0x40
#define HAS_PCR           0x10

static inline int ts_packet_has_error(const uint8_t *ts_packet)
{
    return ts_packet[1] & 0x80;
}

static inline int ts_packet_is_scrambled(const uint8_t *ts_packet)
{
    return ts_packet[3] & 0xC0;
}

/** Get the flags of a packet's adaptation field; 0 if it has none that can be trusted. */
static inline int ts_packet_flags(const uint8_t *ts_packet)
{
    int length = ts_packet[3] & 0x20 ? ts_packet[ADAPTATION_LENGTH] : 0;

    if (!length || length > TS_PACKET_SIZE - ADAPTATION_FLAGS || ts_packet_has_error(ts_packet))
        return 0;
    if (ts_packet[ADAPTATION_FLAGS] & HAS_PCR && length <= PCR_SIZE)
        return 0;
    return ts_packet[ADAPTATION_FLAGS];
}

/** Read a packet's program_clock_reference_base. */
static inline int64_t read_pcr(const uint8_t *ts_packet)
{
    return AV_RB48(ts_packet + ADAPTATION_PCR) >> 15;
}

/* 2.4.3.6: offsets into the header of a PES packet, and its flags */
#define PES_FLAGS     7
#define PES_HEADER_LENGTH 8
#define PES_PTS       9
#define PES_DTS       14
#define PES_TIME_SIZE 5
#define PES_HAS_PTS   0x80
#define PES_HAS_DTS   0x40

/* The times of a transport stream count at this rate, and wrap around at the second value. */
#define PES_TIME_BASE  90000
#define PES_TIME_RANGE (1LL << 33)

static inline int64_t read_pes_time(const uint8_t *field)
{
    return (int64_t)(field[0] & 0x0E) << 29 | (AV_RB16(field + 1) >> 1) << 15 |
           AV_RB16(field + 3) >> 1;
}

/** Write a PTS or DTS into a PES header. The bits around it stay. */
static inline void write_pes_time(uint8_t *field, int64_t time)
{
    field[0] = (field[0] & 0xF1) | (time >> 29 & 0x0E);
    AV_WB16(field + 1, (time >> 14 & 0xFFFE) | (field[2] & 1));
    AV_WB16(field + 3, (time * 2 & 0xFFFE) | (field[4] & 1));
}

/** Get the offset of the PES header that starts in a packet, if its times lie there; or 0. */
static inline int ts_packet_timed_pes(const uint8_t *ts_packet)
{
    int start          = ts_packet_payload(ts_packet);
    const uint8_t *pes = ts_packet + start;

    if (!ts_packet_starts_unit(ts_packet) || ts_packet_is_scrambled(ts_packet) ||
        start + PES_DTS > TS_PACKET_SIZE)
        return 0;
    /* The optional header starts with the bits 10. */
    if (AV_RB24(pes) != 1 || pes[PES_FLAGS - 1] >> 6 != 2 || !(pes[PES_FLAGS] & PES_HAS_PTS))
        return 0;
    if (pes[PES_FLAGS] & PES_HAS_DTS && start + PES_DTS + PES_TIME_SIZE > TS_PACKET_SIZE)
        return 0;
    return start;
}

/** Get the shortest step from one 33-bit time to another. */
static inline int64_t pes_time_step(int64_t from, int64_t to)
{
    return ((to - from + PES_TIME_RANGE / 2) & (PES_TIME_RANGE - 1)) - PES_TIME_RANGE / 2;
}

#endif /* COMMAND_READ_TS_PACKET_H */
