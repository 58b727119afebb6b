/* The coarse of an adapted mesh: the way to it and back, and what it saves. */
#include "base/array.h"
#include "grid/exchange/hanging.h"
#include "sim/adapt/meshes.h"
#include "solve/minimize/minimize.h"
#include "support/shapes.h"

static const char *const PIECES[] = {"size: [0.76, 0.52], particles: [154, 107]",
                                     "disc: 0.6, particles: 131"};

/* Calls `check` for every piece and instruction set, on meshes of several levels with a pin. */
static Minimizer *minimizer_of(Sim *sim) {
  return (Minimizer *)sim->solver;
}

typedef void Check(Sim *sim, const CoarseTransferKernels *kernels);

static void for_all_meshes(Check *check) {
  for (size_t p = 0; p < COUNT_OF(PIECES); p++) {
    for (Isa isa = ISA_BASELINE; isa < ISA_COUNT; isa++) {
      if (!isa_available(isa)) {
        continue;
      }
      Sim *sim = sim_open(scene_write("solver: {block: 21}\ncloths: [{%s, " COTTON
                                      ", pins: [{at: [0.1, 0.05]}]}]",
                                      PIECES[p]),
                          MANUAL_MESH, 1);
      Error error;
      mesh_scramble(sim, isa + 1, 12);
      assert_true(levels_in_use(sim) >= 3);
      assert_true(coarse_correction_fit(&minimizer_of(sim)->correction, &sim->state.grid, &error));
      check(sim, ISA_SELECT(coarse_transfer_kernels, isa));
    }
  }
}

/* A field that is linear over the flat cloth, and so the same on every level. */
static Vec3 ramp_at(const Block *block, int slot) {
  const Site site = block_site(block, slot);
  return (Vec3){site.i * block->level->spacing[WARP], site.j * block->level->spacing[WEFT], 1};
}

static void check_moves(Sim *sim, const CoarseTransferKernels *kernels) {
  CoarseGrid *coarse = &minimizer_of(sim)->correction.coarse;
  for (const Block *block = coarse->grid.blocks;
       block < coarse->grid.blocks + coarse->grid.block_count; block++) {
    CgBlock *cg = &minimizer_of(sim)->correction.cg.blocks[block->number];
    for (int slot = 0; slot < block_slot_count(block); slot++) {
      field_set(cg->trial, slot, ramp_at(block, slot));
    }
    coarse_grid_distribute(coarse, block, cg->trial);
  }
  for (size_t b = 0; b < sim->state.grid.block_count; b++) {
    const Block *block = &sim->state.grid.blocks[b];
    if (block_is_empty(block)) {
      continue;
    }
    CgBlock *cg = &minimizer_of(sim)->cg.blocks[b];
    field_clear(cg->trial, block_slot_count(block));
    kernels->prolong(block, cg, coarse_grid_buffer(coarse, b), 2);
    for (int slot = 0; slot < block_slot_count(block); slot++) {
      assert_close(field_get(cg->trial, slot),
                   vec_scale(ramp_at(block, slot), block->weights.mobile[slot] > 0 ? 2 : 0), 1e-6);
    }
  }
}

static void a_linear_move_reaches_every_free_particle_and_no_other(void **state) {
  (void)state;
  for_all_meshes(check_moves);
}

/* The sum of the forces, and their two first moments. */
typedef struct {
  Vec3 sum, moment[YARN_COUNT];
} Resultant;

static void resultant_add(Resultant *total, const Block *block, int slot, Field forces) {
  const Vec3 force = field_get(forces, slot), place = ramp_at(block, slot);
  total->sum = vec_add(total->sum, force);
  total->moment[WARP] = vec_add_scaled(total->moment[WARP], place.x, force);
  total->moment[WEFT] = vec_add_scaled(total->moment[WEFT], place.y, force);
}

/* Every slot is loaded, but only free particles and a block's own hanging nodes may count. */
static void check_forces(Sim *sim, const CoarseTransferKernels *kernels) {
  CoarseGrid *coarse = &minimizer_of(sim)->correction.coarse;
  const Field forces = sim->energy.scratches->gradient;
  Resultant given = {0}, taken = {0};
  for (size_t b = 0; b < sim->state.grid.block_count; b++) {
    const Block *block = &sim->state.grid.blocks[b];
    if (block_is_empty(block)) {
      continue;
    }
    for (int slot = 0; slot < block_slot_count(block); slot++) {
      field_set(forces, slot, (Vec3){sin(slot), cos(slot + (double)b), 0.1});
      if (block->weights.mobile[slot] > 0) {
        resultant_add(&given, block, slot, forces);
      }
    }
    for (int g = 0; g < block->hanging.owned; g++) {
      resultant_add(&given, block, block->hanging.slots[g], forces);
    }
    kernels->restrict_gradient(block, sim->energy.scratches, coarse_grid_buffer(coarse, b));
  }
  for (const Block *block = coarse->grid.blocks;
       block < coarse->grid.blocks + coarse->grid.block_count; block++) {
    coarse_grid_collect(coarse, block, BUFFER_VECTOR, forces);
    for (int slot = 0; slot < block_slot_count(block); slot++) {
      if (block->weights.particle[slot] > 0) {
        resultant_add(&taken, block, slot, forces);
      }
    }
  }
  assert_true(given.sum.z > 10);
  assert_close(taken.sum, given.sum, 1e-3);
  assert_close(taken.moment[WARP], given.moment[WARP], 1e-3);
  assert_close(taken.moment[WEFT], given.moment[WEFT], 1e-3);
}

static void forces_reach_the_coarse_grid_with_their_sum_and_moments(void **state) {
  (void)state;
  for_all_meshes(check_forces);
}

/* Hanging nodes drag on a mesh that is solved by its own yarns alone, which then needs nearly as
 * many iterations as the finest grid does. */
static void an_adapted_mesh_settles_as_the_fine_one_does_in_fewer_iterations(void **state) {
  (void)state;
  const char *scene = scene_write("cloths: [{size: [0.3, 0.3], particles: 97, " COTTON
                                  ", rotate: [70, 0, 0], pins: [{edge: top}]}]");
  Sim *fine = sim_open(scene, "adapt=false", 1), *adapted = sim_open(scene, MANUAL_MESH, 2);
  mesh_scramble(adapted, 5, 6);
  assert_true(levels_in_use(adapted) >= 3);
  assert_close(settle(adapted).centre, settle(fine).centre, 1e-4);
  assert_true(2 * adapted->state.counts.iterations < fine->state.counts.iterations);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      DEFAULT_SOLVER(a_linear_move_reaches_every_free_particle_and_no_other),
      DEFAULT_SOLVER(forces_reach_the_coarse_grid_with_their_sum_and_moments),
      DEFAULT_SOLVER(an_adapted_mesh_settles_as_the_fine_one_does_in_fewer_iterations),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
