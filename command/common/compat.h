/*
 * What differs between the FFmpeg series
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

#ifndef COMMAND_COMMON_COMPAT_H
#define COMMAND_COMMON_COMPAT_H

#include <string.h>

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>

/** FFmpeg 6.1 moved the side data of a stream into its parameters. */
#define SIDE_DATA_IN_PARAMETERS (LIBAVFORMAT_VERSION_INT >= AV_VERSION_INT(60, 15, 100))

static inline const AVPacketSideData *stream_side_data(const AVStream *st, int *count)
{
#if SIDE_DATA_IN_PARAMETERS
    *count = st->codecpar->nb_coded_side_data;
    return st->codecpar->coded_side_data;
#else
    *count = st->nb_side_data;
    return st->side_data;
#endif
}

/** Copy a stream's side data, where avcodec_parameters_copy() has not. Call it after that. */
static inline int copy_stream_side_data(AVStream *dst, const AVStream *src)
{
#if !SIDE_DATA_IN_PARAMETERS
    for (int i = 0; i < src->nb_side_data; i++) {
        const AVPacketSideData *side = &src->side_data[i];
        uint8_t *data                = av_stream_new_side_data(dst, side->type, side->size);

        if (!data)
            return AVERROR(ENOMEM);
        memcpy(data, side->data, side->size);
    }
#endif
    return 0;
}

/* A decoder hands a number on from a packet to its frame, in another way from FFmpeg 6.0 on. */

/** Make a decoder hand a packet's id on to its frame. Call it before the decoder is opened. */
static inline void enable_ids(AVCodecContext *decoder)
{
#ifdef AV_CODEC_FLAG_COPY_OPAQUE
    decoder->flags |= AV_CODEC_FLAG_COPY_OPAQUE;
#endif
}

/** Give a packet an id. Call it just before the packet is sent. */
static inline void attach_id(AVCodecContext *decoder, AVPacket *pkt, intptr_t id)
{
#ifdef AV_CODEC_FLAG_COPY_OPAQUE
    pkt->opaque = (void *)id;
#else
    decoder->reordered_opaque = id;
#endif
}

static inline intptr_t id_of_frame(const AVFrame *frame)
{
#ifdef AV_CODEC_FLAG_COPY_OPAQUE
    return (intptr_t)frame->opaque;
#else
    return frame->reordered_opaque;
#endif
}

/** Whether the MP4 muxer writes a sample description for each new extradata. */
#define MP4_TAKES_NEW_EXTRADATA (LIBAVFORMAT_VERSION_INT >= AV_VERSION_INT(62, 12, 100))

/*
 * Two things that libavformat tells only in words: the flag of a corrupt packet is lost while a
 * file is probed, and a missing index has the code of any bad data. The suite "fate" looks for
 * these words in each series.
 */
#define WORDS_FOR_CORRUPT_PACKET "Packet corrupt"
#define WORDS_FOR_MISSING_INDEX  "moov atom not found"

#endif /* COMMAND_COMMON_COMPAT_H */
