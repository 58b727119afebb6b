/* Elastic, hems, folds, topstitching and buttons. */
#include <stdlib.h>

#include "base/array.h"
#include "collide/monitor.h"

/* Stretched from 8 cm to 10, elastic of 20 N pulls with 5. The pins hold the cloth at its own
 * length. */
static void elastic_pulls_by_its_strain(void **state) {
  (void)state;
  Sim *sim = sim_from(
      WEIGHTLESS
      "cloths: [{" COTTON
      ", name: a, size: [0.1, 0.02], spacing: 0.005, pins: [{edge: left}, {edge: right}]}]\n"
      "elastic: [{edge: a.top, length: 0.08, stiffness: 20}]");
  advance_to(sim, 0.05);
  assert_relative(pin_force(sim, 1).x, 5, 0.01);
}

static void elastic_gathers_a_free_edge_to_its_own_length(void **state) {
  (void)state;
  skip_if_quick();
  Sim *sim =
      sim_from(WEIGHTLESS "cloths: [{" COTTON ", name: a, size: [0.2, 0.1], spacing: 0.01, wrap: "
                          "0.3}]\nelastic: [{edge: a.top, length: 0.14}]");
  advance_to(sim, 0.2);
  const Sheet *sheet = sheet_of(sim, 0);
  double length = 0;
  for (int k = 0; k < 10; k++) {
    length += vec_length(vec_sub(vertex_near(sheet, 0.02 * k, 0.1)->position,
                                 vertex_near(sheet, 0.02 * (k + 1), 0.1)->position));
  }
  assert_relative(length, 0.14, 0.02);
  assert_int_equal(look_at(sim).crossings, 0);
}

/* A strip 2 cm wide is all hem. At five times the rigidity, it sags a fifth as far. */
static void hems_stiffen_a_cantilever(void **state) {
  (void)state;
  skip_if_quick();
  double sags[2];
  for (int hemmed = 0; hemmed < 2; hemmed++) {
    Sim *sim = sim_from(
        "cloths: [{name: a, fabric: {weight: 0.15, stretch: 2000, shear: 40, bend: 1.0e-3}, "
        "spacing: 0.005,"
        " outline: [[0, 0], {to: [0.08, 0], edge: side}, [0.08, 0.02], {to: [0, 0.02], edge: "
        "side}, {to: [0, 0], edge: root}],"
        " pins: [{edge: root}, {at: [0.005, 0]}, {at: [0.005, 0.01]}, {at: [0.005, 0.02]}]}]\n"
        "hems: [{edge: a.side, stiffness: %d}]",
        hemmed ? 5 : 1);
    settle(sim);
    sags[hemmed] = vertex_near(sheet_of(sim, 0), 0.08, 0)->position.z;
  }
  assert_relative(sags[0] / sags[1], 5, 0.05);
}

static void a_fold_takes_its_angle_either_way(void **state) {
  (void)state;
  static const double ANGLES[] = {90, -160, 30};
  for (size_t k = 0; k < (getenv("QUICK") ? 1 : COUNT_OF(ANGLES)); k++) {
    Sim *sim = sim_from(
        WEIGHTLESS
        "cloths: [{" COTTON
        ", name: a, size: [0.04, 0.03], spacing: 0.005, pins: [{edge: left}, {at: [-0.015, 0]}],"
        " lines: [[[0, -0.015], {to: [0, 0.015], edge: crease}]]}]\nfolds: [{edge: a.crease, "
        "angle: %g}]",
        ANGLES[k]);
    settle(sim);
    const Sheet *sheet = sheet_of(sim, 0);
    const Vec3 leaf = vec_sub(vertex_near(sheet, 0.04, 0.015)->position,
                              vertex_near(sheet, 0.02, 0.015)->position);
    assert_relative(atan2(leaf.z, leaf.x) / DEGREE, ANGLES[k], 0.02);
  }
}

#define WALL                                                                                       \
  "- {" COTTON                                                                                     \
  ", name: a, size: [0.16, 0.16], spacing: 0.01, rotate: [90, 0, 0], pins: [{edge: top}],\n"       \
  "   lines: [[[-0.04, 0.03], {to: [-0.04, -0.04], edge: u}, {to: [0.04, -0.04], edge: u}, {to: "  \
  "[0.04, 0.03], edge: u}]]}\n"
#define PATCH                                                                                      \
  "- {" COTTON                                                                                     \
  ", name: b, size: [0.08, 0.07], spacing: 0.01, rotate: [90, 0, 0], position: [0, -0.02, 0]}\n"

/* The pins carry both, and the second stays in front. */
static void assert_hung_on(Sim *sim, size_t cloth, double height) {
  const Summary summary = settle(sim);
  assert_relative(summary.pin_force.z, summary.mass * GRAVITY, 0.005);
  assert_int_equal(look_at(sim).crossings, 0);
  assert_near(middle_of(sim, cloth).z, height, 0.004);
  assert_between(middle_of(sim, 0).y - middle_of(sim, cloth).y, 0, 0.01);
}

static void a_patch_pocket_lies_on_its_line(void **state) {
  (void)state;
  assert_hung_on(sim_from("cloths:\n" WALL PATCH "seams: [[[b.left, b.bottom, b.right], a.u]]"), 1,
                 -0.005);
}

static void two_buttons_hold_a_flap(void **state) {
  (void)state;
  skip_if_quick();
  assert_hung_on(
      sim_from("cloths:\n" WALL PATCH
               "buttons:\n- [{cloth: a, at: [-0.03, 0]}, {cloth: b, at: [-0.03, 0.025]}]\n"
               "- [{cloth: a, at: [0.03, 0]}, {cloth: b, at: [0.03, 0.025]}]"),
      1, -0.025);
}

static void a_third_layer_hangs_from_a_seam(void **state) {
  (void)state;
  skip_if_quick();
  assert_hung_on(sim_from("cloths:\n" WALL "- &b {" COTTON
                          ", name: b, size: [0.16, 0.06], spacing: 0.01, rotate: [90, 0, 0], "
                          "position: [0, 0, -0.12]}\n"
                          "- {<<: *b, name: c, position: [0, -0.02, -0.11]}\n"
                          "seams: [[a.bottom, b.top], {join: [a.bottom, c.top], topstitch: true}]"),
                 2, -0.11);
}

static void faults_are_named(void **state) {
  (void)state;
  static const char *const CASES[][2] = {
      {"folds: [{edge: a.top, angle: 90}]", "a fold lies along one of a cloth's 'lines'"},
      {"elastic: [{edge: a.top, length: 0.01}]", "no less than a quarter"},
      {"buttons: [[{cloth: a, at: [1, 0]}, {cloth: b, at: [0, 0]}]]", "[1, 0] is off the piece"},
      {"seams: [[[a.left, b.left], a.top]]", "must be of one cloth"}};
  for (size_t k = 0; k < COUNT_OF(CASES); k++) {
    Error error;
    assert_null(drape_scene_load(scene_write("cloths:\n" WALL PATCH "%s", CASES[k][0]),
                                 (const char *[]){"duration=1", NULL}, &error));
    assert_contains(error.message, CASES[k][1]);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      BOTH_SOLVERS(elastic_pulls_by_its_strain),
      DEFAULT_SOLVER(elastic_gathers_a_free_edge_to_its_own_length),
      DEFAULT_SOLVER(hems_stiffen_a_cantilever),
      DEFAULT_SOLVER(a_fold_takes_its_angle_either_way),
      DEFAULT_SOLVER(a_patch_pocket_lies_on_its_line),
      DEFAULT_SOLVER(two_buttons_hold_a_flap),
      DEFAULT_SOLVER(a_third_layer_hangs_from_a_seam),
      DEFAULT_SOLVER(faults_are_named),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
