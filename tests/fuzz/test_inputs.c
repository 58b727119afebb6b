/* Every seed of the fuzzer, and everything that it has found, is read or refused as named. */
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "fuzz/targets.h"
#include "support/check.h"

static void input_replay(const Target *target, const char *path) {
  FILE *file = fopen(path, "rb");
  assert_non_null(file);
  assert_int_equal(fseek(file, 0, SEEK_END), 0);
  const size_t size = (size_t)ftell(file);
  rewind(file);
  char *bytes = malloc(size + 1);
  assert_int_equal(fread(bytes, 1, size, file), size);
  fclose(file);
  Error error;
  const bool ok = target_try(target, (Input){bytes, size}, &error);
  free(bytes);
  if (ok == (strstr(strrchr(path, '/'), "/bad-") != NULL)) {
    fail_msg("%s: %s", path, ok ? "was not refused" : error.message);
  }
}

static void kept_inputs_are_read_or_refused(void **state) {
  (void)state;
  assert_int_equal(chdir(SOURCE_DIR "/tests/fuzz/inputs"), 0);
  for (const Target *target = TARGETS; target->name; target++) {
    char pattern[PATH_MAX];
    snprintf(pattern, sizeof pattern, "%s/*", target->name);
    glob_t found;
    assert_int_equal(glob(pattern, 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
      input_replay(target, found.gl_pathv[i]);
    }
    globfree(&found);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(kept_inputs_are_read_or_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
