/*
 * What libavcodec's parser tells of each picture of a track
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

#ifndef COMMAND_READ_PICTURES_H
#define COMMAND_READ_PICTURES_H

#include <libavcodec/avcodec.h>

/** A picture is never further than this from its place in output order (A.4.2). */
#define MAX_REORDER 16

typedef struct Picture {
    int type;         ///< NAL unit type of its first slice; -1 if the packet has none
    int is_known;     ///< its header could be read, so that the fields below hold
    int poc;
    int needs_others; ///< it predicts, and is no recovery point
} Picture;

/** Runs libavcodec's parser on the headers of one track. */
typedef struct PictureReader {
    AVCodecParserContext *parser;
    AVCodecContext *context;
    AVPacket *headers; ///< the start of a packet, for the parser
    int length_size;
    unsigned sets;     ///< a bit for the VPS, the SPS and the PPS, once one has come
    int may_hide;      ///< some PPS lets pictures be decoded without being shown
} PictureReader;

/** Open the parser for a track. Call pictures_close() in any case. */
int pictures_open(PictureReader *r, const AVCodecParameters *par);

/** Describe the picture in a packet. Call it for every packet of the track, in order. */
int pictures_read(PictureReader *r, const AVPacket *pkt, Picture *picture);

void pictures_close(PictureReader *r);

#endif /* COMMAND_READ_PICTURES_H */
