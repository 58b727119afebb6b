#include "solve/xpbd/workspace.h"

#include <stdlib.h>

static Iterate arena_iterate(Arena *arena) {
  Iterate iterate;
  iterate.offset = arena_field(arena);
  iterate.soft = arena_field(arena);
  iterate.tension[WARP] = arena_scalar(arena);
  iterate.tension[WEFT] = arena_scalar(arena);
  return iterate;
}

/* Returns what it has used of the arena. */
static size_t xpbd_attach(XpbdBlock *xpbd, Block *block, Arena arena) {
  xpbd->now.offset = block->work.offset;
  xpbd->now.soft = arena_field(&arena);
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    xpbd->now.tension[yarn] = arena_scalar(&arena);
    xpbd->leading[yarn] = arena_scalar(&arena);
    xpbd->gain[yarn] = arena_scalar(&arena);
  }
  xpbd->mobility = arena_scalar(&arena);
  xpbd->steady = arena_field(&arena);
  xpbd->origin = arena_field(&arena);
  xpbd->kept_velocity = arena_field(&arena);
  xpbd->latest = arena_iterate(&arena);
  xpbd->earlier = arena_iterate(&arena);
  xpbd->attachments.start = arena_field(&arena);
  xpbd->attachments.move = arena_field(&arena);
  xpbd->attachments.length = arena_scalar(&arena);
  return arena.used;
}

bool xpbd_init(Solver *solver, Error *error) {
  XpbdSolver *own = (XpbdSolver *)solver;
  Grid *grid = &solver->energy->state->grid;
  own->blocks = calloc(grid->block_count, sizeof *own->blocks);
  if (!own->blocks) {
    return error_memory(error);
  }
  const size_t arrays = xpbd_attach(own->blocks, grid->blocks, (Arena){.pitch = 1});
  if (!workspace_init(&own->memory, grid, arrays, error)) {
    return false;
  }
  for (size_t b = 0; b < grid->block_count; b++) {
    xpbd_attach(&own->blocks[b], &grid->blocks[b], workspace_arena(&own->memory, &grid->blocks[b]));
  }
  return true;
}

void xpbd_free(Solver *solver) {
  XpbdSolver *own = (XpbdSolver *)solver;
  workspace_free(&own->memory);
  free(own->blocks);
}
