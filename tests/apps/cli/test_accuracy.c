/* What `drape run` says of how far its result can be trusted. */
#include <math.h>
#include <stdlib.h>

#include "apps/cli/interruption.h"

static const char STOOL[] =
    "duration: rest\n"
    "cloths:\n"
    "  - fabric: {weight: 0.15, stretch: 2000, shear: 40, bend: 1.0e-5}\n"
    "    size: [0.4, 0.4]\n"
    "    spacing: 40 mm\n"
    "obstacles: [{shape: box, size: [0.2, 0.2, 0.1], position: [0, 0, -0.051]}]\n"
    "output: {picture: false}\n";

#define stool_run(...) command_run("run", scratch_text("stool.yaml", STOOL), __VA_ARGS__)

static const char *only_warning(const char *report) {
  const json_t *warnings = json_object_get(report_read(report), "warnings");
  assert_int_equal(json_array_size(warnings), 1);
  return json_string_value(json_array_get(warnings, 0));
}

/* The bending length is 18.9 mm. */
static void a_grid_too_coarse_for_its_folds_is_named_with_a_spacing_that_will_do(void **state) {
  (void)state;
  const Outcome *outcome = stool_run("-o", "coarse", "-q");
  assert_status(outcome, DRAPE_OK);
  assert_contains(outcome->err, "stool.yaml:5: the grid of 'cloth0', at 40 mm, is too coarse");
  assert_contains(outcome->err, "try 'spacing: 18 mm'");
  assert_contains(outcome->err, only_warning("coarse/report.json"));
  assert_string_equal(stool_run("-o", "fine", "-q", "--set", "cloths.0.spacing=18 mm")->err, "");
  assert_string_equal(stool_run("-o", "flat", "-q", "--set", "obstacles.0.size=[1, 1, 0.1]")->err,
                      "");
}

static double column_peak(const char *name, int first, int last) {
  enum { LINE_SIZE = 512 };
  FILE *file = output_open(name);
  char line[LINE_SIZE];
  double peak = 0;
  assert_non_null(fgets(line, sizeof line, file));
  while (fgets(line, sizeof line, file)) {
    char *cell = line;
    for (int column = 0; column <= last; column++, cell++) {
      const double value = strtod(cell, &cell);
      peak = column >= first ? fmax(peak, fabs(value)) : peak;
    }
  }
  fclose(file);
  return peak;
}

static void a_pull_on_the_bias_is_warned_of_and_has_the_same_peaks_in_every_file(void **state) {
  (void)state;
  enum { STRAIN = 6, TENSION = 9, MOMENT = 11 };
  const char *scene = scratch_text(
      "bias.yaml",
      "duration: 0.5\n"
      "gravity: [0, 0, 0]\n"
      "cloths:\n"
      "  - {fabric: wool-plain, size: [15 cm, 5 cm], grain: 45, spacing: 4 mm,\n"
      "     pins: [{edge: left}, {edge: right, motion: [{time: 0.5, move: [4.5 cm, 0, 0]}]}]}\n"
      "output: {picture: false, forces: true}\n");
  assert_status(command_run("run", scene, "-o", "bias"), DRAPE_OK);
  const char *warning = only_warning("bias/report.json");
  assert_contains(warning, "bias.yaml:4: 'cloth0' is strained far beyond");
  assert_contains(warning, " degrees (tested to 8) and a tension of ");
  const json_t *end = frame_at(report_read("bias/report.json"), -1);
  assert_null(json_object_get(end, "doubt_of_fabric"));
  assert_near(number_at(end, "strain_max"), column_peak("bias/forces.csv", STRAIN, STRAIN + 1),
              1e-6);
  assert_near(number_at(end, "tension_max"), column_peak("bias/forces.csv", TENSION, TENSION + 1),
              0.01);
  assert_near(number_at(end, "moment_max"), column_peak("bias/forces.csv", MOMENT, MOMENT + 1),
              1e-9);
}

static int particles_along_warp(const char *report) {
  const json_t *cloth = json_array_get(json_object_get(report_read(report), "cloths"), 0);
  return (int)json_integer_value(json_array_get(json_object_get(cloth, "particles"), 0));
}

static void a_refine_check_runs_again_at_half_the_spacing_and_reports_what_moved(void **state) {
  (void)state;
  const Outcome *outcome = stool_run("-o", "check", "--refine-check");
  assert_status(outcome, DRAPE_OK);
  assert_contains(outcome->out, "At half the spacing:\n  the cloth moves by ");
  assert_int_equal(particles_along_warp("check/report.json"), 11);
  assert_int_equal(particles_along_warp("check/refined/report.json"), 21);
  const double height =
      component_at(frame_at(report_read("check/refined/report.json"), -1), "centre", 2);
  const json_t *report = report_read("check/report.json"),
               *moved = json_object_get(report, "refine_check");
  const double sinking = fabs(height - component_at(frame_at(report, -1), "centre", 2));
  assert_string_equal(text_at(report, "status"), "at_rest");
  assert_between(number_at(moved, "centre"), sinking, number_at(moved, "distance_rms"));
  assert_between(number_at(moved, "distance_rms"), 1e-3, number_at(moved, "distance_max"));
  assert_between(number_at(moved, "lowest_point"), 0, number_at(moved, "distance_max"));
  assert_near(number_at(moved, "force"), 0, 0.004 * 0.15 * 0.16 * 9.81); /* both bear the weight */
}

/* Free fall is the same on any grid, so whatever is reported is an error of the comparison. */
static void a_refine_check_finds_no_change_in_a_falling_pattern_piece(void **state) {
  (void)state;
  assert_status(stool_run("-o", "fall", "--refine-check", "--set", "duration=0.1", "--set",
                          "obstacles=null", "--set", "air.drag=0", "--set", "cloths.0.grain=30"),
                DRAPE_OK);
  assert_near(
      number_at(json_object_get(report_read("fall/report.json"), "refine_check"), "distance_max"),
      0, 1e-5);
}

/* The first release gave it 65 particles along its length, where it now gets 107. */
static void a_checkpoint_resumes_on_the_grid_that_it_was_written_with(void **state) {
  (void)state;
  const char *scene = SOURCE_DIR "/tests/io/checkpoint/format-1/default-grid.yaml";
  checkpoint_place(SOURCE_DIR "/tests/io/checkpoint/format-1/default-grid.drape", "old");
  const Outcome *outcome = command_run("run", scene, "-o", "old", "--resume");
  assert_status(outcome, DRAPE_OK);
  assert_contains(outcome->err, "resuming from");
  assert_int_equal(particles_along_warp("old/report.json"), 65);
  assert_status(command_run("run", scene, "-o", "new"), DRAPE_OK);
  assert_int_equal(particles_along_warp("new/report.json"), 107);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_grid_too_coarse_for_its_folds_is_named_with_a_spacing_that_will_do),
      cmocka_unit_test(a_pull_on_the_bias_is_warned_of_and_has_the_same_peaks_in_every_file),
      cmocka_unit_test(a_refine_check_runs_again_at_half_the_spacing_and_reports_what_moved),
      cmocka_unit_test(a_refine_check_finds_no_change_in_a_falling_pattern_piece),
      cmocka_unit_test(a_checkpoint_resumes_on_the_grid_that_it_was_written_with),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
