/* Strips of a block's rows, by which several threads can share it.
 *
 * A thread works through a view: a copy of the Block with its lists and its active box cut down to
 * some strips, and with the same arrays. No vector of a list lies in two strips, so a kernel that
 * writes only where its list leads can run on a view as it is. Sums are kept strip by strip, and so
 * are the same wherever a block is cut. */
#pragma once

#include "grid/block.h"
#include "parallel/task_graph.h"

typedef struct {
  Block block;
  SlotRange *runs; /* room for the lists of any block */
} BlockView;

/* Rows by which a view's lists reach beyond its strips, for results that go only to a scratch. */
typedef struct {
  int before, after;
} RowMargin;

#define NO_MARGIN ((RowMargin){0, 0})

bool view_init(BlockView *view, int most_slots);
void view_free(BlockView *view);
/* The block itself, for all strips. */
Block *view_of(BlockView *view, Block *block, StripRange strips, RowMargin margin);

/* Adds the block to the graph's last loop, with the length of its list in each strip. */
void graph_add_block(TaskGraph *graph, const Block *block, uint32_t twin);

typedef struct {
  float strips[MAX_STRIPS];
} StripSums;

static inline int block_strip_count(const Block *block) {
  return (block->rows + STRIP_ROWS - 1) / STRIP_ROWS;
}

/* Copies those of a view's own strips. */
void strip_sums_keep(StripSums *kept, const StripSums *found, const Block *view);

static inline double strip_sums_total(const StripSums *sums, const Block *block) {
  double total = 0;
  for (int strip = 0; strip < block_strip_count(block); strip++) {
    total += sums->strips[strip];
  }
  return total;
}
