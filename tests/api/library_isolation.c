/* The library as a guest in someone's process. */
#include <dlfcn.h>
#include <fcntl.h>
#include <limits.h>
#include <locale.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef __SSE2__
#include <pmmintrin.h>
#endif

#include "api/library.h"
#include "base/array.h"

enum { LINE_SIZE = 256, SIDE = 13, VALUES = 3 * SIDE * SIDE, TICKS = 6 };

/* Calls back with each dynamic symbol that nm lists, and returns their number. */
static int symbols_visit(const char *which, void (*visit)(const char *name)) {
  Dl_info library;
  assert_true(dladdr(drape_version(), &library));
  char command[PATH_MAX + LINE_SIZE], line[LINE_SIZE];
  snprintf(command, sizeof command, "nm -D -P %s '%s'", which, library.dli_fname);
  FILE *listing = popen(command, "r");
  assert_non_null(listing);
  int count = 0;
  for (; fgets(line, sizeof line, listing); count++) {
    line[strcspn(line, "@ ")] = '\0';
    visit(line);
  }
  assert_int_equal(pclose(listing), 0);
  return count;
}

static void assert_public(const char *name) {
  if (strncmp(name, "drape_", strlen("drape_")) != 0) {
    fail_msg("%s is exported", name);
  }
}

static void assert_harmless(const char *name) {
  static const char BANNED[] =
      " stdout stderr printf __printf_chk vprintf puts putchar perror warn warnx err errx error"
      " exit _exit _Exit quick_exit abort __assert_fail raise signal sigaction setlocale setenv"
      " chdir umask strtok rand srand fesetround omp_set_num_threads omp_set_schedule"
      " gsl_set_error_handler gsl_set_error_handler_off gsl_root_fsolver_alloc"
      " aiAttachLogStream ";
  char word[LINE_SIZE + 2];
  snprintf(word, sizeof word, " %s ", name);
  if (strstr(BANNED, word)) {
    fail_msg("the library uses %s", name);
  }
}

static void it_exports_only_its_own_names_and_cannot_print_or_exit(void **state) {
  (void)state;
  assert_true(symbols_visit("--defined-only", assert_public) > 10);
  assert_true(symbols_visit("--undefined-only", assert_harmless) > 10);
}

static const char *mesh_scene(const char *file) {
  char text[2 * LINE_SIZE];
  snprintf(text, sizeof text,
           "duration: 0.5\ncloths: [{fabric: wool-plain, size: [0.1, 0.1], particles: 5}]\n"
           "obstacles: [{shape: mesh, file: %s, position: [0, 0, -0.5]}]\n",
           file);
  return scratch_text("mesh.yaml", text);
}

/* The files go to each parser in turn. Returns how many were refused. */
static size_t broken_files_load(size_t *count) {
  static const char *const MESHES[][2] = {
      {"a.stl", "solid a\nfacet normal 0 0 x\nouter"},
      {"b.stl", "solid b\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\n"},
      {"c.STL", "solid c\nfacet normal 0 0 1\nvertex 0 0 0\nvertex 1 0 0\nvertex 1 1 1e\n"},
      {"d.stl", "solid d\nfacet\nvertex 0 0 0\nvertex 1 0 0\nvertex 1 1 0\nendsolid\n"},
      {"a.ply", "ply\nformat ascii 1.0\nelement vertex 9\n"},
      {"a.gltf", "{\"asset\": {\"version\": \"2.0\"}, \"meshes\": 3"},
      {"a.dae", "<?xml version=\"1.0\"?><COLLADA><a></b>"},
      {"a.obj", "v 1 2\nf 1 2 9\n"}};
  static const char *const FABRICS[][2] = {{"f.xlsx", "PK\3\4 cut short"},
                                           {"f.xls", "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1 cut short"},
                                           {"f.u3m", "{\"material\": [}"},
                                           {"f.csv", "W,\"B\n1"},
                                           {"f.yaml", "W: [1, *a\n\t:"}};
  size_t refused = 0;
  for (size_t k = 0; k < COUNT_OF(MESHES); k++) {
    scratch_text(MESHES[k][0], MESHES[k][1]);
    const Loaded loaded = loaded_open(mesh_scene(MESHES[k][0]), NULL, 1);
    refused += !loaded.sim && strstr(loaded.error.message, MESHES[k][0]);
    loaded_close(&loaded);
  }
  for (size_t k = 0; k < COUNT_OF(FABRICS); k++) {
    char setting[LINE_SIZE];
    snprintf(setting, sizeof setting, "cloths.0.fabric=%s", FABRICS[k][0]);
    scratch_text(FABRICS[k][0], FABRICS[k][1]);
    const Loaded loaded = loaded_open(mesh_scene("a.obj"), (const char *[]){setting, NULL}, 1);
    refused += !loaded.sim && strstr(loaded.error.message, FABRICS[k][0]);
    loaded_close(&loaded);
  }
  *count = COUNT_OF(MESHES) + COUNT_OF(FABRICS);
  return refused;
}

/* Tensile loops at the ends of what is allowed, for GSL's root finder. */
static void extreme_fabrics_build(void) {
  static const char *const FABRICS[] = {"cloths.0.fabric={W: 150 g/m2, EMT: 5, LT: 0.05, RT: 1}",
                                        "cloths.0.fabric={W: 150 g/m2, EMT: 5, LT: 1.5, RT: 100}"};
  for (size_t k = 0; k < COUNT_OF(FABRICS); k++) {
    const Loaded loaded =
        loaded_open(mesh_scene("a.obj"), (const char *[]){FABRICS[k], "obstacles=[]", NULL}, 1);
    loaded_close(&loaded);
  }
}

static void nor_do_the_libraries_that_it_uses_on_bad_input(void **state) {
  (void)state;
  fflush(NULL);
  const int heard = open(scratch_text("heard.txt", ""), O_WRONLY);
  const int out = dup(STDOUT_FILENO), err = dup(STDERR_FILENO);
  assert_true(dup2(heard, STDOUT_FILENO) >= 0 && dup2(heard, STDERR_FILENO) >= 0);
  size_t count = 0;
  const size_t refused = broken_files_load(&count);
  extreme_fabrics_build();
  fflush(NULL);
  assert_true(dup2(out, STDOUT_FILENO) >= 0 && dup2(err, STDERR_FILENO) >= 0);
  assert_int_equal(lseek(heard, 0, SEEK_END), 0);
  assert_int_equal(refused, count);
  close(heard);
  close(out);
  close(err);
}

/* A fall onto a mesh, with all that is on by default. */
typedef struct {
  char path[PATH_MAX];
  const char *fabric;
  int threads;
  Loaded loaded;
  bool ok;
  double xyz[VALUES];
} Fall;

static void fall_prepare(Fall *fall, const char *fabric, int threads) {
  scratch_text("tent.obj", "v -0.02 -0.02 0\nv 0.02 -0.02 0\nv 0 0.02 0\nv 0 0 0.0175\n"
                           "f 1 2 4\nf 2 3 4\nf 3 1 4\n");
  scratch_text("f.csv",
               "FABRIC,WEIGHT [g/m2],EMT [%],B [gf.cm2/cm],G\nF1,135.2,2.75,0.0195,0.41\n");
  *fall = (Fall){.fabric = fabric, .threads = threads};
  snprintf(fall->path, sizeof fall->path, "%s",
           scratch_text("fall.yaml", "duration: 0.5\nsolver: {method: MINIMIZE, block: 8}\n"
                                     "cloths: [{size: [10.5 cm, 0.1], particles: 13,\n"
                                     "  position: [0, 0, 0.019], velocity: [0, 0, -0.25]}]\n"
                                     "obstacles: [{shape: mesh, file: tent.obj}]\n"));
}

static void fall_begin(Fall *fall) {
  fall->loaded = loaded_open(fall->path, (const char *[]){fall->fabric, NULL}, fall->threads);
  fall->ok = fall->loaded.sim != NULL;
}

static void fall_tick(Fall *fall) {
  fall->ok = fall->ok && drape_sim_advance(fall->loaded.sim, 4e-3, &fall->loaded.error);
}

static void fall_end(Fall *fall) {
  if (fall->ok) {
    drape_sim_positions(fall->loaded.sim, fall->xyz);
  }
  loaded_close(&fall->loaded);
}

/* It is untyped because a thread starts here. */
static void *fall_run(void *fall) {
  fall_begin(fall);
  for (int tick = 0; tick < TICKS; tick++) {
    fall_tick(fall);
  }
  fall_end(fall);
  return NULL;
}

static void assert_same_fall(const Fall *a, const Fall *b) {
  assert_ok(a->ok, &a->loaded.error);
  assert_ok(b->ok, &b->loaded.error);
  assert_memory_equal(a->xyz, b->xyz, sizeof a->xyz);
}

static void two_simulations_run_side_by_side_as_each_does_alone(void **state) {
  (void)state;
  static const char *const FABRICS[] = {"cloths.0.fabric=cotton-denim", "cloths.0.fabric=f.csv"};
  static Fall alone[2], in_turn[2], at_once[2];
  pthread_t threads[2];
  for (int k = 0; k < 2; k++) {
    fall_prepare(&alone[k], FABRICS[k], 1);
    fall_prepare(&in_turn[k], FABRICS[k], 1);
    fall_prepare(&at_once[k], FABRICS[k], k + 1);
    fall_run(&alone[k]);
    fall_begin(&in_turn[k]);
  }
  for (int tick = 0; tick < 2 * TICKS; tick++) {
    fall_tick(&in_turn[tick % 2]);
  }
  for (int k = 0; k < 2; k++) {
    assert_int_equal(pthread_create(&threads[k], NULL, fall_run, &at_once[k]), 0);
  }
  for (int k = 0; k < 2; k++) {
    assert_int_equal(pthread_join(threads[k], NULL), 0);
    fall_end(&in_turn[k]);
    assert_same_fall(&alone[k], &in_turn[k]);
    assert_same_fall(&alone[k], &at_once[k]);
  }
  assert_memory_not_equal(alone[0].xyz, alone[1].xyz, sizeof alone[0].xyz);
}

static void floating_point_modes_are_left_as_they_were(void **state) {
  (void)state;
#ifdef __SSE2__
  const unsigned usual = _mm_getcsr() & ~_MM_EXCEPT_MASK;
  const unsigned modes[] = {usual | _MM_FLUSH_ZERO_ON, usual};
  for (size_t k = 0; k < COUNT_OF(modes); k++) {
    Fall fall;
    fall_prepare(&fall, "cloths.0.fabric=wool-plain", 1 + (int)k);
    _mm_setcsr(modes[k]);
    fall_run(&fall);
    assert_int_equal(_mm_getcsr() & ~_MM_EXCEPT_MASK, modes[k]);
    assert_ok(fall.ok, &fall.loaded.error);
  }
#pragma omp parallel num_threads(2)
  assert_int_equal(_mm_getcsr() & ~_MM_EXCEPT_MASK, usual);
#else
  skip();
#endif
}

static void the_locale_changes_neither_results_nor_messages(void **state) {
  (void)state;
  static const char *const FABRICS[] = {
      "cloths.0.fabric=f.csv", "cloths.0.fabric=" SOURCE_DIR "/tests/io/fabric/plain.xls:F1",
      "cloths.0.fabric=" SOURCE_DIR "/tests/io/fabric/plain.xlsx:F1"};
  skip_if_quick();
  static Fall plain[COUNT_OF(FABRICS)], turkish;
  for (size_t k = 0; k < COUNT_OF(FABRICS); k++) {
    fall_prepare(&plain[k], FABRICS[k], 1);
    fall_run(&plain[k]);
  }
  if (!locale_use_decimal_comma()) {
    skip();
  }
  for (size_t k = 0; k < COUNT_OF(FABRICS); k++) {
    fall_prepare(&turkish, FABRICS[k], 1);
    fall_run(&turkish);
    assert_same_fall(&plain[k], &turkish);
  }
  const Loaded buried = loaded_open(
      turkish.path,
      (const char *[]){FABRICS[0], "obstacles=[{shape: sphere, radius: 0.0315}]", NULL}, 1);
  assert_contains(buried.error.message, ", 0.019)");
  loaded_close(&buried);
  assert_string_equal(localeconv()->decimal_point, ",");
  setlocale(LC_ALL, "C");
}

int manners_tests_run(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(it_exports_only_its_own_names_and_cannot_print_or_exit),
      cmocka_unit_test(nor_do_the_libraries_that_it_uses_on_bad_input),
      cmocka_unit_test(two_simulations_run_side_by_side_as_each_does_alone),
      cmocka_unit_test(floating_point_modes_are_left_as_they_were),
      cmocka_unit_test(the_locale_changes_neither_results_nor_messages),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
