/*
 * A note of each packet of a file, made as it is read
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

#ifndef COMMAND_PROVE_PACKET_LOG_H
#define COMMAND_PROVE_PACKET_LOG_H

#include "read/input.h"

#include "pixels.h"

#define CONTENT_BITS  25
#define NOTES_A_PLACE 4

/** A picture of an HEVC track, or a packet of any other. */
typedef struct Note {
    int64_t pts;                        ///< as in the file, before any clock has moved it
    int packet;                         ///< see number_of_packet()
    unsigned content    : CONTENT_BITS; ///< for HEVC, a checksum of its pixels or 0; else its size
    unsigned is_hidden  : 1;
    unsigned is_key     : 1;            ///< an IRAP picture
    unsigned is_cra     : 1;
    unsigned is_rasl    : 1;
    unsigned after_end  : 1;            ///< an end of sequence has come since the picture before
    unsigned stands_in  : 1;            ///< it is marked as a stand-in
    unsigned is_partial : 1;            ///< it is marked as partly invented
} Note;

/** The parameter sets that the pictures use, from one on. */
typedef struct Setting {
    int first;           ///< index of that picture's note
    int arrival;         ///< the packet that has brought the newest of them
    uint32_t digests[3]; ///< checksums of the VPS, SPS and PPS; all 0 if its header is unreadable
    int poc_bits;        ///< width of the POC LSB
} Setting;

/** What a seek may find in one slot for a parameter set. */
typedef struct SlotHistory {
    int arrival;          ///< the packet that has last changed it
    uint8_t is_fresh;     ///< the set has come since the last key picture began
    uint8_t is_relied_on; ///< some picture has used it although it was not fresh
    uint8_t varies;       ///< packets have brought one that the extradata does not have
} SlotHistory;

/** The notes of one track. */
typedef struct TrackLog {
    Note *notes;
    int nb_notes;
    uint32_t *places;     ///< for every NOTES_A_PLACE notes, the packets of all tracks so far
    int nb_places;
    int64_t nb_misframed; ///< packets that hold no one picture, or start inside an audio frame

    /* Of HEVC */
    Setting *settings;
    int nb_settings;
    SlotHistory slots[NB_SET_SLOTS];
    ParamSets sets;
    int length_size;
    int after_end;
    Pixels pixels;
    int started;
} TrackLog;

/**
 * A note of each packet of a file. It knows nothing of a repair, and serves for IN and OUT alike.
 * Zeroed at the start.
 */
typedef struct PacketLog {
    /* Set by the caller. */
    int decodes;       ///< note the pixels too
    int skips_damaged; ///< leave out the pixels of pictures that the decoder flags as damaged

    TrackLog *tracks;
    int nb_tracks;
    uint32_t nb_packets;
} PacketLog;

/** Have an input report its packets to the log. Call it before the first is read. */
void packet_log_watch(PacketLog *packet_log, Input *in);

/** Complete the log, after the last packet. */
int packet_log_close(PacketLog *packet_log);

/** Get the log of a stream, which may have had no packet. */
const TrackLog *packet_log_of(const PacketLog *packet_log, int stream);

void packet_log_free(PacketLog *packet_log);

#endif /* COMMAND_PROVE_PACKET_LOG_H */
