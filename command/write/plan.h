/*
 * What a repair knows before it writes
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

#ifndef COMMAND_WRITE_PLAN_H
#define COMMAND_WRITE_PLAN_H

#include "actions.h"
#include "container.h"

typedef struct StreamPlan {
    int copied;
    int64_t nb_packets;
    AVPacket *first;     ///< to try the container with
    Stamps stamps;
    int64_t nb_hidden;   ///< by the edit list
    int changes_sets;    ///< its extradata changes in mid-stream
} StreamPlan;

typedef struct Plan {
    const Options *options;
    const char *draft; ///< the path to write to
    Container container;
    StreamPlan *streams;
    unsigned nb_streams;
    int free_form_tags; ///< MP4 holds those only in a layout that has no room for cover art
} Plan;

#endif /* COMMAND_WRITE_PLAN_H */
