/*
 * What the user has asked of hevc-refs, and what it answers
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

#ifndef COMMAND_COMMON_OPTIONS_H
#define COMMAND_COMMON_OPTIONS_H

/** One flag for each option of the command line. */
typedef struct Options {
    int json, decode;
    int conceal, drop_damaged, drop_tracks, overwrite, strict;
} Options;

/** The exit statuses. */
enum Status {
    STATUS_CLEAN,
    STATUS_FINDINGS,
    STATUS_ERROR,
};

#endif /* COMMAND_COMMON_OPTIONS_H */
