#include "grid/exchange/coarse_grid.h"

#include <stdlib.h>

#include "grid/exchange/stencil.h"

/* The level that is to be a piece's shadow, or NULL if the piece is all on one. No finer level
 * would do: the mesh could not follow its moves without stretching at the ghosts. */
static const Level *level_wanted(const Piece *piece) {
  const Level *coarsest = &piece->levels[piece->level_count - 1];
  while (coarsest->active_particles == 0 && coarsest->finer) {
    coarsest = coarsest->finer;
  }
  return coarsest == piece_finest_in_use(piece) ? NULL : coarsest;
}

static bool levels_fit(const CoarseGrid *shadow, const Grid *mesh) {
  size_t count = 0;
  for (const Piece *piece = mesh->pieces; piece < mesh->pieces + mesh->piece_count; piece++) {
    const Level *wanted = level_wanted(piece);
    if (wanted &&
        (count == shadow->grid.piece_count || shadow->grid.pieces[count++].original != wanted)) {
      return false;
    }
  }
  return count == shadow->grid.piece_count;
}

/* The sites of the shadow that a window of a block's slots is interpolated from. */
static Window sites_under(const Block *block, Window slots, int shift) {
  const Window sites = window_shifted(slots, block->origin);
  return (Window){{sites.begin.i >> shift, sites.begin.j >> shift},
                  {((sites.end.i - 1) >> shift) + 2, ((sites.end.j - 1) >> shift) + 2}};
}

/* Gives each block room for the largest swatch that it can have. Returns the floats needed, and
 * only counts them while there is no memory. */
static size_t buffers_attach(const CoarseGrid *shadow) {
  Arena arena = {.memory = shadow->memory};
  for (size_t b = 0; b < shadow->mesh->block_count; b++) {
    const Block *block = &shadow->mesh->blocks[b];
    const Level *level = level_wanted(block->piece);
    if (level && block->level->number <= level->number) {
      RestrictionBuffer *buffer = &shadow->buffers[b];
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

static bool coarse_grid_build(CoarseGrid *shadow, const Grid *mesh, Error *error) {
  Grid *grid = &shadow->grid;
  shadow->mesh = mesh;
  grid->pieces = calloc(mesh->piece_count, sizeof *grid->pieces);
  shadow->buffers = calloc(mesh->block_count, sizeof *shadow->buffers);
  if (!grid->pieces || !shadow->buffers ||
      !(shadow->memory = malloc((buffers_attach(shadow) + 1) * sizeof(float)))) {
    return error_memory(error);
  }
  buffers_attach(shadow);
  for (const Piece *piece = mesh->pieces; piece < mesh->pieces + mesh->piece_count; piece++) {
    const Level *level = level_wanted(piece);
    if (level) {
      piece_copy_level(&grid->pieces[grid->piece_count++], level);
    }
  }
  return team_init(&shadow->team, (TeamSettings){.threads = 1}, error) &&
         grid_build(grid, &shadow->team, error);
}

bool coarse_grid_fit(CoarseGrid *shadow, const Grid *mesh, Error *error) {
  if (!levels_fit(shadow, mesh)) {
    coarse_grid_free(shadow);
    if (levels_fit(shadow, mesh)) { /* none is wanted any more */
      return true;
    }
    if (!coarse_grid_build(shadow, mesh, error)) {
      coarse_grid_free(shadow);
      return false;
    }
  }
  for (size_t b = 0; shadow->mesh && b < mesh->block_count; b++) {
    const Block *block = &mesh->blocks[b];
    RestrictionBuffer *buffer = &shadow->buffers[b];
    buffer->sites =
        block_is_empty(block) ? (Window){0} : sites_under(block, block->busy, buffer->shift);
  }
  return true;
}

void coarse_grid_free(CoarseGrid *shadow) {
  grid_free(&shadow->grid);
  team_free(&shadow->team);
  free(shadow->buffers);
  free(shadow->memory);
  memset(shadow, 0, sizeof *shadow);
}

void coarse_grid_pose(const Block *block) {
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

static void buffers_transfer(const CoarseGrid *shadow, const Block *block, BufferField which,
                             Field field, TransferDirection direction) {
  const Piece *piece = block->piece->original->piece;
  const Window owned = window_shifted(block->owned, block->origin);
  for (size_t b = piece->first_block; b < piece->first_block + piece->block_count; b++) {
    const RestrictionBuffer *buffer = &shadow->buffers[b];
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

void coarse_grid_collect(const CoarseGrid *shadow, const Block *block, BufferField which,
                         Field field) {
  field_clear(field, block_slot_count(block));
  buffers_transfer(shadow, block, which, field, TO_COARSE);
}

void coarse_grid_distribute(const CoarseGrid *shadow, const Block *block, Field field) {
  buffers_transfer(shadow, block, BUFFER_VECTOR, field, TO_BUFFERS);
}
