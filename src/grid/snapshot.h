/* A copy of the blocks' state and of the mesh, to go back to. */
#pragma once

#include "grid/grid.h"

typedef struct {
  LIST(float) states;    /* of the blocks in use, one after another */
  LIST(size_t) starts;   /* one for each block */
  LIST(uint8_t) refined; /* the levels' maps, one after another */
} Snapshot;

bool snapshot_take(Snapshot *snapshot, Grid *grid, Error *error);
/* The mesh must be the same. */
void snapshot_restore_state(Snapshot *snapshot, Grid *grid);
/* Switches the mesh back too. Not for use within a persistent parallel region. */
bool snapshot_restore(Snapshot *snapshot, Grid *grid, Error *error);
void snapshot_free(Snapshot *snapshot);
