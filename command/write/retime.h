/*
 * Presentation times from the POCs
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

#ifndef COMMAND_WRITE_RETIME_H
#define COMMAND_WRITE_RETIME_H

#include "find/pts_table.h"

/**
 * Give the pictures that have a wrong time, or none, the one that fits.
 *
 * @param t        judged, and with the times that stamps_complete() has guessed
 * @param arrivals the track ahead of the filters; may be empty
 * @param duration of a picture, where the times do not tell
 */
int retime(PtsTable *t, const PtsTable *arrivals, int64_t duration);

#endif /* COMMAND_WRITE_RETIME_H */
