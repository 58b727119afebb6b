/* The V-cycle as a matrix that takes loads to moves, on meshes of several levels; and what it is
 * for. */
#include "base/array.h"
#include "grid/exchange/stencil.h"
#include "sim/adapt/meshes.h"
#include "solve/minimize/minimize.h"
#include "support/shapes.h"

static const char *const PIECES[] = {"size: [0.38, 0.26], particles: [78, 55]",
                                     "disc: 0.3, particles: 67"};
static const double STEP = 0.02; /* s: long enough to need every level */

/* Calls `check` for every piece and instruction set, once it has begun to hang from a pin. */
static void for_all_meshes(void (*check)(Sim *sim)) {
  for (size_t p = 0; p < COUNT_OF(PIECES); p++) {
    for (Isa isa = ISA_BASELINE; isa < ISA_COUNT; isa++) {
      if (!isa_available(isa)) {
        continue;
      }
      Sim *sim = sim_open(scene_write("solver: {block: 13, simd: %s}\nself_collision: false\n"
                                      "cloths: [{%s, " COTTON ", pins: [{at: [0.1, 0.05]}]}]",
                                      isa_name(isa), PIECES[p]),
                          MANUAL_MESH, 1);
      Error error;
      mesh_scramble(sim, isa + 1, 5);
      assert_true(levels_in_use(sim) >= 3);
      assert_ok(drape_sim_advance(sim, 0.015, &error), &error);
      check(sim);
    }
  }
}

/* In N, on free particles alone. It has a smooth part and a rough one. */
static Vec3 load_at(const Block *block, int slot, int seed) {
  const double phase = seed * (slot + 7.0 * block->number);
  return vec_scale((Vec3){sin(phase) + 0.1, cos(1.7 * phase), sin(2.3 * phase) - 0.2 * seed},
                   block->weights.mobile[slot] > 0);
}

static CgBlock *cg_of(Sim *sim, const Block *block) {
  return &((Minimizer *)sim->solver)->cg.blocks[block->number];
}

typedef struct {
  GraphJob job;
  Multigrid *multigrid;
} AscentJob;

static void task_ascend(const GraphJob *job, const Stage *stage, Share share, int thread) {
  multigrid_ascend(((const AscentJob *)job)->multigrid, stage, share, thread);
}

/* Leaves the moves in the trials. Returns the work that the way down found. */
static double cycle_apply(Sim *sim, int seed) {
  Minimizer *minimizer = (Minimizer *)sim->solver;
  Multigrid *multigrid = &minimizer->multigrid;
  Grid *grid = &sim->state.grid;
  Evaluation evaluation = {.progress = 1, .inertia = (float)(1 / (STEP * STEP))};
  assert_true(multigrid_plan(multigrid, &minimizer->cg, &(Step){.inertia = evaluation.inertia}));
  for (Block *block = grid->blocks; block < grid->blocks + grid->block_count; block++) {
    if (block_is_empty(block)) {
      continue;
    }
    const BlockTask at = {&sim->energy,  NULL,  sim->model.solver.simd,
                          block->number, block, sim->energy.scratches};
    evaluation.hessian = &cg_of(sim, block)->hessian;
    edges_measure(&at, &evaluation);
    multigrid_post_hessian(multigrid, &at, cg_of(sim, block), &evaluation);
    for (int slot = 0; slot < block_slot_count(block); slot++) {
      field_set(at.scratch->gradient, slot, load_at(block, slot, seed));
    }
    multigrid_post_gradient(&at, cg_of(sim, block));
    multigrid_begin(&at, cg_of(sim, block));
  }
  const double work = multigrid_descend(multigrid, &evaluation).product;
  team_run(grid->team, &multigrid->to_trial, WAY_UP, &(AscentJob){{task_ascend}, multigrid}.job);
  return work;
}

/* Of a load, along the last moves. */
static double work_of(Sim *sim, int seed) {
  const Grid *grid = &sim->state.grid;
  double work = 0;
  for (const Block *block = grid->blocks; block < grid->blocks + grid->block_count; block++) {
    FOR_EACH_SLOT (slot, block->particles) {
      work += vec_dot(load_at(block, slot, seed), field_get(cg_of(sim, block)->trial, slot));
    }
  }
  return work;
}

static void check_work(Sim *sim) {
  const double first = cycle_apply(sim, 1);
  assert_near(work_of(sim, 1) / first, 1, 1e-3);
  const double mixed = work_of(sim, 2), second = cycle_apply(sim, 2);
  assert_near(work_of(sim, 2) / second, 1, 1e-3);
  assert_near((work_of(sim, 1) - mixed) / sqrt(first * second), 0, 1e-3);
}

static void the_cycle_is_symmetric_and_knows_its_work_half_way(void **state) {
  (void)state;
  for_all_meshes(check_work);
}

static void check_constraints(Sim *sim) {
  const Grid *grid = &sim->state.grid;
  int pinned = 0;
  cycle_apply(sim, 1);
  for (const Block *block = grid->blocks; block < grid->blocks + grid->block_count; block++) {
    const Field moves = cg_of(sim, block)->trial;
    FOR_EACH_SLOT (slot, block->particles) {
      if (block->weights.particle[slot] > block->weights.mobile[slot]) {
        assert_close(field_get(moves, slot), (Vec3){0}, 0);
        pinned++;
      }
    }
    for (int g = 0; g < block->hanging.owned; g++) {
      Stencil parents;
      Vec3 mean = {0};
      double size = 0;
      stencil_at_site(&parents, block->level, block_site(block, block->hanging.slots[g]));
      for (const StencilEntry *p = parents.entries; p < parents.entries + parents.count; p++) {
        const Vec3 move = field_get(cg_of(sim, p->block)->trial, p->slot);
        mean = vec_add_scaled(mean, p->weight, move);
        size = fmax(size, vec_length(move));
      }
      assert_close(field_get(moves, block->hanging.slots[g]), mean, 1e-5 * size);
    }
  }
  assert_true(pinned > 0);
}

static void pins_stay_and_hanging_nodes_follow_their_parents(void **state) {
  (void)state;
  for_all_meshes(check_constraints);
}

/* A clamped sheet begins to sag. */
static double iterations_to_sag(int side) {
  Sim *sim = sim_open(scene_write(UNIFORM "self_collision: false\nsolver: {max_step: 1 ms}\n"
                                          "cloths: [{size: [0.1, 0.1], particles: %d, " COTTON
                                          ", rotate: [80, 0, 0], pins: [{edge: top}]}]",
                                  side),
                      NULL, 1);
  Error error;
  assert_ok(drape_sim_advance(sim, 0.02, &error), &error);
  return (double)sim->state.counts.iterations;
}

static void four_times_the_resolution_takes_under_twice_the_iterations(void **state) {
  (void)state;
  assert_between(iterations_to_sag(97) / iterations_to_sag(25), 0.5, 2);
}

static void borders_between_levels_do_not_slow_settling(void **state) {
  (void)state;
  const char *scene = scene_write("cloths: [{size: [0.3, 0.3], particles: 97, " COTTON
                                  ", rotate: [70, 0, 0], pins: [{edge: top}]}]");
  Sim *fine = sim_open(scene, "adapt=false", 1), *adapted = sim_open(scene, MANUAL_MESH, 2);
  mesh_scramble(adapted, 5, 6);
  assert_true(levels_in_use(adapted) >= 3);
  assert_close(settle(adapted).centre, settle(fine).centre, 1e-4);
  assert_between((double)adapted->state.counts.iterations / (double)fine->state.counts.iterations,
                 0, 1.3);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      DEFAULT_SOLVER(the_cycle_is_symmetric_and_knows_its_work_half_way),
      DEFAULT_SOLVER(pins_stay_and_hanging_nodes_follow_their_parents),
      DEFAULT_SOLVER(four_times_the_resolution_takes_under_twice_the_iterations),
      DEFAULT_SOLVER(borders_between_levels_do_not_slow_settling),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
