/* Union-find, in an array that holds each member's parent. A set goes by its lowest member. */
#pragma once

#include <stdint.h>
#include <stdlib.h>

#include "base/scalar.h"

static inline void sets_reset(uint32_t *parents, size_t count) {
  for (size_t member = 0; member < count; member++) {
    parents[member] = (uint32_t)member;
  }
}

/* Each member is alone. NULL if memory ran out. */
static inline uint32_t *sets_create(size_t count) {
  uint32_t *parents = calloc(count + 1, sizeof *parents);
  if (parents) {
    sets_reset(parents, count);
  }
  return parents;
}

static inline uint32_t sets_find(uint32_t *parents, uint32_t member) {
  while (parents[member] != member) {
    member = parents[member] = parents[parents[member]];
  }
  return member;
}

static inline void sets_join(uint32_t *parents, uint32_t a, uint32_t b) {
  const uint32_t first = sets_find(parents, a), second = sets_find(parents, b);
  parents[MAX(first, second)] = MIN(first, second);
}
