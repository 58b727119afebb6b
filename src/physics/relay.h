/* What each row of elements passes on to the next. It is kept in a ring little longer than a row,
 * which stays in the nearest cache as whole arrays would not. */
#ifndef DRAPE_PHYSICS_RELAY_H
#define DRAPE_PHYSICS_RELAY_H

#include "grid/block.h"
#include "grid/lanes.h"

enum { LONGEST_RING = 2 * MAX_BLOCK_SIDE };

/* The ring's first vector is repeated after its end, so that no load wraps round. */
typedef struct {
  alignas(sizeof(Wide)) float axes[3][LONGEST_RING + LANES];
} Relay;

typedef struct {
  int stride, size; /* slots in a row, and in the ring, where they are a power of two */
} Ring;

INLINE Ring ring_for(const Block *block) {
  Ring ring = {block->stride, CHUNK};
  while (ring.size < ring.stride + LANES) {
    ring.size *= 2;
  }
  return ring;
}

INLINE Field relay_field(Relay *relay) {
  return (Field){relay->axes[0], relay->axes[1], relay->axes[2]};
}

/* Nothing comes from below the first row. */
INLINE void relay_clear(Relay *relay, Ring ring) {
  for (int place = 0; place <= ring.size; place += LANES) {
    store3(relay_field(relay), place, (Wide3){0});
  }
}

/* Takes what these elements pass on, and returns what those one row back did. */
INLINE Wide3 relay_pass(Relay *relay, Ring ring, int slot, Wide3 now) {
  const int place = slot & (ring.size - 1);
  store3(relay_field(relay), place, now);
  if (place == 0) {
    store3(relay_field(relay), ring.size, now);
  }
  return load3(relay_field(relay), (slot - ring.stride) & (ring.size - 1));
}

#endif
