/* The shared library, as a program that has only drape.h uses it. */
#include <dlfcn.h>
#include <math.h>

#include "support/check.h"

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

static void only_public_names_are_exported(void **state) {
  (void)state;
  assert_non_null(dlsym(RTLD_DEFAULT, "drape_version"));
  assert_null(dlsym(RTLD_DEFAULT, "sim_summary"));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_scene_is_loaded_moved_settled_and_read),
      cmocka_unit_test(a_failed_load_says_why_and_leaves_nothing_to_free),
      cmocka_unit_test(only_public_names_are_exported),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
