/* From the demand for refinement to a graded mesh. */
#pragma once

#include "grid/grid.h"

/* A tile's entry in Level.demand counts down the checks for which it stays refined unless it is
 * wanted again. That, and the gap between the two thresholds, keeps tiles from flip-flopping. */
enum { WANTED = 5, ANCHORED = UINT8_MAX };

/* Raises the tiles that hold any of these cells to `value`, in whole squares of `side` tiles.
 * Threads may do so at once, but only with one value, so the order does not matter. */
void cells_raise(const Level *level, uint8_t *map, Site first, Site last, int side, uint8_t value);

/* Sets MESH_NEXT on every level. The demand may then age by one check. */
void next_mesh_plan(Grid *grid, bool coarsening, bool ageing);
/* Asks for the finest level everywhere, until the check after next. */
void demand_finest(Grid *grid);
