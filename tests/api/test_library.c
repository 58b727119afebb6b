/* The shared library, as a program that has only drape.h uses it. */
#include <math.h>

#include "api/library.h"

#define SWING SOURCE_DIR "/scenes/swing.yaml"

enum { SIDE = 9, PARTICLES = SIDE * SIDE, X = 0, Y, Z };

static void a_scene_is_loaded_moved_settled_and_read(void **state) {
  (void)state;
  const char *const overrides[] = {"cloths.0.particles=9", NULL};
  drape_error error;
  drape_scene *scene = drape_scene_load(SWING, overrides, &error);
  assert_ok(scene != NULL, &error);
  drape_sim *sim = drape_sim_create(scene, 1, &error);
  assert_ok(sim != NULL, &error);
  assert_int_equal(drape_sim_particle_count(sim), PARTICLES);

  double xyz[PARTICLES][3], force[3];
  assert_ok(drape_sim_advance(sim, 0.05, &error), &error);
  drape_sim_positions(sim, (double *)xyz);
  assert_near(drape_sim_time(sim), 0.05, 0);
  assert_near(xyz[SIDE][X], -0.5, 1e-9);
  assert_near(xyz[SIDE][Y], -0.375, 1e-9);
  assert_near(xyz[SIDE - 1][Z], 0.26 - 9.81 * 0.05 * 0.05 / 2, 1e-4); /* still falling freely */

  assert_ok(drape_sim_settle(sim, &error), &error);
  assert_true(drape_sim_pin_force(sim, 0, force));
  assert_near(force[Z] / (0.15 * 9.81), 1, 0.01);
  assert_false(drape_sim_pin_force(sim, 1, force));
  assert_false(drape_sim_obstacle_force(sim, 0, force));
  assert_false(drape_sim_advance(sim, -1, &error));
  assert_false(drape_sim_advance(sim, NAN, &error));
  assert_int_equal(error.status, DRAPE_BAD_INPUT);
  drape_sim_destroy(sim);
  drape_scene_destroy(scene);
}

static void a_failed_load_says_why_and_leaves_nothing_to_free(void **state) {
  (void)state;
  drape_error error;
  drape_scene *scene = drape_scene_load(scratch_path("absent.yaml"), NULL, &error);
  assert_null(scene);
  assert_int_equal(error.status, DRAPE_BAD_INPUT);
  assert_contains(error.message, "absent.yaml");
  drape_sim_destroy(NULL);
  drape_scene_destroy(scene);
}

Loaded loaded_open(const char *path, const char *const *overrides, int threads) {
  Loaded loaded = {0};
  loaded.scene = drape_scene_load(path, overrides, &loaded.error);
  loaded.sim = loaded.scene ? drape_sim_create(loaded.scene, threads, &loaded.error) : NULL;
  return loaded;
}

void loaded_close(const Loaded *loaded) {
  drape_sim_destroy(loaded->sim);
  drape_scene_destroy(loaded->scene);
}

static const double TICK = 1e-3; /* s */
static const double LENGTH = 0.2, WIDTH = 0.05, WEIGHT = 0.15, STRETCH = 2000;

static Loaded strip_open(const char *pins) {
  const char *const settings[] = {
      "duration=1",
      "gravity=[0, 0, 0]",
      "air.drag=0",
      "cloths=[{size: [0.2, 0.05], particles: [9, 3], fabric: {weight: 0.15, stretch: 2000}}]",
      pins,
      NULL};
  const Loaded strip = loaded_open(NULL, settings, 1);
  assert_ok(strip.sim != NULL, &strip.error);
  return strip;
}

/* Returns the force along x. */
static double hand_move(drape_sim *sim, double x) {
  drape_error error;
  double force[3];
  assert_ok(drape_sim_move_pin(sim, 0, (double[]){x, 0, 0}, TICK, &error) &&
                drape_sim_advance(sim, TICK, &error),
            &error);
  assert_true(drape_sim_pin_force(sim, 0, force));
  return force[X];
}

static void a_hand_that_pulls_a_strip_feels_hookes_law(void **state) {
  (void)state;
  const Loaded strip = strip_open("cloths.0.pins=[{edge: right}, {edge: left}]");
  for (int tick = 1; tick <= 200; tick++) {
    const double x = 2e-3 * pow(sin(M_PI * tick / 300), 2);
    assert_near(hand_move(strip.sim, x), STRETCH * WIDTH * x / LENGTH, 0.01); /* of up to 1 N */
  }
  double pulling[3], holding[3];
  drape_error error;
  assert_ok(drape_sim_advance(strip.sim, 0.05, &error), &error);
  assert_true(drape_sim_pin_force(strip.sim, 0, pulling) &&
              drape_sim_pin_force(strip.sim, 1, holding));
  assert_near(pulling[X], 0.75, 1e-3);
  assert_near(holding[X], -0.75, 1e-3);
  loaded_close(&strip);
}

/* The pin's speed jumps at each tick, so the force is read many times within one. */
static void a_hand_that_drags_a_free_strip_feels_its_mass(void **state) {
  (void)state;
  enum { TICKS = 100, READINGS = 10 };
  const double ACCELERATION = 5; /* m/s2 */
  const Loaded strip = strip_open("cloths.0.pins=[{edge: right}]");
  drape_error error;
  double impulse = 0, force[3];
  for (int tick = 1; tick <= TICKS; tick++) {
    const double move[3] = {ACCELERATION * pow(tick * TICK, 2) / 2};
    assert_ok(drape_sim_move_pin(strip.sim, 0, move, TICK, &error), &error);
    for (int reading = 0; reading < READINGS; reading++) {
      assert_ok(drape_sim_advance(strip.sim, TICK / READINGS, &error), &error);
      assert_true(drape_sim_pin_force(strip.sim, 0, force));
      impulse += force[X] * TICK / READINGS;
    }
  }
  assert_near(impulse / (WEIGHT * LENGTH * WIDTH * ACCELERATION * TICKS * TICK), 1, 0.02);
  loaded_close(&strip);
}

static void a_pin_goes_on_from_where_its_keyframes_left_it(void **state) {
  (void)state;
  enum { CORNER = 8, COUNT = 27 };
  const Loaded strip =
      strip_open("cloths.0.pins=[{edge: right, motion: [{time: 0.2, move: [0.02, 0, 0], "
                 "turn: [180, 0, 0]}]}]");
  drape_error error;
  double xyz[COUNT][3];
  assert_ok(drape_sim_advance(strip.sim, 0.1, &error) &&
                drape_sim_move_pin(strip.sim, 0, (double[]){0.03, 0.01, 0}, 0.1, &error) &&
                drape_sim_advance(strip.sim, 0.05, &error),
            &error);
  drape_sim_positions(strip.sim, (double *)xyz);
  assert_near(xyz[CORNER][X], LENGTH / 2 + 0.02, 1e-7);
  assert_near(xyz[CORNER][Y], 0.005, 1e-7);
  assert_near(xyz[CORNER][Z], -WIDTH / 2, 1e-7);

  assert_false(drape_sim_move_pin(strip.sim, 1, (double[3]){0}, 1, &error));
  assert_contains(error.message, "cannot move pin 1: the scene has 1");
  assert_false(drape_sim_move_pin(strip.sim, 0, (double[3]){0}, 0, &error));
  assert_false(drape_sim_move_pin(strip.sim, 0, (double[3]){NAN}, 1, &error));
  assert_false(drape_sim_move_pin(strip.sim, 0, (double[3]){50}, TICK, &error));
  assert_contains(error.message, "the limit is 1000 m/s");
  assert_int_equal(error.status, DRAPE_BAD_INPUT);
  loaded_close(&strip);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_scene_is_loaded_moved_settled_and_read),
      cmocka_unit_test(a_failed_load_says_why_and_leaves_nothing_to_free),
      cmocka_unit_test(a_hand_that_pulls_a_strip_feels_hookes_law),
      cmocka_unit_test(a_hand_that_drags_a_free_strip_feels_its_mass),
      cmocka_unit_test(a_pin_goes_on_from_where_its_keyframes_left_it),
  };
  return cmocka_run_group_tests(tests, NULL, NULL) + manners_tests_run();
}
