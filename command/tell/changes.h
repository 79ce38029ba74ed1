/*
 * Telling what a repair has changed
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

#ifndef COMMAND_TELL_CHANGES_H
#define COMMAND_TELL_CHANGES_H

#include <libavutil/bprint.h>

#include "find/scan.h"

/** Add the words for what was done to an HEVC track, if anything was. */
void describe_track_changes(AVBPrint *text, const Scan *first_pass, const Scan *copy, int track);

/** Print a line for each track that was changed. @return whether there was any */
int print_changes(const Scan *first_pass, const Scan *copy);

#endif /* COMMAND_TELL_CHANGES_H */
