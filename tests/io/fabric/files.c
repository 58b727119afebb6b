#include "io/fabric/files.h"

static Loaded loaded;

const Loaded *path_try(const char *path, const char *name) {
  fabric_list_free(&loaded.list);
  loaded = (Loaded){.diagnostics.error = &loaded.error};
  loaded.ok =
      lab_file_read_samples(&(LabFileRef){path, name, NULL}, &loaded.list, &loaded.diagnostics);
  return &loaded;
}

const Loaded *path_load(const char *path) {
  assert_ok(path_try(path, NULL)->ok, &loaded.error);
  return &loaded;
}

Fabric table_fabric(const char *text) {
  path_load(scratch_text("lab.csv", text));
  assert_string_equal(loaded.diagnostics.warnings[0].text, "");
  return loaded.list.items[0].fabric;
}

void assert_path_refused(const char *path, const char *message) {
  assert_false(path_try(path, NULL)->ok);
  assert_contains(loaded.error.message, message);
  assert_int_equal(loaded.error.status, DRAPE_BAD_INPUT);
}

void assert_table_refused(const char *text, const char *message) {
  assert_path_refused(scratch_text("lab.csv", text), message);
}

void assert_table_warns(const char *text, const char *message) {
  path_load(scratch_text("lab.csv", text));
  assert_contains(loaded.diagnostics.warnings[0].text, message);
  assert_string_equal(loaded.diagnostics.warnings[1].text, "");
}

void assert_plain(const char *path, size_t count) {
  static const struct {
    FabricParameter parameter;
    double value[2][YARN_COUNT], unit;
  } EXPECTED[] = {{FABRIC_WEIGHT, {{135.2, 135.2}, {161.8, 161.8}}, 1e-3},
                  {FABRIC_EMT, {{2.75, 6.92}, {3.02, 9.58}}, 1e-2},
                  {FABRIC_BEND, {{0.0195, 0.0061}, {0.0324, 0.0161}}, 9.80665e-5},
                  {FABRIC_SHEAR, {{0.41, 0.41}, {0.73, 0.73}}, GF / DEGREE}};
  assert_int_equal(path_load(path)->list.count, count);
  for (size_t i = 0; i < count; i++) {
    const Fabric *fabric = &loaded.list.items[i].fabric;
    for (size_t e = 0; e < COUNT_OF(EXPECTED); e++) {
      for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
        const double expected = EXPECTED[e].value[i][yarn] * EXPECTED[e].unit;
        assert_near(fabric->value[EXPECTED[e].parameter][yarn], expected, 1e-6 * expected);
        assert_int_equal(fabric->provenance[EXPECTED[e].parameter][yarn], VALUE_GIVEN);
      }
    }
  }
}

int main(void) {
  const int failed = table_tests_run() + warnings_tests_run() + curves_tests_run() +
                     excel_tests_run() + xls_tests_run() + u3m_tests_run() + mills_tests_run();
  fabric_list_free(&loaded.list);
  return failed;
}
