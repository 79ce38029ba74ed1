/*
 * Ending an MP4 track's edit ahead of its hidden packets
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

#ifndef COMMAND_WRITE_TRIM_H
#define COMMAND_WRITE_TRIM_H

#include "output.h"

/**
 * End each MP4 track's edit ahead of its hidden packets. Call it after output_finish(). The muxer
 * hides nothing at the end before FFmpeg 9.0, and from then on only what is last in decoding order
 * too.
 */
int trim_edit_lists(const Output *out);

#endif /* COMMAND_WRITE_TRIM_H */
