/*
 * HEVC list modification as commands, which the first-pass log records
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

#ifndef AVCODEC_BSF_HEVC_RPS_REORDER_H
#define AVCODEC_BSF_HEVC_RPS_REORDER_H

#include <stdint.h>

#define RPS_MAX_COMMANDS 32 ///< for one list

/** The values of list_modification_idc. */
enum RPSListSource {
    RPS_FROM_NEAR,      ///< RefPicSetStCurrBefore for list 0, RefPicSetStCurrAfter for list 1
    RPS_FROM_FAR,       ///< the other of the two
    RPS_FROM_LONG_TERM,
    RPS_LIST_END
};

/** List reordering. A list without commands has its flag at 0. */
typedef struct RPSReorder {
    int nb[2];
    struct {
        uint8_t source, index;
    } command[2][RPS_MAX_COMMANDS];
} RPSReorder;

/**
 * Build one list as indices into the initial list: the pictures that the
 * commands name, then the others in their order.
 *
 * @param sizes how many pictures each RPSListSource has; not all 0
 */
int ff_hevc_rps_build_list(uint8_t *entries, int nb_entries, const RPSReorder *reorder,
                           int list, const int sizes[RPS_LIST_END]);

#endif /* AVCODEC_BSF_HEVC_RPS_REORDER_H */
