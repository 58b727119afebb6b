/* The exchange along yarns, by which one tridiagonal solve runs through many blocks. */
#pragma once

#include "grid/block.h"

/* Whether some yarn runs on into the block before (`end` 0), or after (1). */
static inline bool yarn_continues(const Block *block, Yarn yarn, int end) {
  return block->exchange.joined[yarn][end];
}

/* Through how many further blocks it does so. */
static inline int yarn_blocks_beyond(const Block *block, Yarn yarn, int end) {
  int count = 0;
  for (; yarn_continues(block, yarn, end); count++) {
    block = exchange_neighbour(&block->exchange, yarn, end);
  }
  return count;
}

/* Where a block posts its own ends. */
static inline YarnEnds *yarn_ends_post(Block *block, Yarn yarn) {
  return &block->exchange.ends[yarn];
}

/* The ends that were posted `distance` blocks further along the yarn; negative for before. */
static inline const YarnEnds *yarn_ends_fetch(const Block *block, Yarn yarn, ptrdiff_t distance) {
  const Block *whole = block->exchange.around[1][1]; /* of which it may be a view */
  return &whole[distance * (yarn == WARP ? 1 : block->level->blocks[WARP])].exchange.ends[yarn];
}
