/* Measured curves, written from formulas that the rebuilt curves cannot follow. */
#include <math.h>
#include <stdio.h>

#include "io/fabric/files.h"
#include "model/material.h"

enum { STEPS = 60 };

static FILE *table_begin(const char *header) {
  FILE *file = fopen(scratch_path("curve.csv"), "w");
  assert_non_null(file);
  fputs(header, file);
  return file;
}

static Material table_finish(FILE *file, Fabric *fabric) {
  fclose(file);
  const Loaded *loaded = path_load(scratch_path("curve.csv"));
  assert_string_equal(loaded->diagnostics.warnings[0].text, "");
  *fabric = loaded->list.items[0].fabric;
  Material material;
  Error error;
  assert_ok(material_build(&material, fabric, &error), &error);
  return material;
}

static double law_direction(const Law *law, double deformation, int direction) {
  return law_backbone(law, deformation) + direction * law_half_width(law, deformation);
}

/* In gf/cm, with a knee at 4 of its 6 %. The area is 5 gf.cm/cm2. */
static double knee_loading(double percent) {
  return percent < 4 ? 12.5 * percent : 50 + 150 * (percent - 4);
}

/* Slack below 2 %. The area is 3.9 gf.cm/cm2. */
static double knee_unloading(double percent) {
  return percent < 4 ? fmax(0, 10 * (percent - 2)) : 20 + 165 * (percent - 4);
}

static void assert_knee(const Fabric *fabric, const Material *material, Yarn yarn) {
  for (int knot = 0; knot < TRACE_KNOTS; knot++) {
    const double percent = 0.4 * knot;
    assert_near(law_direction(&material->tension[yarn], percent / 100, 1),
                knee_loading(percent) * GF, 0.01);
    assert_near(law_direction(&material->tension[yarn], percent / 100, -1),
                knee_unloading(percent) * GF, 0.01);
  }
  assert_near(fabric->value[FABRIC_LOAD][yarn], 350 * GF, 1e-6);
  assert_near(fabric->value[FABRIC_EMT][yarn], 0.06, 1e-9);
  assert_near(fabric->value[FABRIC_WT][yarn], 5 * GF, 1e-6);
  assert_near(fabric->value[FABRIC_RT][yarn], 3.9 / 5, 1e-6);
}

static void a_tensile_law_follows_its_columns(void **state) {
  (void)state;
  FILE *file = table_begin("W,15\n\nStrain,Warp loading,Warp unloading\n%,gf/cm,N/m\n");
  for (int i = 0; i <= STEPS; i++) {
    fprintf(file, "%g,%g,%.9g\n", 0.1 * i, knee_loading(0.1 * i), knee_unloading(0.1 * i) * GF);
  }
  Fabric fabric;
  const Material material = table_finish(file, &fabric);
  assert_knee(&fabric, &material, WARP);
  assert_knee(&fabric, &material, WEFT);
  assert_int_equal(fabric.provenance[FABRIC_EMT][WARP], VALUE_DERIVED);
  assert_int_equal(fabric.provenance[FABRIC_EMT][WEFT], VALUE_ESTIMATED);
}

static void a_cycle_may_be_listed_in_the_order_of_the_test(void **state) {
  (void)state;
  FILE *file = table_begin("fabric,direction,W,load [gf/cm],extension [%]\nA,weft,15,0,0\n");
  for (int i = 1; i <= 2 * STEPS; i++) {
    const double percent = 0.1 * (i <= STEPS ? i : 2 * STEPS - i);
    fprintf(file, ",,,%g,%g\n", i <= STEPS ? knee_loading(percent) : knee_unloading(percent),
            percent);
  }
  Fabric fabric;
  const Material material = table_finish(file, &fabric);
  assert_knee(&fabric, &material, WEFT);
}

static void loading_alone_returns_the_given_share(void **state) {
  (void)state;
  FILE *file = table_begin("W,RT,strain,force\n15,60,0,0\n,,4,50\n,,6,350\n");
  Fabric fabric;
  const Material material = table_finish(file, &fabric);
  double returned = 0;
  for (int i = 0; i < STEPS; i++) {
    returned += 0.001 * law_direction(&material.tension[WARP], 0.001 * (i + 0.5), -1);
  }
  assert_near(law_direction(&material.tension[WARP], 0.04, 1), 50 * GF, 0.01);
  assert_near(returned, 0.6 * 5 * GF, 1e-3);
}

/* From 0 up to 1, down to -1 and back to 0, as KES goes. Returns the side of the loop. */
static int swing_at(int step, double *share) {
  const int from_top = step - STEPS;
  *share = (step <= STEPS       ? step
            : step <= 3 * STEPS ? STEPS - from_top
                                : step - 4 * STEPS) /
           (double)STEPS;
  return step > STEPS && step <= 3 * STEPS ? -1 : 1;
}

/* In gf/cm. It stiffens beyond 4 degrees, and its loop is 1 + 0.2 |angle| wide. */
static double shear_force(double degrees, int direction) {
  const double size = fabs(degrees);
  return copysign(0.8 * size + 0.3 * pow(fmax(0, size - 4), 2), degrees) +
         direction * (0.5 + 0.1 * size);
}

static void a_shear_law_follows_a_whole_cycle_despite_an_offset(void **state) {
  (void)state;
  FILE *file = table_begin("W,15\nshear angle [deg],shear force [gf/cm]\n");
  for (int i = 0; i <= 4 * STEPS; i++) {
    double share;
    const int direction = swing_at(i, &share);
    fprintf(file, "%g,%g\n", 8 * share, shear_force(8 * share, direction) + 0.2);
  }
  Fabric fabric;
  const Material material = table_finish(file, &fabric);
  assert_near(fabric.value[FABRIC_SHEAR][WARP], 0.8 * GF / DEGREE, 1e-2);
  assert_near(fabric.value[FABRIC_2HG][WARP], 1.1 * GF, 1e-3);
  assert_near(fabric.value[FABRIC_2HG5][WARP], 2 * GF, 1e-3);
  for (int degrees = 1; degrees < 8; degrees++) {
    for (int direction = -1; direction <= 1; direction += 2) {
      assert_near(law_direction(&material.shear, degrees * DEGREE, direction),
                  shear_force(degrees, direction) * GF, 0.03);
    }
  }
  assert_true(material.shear.stick * law_backbone(&material.shear, 0.5 * DEGREE) >= 0.549 * GF);
}

static void a_bending_law_takes_its_slope_and_width_from_the_curve(void **state) {
  (void)state;
  FILE *file = table_begin("W,15\ncurvature [1/cm],M [gf.cm/cm],branch\n");
  for (int i = 0; i < 12; i++) {
    const double curvature = 0.5 * (i % 6), direction = i < 6 ? 1 : -1;
    fprintf(file, "%g,%g,%s\n", curvature,
            0.05 * curvature + direction * (0.01 + 0.002 * curvature),
            direction > 0 ? "loading" : "unloading");
  }
  Fabric fabric;
  const Material material = table_finish(file, &fabric);
  assert_near(material.bending[WEFT].backbone.slope[0], 0.05 * 9.80665e-5, 1e-11);
  assert_near(fabric.value[FABRIC_2HB][WARP], 0.024 * 9.80665e-3, 1e-9);
  assert_near(law_direction(&material.bending[WARP], 200, 1), 0.114 * 9.80665e-3, 1e-8);
}

static void noise_and_slack_leave_a_law_that_always_rises(void **state) {
  (void)state;
  FILE *file = table_begin("W,strain,force\n15,0,0\n");
  for (int i = 1; i <= STEPS; i++) {
    fprintf(file, ",%g,%g\n", 0.1 * i + 0.08 * (i % 2 ? 1 : -1),
            knee_unloading(0.1 * i) + 3 * sin(i));
  }
  Fabric fabric;
  const Material material = table_finish(file, &fabric);
  assert_false(fabric.tension[WARP].returns);
  for (int k = 0; k < CURVE_SEGMENTS; k++) {
    assert_true(material.tension[WARP].backbone.slope[k] > 0);
  }
}

static void doubtful_curves_are_named(void **state) {
  (void)state;
  assert_table_warns("W,EMT,strain,force\n15,9,0,0\n,,4,50\n,,6,350\n",
                     "cell B2: EMT: disagrees with the measured curve, which gives 6 %");
  assert_table_refused("W,strain,force\n15,6,350\n", "cell C2: force: this curve needs at least 3");
  assert_table_refused("W,strain,force\n15,0,0\n,,50\n", "cell C3: '50' is a point of a curve");
  assert_table_refused("W,strain,force\n15,0,0\n,4,-50\n,6,-350\n", "check its units and signs");
  assert_table_refused("W,strain,unloading,loading\n15,0,0,0\n,4,150,20\n,6,350,350\n",
                       "wrong way round");
  assert_table_refused("W,strain,force\n15,0,0\n,4,50\n,6,350\n,0,0\n,4,20\n,6,350\n",
                       "in a single jump");
}

int curves_tests_run(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_tensile_law_follows_its_columns),
      cmocka_unit_test(a_cycle_may_be_listed_in_the_order_of_the_test),
      cmocka_unit_test(loading_alone_returns_the_given_share),
      cmocka_unit_test(a_shear_law_follows_a_whole_cycle_despite_an_offset),
      cmocka_unit_test(a_bending_law_takes_its_slope_and_width_from_the_curve),
      cmocka_unit_test(noise_and_slack_leave_a_law_that_always_rises),
      cmocka_unit_test(doubtful_curves_are_named),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
