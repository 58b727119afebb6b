/* Cloth against cloth: no crossings, the right gap and friction, and no shaking. */
#include "collide/monitor.h"

static const char *strip_scene(double thickness) {
  return scene_write("cloths: [{size: [0.3, 0.04], particles: [41, 7], position: [0, 0, 0.17],\n"
                     "  rotate: [3, 86, 0], fabric: {weight: 0.15, thickness: %g, stretch: 2000,\n"
                     "  shear: 40, bend: 2.0e-6, damping: 2.0e-3}}]\n"
                     "obstacles: [{shape: plane, friction: 0.5}]",
                     thickness);
}

static void the_checker_finds_crossings_without_self_collision(void **state) {
  (void)state;
  assert_true(
      watch_until(sim_open(strip_scene(COTTON_THICKNESS), "self_collision=false", 1), 0.4, 20)
          .crossings > 20);
}

static void a_dropped_strip_folds_without_crossing(void **state) {
  (void)state;
  assert_int_equal(watch_until(sim_open(strip_scene(COTTON_THICKNESS), NULL, 1), 0.4, 20).crossings,
                   0);
}

/* In real motion, with no brake. Folds may slip late, and an elastic loop may sway for many
 * seconds, so the pile is halted each time its speed has passed a peak; before that, a halt would
 * only drag out a slip. Cloth that shook would start again at once. */
static void assert_falls_still(Sim *sim) {
  enum { STILL_LOOKS = 20 };
  double last_speed = INFINITY;
  for (int still = 0; still < STILL_LOOKS; still = speed_of(sim) < 3e-4 ? still + 1 : 0) {
    assert_between(drape_sim_time(sim), 0, 10);
    if (still == 0 && speed_of(sim) < last_speed) {
      state_halt(&sim->state);
    }
    last_speed = speed_of(sim);
    assert_int_equal(watch_until(sim, drape_sim_time(sim) + 0.05, 1).crossings, 0);
  }
}

/* The thickest is thicker than the spacing. */
static void a_pile_of_any_thickness_neither_crosses_nor_shakes(void **state) {
  (void)state;
  skip_if_quick();
  static const double thicknesses[] = {0.5e-3, 3e-3, 10e-3};
  for (size_t k = 0; k < sizeof thicknesses / sizeof *thicknesses; k++) {
    Sim *sim = sim_open(strip_scene(thicknesses[k]), NULL, 1);
    const Watch watch = watch_until(sim, 0.6, 40);
    assert_int_equal(watch.crossings, 0);
    assert_between(watch.gain, -1, 0);
    assert_falls_still(sim);
    const Summary summary = settle(sim);
    assert_relative(summary.obstacle_force.z, summary.mass * GRAVITY, 0.002);
  }
}

static void thick_flat_cloth_does_not_push_on_itself(void **state) {
  (void)state;
  Sim *sim =
      sim_from(WEIGHTLESS "cloths: [{size: [0.1, 0.1], particles: 21, fabric: {weight: 0.15,\n"
                          "  thickness: 20 mm, stretch: 2000, shear: 40, bend: 1.0e-5}},\n"
                          "  {" COTTON ", size: [0.1, 0.1], particles: 3, position: [1, 0, 0]}]");
  const Vec3 *start = positions_of(sim);
  advance_to(sim, 0.05);
  assert_near(furthest_move(sim, start), 0, 1e-6);
}

static void layers_rest_half_of_each_thickness_apart(void **state) {
  (void)state;
  Sim *sim = sim_from(
      "cloths: [{" COTTON ", size: [0.2, 0.2], particles: 9, position: [0, 0, 0.25 mm]},\n"
      "  {size: [0.1, 0.1], particles: 7, position: [0, 0, 5 mm], rotate: [0, 0, 20], fabric: {\n"
      "   weight: 0.4, thickness: 2.5 mm, stretch: 5000, shear: 90, bend: 1.0e-4}}]\n"
      "obstacles: [{shape: plane}]");
  const Summary summary = advance_to(sim, 0.3);
  assert_relative(look_at(sim).sheet_gap, 1.5e-3, 0.03);
  assert_relative(summary.obstacle_force.z, (0.15 * 0.04 + 0.4 * 0.01) * GRAVITY, 0.01);
}

/* Equal sheets that meet face on must end with half the speed each. */
static void an_impact_keeps_momentum_and_does_not_bounce(void **state) {
  (void)state;
  for (int speed = 2; speed <= 20; speed *= 10) {
    Sim *sim = sim_from(VACUUM WEIGHTLESS
                        "cloths: [{" COTTON ", size: [0.1, 0.1], particles: 6},\n"
                        "  {" COTTON ", size: [0.1, 0.1], particles: 6, position: [0, 0, 0.02],\n"
                        "   velocity: [0, 0, %d]}]",
                        -speed);
    const double thrown = sim_summary(sim).kinetic_energy;
    const Watch watch = watch_until(sim, 0.06 / speed, 12);
    assert_int_equal(watch.crossings, 0);
    assert_between(watch.sheet_gap, COTTON_THICKNESS / 2, 2 * COTTON_THICKNESS);
    assert_relative(sim_summary(sim).centre.z, 0.01 - 0.03, 0.01);
    assert_between(sim_summary(sim).kinetic_energy / thrown, 0.495, 0.55);
    assert_true(middle_of(sim, 1).z > middle_of(sim, 0).z);
  }
}

static const double FRICTION = 0.5; /* its angle is 26.57 degrees */

/* A patch on a cloth that sticks to a floor, with gravity tilted toward +x. */
static Sim *patch_on_cloth(double degrees) {
  return sim_open(
      scene_write(
          VACUUM
          "gravity: [%.9g, 0, %.9g]\n"
          "cloths: [{" COTTON
          ", size: [0.5, 0.1], particles: [26, 6], position: [0.2, 0, 0.25 mm]},\n"
          "  {" COTTON
          ", size: [0.05, 0.05], particles: 5, position: [0, 0, 0.75 mm], rotate: [0, 0, 10]}]\n"
          "obstacles: [{shape: plane, friction: 5}]",
          GRAVITY * sin(degrees * DEGREE), -GRAVITY * cos(degrees * DEGREE)),
      "self_collision={friction: 0.5}", 1);
}

static void a_layer_below_its_friction_angle_does_not_creep(void **state) {
  (void)state;
  Sim *sim = patch_on_cloth(24);
  advance_to(sim, 0.4);
  const Vec3 stuck = middle_of(sim, 1);
  assert_between(stuck.x, 0, 2e-3);
  advance_to(sim, 1.4);
  assert_close(middle_of(sim, 1), stuck, 2e-6);
}

static void a_layer_above_its_friction_angle_slides_by_coulombs_law(void **state) {
  (void)state;
  const double interval = 0.1;
  for (int degrees = 32; degrees < 50; degrees += 16) {
    Sim *sim = patch_on_cloth(degrees);
    double x[3];
    for (int k = 0; k < 3; k++) {
      advance_to(sim, (k + 1) * interval);
      x[k] = middle_of(sim, 1).x;
    }
    const double acceleration = (x[2] - 2 * x[1] + x[0]) / (interval * interval);
    const double angle = degrees * DEGREE;
    assert_relative((sin(angle) - acceleration / GRAVITY) / cos(angle), FRICTION, 0.03);
  }
}

static void sheets_in_one_place_are_lifted_apart(void **state) {
  (void)state;
  Sim *sim = sim_from("cloths: [&sheet {" COTTON ", size: [0.1, 0.1], particles: 6,\n"
                      "  position: [0, 0, 0.25 mm]}, *sheet, *sheet]\nobstacles: [{shape: plane}]");
  assert_int_equal(look_at(sim).crossings, 0);
  assert_between(watch_until(sim, 0.1, 5).sheet_gap, 0.8 * COTTON_THICKNESS, COTTON_THICKNESS);
  assert_near(middle_of(sim, 2).z, 2.5 * COTTON_THICKNESS, 1e-4);
}

static void sheets_that_start_crossed_are_refused_by_name(void **state) {
  (void)state;
  const char *path = scene_write("cloths:\n"
                                 "  - {name: level, " COTTON ", size: [0.1, 0.1], particles: 6}\n"
                                 "  - {name: upright, " COTTON
                                 ", size: [0.05, 0.05], particles: 6, rotate: [0, 80, 0]}");
  Error error;
  assert_null(sim_try(path, NULL, 1, &error));
  assert_int_equal(error.status, DRAPE_BAD_INPUT);
  assert_contains(error.message,
                  "scene.yaml:3: cloth 'upright' starts by crossing cloth 'level', near (");
}

/* The pinned edge reaches the other cloth's pinned edge at 0.1 s. */
static void a_pin_driven_through_pinned_cloth_ends_the_run_uncrossed(void **state) {
  (void)state;
  Sim *sim = sim_from(
      WEIGHTLESS
      "cloths:\n"
      "  - {name: net, " COTTON ", size: [0.1, 0.1], particles: 5, pins: [{edge: left}]}\n"
      "  - {name: knife, " COTTON
      ", size: [0.05, 0.05], particles: 4, position: [-0.05, 0, 0.035],\n"
      "     rotate: [0, 90, 90], pins: [{edge: right, motion: [{time: 1, move: [0, 0, -0.1]}]}]}");
  Error error;
  assert_false(drape_sim_advance(sim, 0.5, &error));
  assert_int_equal(error.status, DRAPE_FAILED);
  assert_contains(error.message, "cloth 'net' is forced through cloth 'knife' near (");
  assert_between(drape_sim_time(sim), 0.09, 0.1);
  assert_int_equal(look_at(sim).crossings, 0);
}

static const char *crumple_scene(void) {
  return scene_write("solver: {block: 16}\n"
                     "cloths: [{" COTTON ", disc: 0.25, particles: 38, position: [0, 0, 0.14],\n"
                     "   rotate: [0, 84, 0], velocity: [0, 0, -1]},\n"
                     "  {" COTTON
                     ", size: [0.15, 0.1], particles: [23, 15], position: [0, 0, 0.3],\n"
                     "   velocity: [0, 0, -1.5]}]\n"
                     "obstacles: [{shape: plane, friction: 0.6}]");
}

/* A look after nearly every step sees each new mesh. */
static void refining_and_coarsening_create_no_crossing(void **state) {
  (void)state;
  skip_if_quick();
  Sim *sim = sim_open(crumple_scene(), "adapt={interval: 2, refine_angle: 60}", 1);
  const size_t first = sim->state.grid.active_particles;
  const Watch watch = watch_until(sim, 0.3, 200);
  assert_int_equal(watch.crossings, 0);
  assert_between(watch.sheet_gap, 0, 1.1 * COTTON_THICKNESS);
  assert_true(sim->state.grid.active_particles > 4 * first);
}

static void collisions_are_bit_identical_on_any_number_of_threads(void **state) {
  (void)state;
  skip_if_quick();
  const Vec3 *alone = NULL;
  for (int threads = 1; threads <= 3; threads++) {
    Sim *sim = sim_open(crumple_scene(), NULL, threads);
    size_t most_gripping = 0;
    while (drape_sim_time(sim) < 0.17) {
      advance_to(sim, drape_sim_time(sim) + 0.01);
      const size_t gripping = sim->state.friction.entries.count;
      most_gripping = gripping > most_gripping ? gripping : most_gripping;
    }
    assert_true(most_gripping > 100);
    alone = alone ? alone : positions_of(sim);
    assert_true(furthest_move(sim, alone) == 0);
  }
}

static void a_wrung_strip_does_not_cross(void **state) {
  (void)state;
  skip_if_quick();
  Sim *sim = sim_open(
      scene_write(
          "cloths: [{" COTTON ", size: [0.3, 0.1], particles: [37, 13], pins: [{edge: left},\n"
          "  {edge: right, motion: [{time: 1, move: [-0.03, 0, 0], turn: [900, 0, 0]}]}]}]"),
      NULL, 1);
  assert_int_equal(watch_until(sim, 1, 50).crossings, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      DEFAULT_SOLVER(the_checker_finds_crossings_without_self_collision),
      MAIN_SOLVERS(a_dropped_strip_folds_without_crossing),
      DEFAULT_SOLVER(a_pile_of_any_thickness_neither_crosses_nor_shakes),
      DEFAULT_SOLVER(thick_flat_cloth_does_not_push_on_itself),
      BOTH_SOLVERS(layers_rest_half_of_each_thickness_apart),
      BOTH_SOLVERS(an_impact_keeps_momentum_and_does_not_bounce),
      DEFAULT_SOLVER(a_layer_below_its_friction_angle_does_not_creep),
      MAIN_SOLVERS(a_layer_above_its_friction_angle_slides_by_coulombs_law),
      DEFAULT_SOLVER(sheets_in_one_place_are_lifted_apart),
      DEFAULT_SOLVER(sheets_that_start_crossed_are_refused_by_name),
      MAIN_SOLVERS(a_pin_driven_through_pinned_cloth_ends_the_run_uncrossed),
      DEFAULT_SOLVER(refining_and_coarsening_create_no_crossing),
      DEFAULT_SOLVER(collisions_are_bit_identical_on_any_number_of_threads),
      DEFAULT_SOLVER(a_wrung_strip_does_not_cross),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
