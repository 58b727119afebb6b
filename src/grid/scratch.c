#include "grid/scratch.h"

#include <string.h>

#include "parallel/memory.h"

static void scratch_attach(Scratch *scratch, Shelf shelf) {
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    scratch->edges[yarn].tangent = shelf_field(&shelf);
    scratch->edges[yarn].inverse_length = shelf_scalar(&shelf);
    scratch->edges[yarn].tension = shelf_scalar(&shelf);
  }
  scratch->gradient = shelf_field(&shelf);
  scratch->urge[0] = shelf_scalar(&shelf);
  scratch->urge[1] = shelf_scalar(&shelf);
  scratch->eliminated = shelf_scalar(&shelf);
  scratch->response = shelf_scalar(&shelf);
  scratch->local = shelf_field(&shelf);
  scratch->outward = shelf_field(&shelf);
  scratch->distance = shelf_scalar(&shelf);
  scratch->memory = shelf.memory;
  scratch->memory_size = shelf.used;
}

bool scratch_init(Scratch *scratch, const Grid *grid, Error *error) {
  int slots = 0, stride = 0;
  for (const Block *block = grid->blocks; block < grid->blocks + grid->block_count; block++) {
    slots = block_slot_count(block) > slots ? block_slot_count(block) : slots;
    stride = block->stride > stride ? block->stride : stride;
  }
  const size_t padding = (size_t)chunk_ceiling(stride + 2);
  Shelf shelf = {.used = padding, .pitch = ((size_t)slots + padding) | CHUNK};
  scratch_attach(scratch, shelf);
  shelf.memory = memory_reserve(scratch->memory_size);
  scratch_attach(scratch, shelf);
  return shelf.memory || error_memory(error);
}

void scratch_free(Scratch *scratch) {
  memory_release(scratch->memory, scratch->memory_size);
}

void scratch_clear(Scratch *scratch) {
  memset(scratch->memory, 0, scratch->memory_size * sizeof(float));
}
