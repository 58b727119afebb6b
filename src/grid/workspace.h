/* Memory for a solver's own arrays on every block. Pages that a run never uses take none. */
#pragma once

#include "grid/grid.h"

typedef struct {
  size_t start, size; /* floats */
  unsigned version;   /* of the block when it was last cleared; 0 while it has never been used */
} WorkspacePart;

typedef struct {
  float *memory; /* [size] */
  size_t size;
  WorkspacePart *parts; /* [grid.block_count] */
  unsigned version;     /* of the grid, when it was last refreshed */
} Workspace;

/* Room for this many arrays on each block, all zeros. Free it even after a failure. */
bool workspace_init(Workspace *workspace, Grid *grid, size_t arrays, Error *error);
void workspace_free(Workspace *workspace);

/* Hands out one block's arrays. */
Arena workspace_arena(Workspace *workspace, const Block *block);

/* Zeroes one block's arrays; or those of the blocks that have changed with the mesh. */
void workspace_clear(Workspace *workspace, const Block *block);
void workspace_refresh(Workspace *workspace, Grid *grid);
