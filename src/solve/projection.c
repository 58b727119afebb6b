#include "solve/projection.h"

#include <stdlib.h>

#include "parallel/memory.h"

static Iterate shelf_iterate(Shelf *shelf) {
  Iterate iterate;
  iterate.offset = shelf_field(shelf);
  iterate.nudge = shelf_field(shelf);
  iterate.tension[WARP] = shelf_scalar(shelf);
  iterate.tension[WEFT] = shelf_scalar(shelf);
  return iterate;
}

/* Returns the number of floats that the arrays need. `memory` may be NULL. */
static size_t projection_attach(Projection *projection, const Block *block, float *memory) {
  Shelf shelf = block_shelf(block);
  shelf.memory = memory;
  projection->now.offset = block->work.offset;
  projection->now.nudge = shelf_field(&shelf);
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    projection->now.tension[yarn] = shelf_scalar(&shelf);
    projection->leading[yarn] = shelf_scalar(&shelf);
    projection->gain[yarn] = shelf_scalar(&shelf);
  }
  projection->give = shelf_scalar(&shelf);
  projection->steady = shelf_field(&shelf);
  projection->origin = shelf_field(&shelf);
  projection->kept_velocity = shelf_field(&shelf);
  projection->latest = shelf_iterate(&shelf);
  projection->earlier = shelf_iterate(&shelf);
  projection->tethers.start = shelf_field(&shelf);
  projection->tethers.move = shelf_field(&shelf);
  projection->tethers.length = shelf_scalar(&shelf);
  return memory_paged(shelf.used);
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
