#include "grid/exchange/halo.h"

/* A mailbox holds four strips, each as x, y and z in turn. The top and bottom ones have the
 * corners. Only what lies in a block's active box is posted, or fetched from it. */
typedef enum { STRIP_BOTTOM, STRIP_TOP, STRIP_LEFT, STRIP_RIGHT, STRIP_COUNT } HaloStrip;

typedef struct {
  Field first;
  int stride;
} StridedRows;

static inline Window strip_slots(const Block *block, HaloStrip strip) {
  const Site begin = block->owned.begin, end = block->owned.end;
  return (Window){
      {strip == STRIP_RIGHT ? end.i - HALO : begin.i, strip == STRIP_TOP ? end.j - HALO : begin.j},
      {strip == STRIP_LEFT ? begin.i + HALO : end.i,
       strip == STRIP_BOTTOM ? begin.j + HALO : end.j}};
}

static int strip_start(const Block *block, HaloStrip strip) {
  const Site size = window_size(block->owned);
  const int before =
      strip < STRIP_LEFT ? (int)strip * size.i : 2 * size.i + (int)(strip - STRIP_LEFT) * size.j;
  return 3 * HALO * before;
}

size_t halo_mailbox_size(const Block *block) {
  return (size_t)chunk_ceiling(strip_start(block, STRIP_COUNT));
}

/* From the block's slot `corner` on. */
static inline StridedRows strip_rows(const Block *block, int mailbox, HaloStrip strip,
                                     Site corner) {
  const Window slots = strip_slots(block, strip);
  const Site size = window_size(slots);
  const ptrdiff_t area = (ptrdiff_t)size.i * size.j;
  const int place = (corner.j - slots.begin.j) * size.i + corner.i - slots.begin.i;
  float *x = block->exchange.mailbox[mailbox] + strip_start(block, strip) + place;
  return (StridedRows){{x, x + area, x + 2 * area}, size.i};
}

static inline StridedRows field_rows(const Block *block, Field field, Site corner) {
  return (StridedRows){field_from(field, corner.j * block->stride + corner.i), block->stride};
}

static inline void rows_copy_each(StridedRows to, StridedRows from, int width, int rows) {
  for (int row = 0; row < rows; row++) {
    field_copy(field_from(to.first, row * to.stride), field_from(from.first, row * from.stride),
               width);
  }
}

static void rows_copy(StridedRows to, StridedRows from, Site size) {
  if (size.i == HALO) { /* a constant size is one instruction, not a call */
    rows_copy_each(to, from, HALO, size.j);
  } else {
    rows_copy_each(to, from, size.i, size.j);
  }
}

void halo_post(Block *block, Field field, int mailbox) {
  const Block *const readers[STRIP_COUNT] = {
      block->exchange.around[0][1], block->exchange.around[2][1], block->exchange.around[1][0],
      block->exchange.around[1][2]};
  for (HaloStrip strip = STRIP_BOTTOM; strip < STRIP_COUNT; strip++) {
    const Window slots = window_overlap(strip_slots(block, strip), block->active_box);
    if (readers[strip] && !window_is_empty(slots)) {
      rows_copy(strip_rows(block, mailbox, strip, slots.begin),
                field_rows(block, field, slots.begin), window_size(slots));
    }
  }
}

/* `side` is the neighbour's place in block->exchange.around. */
static void fetch_from(const Block *block, Site side, Field field, int mailbox) {
  const Block *neighbour = block->exchange.around[side.j][side.i];
  const HaloStrip strip = side.j == 0   ? STRIP_TOP
                          : side.j == 2 ? STRIP_BOTTOM
                          : side.i == 0 ? STRIP_RIGHT
                                        : STRIP_LEFT;
  const Site way = {block->origin.i - neighbour->origin.i, block->origin.j - neighbour->origin.j};
  const Window all = {{0, 0}, {block->owned.end.i + HALO, block->owned.end.j + HALO}};
  const Window slots = window_overlap(window_shifted(all, way), neighbour->active_box);
  if (!window_is_empty(slots)) {
    rows_copy(field_rows(block, field, (Site){slots.begin.i - way.i, slots.begin.j - way.j}),
              strip_rows(neighbour, mailbox, strip, slots.begin), window_size(slots));
  }
}

void halo_fetch(const Block *block, Field field, int mailbox) {
  for (int j = 0; j < 3; j++) {
    for (int i = 0; i < 3; i++) {
      if (block->exchange.around[j][i] && block->exchange.around[j][i] != block) {
        fetch_from(block, (Site){i, j}, field, mailbox);
      }
    }
  }
}
