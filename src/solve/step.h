/* One step of the cloth on a fixed mesh. */
#pragma once

#include "solve/solver.h"

/* A step fails if contact would have to be stiffer than this many times its usual. */
static const float MOST_PENALTY_SCALE = 1e4F, MOST_MESH_PENALTY_SCALE = 1e6F;

/* Takes one step in the Controls' mode. It ends at `until` or earlier. */
bool step_take(Solver *solver, double until, Error *error);
