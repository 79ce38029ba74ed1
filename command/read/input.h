/*
 * Reading a recording: its samples as stored, at the times that a player shows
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

#ifndef COMMAND_READ_INPUT_H
#define COMMAND_READ_INPUT_H

#include <libavformat/avformat.h>

#include "common/messages.h"

#include "audio_framer.h"
#include "clock.h"
#include "edits.h"
#include "mp4_layout.h"
#include "reframe.h"
#include "repeats.h"

/** What a file is read for. */
enum Purpose {
    FOR_CHECK,  ///< only HEVC tracks matter
    FOR_VERIFY, ///< all packets matter, and the parameters that only decoders can find
    FOR_COPY,   ///< as for FOR_VERIFY, and audio frames have to be whole
};

/** What has been read of one track. */
typedef struct InputStream {
    int64_t nb_packets; ///< packets that the demuxer has given
    int64_t nb_bytes;   ///< bytes in those packets
    int64_t nb_framed;  ///< pictures or frames that were made of them
    int64_t origin;     ///< the start of its program in AV_TIME_BASE, which is taken off its times
    Reframer reframer;
    AudioFramer audio;
    FormatHistory format;
    int64_t start, end; ///< ends of what was given out and is shown, in AV_TIME_BASE; or both 0
    int nb_errors;      ///< errors of the demuxer, up to its last packet
    int nb_delimiters;  ///< access unit delimiters ahead of its last picture
} InputStream;

/** An open recording, which gives one picture or audio frame in each packet. */
typedef struct Input {
    const AVInputFormat *demuxer; ///< may be set although the file does not open
    AVFormatContext *format;
    AVIOContext *io;
    RepeatFilter *repeats; ///< reads a transport stream
    Mp4Layout layout; ///< describes an MP4 file
    int nb_holes_passed; ///< holes of the layout that lie behind
    int is_filtered;  ///< repeats or layout owns io
    const char *path;
    enum Purpose purpose;
    char extension[EXTENSION_SIZE];
    int64_t size;
    int unfinished;   ///< its writer has not come back to fill in the duration and the index
    int64_t origin;   ///< the start of the file, in AV_TIME_BASE
    int keeps_clock;  ///< may be set ahead of the first packet: no origin is taken off any time
    int keeps_frames; ///< may be set then too: broken audio is handed out as the demuxer gives it

    /** May be set: sees each packet once it is framed, with the times that the file has. */
    int (*on_packet)(void *opaque, const AVStream *st, const AVPacket *pkt);
    void *on_packet_opaque;

    Edits edits;
    Clock clock;
    AVPacket *demuxed; ///< the packet on its way to the queue
    Queue ahead;       ///< packets that are framed, and not given out yet
    InputStream *streams;
    unsigned nb_streams;

    int64_t counted;       ///< bytes that the progress bar has been told of
    int64_t last_byte;     ///< file position of the end of the last packet
    int64_t last_time;     ///< the latest end of a packet in AV_TIME_BASE, from the file's own zero
    int64_t nb_packets;
    int ended;
    Messages messages;
    int64_t complained_at; ///< nb_packets at the first error
    int probe_complained;  ///< an error came during the probe, so its place is not known
    char trouble[REASON_SIZE]; ///< why the file cannot be read, or not to its end
} Input;

/**
 * Open a recording. Call input_close() in any case.
 *
 * @param extension NULL for that of the path
 */
int input_open(Input *in, const char *path, const char *extension, enum Purpose purpose);

/** Whether a file that has not opened is to blame: it cannot be read, or seems a recording. */
int input_claims_video(const Input *in);

/** Whether an open file has an HEVC track, or one may begin further on. */
int input_may_have_hevc(const Input *in);

/** Read the next packet. @return 1, or 0 at the end, when trouble tells of any error */
int input_read(Input *in, AVPacket *pkt);

/** Get a packet that has not been read, as Lookahead.peek does. The clock has not moved it yet. */
const AVPacket *input_peek(void *input, int index);

/**
 * Count the bytes of an MP4 file or a transport stream that belong neither to a packet nor to the
 * container's structure. Call it at the end of the file.
 *
 * @return that, or an error
 */
int64_t input_count_unread(const Input *in);

void input_close(Input *in);

/** Whether the demuxer is one of a list. @param demuxers separated by commas */
static inline int input_is(const Input *in, const char *demuxers)
{
    return in->demuxer && is_one_of(in->demuxer->name, demuxers);
}

/** Count the packets that the demuxer has given of a stream. */
static inline int64_t input_count(const Input *in, unsigned stream)
{
    return stream < in->nb_streams ? in->streams[stream].nb_packets : 0;
}

/** Get how long a stream has lasted so far, in seconds. */
static inline double input_length(const Input *in, unsigned stream)
{
    if (stream >= in->nb_streams)
        return 0;
    return ((double)in->streams[stream].end - in->streams[stream].start) / AV_TIME_BASE;
}

static inline int input_changes_format(const Input *in, unsigned stream)
{
    return stream < in->nb_streams && in->streams[stream].format.has_changed;
}

static inline int is_cover(const AVStream *st)
{
    return st->disposition & AV_DISPOSITION_ATTACHED_PIC;
}

static inline int is_hevc(const AVStream *st)
{
    return st->codecpar->codec_id == AV_CODEC_ID_HEVC && !is_cover(st);
}

#endif /* COMMAND_READ_INPUT_H */
