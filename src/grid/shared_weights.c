#include "grid/shared_weights.h"

#include <stdlib.h>

#include "parallel/memory.h"

/* Whether it has halos all round, and nothing but whole leaf cells and free particles. */
static bool is_plain(const Block *block) {
  const Site owned = window_size(block->owned);
  const int columns = block->owned.end.i + HALO;
  if (block->owned.begin.i != HALO || block->rows != owned.j + 2 * HALO ||
      block->active_particles != (size_t)owned.i * (size_t)owned.j) {
    return false;
  }
  double cells = 0, particles = 0;
  for (int slot = 0; slot < block->stride * block->rows; slot++) {
    cells += block->weights.cell[slot];
    particles += block->weights.mobile[slot];
  }
  return cells == (columns - 1) * (block->rows - 1) && particles == owned.i * owned.j;
}

static float *copy_for(SharedWeights *shared, const Block *block, WeightsMemory own) {
  for (size_t k = 0; k < shared->count; k++) {
    const WeightsCopy *copy = &shared->items[k];
    if (copy->stride == block->stride && copy->rows == block->rows) {
      return copy->memory;
    }
  }
  const WeightsCopy copy = {block->stride, block->rows,
                            aligned_alloc(CHUNK * sizeof(float), own.size * sizeof(float))};
  if (!copy.memory || !LIST_ADD(*shared, copy)) {
    free(copy.memory);
    return NULL;
  }
  return memcpy(copy.memory, block->memory + own.start, own.size * sizeof(float));
}

static bool is_shared(const Block *block) {
  return block->weights.edge[WARP] !=
         block->memory + block_weights_memory(block).start + block_arena(block).used;
}

void weights_share(SharedWeights *shared, Block *block) {
  if (is_shared(block) || !is_plain(block)) {
    return;
  }
  const WeightsMemory own = block_weights_memory(block);
  float *copy = copy_for(shared, block, own);
  if (!copy || memcmp(copy, block->memory + own.start, own.size * sizeof(float)) != 0) {
    return;
  }
  block_attach_weights(block, copy);
  const size_t page = memory_round_to_pages(1), first = memory_round_to_pages(own.start);
  const size_t end = (own.start + own.size) / page * page;
  if (end > first) {
    memory_discard(block->memory + first, end - first);
  }
}

void weights_unshare(Block *block) {
  if (is_shared(block)) {
    const WeightsMemory own = block_weights_memory(block);
    memcpy(block->memory + own.start, block->weights.edge[WARP] - block_arena(block).used,
           own.size * sizeof(float));
    block_attach_weights(block, block->memory + own.start);
  }
}

void shared_weights_free(SharedWeights *shared) {
  for (size_t k = 0; k < shared->count; k++) {
    free(shared->items[k].memory);
  }
  free(shared->items);
}
