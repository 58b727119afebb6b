#include "sim/adapt/meshes.h"

#include <gsl/gsl_rng.h>

enum { SETTLING_CHECKS = 2 * MAX_LEVELS };

void mesh_scramble(Sim *sim, unsigned seed, int spots) {
  Piece *piece = sim->state.grid.pieces;
  gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
  gsl_rng_set(random, seed);
  for (int spot = 0; spot < spots; spot++) {
    Level *level =
        &piece->levels[1 + gsl_rng_uniform_int(random, (unsigned long)piece->level_count - 1)];
    const size_t tiles = (size_t)level->tiles[WARP] * (size_t)level->tiles[WEFT];
    uint8_t *demand = &level->demand[gsl_rng_uniform_int(random, tiles)];
    *demand = *demand == UINT8_MAX ? UINT8_MAX : SETTLING_CHECKS;
  }
  gsl_rng_free(random);
  for (int check = 0; check < SETTLING_CHECKS; check++) {
    Error error;
    bool changed = false;
    assert_ok(sim_adapt(sim, &changed, &error), &error);
  }
}

int levels_in_use(const Sim *sim) {
  const Piece *piece = sim->state.grid.pieces;
  int count = 0;
  for (int level = 0; level < piece->level_count; level++) {
    count += piece->levels[level].active_particles > 0;
  }
  return count;
}

Vec3 momentum_of(const Sim *sim) {
  const Grid *grid = &sim->state.grid;
  Vec3 total = {0};
  for (const Block *block = grid->blocks; block < grid->blocks + grid->block_count; block++) {
    FOR_EACH_SLOT (slot, block->particles) {
      total = vec_add_scaled(total, (double)block_cell_mass(block) * block->weights.particle[slot],
                             field_get(block->state.velocity, slot));
    }
  }
  return total;
}
