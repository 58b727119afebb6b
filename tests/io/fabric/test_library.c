#include <glob.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "io/fabric/library.h"
#include "support/check.h"

static void the_library_is_exactly_the_files_of_kes_data(void **state) {
  (void)state;
  glob_t files;
  assert_int_equal(glob(SOURCE_DIR "/kes_data/*.yaml", 0, NULL, &files), 0);
  assert_int_equal(files.gl_pathc, FABRIC_LIBRARY_COUNT);
  globfree(&files);
  for (size_t i = 0; i < FABRIC_LIBRARY_COUNT; i++) {
    char path[4096];
    snprintf(path, sizeof path, SOURCE_DIR "/kes_data/%s.yaml", FABRIC_LIBRARY[i].name);
    Error error;
    Text text;
    assert_ok(text_read(&text, path, NULL, &error), &error);
    assert_string_equal(FABRIC_LIBRARY[i].text, text.bytes);
    text_free(&text);
  }
}

static void names_are_in_order(void **state) {
  (void)state;
  for (size_t i = 1; i < FABRIC_LIBRARY_COUNT; i++) {
    assert_true(strcmp(FABRIC_LIBRARY[i - 1].name, FABRIC_LIBRARY[i].name) < 0);
  }
}

static void a_name_is_found_exactly_or_hinted_at(void **state) {
  (void)state;
  assert_string_equal(fabric_library_find("wool-plain")->name, "wool-plain");
  assert_null(fabric_library_find("wool"));
  assert_contains(fabric_library_hint("wool_plane").text, "'wool-plain'");
  assert_contains(fabric_library_hint("denim").text, "'cotton-denim'");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_library_is_exactly_the_files_of_kes_data),
      cmocka_unit_test(names_are_in_order),
      cmocka_unit_test(a_name_is_found_exactly_or_hinted_at),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
