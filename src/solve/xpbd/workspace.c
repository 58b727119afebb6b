#include "solve/xpbd/workspace.h"

#include <stdlib.h>

#include "parallel/memory.h"

static Iterate arena_iterate(Arena *arena) {
  Iterate iterate;
  iterate.offset = arena_field(arena);
  iterate.soft = arena_field(arena);
  iterate.tension[WARP] = arena_scalar(arena);
  iterate.tension[WEFT] = arena_scalar(arena);
  return iterate;
}

/* Returns the number of floats that the arrays need. `memory` may be NULL. */
static size_t projection_attach(XpbdBlock *xpbd, const Block *block, float *memory) {
  Arena arena = block_arena(block);
  arena.memory = memory;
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
  return memory_paged(arena.used);
}

/* Pages that a run never uses take no memory. */
bool projections_init(Projections *projections, const Grid *grid, Error *error) {
  *projections = (Projections){.blocks = calloc(grid->block_count, sizeof *projections->blocks)};
  if (!projections->blocks) {
    return error_memory(error);
  }
  for (size_t b = 0; b < grid->block_count; b++) {
    projections->memory_size += projection_attach(&projections->blocks[b], &grid->blocks[b], NULL);
  }
  float *next = projections->memory = memory_reserve(projections->memory_size);
  for (size_t b = 0; next && b < grid->block_count; b++) {
    const size_t size = projection_attach(&projections->blocks[b], &grid->blocks[b], next);
    team_place(grid->team, b, next, size);
    next += size;
  }
  return next || error_memory(error);
}

void projections_free(Projections *projections) {
  memory_release(projections->memory, projections->memory_size);
  free(projections->blocks);
}
