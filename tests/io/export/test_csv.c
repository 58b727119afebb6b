#include "base/array.h"
#include "io/export/csv.h"
#include "support/check.h"
#include "support/sample_surfaces.h"

static void a_name_in_a_table_is_never_a_formula(void **state) {
  (void)state;
  static const char *const NAMES[] = {"=1+1", " @SUM(A1)", "-2", "+\"x\"", "a;=b", "a-b", ""};
  static Contents table;
  Csv csv;
  Error error;
  assert_ok(csv_begin(&csv, scratch_path("names.csv"), "head", &error), &error);
  for (size_t k = 0; k < COUNT_OF(NAMES); k++) {
    csv_text(&csv, NAMES[k]);
  }
  csv_number(&csv, -2);
  assert_ok(csv_commit(&csv, &error), &error);
  contents_read(&table, scratch_path("names.csv"));
  assert_string_equal(table.bytes,
                      "head\n\"'=1+1\",\"' @SUM(A1)\",\"'-2\",\"'+\"\"x\"\"\",\"a;=b\",a-b,,-2");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_name_in_a_table_is_never_a_formula),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
