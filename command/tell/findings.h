/*
 * Telling what a scan has found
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

#ifndef COMMAND_TELL_FINDINGS_H
#define COMMAND_TELL_FINDINGS_H

#include "common/options.h"
#include "find/scan.h"

#include "advice.h"

/** Get the exit status that the findings of a scan call for. */
enum Status judge_findings(const Scan *scan);

/** Print the findings of a scan. A clean file gets no line, unless json is set. */
enum Status print_findings(const Scan *scan, const Advice *advice, const char *name, int json);

#endif /* COMMAND_TELL_FINDINGS_H */
