#include "grid/block.h"

#include <string.h>

#include "grid/border.h"

int piece_block_start(const Piece *piece, Yarn yarn, int number) {
  return (int)((long long)number * piece->outline.particles[yarn] / piece->blocks[yarn]);
}

void block_shape(Block *block, const Piece *piece, Site number) {
  const Site first = {piece_block_start(piece, WARP, number.i),
                      piece_block_start(piece, WEFT, number.j)};
  const Site before = {number.i > 0 ? HALO : 0, number.j > 0 ? HALO : 0};
  const Site after = {number.i + 1 < piece->blocks[WARP] ? HALO : 0,
                      number.j + 1 < piece->blocks[WEFT] ? HALO : 0};
  const Site end = {before.i + piece_block_start(piece, WARP, number.i + 1) - first.i,
                    before.j + piece_block_start(piece, WEFT, number.j + 1) - first.j};
  *block = (Block){
      .piece = piece,
      .spacing = {(float)outline_spacing(&piece->outline, WARP),
                  (float)outline_spacing(&piece->outline, WEFT)},
      .origin = {first.i - before.i, first.j - before.j},
      /* A vector must not reach from one row to the same place in the next. */
      .stride = end.i + after.i > CHUNK ? end.i + after.i : CHUNK,
      .rows = end.j + after.j,
      .owned = {before, end},
  };
}

static History shelf_history(Shelf *shelf) {
  History history;
  history.elastic = shelf_scalar(shelf);
  history.friction = shelf_scalar(shelf);
  return history;
}

static void state_attach(State *state, Shelf *shelf) {
  state->position = shelf_precise(shelf);
  state->velocity = shelf_field(shelf);
  state->last_move = shelf_field(shelf);
  state->acceleration = shelf_field(shelf);
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    state->edge[yarn] = shelf_history(shelf);
    state->triple[yarn] = shelf_history(shelf);
  }
  state->cell = shelf_history(shelf);
  state->hold = shelf_field(shelf);
  state->grip = shelf_field(shelf);
  state->carrier = shelf_scalar(shelf);
}

static void weights_attach(Weights *weights, Shelf *shelf) {
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    weights->edge[yarn] = shelf_scalar(shelf);
    weights->triple[yarn] = shelf_scalar(shelf);
  }
  weights->cell = shelf_scalar(shelf);
  weights->particle = shelf_scalar(shelf);
  weights->mobile = shelf_scalar(shelf);
}

static void work_attach(Work *work, Shelf *shelf) {
  work->base = shelf_field(shelf);
  work->offset = shelf_field(shelf);
  work->start = shelf_field(shelf);
  work->push = shelf_field(shelf);
  work->search = shelf_field(shelf);
  work->descent = shelf_field(shelf);
  work->trial = shelf_field(shelf);
  for (int direction = 0; direction < DIRECTIONS; direction++) {
    work->frame[direction] = shelf_field(shelf);
    work->compliance[direction] = shelf_scalar(shelf);
  }
  for (Lines *lines = work->lines; lines < work->lines + YARN_COUNT; lines++) {
    lines->sag = shelf_scalar(shelf);
    lines->link = shelf_scalar(shelf);
    lines->stiffness = shelf_scalar(shelf);
    lines->force = shelf_scalar(shelf);
  }
}

static void ends_attach(Ends *ends, Shelf *shelf, int yarns) {
  const size_t size = (size_t)chunk_ceiling(yarns);
  for (int end = 0; end < 2; end++) {
    ends->compliance[end] = shelf_take(shelf, size);
    ends->gap[end] = shelf_take(shelf, size);
  }
  ends->through = shelf_take(shelf, size);
}

size_t block_attach(Block *block, float *memory) {
  const size_t padding = (size_t)chunk_ceiling(block->stride + 2);
  /* An odd number of cache lines from array to array spreads them over all cache sets. */
  Shelf shelf = {.used = padding, .pitch = ((size_t)block_slot_count(block) + padding) | CHUNK};
  shelf.memory = memory;
  state_attach(&block->state, &shelf);
  weights_attach(&block->weights, &shelf);
  work_attach(&block->work, &shelf);
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    ends_attach(&block->ends[yarn], &shelf, block_owned(block, yarn_other(yarn)));
  }
  for (int box = 0; box < MAILBOXES; box++) {
    block->mailbox[box] = shelf_take(&shelf, border_mailbox_size(block));
  }
  return shelf.used;
}

void block_clear_work(const Block *block) {
  float *first = block->work.base.x;
  memset(first, 0, (size_t)(block->mailbox[0] - first) * sizeof *first);
}

static float cover_at(const Block *block, int column, int row) {
  const Site cell = {block->origin.i + column, block->origin.j + row};
  return (float)outline_cover(&block->piece->outline, cell);
}

/* An edge stands for half of each cell beside it, and a particle for a quarter of each around it.
 * Elements that would reach beyond the halo are left out. */
static bool slot_cut(Block *block, int column, int row, Site extent) {
  const Weights *weights = &block->weights;
  const int slot = row * block->stride + column;
  const float here = cover_at(block, column, row), left = cover_at(block, column - 1, row);
  const float below = cover_at(block, column, row - 1);
  const bool has_right = column + 1 < extent.i, has_above = row + 1 < extent.j;
  weights->cell[slot] = has_right && has_above ? here : 0;
  weights->edge[WARP][slot] = has_right ? (here + below) / 2 : 0;
  weights->edge[WEFT][slot] = has_above ? (here + left) / 2 : 0;

  const Window owned = block->owned;
  if (column >= owned.begin.i && column < owned.end.i && row >= owned.begin.j &&
      row < owned.end.j) {
    weights->particle[slot] = (here + left + below + cover_at(block, column - 1, row - 1)) / 4;
  }
  weights->mobile[slot] = weights->particle[slot];
  return weights->particle[slot] > 0;
}

static RunList rows_as_list(const Block *block, Run *storage, int first_row, int end_row) {
  *storage = (Run){chunk_floor(first_row * block->stride), chunk_ceiling(end_row * block->stride)};
  return (RunList){storage, 1};
}

void block_cut(Block *block) {
  const Site extent = {block->owned.end.i + (block->around[1][2] ? HALO : 0), block->rows};
  bool has_cloth = false;
  for (int row = 0; row < extent.j; row++) {
    for (int column = 0; column < extent.i; column++) {
      has_cloth |= slot_cut(block, column, row, extent);
    }
  }
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    const float *edge = block->weights.edge[yarn];
    for (int slot = 0; slot < block_slot_count(block); slot++) {
      block->weights.triple[yarn][slot] = fminf(edge[slot], edge[slot + block_step(block, yarn)]);
    }
  }
  if (has_cloth) {
    const Window owned = block->owned;
    block->edges = rows_as_list(block, &block->run_storage[0], 0, block->rows);
    block->elements = rows_as_list(block, &block->run_storage[1], 0, owned.end.j);
    block->particles = rows_as_list(block, &block->run_storage[2], owned.begin.j, owned.end.j);
  }
}
