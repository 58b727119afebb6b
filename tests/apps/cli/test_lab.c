/* drape lab, as a user runs it. */
#include <math.h>
#include <stdlib.h>

#include "apps/cli/command.h"

static const char LINEAR[] = "{weight: 0.15, stretch: 2000, shear: 40, bend: 1.0e-4}";

/* Pictures take seconds under a sanitizer. */
static void pictures_skip_if_quick(void) {
  if (getenv("QUICK")) {
    skip();
  }
}

/* What the command printed, which must be what it stored. */
static const json_t *result_of(const Outcome *outcome, const char *file) {
  assert_status(outcome, DRAPE_OK);
  json_t *printed = json_loads(outcome->out, 0, NULL);
  const json_t *stored = report_read(file);
  assert_true(json_equal(printed, stored));
  json_decref(printed);
  return stored;
}

static void kes_gives_each_parameter_in_its_own_units(void **state) {
  (void)state;
  pictures_skip_if_quick();
  scratch_text("sheet.yaml", "{W: 15, EMT: [4, 8], B: [0.08, 0.02], G: 0.6, 2HG: 1.5}");
  const json_t *result =
      result_of(command_run("lab", "kes", "sheet.yaml", "--json", "-o", "kes", "--spacing", "1 cm"),
                "kes/result.json");
  assert_near(number_at(json_object_get(result, "warp"), "EMT"), 4, 0.04);
  assert_near(number_at(json_object_get(result, "weft"), "B"), 0.02, 2e-4);
  assert_near(number_at(json_object_get(result, "weft"), "2HG"), 1.5, 0.015);
  assert_true(output_exists("kes/shear.png") && output_exists("kes/bending.csv") &&
              output_exists("kes/specimen.png"));
}

/* The overhang is that of Gamma = 1. */
static void cantilever_gives_the_bending_length_and_the_tip(void **state) {
  (void)state;
  pictures_skip_if_quick();
  scratch_text("linear.yaml", LINEAR);
  const json_t *result =
      result_of(command_run("lab", "cantilever", "linear.yaml", "--json", "-o", "strip", "--angle",
                            "90", "--length", "40.81mm", "--threads", "1"),
                "strip/result.json");
  assert_near(number_at(result, "bending_length"), 0.04081, 1e-4);
  const json_t *tip = json_object_get(result, "tip");
  assert_near(json_number_value(json_array_get(tip, 0)) / 0.04081, 0.9912, 0.002);
  assert_near(json_number_value(json_array_get(tip, 1)) / 0.04081, 0.1235, 0.002);
  assert_true(output_exists("strip/profile.png") && output_exists("strip/specimen.png"));
}

static void cusick_tests_a_whole_table_and_scores_what_was_measured(void **state) {
  (void)state;
  pictures_skip_if_quick();
  scratch_text("table.csv", "fabric,W (g/m2),B (gf.cm2/cm),G (gf/(cm.deg)),drape coefficient\n"
                            "../coat,300,0.3,1.5,0.5\n"
                            "canvas,300,0.9,4,\n");
  const json_t *result =
      result_of(command_run("lab", "cusick", "table.csv", "--json", "-o", "table", "--spacing",
                            "0.01", "--starts", "2", "--threads", "1"),
                "table/result.json");
  const json_t *coat = json_array_get(json_object_get(result, "fabrics"), 0);
  const json_t *canvas = json_array_get(json_object_get(result, "fabrics"), 1);
  const json_t *starts = json_object_get(coat, "starts");
  const double mean = number_at(coat, "drape_coefficient");
  assert_near(number_at(json_array_get(starts, 0), "drape_coefficient") +
                  number_at(json_array_get(starts, 1), "drape_coefficient"),
              2 * mean, 1e-5);
  assert_between(number_at(canvas, "drape_coefficient"), mean, 1);
  assert_null(json_object_get(canvas, "measured_drape_coefficient"));
  assert_near(number_at(result, "rmse"), fabs(mean - 0.5), 1e-5);
  assert_true(output_exists("table/comparison.png") && output_exists("table/drapes.csv") &&
              output_exists("table/1-___coat/shadow.png") &&
              output_exists("table/2-canvas/specimen.png"));
}

static void assert_usage_refused(const Outcome *outcome, const char *cause) {
  assert_status(outcome, DRAPE_BAD_INPUT);
  assert_contains(outcome->err, cause);
  assert_false(output_exists("drape-out"));
}

static void bad_usage_of_the_lab_is_refused(void **state) {
  (void)state;
  assert_usage_refused(command_run("lab"), "kes, cantilever or cusick");
  assert_usage_refused(command_run("lab", "cusik", "wool-plain"), "did you mean 'cusick'?");
  assert_usage_refused(command_run("lab", "kes"), "needs a fabric");
  assert_usage_refused(command_run("lab", "kes", "wool-plane"), "'wool-plain'");
  assert_usage_refused(command_run("lab", "kes", "wool-plain", "--angle", "45"), "'--angle'");
  assert_usage_refused(command_run("lab", "cusick", "wool-plain", "--specimen", "0.18"),
                       "--specimen");
  assert_usage_refused(command_run("lab", "cusick", "wool-plain", "--spacing", "3"), "--spacing");
  assert_usage_refused(command_run("lab", "cantilever", "wool-plain", "--length", "0"), "--length");
  assert_usage_refused(
      command_run("lab", "cusick", "wool-plain", "--spacing", "2cm", "-o", "coarse"), "too coarse");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(kes_gives_each_parameter_in_its_own_units),
      cmocka_unit_test(cantilever_gives_the_bending_length_and_the_tip),
      cmocka_unit_test(cusick_tests_a_whole_table_and_scores_what_was_measured),
      cmocka_unit_test(bad_usage_of_the_lab_is_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
