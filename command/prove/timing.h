/*
 * Proving that the packets of OUT stand in time as those of IN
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

#ifndef COMMAND_PROVE_TIMING_H
#define COMMAND_PROVE_TIMING_H

#include "proof.h"

/**
 * Check that each packet of OUT has the time that it had in IN, or a named reason for another.
 *
 * @param proofs for each track of IN
 * @param clock  its log of the moves that the user is told of
 * @return AVERROR_EXIT, after a message, if something has moved without a reason
 */
int prove_timing(const TrackProof *proofs, int count, const Clock *clock, Warnings *warnings);

#endif /* COMMAND_PROVE_TIMING_H */
