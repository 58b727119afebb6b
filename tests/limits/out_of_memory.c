/* Whichever allocation fails, the work either says that memory ran out, or gives its usual result.
 * Under ASan, a leak on the way out fails the program. */
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "io/output/recorder.h"
#include "io/scene/fabric_file.h"
#include "limits/allocator.h"
#include "limits/parts.h"
#include "sim/summary.h"
#include "support/check.h"

#define INPUTS SOURCE_DIR "/tests/fuzz/inputs/"

/* `result` is a figure that depends on all of the work. */
typedef bool Attempt(const char *input, double *result, Error *error);

/* It is not bad input, unless a library leaves that open. */
static bool error_blames_memory(const Error *error) {
  return strstr(error->message, error->status == DRAPE_FAILED ? "memory" : "or memory ran out");
}

static void failure_try(Attempt *attempt, const char *input, size_t first, size_t last,
                        double usual) {
  Error error = {.status = DRAPE_OK};
  double result = 0;
  allocator_starve(first, last);
  const bool ok = attempt(input, &result, &error);
  allocator_relent();
  if (ok ? result != usual : !error_blames_memory(&error)) {
    fail_msg("%s, with allocations %zu to %zu failing: %s", input, first, last,
             ok ? "another result" : error.message);
  }
}

/* Tries up to `most` places, evenly spread, or all if the environment has EVERY_ALLOCATION. At
 * each, memory runs out for a moment, and then for good. */
static void failures_try(Attempt *attempt, const char *input, size_t most) {
  enum { QUICK_SHARE = 64 };
  Error error;
  double usual = 0;
  assert_ok(attempt(input, &usual, &error), &error); /* libraries load what they keep */
  usual = 0;
  allocator_starve(SIZE_MAX, SIZE_MAX);
  const bool ok = attempt(input, &usual, &error);
  const size_t count = allocator_relent();
  assert_true(ok && count > 0);
  const size_t places = getenv("QUICK") ? most / QUICK_SHARE + 1 : most;
  const size_t stride = getenv("EVERY_ALLOCATION") ? 1 : count / places + 1;
  for (size_t n = stride / 2; n < count; n += stride) {
    failure_try(attempt, input, n, n, usual);
    failure_try(attempt, input, n, SIZE_MAX, usual);
  }
  print_message("%zu allocations, tried at every %zu\n", count, stride);
}

static double fabric_figure(const Fabric *fabric) {
  double sum = 0;
  for (FabricParameter parameter = 0; parameter < FABRIC_PARAMETER_COUNT; parameter++) {
    for (Yarn yarn = WARP; fabric_has(fabric, parameter) && yarn < YARN_COUNT; yarn++) {
      sum += fabric->value[parameter][yarn];
    }
  }
  return sum;
}

static bool fabrics_load(const char *path, double *result, Error *error) {
  Diagnostics diagnostics = {.error = error};
  FabricList list;
  const bool ok = fabric_load_all(path, &list, &diagnostics);
  for (size_t i = 0; i < list.count; i++) {
    *result += fabric_figure(&list.items[i].fabric);
  }
  fabric_list_free(&list);
  return ok;
}

static void reading_fabrics_fails_cleanly(void **state) {
  (void)state;
  static const char *const PATHS[] = {"wool-plain",
                                      INPUTS "csv/down.csv",
                                      INPUTS "csv/curves.csv",
                                      INPUTS "u3m/physics.json",
                                      INPUTS "workbook/plain.xlsx",
                                      INPUTS "workbook/plain.xls",
                                      NULL};
  for (const char *const *path = PATHS; *path; path++) {
    failures_try(fabrics_load, *path, 500);
  }
}

/* Two cloths that touch each other, a solid and a deforming mesh within a few steps. */
static const char *scene_write(const char *method) {
  scratch_text("m0.obj", "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n");
  scratch_text("m1.obj", "v -1 -1 0\nv 1 -1 0\nv 1 1 .1\nv -1 1 0\nf 1 2 3 4\n");
  static char path[PATH_MAX];
  snprintf(path, sizeof path, "%s", scratch_path("shortage.yaml"));
  FILE *file = fopen(path, "w");
  assert_non_null(file);
  fprintf(file,
          "duration: 0.02\nfps: 50\nsolver: {method: %s}\nadapt: {levels: 2, interval: 1}\n"
          "cloths:\n"
          "- &a {fabric: wool-plain, size: [0.1, 0.1], particles: 9, position: [0, 0, 2 mm]}\n"
          "- {<<: *a, position: [0, 0, 4 mm], pins: [{at: [0, 0], motion: [{time: 1}]}]}\n"
          "obstacles:\n"
          "- {shape: sphere, radius: 0.02, position: [0.04, 0.04, -0.019]}\n"
          "- {shape: mesh, file: 'm#.obj', scale: 0.02, fps: 1}\n"
          "output: {frames: [obj], forces: true, size: [16, 16]}\n",
          method);
  assert_int_equal(fclose(file), 0);
  return path;
}

static bool scene_load(const char *path, double *result, Error *error) {
  Scene *scene = drape_scene_load(path, (const char *const[]){"air.drag=2", NULL}, error);
  const bool ok = scene != NULL;
  if (ok) {
    *result = scene->air.drag + fabric_figure(&scene->cloths[1].fabric) +
              (double)scene->obstacles[1].mesh.shape_count;
  }
  drape_scene_destroy(scene);
  return ok;
}

static void reading_a_scene_fails_cleanly(void **state) {
  (void)state;
  failures_try(scene_load, scene_write("minimize"), 1000);
}

/* What the later stages start from. */
static Scene *loaded;
static Sim *advanced;

static void scene_prepare(const char *method) {
  Error error;
  loaded = drape_scene_load(scene_write(method), NULL, &error);
  assert_ok(loaded != NULL, &error);
}

static int stages_end(void **state) {
  (void)state;
  drape_sim_destroy(advanced);
  drape_scene_destroy(loaded);
  advanced = NULL;
  loaded = NULL;
  return 0;
}

static bool sim_run(const char *method, double *result, Error *error) {
  (void)method;
  Sim *sim = drape_sim_create(loaded, 1, error);
  const bool ok = sim && drape_sim_advance(sim, loaded->duration, error);
  if (ok) {
    const Summary summary = sim_summary(sim);
    *result = summary.centre.z + summary.kinetic_energy;
  }
  drape_sim_destroy(sim);
  return ok;
}

static void creating_and_advancing_fail_cleanly(void **state) {
  static const char *const METHODS[] = {"minimize", "xpbd", NULL};
  for (const char *const *method = METHODS; *method; method++) {
    scene_prepare(*method);
    failures_try(sim_run, *method, 200);
    stages_end(state);
  }
}

static double bytes_removed;

static int entry_remove(const char *path, const struct stat *status, int type, struct FTW *walk) {
  (void)walk;
  bytes_removed += type == FTW_F ? (double)status->st_size : 0;
  return remove(path);
}

/* The result is the size of all the files. */
static bool results_write(const char *folder, double *result, Error *error) {
  Recorder recorder = {0};
  const bool ok = recorder_join(&recorder, advanced, scratch_path(folder), error) &&
                  recorder_claim(&recorder, 0, error) && recorder_frame(&recorder, error) &&
                  recorder_final(&recorder, error) && recorder_publish(&recorder, error) &&
                  recorder_report(&recorder, RUN_FINISHED, NULL, &(Timing){0}, error);
  recorder_close(&recorder);
  allocator_relent();
  bytes_removed = 0;
  nftw(scratch_path(folder), entry_remove, 4, FTW_DEPTH | FTW_PHYS);
  *result = bytes_removed;
  return ok;
}

static void writing_results_fails_cleanly(void **state) {
  (void)state;
  Error error;
  scene_prepare("minimize");
  advanced = drape_sim_create(loaded, 1, &error);
  assert_ok(advanced && drape_sim_advance(advanced, loaded->duration, &error), &error);
  failures_try(results_write, "out", 60);
}

int shortage_tests_run(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(reading_fabrics_fails_cleanly),
      cmocka_unit_test(reading_a_scene_fails_cleanly),
      cmocka_unit_test_teardown(creating_and_advancing_fail_cleanly, stages_end),
      cmocka_unit_test_teardown(writing_results_fails_cleanly, stages_end),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
