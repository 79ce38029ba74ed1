/*
 * JSON Lines report of the HEVC header filters
 *
 * This file is part of FFmpeg.
 *
 * FFmpeg is free software; you can redistribute it and/or
 * modify it under the terms of the GNU Lesser General Public
 * License as published by the Free Software Foundation; either
 * version 2.1 of the License, or (at your option) any later version.
 *
 * FFmpeg is distributed in the hope that it will be useful,
 * but WITHOUT ANY WARRANTY; without even the implied warranty of
 * MERCHANTABILITY or FITNESS FOR A PARTICULAR PURPOSE.  See the GNU
 * Lesser General Public License for more details.
 *
 * You should have received a copy of the GNU Lesser General Public
 * License along with FFmpeg; if not, write to the Free Software
 * Foundation, Inc., 51 Franklin Street, Fifth Floor, Boston, MA 02110-1301 USA
 */

#include <inttypes.h>
#include <stdio.h>

#include "libavutil/avutil.h"
#include "libavutil/log.h"

#include "json.h"

av_cold int ff_hevc_json_open(HEVCJson *json, AVBSFContext *bsf, const char *path)
{
    int ret;

    json->bsf = bsf;
    if (!path)
        return 0;

    ff_hevc_claim_path(&json->out, bsf->filter, path);
    ret = ff_hevc_open_shared(&json->out);
    if (ret < 0)
        av_log(bsf, AV_LOG_ERROR, "Cannot write the report to '%s': %s\n", path, av_err2str(ret));
    return ret;
}

int ff_hevc_json_start(HEVCJson *json, const char *type)
{
    if (!json->out.file)
        return 0;
    ff_hevc_lock_shared();
    fprintf(json->out.file, "{\"type\":\"%s\"", type);
    return 1;
}

static FILE *start_value(HEVCJson *json, const char *key)
{
    if (key)
        fprintf(json->out.file, ",\"%s\":", key);
    else if (!json->first_element)
        fputc(',', json->out.file);
    json->first_element = 0;
    return json->out.file;
}

void ff_hevc_json_number(HEVCJson *json, const char *key, int64_t value, int known)
{
    if (known)
        fprintf(start_value(json, key), "%"PRId64, value);
    else
        fputs("null", start_value(json, key));
}

void ff_hevc_json_name(HEVCJson *json, const char *key, const char *name)
{
    if (name)
        fprintf(start_value(json, key), "\"%s\"", name);
    else
        ff_hevc_json_number(json, key, 0, 0);
}

void ff_hevc_json_flag(HEVCJson *json, const char *key, int value)
{
    fputs(value ? "true" : "false", start_value(json, key));
}

void ff_hevc_json_start_array(HEVCJson *json, const char *key)
{
    fputc('[', start_value(json, key));
    json->first_element = 1;
}

void ff_hevc_json_end_array(HEVCJson *json)
{
    fputc(']', json->out.file);
    json->first_element = 0;
}

void ff_hevc_json_place(HEVCJson *json, const HEVCPlace *place, int layer_id)
{
    AVRational time_base = json->bsf->time_base_in;

    ff_hevc_json_number(json, "packet", place->packet, 1);
    ff_hevc_json_number(json, "pts", place->pts, place->pts != AV_NOPTS_VALUE);
    ff_hevc_json_number(json, "dts", place->dts, place->dts != AV_NOPTS_VALUE);
    fprintf(start_value(json, "time_base"), "\"%d/%d\"", time_base.num, time_base.den);
    ff_hevc_json_number(json, "layer", layer_id, 1);
}

void ff_hevc_json_end(HEVCJson *json)
{
    ff_hevc_json_name(json, "filter", json->bsf->filter->name);
    ff_hevc_json_number(json, "track", json->out.track, 1);
    fputs("}\n", json->out.file);
    ff_hevc_unlock_shared();
    json->unflushed = 1;
}

int ff_hevc_json_flush(HEVCJson *json)
{
    if (!json->unflushed || json->write_failed)
        return 0;
    json->unflushed = 0;
    if (!fflush(json->out.file) && !ferror(json->out.file))
        return 0;

    json->write_failed = 1;
    av_log(json->bsf, AV_LOG_ERROR, "Writing the report failed.\n");
    return AVERROR(EIO);
}

av_cold void ff_hevc_json_close(HEVCJson *json)
{
    ff_hevc_json_flush(json);
    ff_hevc_release_path(&json->out);
}
