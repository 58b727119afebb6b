#include "grid/exchange/coarse_grid.h"

#include <stdlib.h>

#include "grid/exchange/stencil.h"

/* The level for a piece's coarse grid, or NULL if the piece is all on one. No finer level would do:
 * the mesh could not follow its moves without stretching at the hanging nodes. */
static const Level *level_wanted(const Piece *piece) {
  const Level *coarsest = &piece->levels[piece->level_count - 1];
  while (coarsest->active_particles == 0 && coarsest->finer) {
    coarsest = coarsest->finer;
  }
  return coarsest == piece_finest_in_use(piece) ? NULL : coarsest;
}

bool coarse_grid_fits(const CoarseGrid *coarse, const Grid *mesh) {
  size_t count = 0;
  for (const Piece *piece = mesh->pieces; piece < mesh->pieces + mesh->piece_count; piece++) {
    const Level *wanted = level_wanted(piece);
    if (wanted &&
        (count == coarse->grid.piece_count || coarse->grid.pieces[count++].original != wanted)) {
      return false;
    }
  }
  return count == coarse->grid.piece_count;
}

/* The sites of the coarse grid that a window of a block's slots is interpolated from. */
static Window sites_under(const Block *block, Window slots, int shift) {
  const Window sites = window_shifted(slots, block->origin);
  return (Window){{sites.begin.i >> shift, sites.begin.j >> shift},
                  {((sites.end.i - 1) >> shift) + 2, ((sites.end.j - 1) >> shift) + 2}};
}

/* Gives each block room for the largest buffer that it can have. Returns the floats needed, and
 * only counts them while there is no memory. */
static size_t buffers_attach(CoarseGrid *coarse) {
  Arena arena = {.memory = coarse->memory};
  for (size_t b = 0; b < coarse->mesh->block_count; b++) {
    const Block *block = &coarse->mesh->blocks[b];
    const Level *level = level_wanted(block->piece);
    if (level && block->level->number <= level->number) {
      RestrictionBuffer *buffer = &coarse->buffers[b];
      buffer->shift = level->number - block->level->number;
      const Site most = window_size(sites_under(block, block->owned, buffer->shift));
      arena.pitch = (size_t)chunk_ceiling(most.i * most.j);
      for (BufferField which = BUFFER_VECTOR; which < BUFFER_FIELDS; which++) {
        buffer->fields[which] = arena_field(&arena);
      }
    }
  }
  return arena.used;
}

bool coarse_grid_build(CoarseGrid *coarse, const Grid *mesh, Error *error) {
  Grid *grid = &coarse->grid;
  coarse->mesh = mesh;
  grid->pieces = calloc(mesh->piece_count, sizeof *grid->pieces);
  coarse->buffers = calloc(mesh->block_count, sizeof *coarse->buffers);
  if (!grid->pieces || !coarse->buffers ||
      !(coarse->memory = malloc((buffers_attach(coarse) + 1) * sizeof(float)))) {
    return error_memory(error);
  }
  buffers_attach(coarse);
  for (const Piece *piece = mesh->pieces; piece < mesh->pieces + mesh->piece_count; piece++) {
    const Level *level = level_wanted(piece);
    if (level) {
      piece_copy_level(&grid->pieces[grid->piece_count++], level);
    }
  }
  return team_init(&coarse->team, (TeamSettings){.threads = 1}, error) &&
         grid_build(grid, &coarse->team, error);
}

void coarse_grid_follow(CoarseGrid *coarse) {
  for (size_t b = 0; coarse->mesh && b < coarse->mesh->block_count; b++) {
    const Block *block = &coarse->mesh->blocks[b];
    RestrictionBuffer *buffer = &coarse->buffers[b];
    buffer->sites =
        block_is_empty(block) ? (Window){0} : sites_under(block, block->active_box, buffer->shift);
  }
}

void coarse_grid_free(CoarseGrid *coarse) {
  grid_free(&coarse->grid);
  team_free(&coarse->team);
  free(coarse->buffers);
  free(coarse->memory);
  memset(coarse, 0, sizeof *coarse);
}

void coarse_grid_inject(Block *block) {
  block_clear_work(block);
  FOR_EACH_SLOT (slot, block->edges) {
    if (block_uses(block, slot)) {
      const Vec3 position = level_position(block->piece->original, block_site(block, slot));
      field_set(block->work.base, slot, position);
      field_set(block->work.offset, slot, vec_sub(position, field_get(block->work.base, slot)));
    }
  }
}

typedef enum { TO_COARSE, TO_BUFFERS } TransferDirection;

static void buffers_transfer(CoarseGrid *coarse, const Block *block, BufferField which, Field field,
                             TransferDirection direction) {
  const Piece *piece = block->piece->original->piece;
  const Window owned = window_shifted(block->owned, block->origin);
  for (size_t b = piece->first_block; b < piece->first_block + piece->block_count; b++) {
    RestrictionBuffer *buffer = &coarse->buffers[b];
    const Window shared = window_overlap(owned, buffer->sites);
    const int width = window_size(shared).i;
    for (Site first = shared.begin; width > 0 && first.j < shared.end.j; first.j++) {
      const Field own = field_from(field, block_slot(block, first));
      const Field theirs = field_from(buffer->fields[which], buffer_place(buffer, first));
      if (direction == TO_BUFFERS) {
        field_copy(theirs, own, width);
      } else {
        field_add(own, theirs, width);
      }
    }
  }
}

void coarse_grid_collect(CoarseGrid *coarse, const Block *block, BufferField which, Field field) {
  field_clear(field, block_slot_count(block));
  buffers_transfer(coarse, block, which, field, TO_COARSE);
}

void coarse_grid_distribute(CoarseGrid *coarse, const Block *block, Field field) {
  buffers_transfer(coarse, block, BUFFER_VECTOR, field, TO_BUFFERS);
}
