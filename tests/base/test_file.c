#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "support/check.h"

static void assert_file_holds(const char *path, const char *expected) {
  Error error;
  Text text;
  assert_ok(text_read(&text, path, NULL, &error), &error);
  assert_string_equal(text.bytes, expected);
  text_free(&text);
}

static void a_file_changes_only_when_committed(void **state) {
  (void)state;
  const char *path = scratch_text("result.txt", "old");
  Error error;
  AtomicFile file;
  assert_ok(file_begin(&file, path, &error), &error);
  fputs("new", file.stream);
  fflush(file.stream);
  assert_file_holds(path, "old");
  assert_ok(file_commit(&file, &error), &error);
  assert_file_holds(path, "new");
  assert_int_not_equal(access(file.temporary, F_OK), 0);
}

static void an_abandoned_file_leaves_nothing(void **state) {
  (void)state;
  Error error;
  AtomicFile file;
  assert_ok(file_begin(&file, scratch_path("abandoned.txt"), &error), &error);
  file_abandon(&file);
  file_abandon(&file);
  assert_int_not_equal(access(file.temporary, F_OK), 0);
  assert_int_not_equal(access(file.path, F_OK), 0);
}

static void a_failed_commit_names_the_file_and_removes_the_temporary(void **state) {
  (void)state;
  Error error;
  AtomicFile file;
  assert_ok(folder_prepare(scratch_path("taken"), &error), &error);
  assert_ok(file_begin(&file, scratch_path("taken"), &error), &error);
  assert_false(file_commit(&file, &error));
  assert_int_equal(error.status, DRAPE_FAILED);
  assert_contains(error.message, "taken: cannot write");
  assert_int_not_equal(access(file.temporary, F_OK), 0);
}

static void a_folder_is_made_with_its_parents_and_left_empty(void **state) {
  (void)state;
  Error error;
  assert_ok(folder_prepare(scratch_path("a/b/c"), &error), &error);
  assert_ok(folder_prepare(scratch_path("a/b/c"), &error), &error);
  assert_int_equal(rmdir(scratch_path("a/b/c")), 0);
}

static void a_file_in_place_of_a_folder_is_bad_input(void **state) {
  (void)state;
  Error error;
  assert_false(folder_prepare(scratch_text("plain", ""), &error));
  assert_int_equal(error.status, DRAPE_BAD_INPUT);
  assert_contains(error.message, "plain: cannot write in this folder");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_file_changes_only_when_committed),
      cmocka_unit_test(an_abandoned_file_leaves_nothing),
      cmocka_unit_test(a_failed_commit_names_the_file_and_removes_the_temporary),
      cmocka_unit_test(a_folder_is_made_with_its_parents_and_left_empty),
      cmocka_unit_test(a_file_in_place_of_a_folder_is_bad_input),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
