/*
 * One report or log file that the filters of several tracks write to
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

#ifndef AVCODEC_BSF_HEVC_COMMON_SHARED_FILE_H
#define AVCODEC_BSF_HEVC_COMMON_SHARED_FILE_H

#include <stdio.h>

/**
 * One filter's claim on a path. ffmpeg gives the same options to the filter of
 * every track, and filters cannot see each other, so the process keeps a list.
 */
typedef struct HEVCSharedFile {
    struct HEVCSharedFile *next;
    const void *owner;
    const char *path; ///< NULL without a claim
    int track;        ///< counts the owner's claims on the path, from 0
    FILE *file;
} HEVCSharedFile;

/** Claim a path for a filter, and give the claim its track number. The path must outlive it. */
void ff_hevc_claim_path(HEVCSharedFile *claim, const void *owner, const char *path);

/**
 * Set claim->file to the stream of an earlier claim, or else create the file.
 * "-" is standard output.
 */
int ff_hevc_open_shared(HEVCSharedFile *claim);

/** Keep the other filters from writing, and let them again. */
void ff_hevc_lock_shared(void);
void ff_hevc_unlock_shared(void);

/** Give up the claim on a file, if there is one. The last claim closes the file. */
void ff_hevc_release_path(HEVCSharedFile *claim);

#endif /* AVCODEC_BSF_HEVC_COMMON_SHARED_FILE_H */
