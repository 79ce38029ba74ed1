/*
 * The parameter sets that a decoder holds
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

#ifndef COMMAND_COMMON_PARAM_SETS_H
#define COMMAND_COMMON_PARAM_SETS_H

#include <stdint.h>

#include "nal.h"

/* A set replaces the one with its type and id, whatever their layers. Each has a slot, and a set
 * refers only to one in a lower slot. */
#define FIRST_SPS_SLOT 16
#define FIRST_PPS_SLOT 32
#define NB_SET_SLOTS   96

/** One parameter set. */
typedef struct Set {
    uint8_t *data;   ///< the unit, or NULL
    int size;
    uint32_t digest; ///< checksum of its payload; 0 only for an empty slot
    int parent;      ///< the slot of the set that it refers to

    /* What the start of a slice header depends on */
    int plane_bits, address_bits, poc_bits;         ///< widths that an SPS gives
    int has_dependent, has_output_flag, extra_bits; ///< what a PPS says of slice headers
} Set;

/** The last VPS, SPS and PPS with each id. Zeroed at the start. */
typedef struct ParamSets {
    Set slots[NB_SET_SLOTS];
} ParamSets;

/** 7.3.6.1 up to the POC */
typedef struct SliceStart {
    int slots[3]; ///< the slots of its VPS, SPS and PPS
    int is_dependent;
    int address;
    int poc_lsb;  ///< unless it is dependent
} SliceStart;

/** Get the slot for the current unit, or -1 if that is no readable parameter set. */
int param_sets_find_slot(const NalReader *unit);

/** Whether the current unit is a set that would change nothing. */
int param_sets_hold(const ParamSets *sets, const NalReader *unit);

/** Store the current unit if it is a parameter set. @return whether one has changed, or an error */
int param_sets_take(ParamSets *sets, const NalReader *unit);

/** Call param_sets_take() for all units that are left. */
int param_sets_take_all(ParamSets *sets, NalReader units);

/**
 * Parse the start of a slice header.
 *
 * @return whether it is a base layer slice whose sets are there
 */
int param_sets_read_slice(const ParamSets *sets, const NalReader *unit, SliceStart *start);

void param_sets_free(ParamSets *sets);

#endif /* COMMAND_COMMON_PARAM_SETS_H */
