/* Where and when the mesh refines and coarsens by itself. */

#include "base/array.h"
#include "sim/adapt/meshes.h"
#include "sim/adapt/policy.h"
#include "support/gap.h"

#define CUBE                                                                                       \
  "obstacles: [{shape: box, size: [0.2, 0.2, 0.2], position: [0, 0, -0.1], friction: 0.5}]\n"

static size_t active(const Sim *sim) {
  return sim->state.grid.active_particles;
}

static int level_at(const Sim *sim, double warp, double weft) {
  return vertex_near(sheet_of(sim, 0), warp, weft)->level;
}

static void any_grid_has_four_levels_if_it_has_the_cells(void **state) {
  (void)state;
  const struct {
    int warp, weft, levels;
  } cases[] = {{1000, 1000, 6}, {77, 77, 4}, {10, 10, 4}, {9, 500, 3}, {2, 40, 1}};
  for (size_t c = 0; c < COUNT_OF(cases); c++) {
    const Outline outline = {.particles = {cases[c].warp, cases[c].weft}};
    assert_int_equal(adapt_level_count(&(AdaptSettings){.enabled = true}, &outline),
                     cases[c].levels);
    assert_int_equal(adapt_level_count(&(AdaptSettings){0}, &outline), 1);
  }
}

static void flat_cloth_falls_on_its_coarsest_level(void **state) {
  (void)state;
  Sim *sim = sim_open(scene_write(VACUUM "cloths: [{size: [1, 1], particles: 1000, " COTTON "}]"),
                      NULL, 1);
  const Summary start = sim_summary(sim);
  assert_near(advance_to(sim, 0.5).centre.z - start.centre.z, -GRAVITY * 0.5 * 0.5 / 2, 1e-5);
  assert_int_equal(active(sim), 33 * 33);
}

static void cloth_is_refined_before_it_meets_a_rim(void **state) {
  (void)state;
  Sim *sim = sim_open(
      scene_write(VACUUM CUBE
                  "cloths: [{size: [0.8, 0.8], particles: 129, position: [0, 0, 0.2], " COTTON
                  "}]"),
      NULL, 1);
  assert_int_equal(levels_in_use(sim), 1);
  assert_near(advance_to(sim, 0.195).obstacle_force.z, 0, 0);
  assert_between(level_at(sim, 0.5, 0.4), 0, 1);
  assert_between(level_at(sim, 0.05, 0.05), 2, 3);
}

/* With no gravity it stays perfectly flat, so only the compression can ask for refinement. */
static void cloth_is_refined_when_about_to_buckle(void **state) {
  (void)state;
  for (int sign = -1; sign <= 1; sign += 2) {
    const char *scene = scene_write(
        WEIGHTLESS
        "cloths: [{size: [1, 1], particles: 129, " COTTON
        ", pins: [{edge: left}, {edge: right, motion: [{time: 0.1, move: [%g, 0, 0]}]}]}]",
        sign * 1e-3);
    Sim *sim = sim_open(scene, NULL, 1);
    advance_to(sim, 0.2);
    assert_near(peaks_of(sim).moment, 0, 1e-7);
    assert_true(sign < 0 ? level_at(sim, 0.5, 0.5) == 0 : level_at(sim, 0.5, 0.5) >= 2);
  }
}

/* A strip is pushed into a loop, and pulled flat again. */
static void cloth_coarsens_when_flat_again_and_then_stays_so(void **state) {
  (void)state;
  const char *scene =
      scene_write("cloths: [{size: [0.6, 0.1], particles: [193, 33], " COTTON
                  ", pins: [{edge: left}, {edge: right, motion: [{time: 0.4, move: [-0.5, 0, 0]}, "
                  "{time: 0.6, move: [-0.5, 0, 0]}, {time: 1.2, move: [0.002, 0, 0]}]}]}]");
  Sim *sim = sim_open(scene, NULL, 1);
  const size_t flat = active(sim);
  size_t looped = flat;
  for (int frame = 1; frame <= 16; frame++) {
    advance_to(sim, 0.05 * frame);
    looped = active(sim) > looped ? active(sim) : looped;
  }
  assert_true(looped > flat * 3 / 2);
  settle(sim);
  advance_to(sim, drape_sim_time(sim) + 0.3);
  const size_t again = active(sim);
  assert_true(again < flat + (looped - flat) / 2);
  for (int frame = 0; frame < 10; frame++) {
    advance_to(sim, drape_sim_time(sim) + 0.03);
    assert_int_equal(active(sim), again);
  }
}

/* The angle by which the middle of a strip stays bent, after it was folded there and let go. A bar
 * lifts it, lets it hang, and leaves downward; the strip is then weightless in its fall. */
static double crease_angle(const char *setting) {
  /* The rod is pulled out through the fold, which self-collision would keep shut. */
  const char *scene = scene_write(
      NO_SELF_COLLISION VACUUM
      "cloths: [{size: [0.16, 0.02], particles: [129, 17], position: [0, 0, 0.0025], "
      "fabric: {from: cotton-plain-light, damping: 3.0e-3}}]\n"
      "obstacles: [{shape: capsule, radius: 0.002, length: 0.1, rotate: [90, 0, 0], friction: 1, "
      "motion: [{time: 0.5}, {time: 0.502, move: [0, -0.0001, -0.02]}, {time: 0.51, move: [0, 0, "
      "-5]}]}]");
  Sim *sim = sim_open(scene, setting, 1);
  const double mass = advance_to(sim, 0.5).mass;
  assert_relative(advance_to(sim, 0.9).mass, mass, 1e-6);
  const Sheet *sheet = sheet_of(sim, 0);
  const Vec3 middle = vertex_near(sheet, 0.08, 0.01)->position;
  const Vec3 left = vec_unit(vec_sub(middle, vertex_near(sheet, 0.06, 0.01)->position));
  const Vec3 right = vec_unit(vec_sub(vertex_near(sheet, 0.10, 0.01)->position, middle));
  return acos(vec_dot(left, right));
}

static void a_crease_survives(void **state) {
  (void)state;
  skip_if_quick();
  const double uniform = crease_angle("adapt=false");
  assert_between(uniform, 30 * DEGREE, 150 * DEGREE);
  assert_relative(crease_angle(NULL), uniform, 0.15);
}

static void the_swing_is_right_on_an_adaptive_mesh(void **state) {
  (void)state;
  const Vec3 centres[] = {
      {-0.0563, 0, 0.0936}, {-0.1599, 0, -0.0623}, {-0.3257, 0, -0.1999}, {-0.5451, 0, -0.2262}};
  Sim *sim = sim_open(SOURCE_DIR "/scenes/swing.yaml", "adapt=true", 1);
  for (size_t k = 0; k < COUNT_OF(centres); k++) {
    assert_close(advance_to(sim, 0.2 + 0.1 * (double)k).centre, centres[k], 0.01);
    assert_true(k + 1 == COUNT_OF(centres) || active(sim) < drape_sim_particle_count(sim) / 2);
  }
  assert_between(sim_summary(sim).kinetic_energy, 0.9 * 0.715, 1.02 * 0.715);
}

static void settling_goes_coarse_to_fine_and_carries_the_weight(void **state) {
  (void)state;
  skip_if_quick();
  const char *const overrides[] = {"duration=rest", NULL};
  Error error;
  Scene *scene = drape_scene_load(scene_write(CUBE "cloths: [{size: [0.3, 0.3], particles: 150, "
                                                   "position: [0, 0, 0.002], fabric: wool-plain}]"),
                                  overrides, &error);
  assert_ok(scene != NULL, &error);
  Sim *sim = drape_sim_create(scene, 1, &error);
  if (!sim) {
    fail_msg("%s", error.message);
    return;
  }
  assert_int_equal(sim->state.grid.pieces[0].levels[0].active_particles, 0);
  const Summary rest = settle(sim);
  assert_true(sim->state.grid.pieces[0].levels[0].active_particles > 0);
  assert_relative(rest.obstacle_force.z, rest.mass * GRAVITY, 0.01);
  assert_between(gap_to(sim, 0), 0, 3e-4);
  drape_sim_destroy(sim);
  drape_scene_destroy(scene);
}

static void every_schedule_and_thread_count_gives_the_same_bits(void **state) {
  (void)state;
  const char *const schedules[] = {"active", "active", "active", "static", "dynamic", "guided"};
  const Vec3 *first = NULL;
  for (size_t s = 0; s < COUNT_OF(schedules); s++) {
    const char *scene =
        scene_write(CUBE "solver: {schedule: %s, block: 16}\ncloths: [{disc: 0.6, particles: 150, "
                         "position: [0.1, 0, 0.002], velocity: [0, 0, -0.5], " COTTON "}]",
                    schedules[s]);
    Sim *sim = sim_open(scene, "adapt={interval: 2, refine_angle: 10}", 1 + (int)(s + s / 3) % 3);
    advance_to(sim, 0.03);
    assert_true(sim->state.grid.has_hanging_nodes);
    const Vec3 *positions = positions_of(sim);
    first = first ? first : positions;
    assert_memory_equal(positions, first, drape_sim_particle_count(sim) * sizeof *first);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      DEFAULT_SOLVER(any_grid_has_four_levels_if_it_has_the_cells),
      DEFAULT_SOLVER(flat_cloth_falls_on_its_coarsest_level),
      BOTH_SOLVERS(cloth_is_refined_before_it_meets_a_rim),
      DEFAULT_SOLVER(cloth_is_refined_when_about_to_buckle),
      DEFAULT_SOLVER(cloth_coarsens_when_flat_again_and_then_stays_so),
      DEFAULT_SOLVER(a_crease_survives),
      BOTH_SOLVERS(the_swing_is_right_on_an_adaptive_mesh),
      DEFAULT_SOLVER(settling_goes_coarse_to_fine_and_carries_the_weight),
      BOTH_SOLVERS(every_schedule_and_thread_count_gives_the_same_bits),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
