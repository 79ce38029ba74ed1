/*
 * Comparing all that FFmpeg tells of two files, beside their packets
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

#ifndef COMMAND_PROVE_PROPERTIES_H
#define COMMAND_PROVE_PROPERTIES_H

#include "write/plan.h"

/**
 * Compare the codec parameters, side data, dispositions, tags, programs and chapters of IN with
 * those of its copy, and name each that differs.
 *
 * @return AVERROR_EXIT, after a message, if a track would not play as it did
 */
int compare_properties(Warnings *warnings, const Plan *plan, const Input *from, const Input *to);

#endif /* COMMAND_PROVE_PROPERTIES_H */
