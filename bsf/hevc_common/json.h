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

#ifndef AVCODEC_BSF_HEVC_COMMON_JSON_H
#define AVCODEC_BSF_HEVC_COMMON_JSON_H

#include <stdint.h>

#include "editor.h"
#include "shared_file.h"

typedef struct HEVCJson {
    AVBSFContext *bsf;
    HEVCSharedFile out;
    int first_element; ///< an array has just started
    int unflushed;     ///< a record has been written since the last flush
    int write_failed;
} HEVCJson;

/**
 * Open the report file.
 *
 * @param path "-" for standard output, NULL for no report
 */
int ff_hevc_json_open(HEVCJson *json, AVBSFContext *bsf, const char *path);

/**
 * Start a record. No other filter can write one until ff_hevc_json_end().
 *
 * @return 0 if there is no report, and then none of the functions below may follow
 */
int ff_hevc_json_start(HEVCJson *json, const char *type);

/** Write the packet number, the timestamps and the layer that a record is about. */
void ff_hevc_json_place(HEVCJson *json, const HEVCPlace *place, int layer_id);

/* Write a number, or null if it is not known. A NULL key makes an array element. */
void ff_hevc_json_number(HEVCJson *json, const char *key, int64_t value, int known);

/** Write a word as a string, or null for NULL. */
void ff_hevc_json_name(HEVCJson *json, const char *key, const char *name);
void ff_hevc_json_flag(HEVCJson *json, const char *key, int value);

void ff_hevc_json_start_array(HEVCJson *json, const char *key);
void ff_hevc_json_end_array(HEVCJson *json);

/** End the record that ff_hevc_json_start() has begun. */
void ff_hevc_json_end(HEVCJson *json);

/** Flush the report. @return AVERROR(EIO) the first time that the file cannot be written */
int ff_hevc_json_flush(HEVCJson *json);

void ff_hevc_json_close(HEVCJson *json);

#endif /* AVCODEC_BSF_HEVC_COMMON_JSON_H */
