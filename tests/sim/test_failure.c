/* What cannot be done is refused or reported, and never passed off as a result. */
#include "support/gap.h"

#define PATCH COTTON ", size: [0.2, 0.2], particles: 9"

static void assert_error(const Error *error, drape_status status, const char *cause) {
  assert_contains(error->message, cause);
  assert_int_equal(error->status, status);
}

static void cloth_that_starts_deep_in_an_obstacle_is_refused(void **state) {
  (void)state;
  const char *path = scene_write("cloths: [{name: napkin, " PATCH ", position: [0, 0, 0.08]}]\n"
                                 "obstacles:\n"
                                 "  - {shape: plane}\n"
                                 "  - {shape: sphere, radius: 0.1}");
  Error error;
  assert_null(sim_try(path, NULL, 1, &error));
  assert_error(&error, DRAPE_BAD_INPUT, "scene.yaml:4:");
  assert_contains(error.message, "'napkin' starts 20 mm inside this obstacle, at (0, 0, 0.08)");
}

/* The pinned edge reaches the box at 0.5 s, and is 5 mm inside at 0.55 s. With self-collision it
 * could crush a fold against the box before that. */
static void a_pin_driven_into_a_box_ends_the_run_and_names_the_box(void **state) {
  (void)state;
  Sim *sim = sim_from(NO_SELF_COLLISION
                      "cloths: [{" PATCH ", position: [0, 0, 0.05],\n"
                      "  pins: [{edge: left, motion: [{time: 1, move: [0, 0, -0.1]}]}]}]\n"
                      "obstacles: [{shape: box, size: [1, 1, 0.2], position: [0, 0, -0.1]}]");
  Error error;
  assert_false(drape_sim_advance(sim, 1, &error));
  assert_error(&error, DRAPE_FAILED, "forced into this obstacle");
  assert_contains(error.message, "scene.yaml:4:");
  assert_between(drape_sim_time(sim), 0.5, 0.58);
  assert_between(gap_to(sim, 0), -0.008, 0);
}

static void cloth_that_nothing_holds_is_refused_a_rest(void **state) {
  (void)state;
  Sim *sim = sim_from("cloths: [{" PATCH "}]");
  Error error;
  assert_false(drape_sim_settle(sim, &error));
  assert_error(&error, DRAPE_BAD_INPUT, "can never come to rest");
  assert_near(drape_sim_time(sim), 0, 0);
}

static void cloth_that_misses_its_support_is_given_up_soon(void **state) {
  (void)state;
  Sim *sim = sim_from("cloths: [{" PATCH
                      "}]\nobstacles: [{shape: sphere, radius: 0.1, position: [1, 0, -0.2]}]");
  Error error;
  assert_false(drape_sim_settle(sim, &error));
  assert_error(&error, DRAPE_FAILED, "fallen past every obstacle");
  assert_between(sim_summary(sim).centre.z, -2, -0.3);
}

static void cloth_that_slides_for_ever_is_not_at_rest(void **state) {
  (void)state;
  Sim *sim =
      sim_from("gravity: [0.5, 0, -9.8]\n"
               "cloths: [{" COTTON ", size: [0.2, 0.2], particles: 3, position: [0, 0, 0.001]}]\n"
               "obstacles: [{shape: plane, friction: 0}]");
  Error error;
  assert_false(drape_sim_settle(sim, &error));
  assert_error(&error, DRAPE_FAILED, "has not come to rest");
}

static void an_impossible_tolerance_is_a_failure_and_not_a_result(void **state) {
  (void)state;
  Sim *sim = sim_from("solver: {tolerance: 1.0e-9, max_iterations: 2}\n"
                      "cloths: [{" PATCH ", pins: [{edge: left}]}]");
  const Vec3 *start = positions_of(sim);
  Error error;
  assert_false(drape_sim_advance(sim, 0.1, &error));
  assert_error(&error, DRAPE_FAILED, "did not converge");
  const double time = drape_sim_time(sim);
  assert_between(time, 0, 0.01);
  assert_between(furthest_move(sim, start), 0, GRAVITY * time * time + 1e-12);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      DEFAULT_SOLVER(cloth_that_starts_deep_in_an_obstacle_is_refused),
      BOTH_SOLVERS(a_pin_driven_into_a_box_ends_the_run_and_names_the_box),
      DEFAULT_SOLVER(cloth_that_nothing_holds_is_refused_a_rest),
      DEFAULT_SOLVER(cloth_that_slides_for_ever_is_not_at_rest),
      DEFAULT_SOLVER(cloth_that_misses_its_support_is_given_up_soon),
      DEFAULT_SOLVER(an_impossible_tolerance_is_a_failure_and_not_a_result),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
