/* Which blocks and levels are in the cycle; v_cycle.c runs it. */
#include "solve/minimize/multigrid.h"

#include <stdlib.h>

#include "parallel/memory.h"

/* A level needs a coarser one if its shear or bending is this many times as stiff as its inertia.
 * The first coarse grid adds a third to the cost of an iteration, and the others little. */
static const double FIRST_RATIO = 6, LATER_RATIO = 2;

bool multigrid_prepare(Multigrid *multigrid, Energy *energy, Error *error) {
  Grid *mesh = &energy->state->grid;
  CoarseGrids *coarse = &multigrid->coarse;
  if (!multigrid->energy) {
    multigrid_free(multigrid);
    if (!coarse_grids_build(coarse, mesh, error) ||
        !cg_workspace_init(&multigrid->cg, &coarse->grid, error)) {
      return false;
    }
    multigrid->last_levels = calloc(mesh->piece_count, sizeof *multigrid->last_levels);
    multigrid->blocks =
        calloc(mesh->block_count + coarse->grid.block_count, sizeof *multigrid->blocks);
    multigrid->loads =
        calloc(mesh->block_count + coarse->grid.block_count + 1, sizeof *multigrid->loads);
    multigrid->places = calloc(mesh->block_count, sizeof *multigrid->places);
    if (!multigrid->last_levels || !multigrid->blocks || !multigrid->loads || !multigrid->places) {
      return error_memory(error);
    }
    multigrid->energy = energy;
  }
  if (!coarse_grids_follow(coarse, error)) {
    return false;
  }
  workspace_refresh(&multigrid->cg.memory, &coarse->grid);
  return true;
}

void multigrid_release(Multigrid *multigrid) {
  if (multigrid->energy) {
    coarse_grids_discard_work(&multigrid->coarse);
    memory_discard(multigrid->cg.memory.memory, multigrid->cg.memory.size);
  }
}

void multigrid_free(Multigrid *multigrid) {
  cg_workspace_free(&multigrid->cg);
  coarse_grids_free(&multigrid->coarse);
  free(multigrid->last_levels);
  free(multigrid->blocks);
  free(multigrid->loads);
  free(multigrid->places);
  memset(multigrid, 0, sizeof *multigrid);
}

double stiffness_ratio(const Level *level, const Step *step) {
  const Material *material = level->piece->material;
  const double area = level->spacing[WARP] * level->spacing[WEFT];
  const double bending = law_stiffness_bound(&material->bending[WARP], 0) +
                         law_stiffness_bound(&material->bending[WEFT], 0) + 2 * material->twist;
  return fmax(law_stiffness_bound(&material->shear, 0), 4 * bending / area) /
         (material->weight * area * step->inertia);
}

/* Every level that the mesh uses must be in the cycle. */
static int last_level_of(const Piece *coarse, const Step *step) {
  const Piece *piece = coarse->original;
  int last = piece->level_count - 1;
  while (last > 0 && piece->levels[last].active_particles == 0) {
    last--;
  }
  const int finest = piece_finest_in_use(piece)->number;
  while (last + 1 < coarse->level_count && stiffness_ratio(&coarse->levels[last], step) >
                                               (last == finest ? FIRST_RATIO : LATER_RATIO)) {
    last++;
  }
  return last;
}

static void level_list(Multigrid *multigrid, CgWorkspace *mesh_cg, size_t piece, int number,
                       size_t *count) {
  CoarseGrids *coarse = &multigrid->coarse;
  const Level *level = &(number > 0 ? &coarse->grid : coarse->mesh)->pieces[piece].levels[number];
  const bool sleeping = multigrid->energy->sleep.count > 0;
  Block *end = level->first_block + (ptrdiff_t)level->blocks[WARP] * level->blocks[WEFT];
  for (Block *block = level->first_block; block < end; block++) {
    if (block_is_empty(block)) {
      continue;
    }
    Block *original = number > 0 ? coarse_block_original(block) : NULL;
    if (number == 0) {
      multigrid->places[block->number] = *count;
    }
    const bool asleep = number > 0 ? sleeping && coarse_block_is_asleep(coarse, block)
                                   : multigrid->energy->sleep.asleep[block->number];
    coarse_grids_buffer(coarse, block)->asleep = asleep;
    multigrid->loads[*count + 1] = multigrid->loads[*count] + list_length(block->particles);
    multigrid->blocks[(*count)++] = (CycleBlock){
        .block = block,
        .cg = &(number > 0 ? &multigrid->cg : mesh_cg)->blocks[block->number],
        .buffer =
            number < multigrid->last_levels[piece] ? coarse_grids_buffer(coarse, block) : NULL,
        .original = original,
        .original_cg = original ? &mesh_cg->blocks[original->number] : NULL,
        .asleep = asleep};
  }
}

void multigrid_plan(Multigrid *multigrid, CgWorkspace *mesh_cg, const Step *step) {
  const Grid *grid = &multigrid->coarse.grid;
  for (size_t p = 0; p < grid->piece_count; p++) {
    multigrid->last_levels[p] = last_level_of(&grid->pieces[p], step);
  }
  for (size_t b = 0; b < multigrid->coarse.mesh->block_count; b++) {
    multigrid->coarse.buffers[b].asleep = multigrid->energy->sleep.asleep[b];
  }
  size_t count = 0;
  for (int number = 0; number < MAX_LEVELS; number++) {
    for (size_t p = 0; p < grid->piece_count; p++) {
      if (number <= multigrid->last_levels[p]) {
        level_list(multigrid, mesh_cg, p, number, &count);
      }
    }
    multigrid->level_starts[number + 1] = count;
  }
}
