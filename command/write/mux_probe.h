/*
 * Trying which tracks and tags a container holds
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

#ifndef COMMAND_WRITE_MUX_PROBE_H
#define COMMAND_WRITE_MUX_PROBE_H

#include "plan.h"

/**
 * Choose the tracks to copy and the layout of the tags, by trying the container.
 *
 * @return AVERROR_EXIT, after a message, if the copy would spoil something
 */
int plan_contents(Plan *plan, const Input *in, Warnings *warnings);

#endif /* COMMAND_WRITE_MUX_PROBE_H */
