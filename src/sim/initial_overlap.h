/* Whether cloth may start where the scene has put it. */
#ifndef DRAPE_SIM_INITIAL_OVERLAP_H
#define DRAPE_SIM_INITIAL_OVERLAP_H

#include "sim/sim.h"

/* Lifts free cloth clear of other cloth and of meshes, if a few millimetres will do. It is bad
 * input if cloth still crosses anything, or lies deep in a solid. */
bool initial_overlap_resolve(Sim *sim, Error *error);

#endif
