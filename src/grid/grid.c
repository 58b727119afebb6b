#include "grid/grid.h"

#include <stdlib.h>

#include "parallel/memory.h"

void piece_divide(Piece *piece, int side) {
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    piece->blocks[yarn] = (piece->outline.particles[yarn] + side - 1) / side;
  }
}

double piece_memory(const Piece *piece) {
  Block typical;
  block_shape(&typical, piece, (Site){piece->blocks[WARP] / 2, piece->blocks[WEFT] / 2});
  const size_t bytes = memory_paged(block_attach(&typical, NULL)) * sizeof(float) + sizeof typical;
  return (double)bytes * piece->blocks[WARP] * piece->blocks[WEFT];
}

static Block *piece_block(const Grid *grid, const Piece *piece, int i, int j) {
  if (i < 0 || j < 0 || i >= piece->blocks[WARP] || j >= piece->blocks[WEFT]) {
    return NULL;
  }
  return &grid->blocks[piece->first_block + (size_t)j * (size_t)piece->blocks[WARP] + (size_t)i];
}

static void piece_shape_blocks(Grid *grid, const Piece *piece) {
  for (int j = 0; j < piece->blocks[WEFT]; j++) {
    for (int i = 0; i < piece->blocks[WARP]; i++) {
      Block *block = piece_block(grid, piece, i, j);
      block_shape(block, piece, (Site){i, j});
      for (int side = 0; side < 3 * 3; side++) {
        block->around[side / 3][side % 3] =
            piece_block(grid, piece, i + side % 3 - 1, j + side / 3 - 1);
      }
      grid->memory_size += memory_paged(block_attach(block, NULL));
    }
  }
}

typedef struct {
  Job job;
  const Grid *grid;
  const Sweep *sweep;
} GridJob;

static void cut_one(const Job *job, size_t item, int thread) {
  (void)thread;
  block_cut(&((const GridJob *)job)->grid->blocks[item]);
}

/* Deals the blocks to the threads by the work on their lists, or before they are cut, by size. */
static bool grid_deal(const Grid *grid, bool cut, Error *error) {
  size_t *costs = calloc(grid->block_count, sizeof *costs);
  if (!costs) {
    return error_memory(error);
  }
  for (size_t b = 0; b < grid->block_count; b++) {
    const Block *block = &grid->blocks[b];
    costs[b] = cut ? 0 : (size_t)block_slot_count(block);
    for (int r = 0; r < block->elements.count; r++) {
      costs[b] += (size_t)(block->elements.runs[r].end - block->elements.runs[r].begin);
    }
  }
  team_deal(grid->team, costs, grid->block_count);
  free(costs);
  return true;
}

bool grid_build(Grid *grid, Team *team, Error *error) {
  grid->team = team;
  for (Piece *piece = grid->pieces; piece < grid->pieces + grid->piece_count; piece++) {
    piece->first_block = grid->block_count;
    grid->block_count += (size_t)piece->blocks[WARP] * (size_t)piece->blocks[WEFT];
  }
  if (grid->block_count == 0) {
    return error_input(error, NULL, "there is no cloth");
  }
  grid->blocks = calloc(grid->block_count, sizeof *grid->blocks);
  grid->tallies = calloc(grid->block_count, sizeof *grid->tallies);
  if (!grid->blocks || !grid->tallies) {
    return error_memory(error);
  }
  for (size_t p = 0; p < grid->piece_count; p++) {
    piece_shape_blocks(grid, &grid->pieces[p]);
  }
  grid->memory = memory_reserve(grid->memory_size);
  if (!grid->memory) {
    return error_memory(error);
  }
  float *next = grid->memory;
  for (size_t b = 0; b < grid->block_count; b++) {
    const size_t size = memory_paged(block_attach(&grid->blocks[b], next));
    memory_place_cyclic(next, size, b);
    next += size;
  }
  if (!grid_deal(grid, false, error)) {
    return false;
  }
  team_run(team, &(GridJob){{cut_one}, grid, NULL}.job);
  return grid_deal(grid, true, error);
}

void grid_free(Grid *grid) {
  memory_release(grid->memory, grid->memory_size);
  free(grid->tallies);
  free(grid->blocks);
  free(grid->pieces);
}

static void visit_one(const Job *job, size_t item, int thread) {
  const GridJob *work = (const GridJob *)job;
  if (work->grid->blocks[item].particles.count > 0) {
    work->grid->tallies[item] = work->sweep->visit(work->sweep, item, thread);
  }
}

static Tally tallies_add(const Tally *tallies, size_t count) {
  Tally total = {0};
  for (const Tally *tally = tallies; tally < tallies + count; tally++) {
    for (int k = 0; k < TALLY_SUMS; k++) {
      total.sum[k] += tally->sum[k];
    }
    for (int k = 0; k < TALLY_PEAKS; k++) {
      total.peak[k] = tally->peak[k] > total.peak[k] ? tally->peak[k] : total.peak[k];
    }
  }
  return total;
}

Tally grid_sweep(const Grid *grid, const Sweep *sweep) {
  team_run(grid->team, &(GridJob){{visit_one}, grid, sweep}.job);
  return tallies_add(grid->tallies, grid->block_count);
}

Tally grid_piece_tally(const Grid *grid, const Piece *piece) {
  return tallies_add(grid->tallies + piece->first_block,
                     (size_t)piece->blocks[WARP] * (size_t)piece->blocks[WEFT]);
}

/* The inverse of piece_block_start. */
static int block_number(const Piece *piece, Yarn yarn, int index) {
  return (int)((((long long)index + 1) * piece->blocks[yarn] - 1) / piece->outline.particles[yarn]);
}

Block *grid_owner(const Grid *grid, const Piece *piece, Site site) {
  return piece_block(grid, piece, block_number(piece, WARP, site.i),
                     block_number(piece, WEFT, site.j));
}
