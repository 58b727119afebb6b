/* Seams that are open at the start: round bodies, and in bags. */
#include <stdlib.h>

#include "collide/monitor.h"

/* Two upright panels, sewn into a tube round z. */
static Label tube_text(double width, double front, double back) {
  return label_of(
      "cloths:\n- &a {" COTTON
      ", name: a, size: [%g, 0.1], spacing: 0.015, rotate: [90, 0, 0], position: [0, %g, 0]}\n"
      "- {<<: *a, name: b, rotate: [90, 0, 180], position: [0, %g, 0]}\n",
      width, front, back);
}

#define TUBE_SEAMS "seams:\n- [a.left, b.right]\n- [a.right, b.left]\n"
#define TRUNK "{shape: cylinder, radius: 0.05, length: 0.6}"

static void assert_sewn_round_the_trunk(Sim *sim) {
  assert_between(sim_summary(sim).seam_gap, 0, COTTON_THICKNESS);
  assert_int_equal(look_at(sim).crossings, 0);
  for (size_t c = 0; c < 2; c++) {
    const Sheet *sheet = sheet_of(sim, c);
    for (size_t v = 0; v < sheet->vertex_count; v++) {
      assert_between(hypot(sheet->vertices[v].position.x, sheet->vertices[v].position.y), 0.0495,
                     1);
    }
  }
  assert_true(middle_of(sim, 0).y < 0 && middle_of(sim, 1).y > 0);
}

static void pieces_that_start_in_the_body_are_eased_out(void **state) {
  (void)state;
  assert_sewn_round_the_trunk(
      sim_from("%s" TUBE_SEAMS "obstacles: [" TRUNK "]", tube_text(0.2, -0.02, 0.03).text));
}

static void pieces_that_start_through_each_other_come_apart(void **state) {
  (void)state;
  assert_sewn_round_the_trunk(sim_open(
      scene_write("%s" TUBE_SEAMS "obstacles: [" TRUNK "]", tube_text(0.36, -0.07, 0.07).text),
      "cloths.0.rotate=[90, 0, 25];cloths.1.rotate=[90, 0, 155]", 1));
}

/* The arm slopes down through the right seam. Were that sewn on both sides of it, it could not
 * close. */
static void an_arm_in_a_seam_is_not_sewn_in(void **state) {
  (void)state;
  skip_if_quick();
  Sim *sim = sim_open(scene_write("%s" TUBE_SEAMS "obstacles: [" TRUNK
                                  ", {shape: capsule, radius: 0.02, length: 0.4, position: [0.2, "
                                  "0, 0.04], rotate: [0, 115, 0]}]",
                                  tube_text(0.4, -0.08, 0.08).text),
                      "cloths.*.size=[0.4, 0.24]", 1);
  assert_sewn_round_the_trunk(sim);
}

static void a_tight_garment_stretches_and_one_far_too_tight_is_named(void **state) {
  (void)state;
  skip_if_quick();
  Sim *sim = sim_from("%s" TUBE_SEAMS "obstacles: [" TRUNK "]", tube_text(0.145, -0.07, 0.07).text);
  assert_sewn_round_the_trunk(sim);
  assert_near(vertex_near(sheet_of(sim, 0), 0.07, 0.05)->strain[WARP], M_PI * 0.05025 / 0.145 - 1,
              0.01);
  Error error;
  assert_null(sim_try(
      scene_write("%s" TUBE_SEAMS "obstacles: [" TRUNK "]", tube_text(0.11, -0.07, 0.07).text),
      "cloths.*.fabric.stretch=1.0e5", 1, &error));
  assert_int_equal(error.status, DRAPE_BAD_INPUT);
  assert_contains(error.message, "seams: this seam will not close: from 'a' to 'b'");
  assert_contains(error.message, "too tight");
}

static double random_share(unsigned *seed) {
  return (double)rand_r(seed) / RAND_MAX;
}

/* Two alike polygons, face to face, sewn on all sides but one. */
static void random_bags_close_without_crossing(void **state) {
  (void)state;
  for (unsigned bag = 0; bag < (getenv("QUICK") ? 1 : 30); bag++) {
    unsigned seed = bag;
    const int corners = 4 + (int)bag % 3;
    Label outline = {""};
    for (int k = 0; k < corners; k++) {
      const double angle = 2 * M_PI * (k + 0.6 * random_share(&seed)) / corners,
                   radius = 0.07 + 0.05 * random_share(&seed);
      outline = label_of(k ? "%s, {to: [%.4f, %.4f], edge: e}" : "%s[%.4f, %.4f]", outline.text,
                         radius * cos(angle), radius * sin(angle));
    }
    Sim *sim =
        sim_from("cloths:\n- &a {" COTTON ", name: a, spacing: 0.01, outline: [%s]}\n"
                 "- {<<: *a, name: b, grain: %g, position: [0, 0, 0.02]}\nseams: [[a.e, b.e]]",
                 outline.text, 90 * random_share(&seed));
    assert_between(sim_summary(sim).seam_gap, 0, COTTON_THICKNESS);
    assert_int_equal(look_at(sim).crossings, 0);
  }
}

/* The band is the lighter, and would be drawn down the 3 cm to the skirt. */
static void a_waistband_stays_at_the_waist(void **state) {
  (void)state;
  skip_if_quick();
  Sim *sim = sim_from("mannequin: {friction: 0.5}\ncloths: [{pattern: " SOURCE_DIR
                      "/scenes/garments/flared-skirt.json,"
                      " fabric: cotton-jersey, spacing: 0.02}]");
  advance_to(sim, 0.2);
  assert_int_equal(look_at(sim).crossings, 0);
  assert_between(middle_of(sim, 0).z, 1.04, 1.1);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      DEFAULT_SOLVER(pieces_that_start_in_the_body_are_eased_out),
      DEFAULT_SOLVER(pieces_that_start_through_each_other_come_apart),
      DEFAULT_SOLVER(an_arm_in_a_seam_is_not_sewn_in),
      DEFAULT_SOLVER(a_tight_garment_stretches_and_one_far_too_tight_is_named),
      DEFAULT_SOLVER(random_bags_close_without_crossing),
      DEFAULT_SOLVER(a_waistband_stays_at_the_waist),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
