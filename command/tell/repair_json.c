/*
 * Telling the result of a repair as JSON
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
#include <math.h>
#include <string.h>

#include <libavutil/avstring.h>

#include "changes.h"
#include "repair_json.h"

static void print_text(const char *key, const char *text)
{
    printf(",\"%s\":", key);
    if (text && *text)
        print_json_string(text);
    else
        fputs("null", stdout);
}

static void print_changes_json(const RepairResult *r)
{
    int count = 0;

    fputs(",\"changes\":[", stdout);
    for (int i = 0; r->first_pass && r->copy && i < r->copy->nb_tracks; i++) {
        const Summary *sum = scan_summary(r->copy, i);
        AVBPrint text;

        av_bprint_init(&text, 0, AV_BPRINT_SIZE_UNLIMITED);
        describe_track_changes(&text, &r->first_pass->scan, r->copy, i);
        if (text.len) {
            printf("%s{\"track\":%d,\"joins\":%"PRId64",\"dropped\":%"PRId64",\"stand_ins\":%"PRId64
                   ",\"completed\":%"PRId64",\"repaired\":%"PRId64, count++ ? "," : "",
                   r->copy->tracks[i].stream, sum->joins, sum->dropped, sum->stand_ins,
                   sum->completed, sum->repaired);
            print_text("text", text.str);
            putchar('}');
        }
        av_bprint_finalize(&text, NULL);
    }
    putchar(']');
}

/* Print the warnings that name something which is not kept, or else all others. */
static void print_warnings(const RepairResult *r, const char *key, int not_kept)
{
    const char *line = r->first_pass ? r->warnings->text.str : "";
    int count        = 0;

    printf(",\"%s\":[", key);
    for (size_t length; av_strstart(line, WARNING_PREFIX, &line); line += length + !!line[length]) {
        int is_not_kept = av_strstart(line, NOT_KEPT_PREFIX, &line);
        char text[COMPLAINT_SIZE];

        length = strcspn(line, "\n");
        if (is_not_kept != not_kept)
            continue;
        av_strlcpy(text, line, FFMIN(sizeof(text), length + 1));
        fputs(count++ ? "," : "", stdout);
        print_json_string(text);
    }
    putchar(']');
}

static void print_tracks(const RepairResult *r)
{
    const Input *in = r->first_pass ? &r->first_pass->input : NULL;

    fputs(",\"tracks\":[", stdout);
    for (unsigned i = 0; in && i < in->format->nb_streams; i++) {
        const AVCodecParameters *par = in->format->streams[i]->codecpar;
        double copy = i < r->lengths->nb ? r->lengths->seconds[i] : NAN;

        printf("%s{\"track\":%u", i ? "," : "", i);
        print_text("kind", av_get_media_type_string(par->codec_type));
        print_text("codec", avcodec_get_name(par->codec_id));
        printf(",\"length_in\":%.3f,\"length_out\":", input_length(in, i));
        if (r->copy && isnan(copy))
            fputs("null}", stdout);
        else
            printf("%.3f}", r->copy ? copy : input_length(in, i));
    }
    putchar(']');
}

void print_repair_json(const RepairResult *r)
{
    printf("{\"type\":\"repair\",\"status\":%d", r->status);
    print_text("outcome", r->outcome);
    print_text("file", r->in);
    print_text("out", r->out);
    print_text("reason", r->reason);
    print_changes_json(r);
    print_warnings(r, "not_kept", 1);
    print_warnings(r, "warnings", 0);
    print_tracks(r);
    puts("}");
}
