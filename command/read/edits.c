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

#include <stdlib.h>

#include <libavutil/mem.h>

#include "edits.h"
#include "pulse.h"

int edits_reorder(AVStream *st)
{
    int count = avformat_index_get_entries_count(st);

    /* A fragmented file has no count, and the demuxer leaves its samples alone. */
    if (!st->nb_frames || !count)
        return 0;
    for (int i = 1; i < count; i++)
        if (avformat_index_get_entry(st, i)->pos <= avformat_index_get_entry(st, i - 1)->pos)
            return 1;
    return count < st->nb_frames;
}

static int compare_samples(const void *a, const void *b)
{
    const EditedSample *x = a, *y = b;

    if (x->pos != y->pos)
        return FFDIFFSIGN(x->pos, y->pos);
    if (x->hidden != y->hidden)
        return x->hidden - y->hidden;
    return FFDIFFSIGN(x->dts, y->dts);
}

static const EditedSample *find_sample(const TrackEdits *track, int64_t pos)
{
    int low = 0, high = track->nb_samples;

    while (low < high) {
        int middle = low + (high - low) / 2;

        if (track->samples[middle].pos < pos)
            low = middle + 1;
        else
            high = middle;
    }
    return low < track->nb_samples && track->samples[low].pos == pos ? &track->samples[low] : NULL;
}

static int read_track(Edits *edits, TrackEdits *track, AVStream *edited, AVStream *stored)
{
    int count = avformat_index_get_entries_count(edited), found = 0;
    int64_t last_shown = -1;

    track->samples = av_calloc(count + 1, sizeof(*track->samples));
    if (!track->samples)
        return AVERROR(ENOMEM);
    for (int i = 0; i < count; i++) {
        const AVIndexEntry *entry = avformat_index_get_entry(edited, i);

        track->samples[i] = (EditedSample) {
            .pos    = entry->pos,
            .dts    = entry->timestamp,
            .hidden = entry->flags & AVINDEX_DISCARD_FRAME,
        };
        if (!track->samples[i].hidden) {
            edits->shuffles |= entry->pos <= last_shown;
            last_shown       = entry->pos;
        }
    }
    track->nb_samples = count;
    qsort(track->samples, count, sizeof(*track->samples), compare_samples);

    for (int i = 1; i < count; i++)
        edits->several |= track->samples[i].pos == track->samples[i - 1].pos;
    for (int i = 0; i < avformat_index_get_entries_count(stored); i++) {
        const AVIndexEntry *entry  = avformat_index_get_entry(stored, i);
        const EditedSample *sample = find_sample(track, entry->pos);

        if (sample && !found++)
            track->offset = av_sat_sub64(sample->dts, entry->timestamp);
        edits->several |= sample && av_sat_sub64(sample->dts, entry->timestamp) != track->offset;
    }
    edits->shuffles &= edits->several;
    return 0;
}

int edits_read(Edits *edits, const AVFormatContext *edited, const AVFormatContext *stored)
{
    int ret = 0;

    edits->tracks = av_calloc(edited->nb_streams, sizeof(*edits->tracks));
    if (!edits->tracks)
        return AVERROR(ENOMEM);
    edits->nb_tracks = FFMIN(edited->nb_streams, stored->nb_streams);
    for (unsigned i = 0; ret >= 0 && i < edits->nb_tracks; i++)
        ret = read_track(edits, &edits->tracks[i], edited->streams[i], stored->streams[i]);
    return ret;
}

void edits_apply(Edits *edits, AVPacket *pkt)
{
    const EditedSample *sample;
    TrackEdits *track;

    if (pkt->stream_index >= edits->nb_tracks)
        return;
    if (pkt->dts == AV_NOPTS_VALUE || pkt->pts == AV_NOPTS_VALUE)
        return;
    track  = &edits->tracks[pkt->stream_index];
    sample = find_sample(track, pkt->pos);
    if (sample)
        track->offset = av_sat_sub64(sample->dts, pkt->dts);
    if (sample ? sample->hidden : track->nb_samples)
        pkt->flags |= AV_PKT_FLAG_DISCARD;
    shift_packet(pkt, track->offset);
}

void edits_free(Edits *edits)
{
    for (unsigned i = 0; i < edits->nb_tracks; i++)
        av_free(edits->tracks[i].samples);
    av_freep(&edits->tracks);
    edits->nb_tracks = 0;
}
