/*
 * Reading a copy back before it becomes OUT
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

#ifndef COMMAND_PROVE_VERIFY_H
#define COMMAND_PROVE_VERIFY_H

#include <libavutil/bprint.h>

#include "write/output.h"

/**
 * @param copy   the scan that wrote it
 * @param result gets the check of the copy. Its marks get the damage that stays.
 * @return AVERROR_EXIT, after a message, if it is spoilt
 */
int verify_copy(const Output *out, Scan *copy, Scan *result, AVBPrint *losses);

#endif /* COMMAND_PROVE_VERIFY_H */
