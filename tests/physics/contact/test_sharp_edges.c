/* Sharp edges and corners of obstacles, and obstacles that touch. */
#include <gsl/gsl_rng.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/gap.h"

#define STRIP                                                                                      \
  "fabric: {weight: 200 g/m2, thickness: 0.5 mm, stretch: 2000, shear: 40, bend: 1.0e-5},\n"       \
  "size: [0.2, 0.02], particles: [41, 5]"

/* The keys that make an obstacle a box: as a solid, or as a mesh. */
static Label box_of(bool mesh, double x, double y, double z) {
  if (!mesh) {
    return label_of("shape: box, size: [%g, %g, %g]", x, y, z);
  }
  char text[512] = "";
  for (int k = 0; k < 8; k++) {
    snprintf(text + strlen(text), sizeof text - strlen(text), "v %g %g %g\n", x * ((k >= 4) - 0.5),
             y * (k / 2 % 2 - 0.5), z * (k % 2 - 0.5));
  }
  snprintf(text + strlen(text), sizeof text - strlen(text),
           "f 1 2 4 3\nf 5 7 8 6\nf 1 5 6 2\nf 3 4 8 7\nf 1 3 7 5\nf 2 6 8 4\n");
  scratch_text("box.obj", text);
  return label_of("shape: mesh, file: box.obj");
}

/* By virtual work, the pull is the weight of a length of strip as long as its end is deep. */
static void the_pull_over_a_smooth_rim_is_the_hanging_weight_wherever_the_rows_lie(void **state) {
  (void)state;
  enum { STARTS = 5 };
  const double weight = 0.2 * GRAVITY * 0.02; /* N/m */
  for (int k = 0; k < 2 * STARTS; k += getenv("QUICK") ? STARTS : 1) {
    Sim *sim =
        sim_from("cloths: [{" STRIP ", position: [%d mm, 0, 0.25 mm], pins: [{edge: left}]}]\n"
                 "obstacles: [{%s, position: [-0.2, 0, -0.01], friction: 0}]",
                 50 + k % STARTS, box_of(k >= STARTS, 0.4, 0.3, 0.02).text);
    const double pull = -settle(sim).pin_force.x;
    assert_relative(pull, -weight * vertex_near(sheet_of(sim, 0), 0.2, 0.01)->position.z, 0.1);
  }
}

static void a_strip_off_centre_slides_off_a_smooth_beam(void **state) {
  (void)state;
  for (int mesh = 0; mesh < 2; mesh++) {
    Sim *sim = sim_from("cloths: [{" STRIP ", position: [0.01, 0, 0.25 mm]}]\n"
                        "obstacles: [{%s, position: [0, 0, -0.005], friction: 0},\n"
                        "  {shape: plane, position: [0, 0, -0.4]}]",
                        box_of(mesh, 0.04, 0.3, 0.01).text);
    assert_between(settle(sim).centre.z, -0.4, -0.38);
  }
}

/* The cells are 12.5 cm across. A corner that slips through is soon eased out, so the gap is taken
 * after every step. */
static void no_corner_slips_through_a_coarse_cell_even_for_one_step(void **state) {
  (void)state;
  enum { DROPS = 6 };
  skip_if_quick();
  gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
  double draws[DROPS][5];
  for (int k = 0; k < DROPS * 5; k++) {
    draws[k / 5][k % 5] = gsl_rng_uniform(random);
  }
  gsl_rng_free(random);
  for (int drop = 0; drop < DROPS; drop++) {
    const double *draw = draws[drop];
    Sim *sim =
        sim_from("cloths: [{" COTTON ", size: [1, 1], particles: 9, position: [0, 0, 0.01]}]\n"
                 "obstacles: [{shape: box, size: [0.3, 0.3, 0.3], friction: 0.5,\n"
                 "  position: [%g, %g, -0.26], rotate: [%g, %g, %g]}]",
                 draw[0] / 8, draw[1] / 8, 90 * draw[2], 90 * draw[3], 90 * draw[4]);
    for (Error error; drape_sim_time(sim) < 0.6;) {
      assert_ok(sim_step(sim, 0.6, &error), &error);
      assert_true(gap_to(sim, 0) > -COTTON_CLEARANCE);
    }
  }
}

#define PATCH COTTON ", size: [0.1, 0.1], particles: 17"

static void assert_glides_over(const char *second, const char *grain, double error) {
  Sim *sim = sim_from(VACUUM "cloths: [{" PATCH ", position: [-0.1, 0, 0.25 mm], %s\n"
                             "  velocity: [1, 0, 0]}]\n"
                             "obstacles: [{shape: box, size: [0.4, 0.4, 0.1],\n"
                             "  position: [-0.2, 0, -0.05], friction: 0}, {%s, friction: 0}]",
                      grain, second);
  assert_close(advance_to(sim, 0.3).centre, ((Vec3){0.2, 0, COTTON_CLEARANCE}), error);
}

static void the_joint_of_two_flush_obstacles_is_not_felt(void **state) {
  (void)state;
  assert_glides_over("shape: box, size: [0.4, 0.4, 0.1], position: [0.2, 0, -0.05]", "", 1e-4);
  assert_glides_over(
      "shape: box, size: [0.5, 0.5, 0.1], position: [0.15, 0, -0.05], rotate: [0, 0, 20]",
      "rotate: [0, 0, 30],", 1e-4);
  assert_glides_over("shape: cylinder, radius: 0.3, length: 0.2, position: [0.15, 0, -0.1]", "",
                     1e-4);
  assert_glides_over("shape: plane", "", 1e-4);
  assert_glides_over(
      label_of("%s, position: [0.2, 0, -0.05]", box_of(true, 0.4, 0.4, 0.1).text).text, "", 0.006);
}

/* The pad has the more friction, so the cloth goes with it and slides on the floor. */
static void cloth_pressed_between_two_solids_gives_each_its_friction(void **state) {
  (void)state;
  Sim *sim = sim_from(
      "cloths: [{" PATCH ", position: [0, 0, 0.25 mm]}]\n"
      "obstacles: [{shape: plane, friction: 0.1},\n"
      "  {shape: box, size: [0.2, 0.2, 0.01], position: [0, 0, 0.0056], friction: 0.9,\n"
      "   motion: [{time: 0.05, move: [0, 0, -0.0002]}, {time: 0.1, move: [0, 0, -0.0002]},\n"
      "            {time: 0.6, move: [0.02, 0, -0.0002]}]}]");
  const Summary summary = advance_to(sim, 0.3);
  const Vec3 floor = obstacle_force(sim, 0), pad = obstacle_force(sim, 1);
  assert_relative(summary.centre.x, 0.008, 0.01);
  assert_true(floor.z > 10 * summary.mass * GRAVITY);
  assert_relative(floor.z, summary.mass * GRAVITY - pad.z, 0.002);
  assert_relative(floor.x, -0.1 * floor.z, 0.002);
  assert_relative(pad.x, 0.1 * floor.z, 0.02);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      DEFAULT_SOLVER(the_pull_over_a_smooth_rim_is_the_hanging_weight_wherever_the_rows_lie),
      XPBD_SOLVER(the_pull_over_a_smooth_rim_is_the_hanging_weight_wherever_the_rows_lie),
      DEFAULT_SOLVER(a_strip_off_centre_slides_off_a_smooth_beam),
      XPBD_SOLVER(a_strip_off_centre_slides_off_a_smooth_beam),
      DEFAULT_SOLVER(no_corner_slips_through_a_coarse_cell_even_for_one_step),
      MAIN_SOLVERS(the_joint_of_two_flush_obstacles_is_not_felt),
      MAIN_SOLVERS(cloth_pressed_between_two_solids_gives_each_its_friction),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
