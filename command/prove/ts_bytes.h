/*
 * Proving that a transport stream has kept all but its HEVC packets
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

#ifndef COMMAND_PROVE_TS_BYTES_H
#define COMMAND_PROVE_TS_BYTES_H

#include "write/plan.h"

/**
 * Compare the transport packets of IN and the temporary output. Those of the rewritten PIDs must
 * have the same PCRs, and all others the same bytes. Times may differ by the offset of a restart of
 * their program.
 *
 * @return AVERROR_EXIT, after a message, if anything else differs
 */
int prove_ts_bytes(const Plan *plan, const char *in_path);

#endif /* COMMAND_PROVE_TS_BYTES_H */
