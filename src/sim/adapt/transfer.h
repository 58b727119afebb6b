/* Transfer of the state to the planned mesh, by interpolation. */
#pragma once

#include "grid/grid.h"

/* Switches a grid whose changes are marked to the next mesh. Each piece keeps its mass and
 * momentum. `last_duration` is the last step's, in seconds. With `exact`, refining leaves the
 * surface just where it was. */
bool transfer_switch(Grid *grid, double last_duration, bool exact, Error *error);
