/* The experiments from end to end, in miniature. Nothing here depends on how long they take. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "apps/bench/kernels.h"
#include "apps/bench/meshes.h"
#include "apps/bench/peak.h"
#include "apps/bench/schedules.h"
#include "apps/bench/solvers.h"
#include "base/text.h"
#include "io/export/csv.h"
#include "support/check.h"

#define OVERRIDES(...) ((const char *const[]){__VA_ARGS__, NULL})

/* A valid folder name for as long as a test lasts. */
static Label folder_scratch(void) {
  return label_of("%s", scratch_path("."));
}

static void assert_table(const char *name, int rows, const char *part) {
  Text text;
  Error error;
  assert_ok(text_read(&text, scratch_path(name), NULL, &error), &error);
  assert_int_equal(text_line_at(&text, text.size - 1), 1 + rows);
  assert_contains(text.bytes, part);
  text_free(&text);
}

static void awkward_fields_are_quoted_or_left_empty(void **state) {
  (void)state;
  Csv csv;
  Error error;
  assert_ok(csv_begin(&csv, scratch_path("awkward.csv"), "a,b,c,d", &error), &error);
  csv_text(&csv, "6\", wet");
  csv_number(&csv, NAN);
  csv_number(&csv, 0.25);
  csv_count(&csv, 1000001);
  csv_end_row(&csv);
  assert_ok(csv_commit(&csv, &error), &error);
  assert_table("awkward.csv", 1, "a,b,c,d\n\"6\"\", wet\",,0.25,1000001\n");
}

static void assert_standing(const Standing *standing, int threads) {
  const Breakdown *seconds = &standing->median.seconds;
  assert_between(seconds->total, standing->least, standing->most);
  assert_near(seconds->serial + seconds->busiest + seconds->parallel, seconds->total, 1e-9);
  assert_between(breakdown_imbalance(seconds), 1 - 1e-9, threads + 1e-9);
  assert_true(seconds->serial > 0 && seconds->parallel > 0 && standing->median.iterations > 0);
}

static void every_schedule_is_timed_on_the_same_steps(void **state) {
  (void)state;
  const Label folder = folder_scratch();
  const Experiment experiment = {SOURCE_DIR "/scenes/box.yaml",
                                 OVERRIDES("cloths.0.particles=33", "solver.block=12"), folder.text,
                                 3, NULL};
  Races races;
  Error error;
  assert_ok(races_run(&races, &experiment, (RaceRules){0.04, 2, 2}, &error), &error);
  const Race *race = &races.races[0];
  assert_int_equal(race->size_count, 3);
  assert_near(race->headcounts.items[race->headcounts.count - 1].time, 0.04, 0);
  for (int size = 0; size < race->size_count; size++) {
    for (int contender = 0; contender < CONTENDER_COUNT; contender++) {
      assert_standing(&race->measured[size][contender], race->sizes[size]);
      assert_int_equal(race->measured[size][contender].median.sweeps, race->dealt[2].sweeps);
    }
  }
  assert_table("measured.csv", 3 * CONTENDER_COUNT, "\nbox,dynamic 3,2,measured,");
  assert_table("model.csv", MODEL_SIZE_COUNT * CONTENDER_COUNT, "\nbox,guided,96,model,");
  assert_table("busy.csv", (1 + 2 + 3) * CONTENDER_COUNT, "\nbox,static,3,2,");
  assert_table("balance.csv", MODEL_THREADS - 1, "\nbox,active,96,");
  assert_table("particles.csv", (int)race->headcounts.count, "\nbox,0.04,");
  assert_int_equal(access(scratch_path("box-speed-up.png"), F_OK), 0);
  races_free(&races);
}

static void meshes_are_held_against_the_fine_one(void **state) {
  (void)state;
  const Label folder = folder_scratch();
  const Experiment experiment = {
      NULL, OVERRIDES("cloths.0.particles=25", "duration=0.1", "output.size=[32, 24]"), folder.text,
      1, NULL};
  Comparisons comparisons;
  Error error;
  assert_ok(comparisons_run(&comparisons, &experiment, &error), &error);
  assert_int_equal(comparisons.count, 1);
  const Verdict *verdicts = comparisons.list[0].verdicts;
  assert_near(verdicts[MESHING_FINE].distance, 0, 0);
  assert_near(verdicts[MESHING_FINE].mean_particles, 25 * 25, 1e-6);
  assert_int_equal(verdicts[MESHING_COARSE].most_particles, 7 * 7);
  assert_between(verdicts[MESHING_COARSE].distance, 1e-4, 0.05);
  assert_between(verdicts[MESHING_ADAPTIVE].distance, 0, verdicts[MESHING_COARSE].distance);
  assert_table("meshes.csv", MESHING_COUNT, "\nbox-25,coarse,7x7,1,");
  assert_int_equal(access(scratch_path("box-25-levels.png"), F_OK), 0);
  comparisons_free(&comparisons);
}

static void bad_input_is_refused_before_anything_is_written(void **state) {
  (void)state;
  const Label folder = label_of("%s", scratch_path("unused"));
  Experiment experiment = {NULL, OVERRIDES("duration=rest"), folder.text, 1, NULL};
  Error error;
  Comparisons comparisons;
  assert_false(comparisons_run(&comparisons, &experiment, &error));
  assert_contains(error.message, "try --set duration=0.3");
  comparisons_free(&comparisons);

  experiment.overrides = OVERRIDES("solver.blok=20");
  Races races;
  assert_false(races_run(&races, &experiment, (RaceRules){0.15, 16, 5}, &error));
  assert_int_equal(error.status, DRAPE_BAD_INPUT);
  races_free(&races);
  assert_int_not_equal(access(folder.text, F_OK), 0);
}

static void solvers_come_nearer_the_reference_as_they_work_harder(void **state) {
  (void)state;
  const Label folder = folder_scratch();
  const Experiment experiment = {SOURCE_DIR "/scenes/swing.yaml",
                                 OVERRIDES("cloths.0.particles=13", "duration=0.1"), folder.text, 1,
                                 NULL};
  Costs costs;
  Error error;
  assert_ok(solvers_compare(&costs, &experiment, &error), &error);
  double fewest = NAN, most = NAN;
  for (const Cost *cost = costs.list; cost < costs.list + costs.count; cost++) {
    assert_between(cost->error, 0, 0.05);
    fewest = cost->method == METHOD_XPBD && isnan(fewest) ? cost->error : fewest;
    most = cost->method == METHOD_XPBD ? cost->error : most;
  }
  assert_between(most, 0, fewest / 2);
  assert_table("costs.csv", (int)costs.count, "xpbd-chebyshev,default,");
  assert_table("residuals.csv", 600, "\"XPBD, coloured\",100,");
}

/* The peak's loop knows its own operations. Two lengths of it differ by nothing else. */
static void operations_are_counted_exactly_on_each_instruction_set(void **state) {
  (void)state;
  for (Isa isa = ISA_BASELINE; isa < ISA_COUNT; isa++) {
    double known[2] = {0}, counted[2] = {0};
    for (int k = 0; k < 2 && isa_available(isa); k++) {
      float sink = 1;
      operations_watch();
      known[k] = ISA_SELECT(peak_kernels, isa)->reckon(1 + k, &sink);
      counted[k] = operations_counted();
    }
    if (isnan(counted[0])) {
      skip();
    }
    assert_near(counted[1] - counted[0], known[1] - known[0], 0);
  }
}

/* The edges read base, offset and two weights; and with hysteresis, two histories of two arrays. */
static void kernels_are_rated_by_the_arrays_that_they_use(void **state) {
  (void)state;
  if (getenv("QUICK")) {
    skip();
  }
  const Label folder = folder_scratch();
  const Experiment experiment = {NULL, (const char *const[]){NULL}, folder.text, 1, NULL};
  Roofline roofline;
  Error error;
  assert_ok(
      roofline_run(&roofline, &experiment, (RooflineRules){{16, 60}, 16, {1, 1}, 1024}, &error),
      &error);
  assert_near(roofline.ratings[0].bytes, 8 * sizeof(float), 0);
  assert_near(roofline.ratings[2].bytes, 12 * sizeof(float), 0);
  int sets = 0;
  for (Isa isa = ISA_BASELINE; isa < ISA_COUNT; isa++) {
    sets += isa_available(isa);
  }
  assert_table("kernels.csv", sets * DRILL_COUNT, ",KES gradient,");
  assert_int_equal(access(scratch_path("memory.png"), R_OK), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(solvers_come_nearer_the_reference_as_they_work_harder),
      cmocka_unit_test(operations_are_counted_exactly_on_each_instruction_set),
      cmocka_unit_test(kernels_are_rated_by_the_arrays_that_they_use),
      cmocka_unit_test(awkward_fields_are_quoted_or_left_empty),
      cmocka_unit_test(every_schedule_is_timed_on_the_same_steps),
      cmocka_unit_test(meshes_are_held_against_the_fine_one),
      cmocka_unit_test(bad_input_is_refused_before_anything_is_written),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
