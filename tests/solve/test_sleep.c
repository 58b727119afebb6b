/* Cloth that lies still sleeps while the rest of it creeps, and that changes no rest shape. */
#include "base/array.h"
#include "sim/settling.h"
#include "support/run.h"

/* Two thirds of it lie on a table. The sharp bend at the edge needs several levels. */
#define OVER_A_TABLES_EDGE                                                                         \
  "cloths: [{" COTTON                                                                              \
  ", size: [0.36, 0.06], particles: [145, 25], position: [-0.06, 0, 0.0003]}]\n"                   \
  "obstacles: [{shape: box, size: [0.6, 0.3, 0.2], position: [-0.3, 0, -0.1], friction: 0.9}]\n"

static const char *const MESHES[] = {"solver.block=13", "solver.block=13;adapt=false"};

/* Of the particles that sleep in the last step. */
static double top_sleeping_speed(const Sim *sim, size_t *count) {
  const Grid *grid = &sim->state.grid;
  double speed = 0;
  for (const Block *block = grid->blocks; block < grid->blocks + grid->block_count; block++) {
    if (!sim->energy.sleep.asleep[block->number]) {
      continue;
    }
    FOR_EACH_SLOT (slot, block->particles) {
      speed = worse_of(speed, vec_length(field_get(block->state.velocity, slot)));
    }
    *count += block->active_particles;
  }
  return speed;
}

/* Returns the share of the particles that slept, over all steps. */
static double settle_watching(Sim *sim) {
  Error error;
  Settling settling;
  size_t slept = 0, active = 0;
  assert_ok(settling_begin(&settling, sim, &error), &error);
  while (!settling.at_rest) {
    const unsigned version = sim->state.grid.version;
    assert_ok(settling_step(&settling, INFINITY, &error), &error);
    if (sim->state.grid.version == version) {
      assert_between(top_sleeping_speed(sim, &slept), 0, 1e-7);
      active += sim->state.grid.active_particles;
    }
  }
  return (double)slept / (double)active;
}

/* Real motion has no sleep, and shows whether the cloth was left out of balance. */
static void cloth_on_a_table_sleeps_while_its_overhang_falls(void **state) {
  (void)state;
  for (size_t m = 0; m < COUNT_OF(MESHES); m++) {
    Sim *sim = sim_open(scene_write(OVER_A_TABLES_EDGE), MESHES[m], 1);
    const double share = settle_watching(sim);
    print_message("%s: %.0f %% asleep\n", MESHES[m], 100 * share);
    assert_between(share, m == 0 ? 0.05 : 0.3, 0.7);
    const Summary rest = sim_summary(sim);
    assert_relative(rest.obstacle_force.z, COTTON_WEIGHT * 0.36 * 0.06 * GRAVITY, 2e-3);
    sim->controls.adaptive = false;
    const Summary later = advance_to(sim, drape_sim_time(sim) + 0.3);
    assert_int_equal(sim->energy.sleep.count, 0);
    assert_close(later.centre, rest.centre, 5e-5);
  }
}

/* With too little friction the overhang drags the rest after it, however still that lay at first.
 */
static void sleeping_cloth_is_woken_by_a_pull(void **state) {
  (void)state;
  Sim *sim = sim_open(scene_write(OVER_A_TABLES_EDGE),
                      "solver.block=13;adapt=false;obstacles.0.friction=0.25", 1);
  Error error;
  assert_false(drape_sim_settle(sim, &error));
  assert_contains(error.message, "fallen past every obstacle");
}

static void sleep_is_the_same_on_any_threads(void **state) {
  (void)state;
  skip_if_quick();
  Sim *one = sim_open(scene_write(OVER_A_TABLES_EDGE), MESHES[0], 1);
  Sim *three = sim_open(scene_write(OVER_A_TABLES_EDGE), MESHES[0], 3);
  settle(one);
  settle(three);
  assert_int_equal(one->state.grid.active_particles, three->state.grid.active_particles);
  assert_near(furthest_move(three, positions_of(one)), 0, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      DEFAULT_SOLVER(cloth_on_a_table_sleeps_while_its_overhang_falls),
      DEFAULT_SOLVER(sleeping_cloth_is_woken_by_a_pull),
      DEFAULT_SOLVER(sleep_is_the_same_on_any_threads),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
