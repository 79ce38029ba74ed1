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

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include <libavutil/mem.h>

#include "box.h"
#include "dts_predictor.h"
#include "edits.h"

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

static EditedSample *find_sample(const TrackEdits *track, int64_t pos)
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

static Box find_edit_list(const Box *movie, int id)
{
    Box track, edits;

    for (int i = 0; (track = find_box(movie, "trak", i)).end; i++) {
        Box header = find_box(&track, "tkhd", 0);

        if (read_number(&header, TRACK_ID(&header), 4) == id)
            break;
    }
    edits = find_box(&track, "edts", 0);
    return find_box(&edits, "elst", 0);
}

static void place_samples(TrackEdits *track, AVStream *stored, int64_t from, int64_t length,
                          int64_t time)
{
    int first = av_index_search_timestamp(stored, from, AVSEEK_FLAG_ANY);

    for (int i = first; i >= 0 && i < avformat_index_get_entries_count(stored); i++) {
        const AVIndexEntry *entry = avformat_index_get_entry(stored, i);
        EditedSample *sample      = find_sample(track, entry->pos);

        if (entry->timestamp - from >= length)
            break;
        if (sample && !sample->hidden)
            sample->dts = av_sat_add64(time, entry->timestamp - from);
    }
}

/* Place the edits of an audio track by ISO/IEC 14496-12, 8.6.6. The demuxer puts the first frame of
 * a later edit at its very start, so if that lies in a gap, all its audio would come early. */
static void place_audio(TrackEdits *track, AVStream *stored, const Box *movie)
{
    Box header      = find_box(movie, "mvhd", 0);
    Box list        = find_edit_list(movie, stored->id);
    AVRational unit = { 1, read_number(&header, MOVIE_TIMESCALE(&header), 4) };
    int size        = time_size(&list);
    int64_t count   = FFMIN(read_number(&list, 4, 4), (list.end - list.start) / (2 * size + 4));
    int64_t time    = 0;

    for (int64_t i = 0; i < count && unit.den > 0; i++) {
        int64_t at     = 8 + i * (2 * size + 4);
        int64_t length = av_rescale_q(read_number(&list, at, size), unit, stored->time_base);
        int is_empty   = read_number(&list, at + size, 1) >= 0x80;

        if (!is_empty)
            place_samples(track, stored, read_number(&list, at + size, size), length, time);
        time = av_sat_add64(time, length);
    }
}

static void place_all_audio(const Edits *edits, const AVFormatContext *stored, const char *path)
{
    Box file = { .fd = open(path, O_RDONLY) };
    Box movie;

    if (file.fd < 0)
        return;
    file.end = lseek(file.fd, 0, SEEK_END);
    movie    = find_box(&file, "moov", 0);
    for (unsigned i = 0; i < edits->nb_tracks; i++)
        if (stored->streams[i]->codecpar->codec_type == AVMEDIA_TYPE_AUDIO)
            place_audio(&edits->tracks[i], stored->streams[i], &movie);
    close(file.fd);
}

int edits_read(Edits *edits, const AVFormatContext *edited, const AVFormatContext *stored,
               const char *path)
{
    int ret = 0;

    edits->tracks = av_calloc(edited->nb_streams, sizeof(*edits->tracks));
    if (!edits->tracks)
        return AVERROR(ENOMEM);
    edits->nb_tracks = FFMIN(edited->nb_streams, stored->nb_streams);
    for (unsigned i = 0; ret >= 0 && i < edits->nb_tracks; i++)
        ret = read_track(edits, &edits->tracks[i], edited->streams[i], stored->streams[i]);
    if (ret >= 0 && edits->several && !edits->shuffles)
        place_all_audio(edits, stored, path);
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
