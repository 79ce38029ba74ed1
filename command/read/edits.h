/*
 * Where an MP4 edit list puts the samples as stored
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

#ifndef COMMAND_READ_EDITS_H
#define COMMAND_READ_EDITS_H

#include <libavformat/avformat.h>

/** A sample as the demuxer gives it when it follows the edit list. */
typedef struct EditedSample {
    int64_t pos, dts;
    int hidden;
} EditedSample;

typedef struct TrackEdits {
    EditedSample *samples; ///< sorted by position; one that is shown precedes its hidden copies
    int nb_samples;
    int64_t offset;        ///< the player's time minus the stored one
} TrackEdits;

typedef struct Edits {
    TrackEdits *tracks; ///< NULL if the demuxer gives each sample once anyway
    unsigned nb_tracks;
    int several;        ///< some track has more than one edit
    int shuffles;       ///< some track shows a sample twice, or out of the stored order
} Edits;

/** Whether the demuxer, in following the edit list, skips or repeats samples of the track. */
int edits_reorder(AVStream *st);

/**
 * Find where the edit lists of a file put its samples.
 *
 * @param stored the same file, opened with ignore_editlist
 */
int edits_read(Edits *edits, const AVFormatContext *edited, const AVFormatContext *stored,
               const char *path);

/** Give a stored sample the player's timestamps, and AV_PKT_FLAG_DISCARD if it is hidden. */
void edits_apply(Edits *edits, AVPacket *pkt);

void edits_free(Edits *edits);

#endif /* COMMAND_READ_EDITS_H */
