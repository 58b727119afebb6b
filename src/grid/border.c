#include "grid/border.h"

#include <string.h>

/* A mailbox holds four strips, each as x, y and z in turn. The top and bottom ones have the
 * corners. */
typedef enum { STRIP_BOTTOM, STRIP_TOP, STRIP_LEFT, STRIP_RIGHT, STRIP_COUNT } Strip;

typedef struct {
  float *first;
  ptrdiff_t stride;
} Rows;

static Site owned_size(const Block *block) {
  return (Site){block_owned(block, WARP), block_owned(block, WEFT)};
}

static Site strip_size(const Block *block, Strip strip) {
  const Site size = owned_size(block);
  return strip < STRIP_LEFT ? (Site){size.i, HALO} : (Site){HALO, size.j};
}

static ptrdiff_t strip_start(const Block *block, Strip strip) {
  const Site size = owned_size(block);
  const int before =
      strip < STRIP_LEFT ? (int)strip * size.i : 2 * size.i + (int)(strip - STRIP_LEFT) * size.j;
  return (ptrdiff_t)3 * HALO * before;
}

size_t border_mailbox_size(const Block *block) {
  return (size_t)chunk_ceiling((int)strip_start(block, STRIP_COUNT));
}

static Rows strip_rows(const Block *block, int mailbox, Strip strip, int axis) {
  const Site size = strip_size(block, strip);
  return (Rows){block->mailbox[mailbox] + strip_start(block, strip) +
                    (ptrdiff_t)axis * size.i * size.j,
                size.i};
}

static Rows field_rows(const Block *block, Field field, int axis, Site corner) {
  float *array = axis == 0 ? field.x : axis == 1 ? field.y : field.z;
  return (Rows){array + (ptrdiff_t)corner.j * block->stride + corner.i, block->stride};
}

static void rows_copy(Rows to, Rows from, Site size) {
  if (size.i == HALO) { /* a constant size is one instruction, not a call */
    for (int row = 0; row < size.j; row++) {
      memcpy(to.first + row * to.stride, from.first + row * from.stride, HALO * sizeof(float));
    }
    return;
  }
  for (int row = 0; row < size.j; row++) {
    memcpy(to.first + row * to.stride, from.first + row * from.stride, size.i * sizeof(float));
  }
}

void border_post(const Block *block, Field field, int mailbox) {
  const Window owned = block->owned;
  const Block *const readers[STRIP_COUNT] = {block->around[0][1], block->around[2][1],
                                             block->around[1][0], block->around[1][2]};
  const Site corners[STRIP_COUNT] = {owned.begin,
                                     {owned.begin.i, owned.end.j - HALO},
                                     owned.begin,
                                     {owned.end.i - HALO, owned.begin.j}};
  for (Strip strip = STRIP_BOTTOM; strip < STRIP_COUNT; strip++) {
    for (int axis = 0; readers[strip] && axis < 3; axis++) {
      rows_copy(strip_rows(block, mailbox, strip, axis),
                field_rows(block, field, axis, corners[strip]), strip_size(block, strip));
    }
  }
}

/* `side` is the neighbour's place in block->around. */
static void fetch_from(const Block *block, Site side, Field field, int mailbox) {
  const Block *neighbour = block->around[side.j][side.i];
  const Window owned = block->owned;
  const int columns[3] = {0, owned.begin.i, owned.end.i}, rows[3] = {0, owned.begin.j, owned.end.j};
  const Site size = {side.i == 1 ? owned_size(block).i : HALO,
                     side.j == 1 ? owned_size(block).j : HALO};
  const Strip strip = side.j == 0   ? STRIP_TOP
                      : side.j == 2 ? STRIP_BOTTOM
                      : side.i == 0 ? STRIP_RIGHT
                                    : STRIP_LEFT;
  const int skipped = side.i == 0 ? strip_size(neighbour, strip).i - HALO : 0;
  for (int axis = 0; axis < 3; axis++) {
    Rows from = strip_rows(neighbour, mailbox, strip, axis);
    from.first += skipped;
    rows_copy(field_rows(block, field, axis, (Site){columns[side.i], rows[side.j]}), from, size);
  }
}

void border_fetch(const Block *block, Field field, int mailbox) {
  for (int j = 0; j < 3; j++) {
    for (int i = 0; i < 3; i++) {
      if (block->around[j][i] && block->around[j][i] != block) {
        fetch_from(block, (Site){i, j}, field, mailbox);
      }
    }
  }
}
