/* What each row of elements passes on to the next. It is kept in a ring little longer than a row,
 * which stays in the nearest cache as whole arrays would not. */
#pragma once

#include "grid/block.h"
#include "grid/lanes.h"

enum { LONGEST_RING = 2 * MAX_BLOCK_SIDE };

/* The ring runs on for a vector at either end, so that no load or store wraps round. */
typedef struct {
  alignas(sizeof(Wide)) float axes[3][LANES + LONGEST_RING + 2 * LANES];
} RowBuffer;

typedef struct {
  int stride, size; /* slots in a row, and in the ring, where they are a power of two */
} RingSize;

INLINE RingSize ring_for(const Block *block) {
  RingSize ring = {block->stride, CHUNK};
  while (ring.size < ring.stride + LANES) {
    ring.size *= 2;
  }
  return ring;
}

INLINE Field row_buffer_field(RowBuffer *buffer) {
  return field_from((Field){buffer->axes[0], buffer->axes[1], buffer->axes[2]}, LANES);
}

/* Nothing comes from below the first row. */
INLINE void row_buffer_clear(RowBuffer *buffer, RingSize ring) {
  for (int place = 0; place <= ring.size; place += LANES) {
    store3(row_buffer_field(buffer), place, (Wide3){0});
  }
}

/* Takes what these elements pass on, and returns what those one row back did. */
INLINE Wide3 row_buffer_pass(RowBuffer *buffer, RingSize ring, int slot, Wide3 now) {
  const int place = slot & (ring.size - 1);
  store3(row_buffer_field(buffer), place, now);
  if (place < LANES || place > ring.size - LANES) {
    store3(row_buffer_field(buffer), place < LANES ? place + ring.size : place - ring.size, now);
  }
  return load3(row_buffer_field(buffer), (slot - ring.stride) & (ring.size - 1));
}
