/*
 * The progress bar of hevc-refs, shown only on a terminal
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

#ifndef COMMAND_COMMON_PROGRESS_H
#define COMMAND_COMMON_PROGRESS_H

#include <stdint.h>

/** Start the progress bar. @param total bytes that will be read */
void progress_start(int64_t total);

/* Set the words beside the bar. Any thread may call this and the functions below. */
void progress_label(const char *label);

/** Move the bar on by bytes that have been read. */
void progress_add(int64_t bytes);

/** Take the bar off the screen, and keep it off until progress_unhide(). */
void progress_hide(void);
void progress_unhide(void);

/** Take the bar off the screen for good. */
void progress_end(void);

/** Leave the bar to the parent process. Call it in a child. */
void progress_disown(void);

/** Erase the bar. Safe in a signal handler. */
void progress_abort(void);

#endif /* COMMAND_COMMON_PROGRESS_H */
