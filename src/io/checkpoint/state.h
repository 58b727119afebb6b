/* The State in a checkpoint, by what it means and not by how it is held.
 *
 * To keep something more, add a line to the function for its section. Checkpoints that were written
 * before lack it, so guard it with section_has. Never change a record's name, or what it means. */
#pragma once

#include "io/checkpoint/section.h"
#include "sim/settling.h"

/* Writes the state to the section, which changes nothing; or reads it. The simulation then goes on,
 * bit for bit, as the one that was written. It must have the same cloths, but may have other
 * blocks, or lack levels that were out of use. A state with a crossing is refused. After a failure
 * to read, the simulation is fit only to be destroyed. */
bool sim_serialize(Sim *sim, const Section *section, Error *error);
/* The same for settling that has begun. */
void settling_serialize(Settling *settling, const Section *section);

/* The same, with a buffer that holds nothing else from here on. The simulation that unpacks it
 * may also have more levels. */
bool sim_pack(Sim *sim, ByteBuffer *buffer, Error *error);
bool sim_unpack(Sim *sim, ByteBuffer *buffer, Error *error);

/* The parts that have files of their own. Those that can fail open their own section in `state`,
 * and fail only for a cause other than a fault. */
bool cloths_serialize(Sim *sim, const Section *state, bool more_levels, Error *error);
void patches_serialize(Sim *sim, Piece *piece, Section cloth);
void friction_serialize(Sim *sim, const Section *section);
bool search_serialize(Sim *sim, const Section *state, Error *error);

/* Wider than any state that a scene can lead to, but safe to compute with. */
static const Range STORED_POSITIONS = {-1e8, 1e8}; /* m */
static const Range STORED_TIMES = {0, 1e7};        /* s */
