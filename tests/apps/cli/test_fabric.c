#include <string.h>

#include "apps/cli/command.h"

static const char TABLE[] = "fabric,W [g/m2],B warp [uN.m],B weft [uN.m],G [N/m],LT,DC\n"
                            "F1,135,4.5,,23,0.7,0.22\n"
                            "F4,162,7.6,3.9,33,1.1,\n";

static json_t *outcome_json(const Outcome *outcome) {
  assert_status(outcome, DRAPE_OK);
  json_t *json = json_loads(outcome->out, 0, NULL);
  assert_non_null(json);
  return json;
}

static bool json_lists(const json_t *array, const char *text) {
  bool found = false;
  for (size_t i = 0; i < json_array_size(array); i++) {
    found |= strcmp(json_string_value(json_array_get(array, i)), text) == 0;
  }
  return found;
}

static void list_names_the_library_or_a_table(void **state) {
  (void)state;
  const Outcome *outcome = command_run("fabric", "list");
  assert_status(outcome, DRAPE_OK);
  assert_contains(outcome->out, "cotton-denim");
  assert_contains(outcome->out, "161.8  W T EMT B G\n");

  scratch_text("kes.csv", TABLE);
  outcome = command_run("fabric", "list", "kes.csv");
  assert_status(outcome, DRAPE_OK);
  assert_contains(outcome->out, "\nF4 ");
  assert_contains(outcome->err, "warning: kes.csv:3: cell F3: LT");
}

static void show_marks_each_value(void **state) {
  (void)state;
  scratch_text("kes.csv", TABLE);
  const Outcome *outcome = command_run("fabric", "show", "kes.csv:F1");
  assert_status(outcome, DRAPE_OK);
  assert_contains(outcome->out, "0.04589 measured     0.04589 estimated\n");
  assert_contains(outcome->out, "0.22 measured");
  assert_string_equal(outcome->err, "");
}

static void json_is_in_si(void **state) {
  (void)state;
  scratch_text("kes.csv", TABLE);
  json_t *fabric = outcome_json(command_run("fabric", "show", "kes.csv:F4", "--json"));
  assert_near(number_at(fabric, "weight"), 0.162, 1e-12);
  assert_near(json_number_value(json_array_get(json_object_get(fabric, "bend"), 1)), 3.9e-6, 1e-15);
  assert_near(number_at(fabric, "shear"), 33, 1e-9);
  assert_true(json_lists(json_object_get(fabric, "estimated"), "2HB"));
  assert_false(json_lists(json_object_get(fabric, "estimated"), "B"));
  assert_null(json_object_get(fabric, "measured_drape_coefficient"));
  json_decref(fabric);
}

static void a_file_may_have_a_name_that_is_not_utf8(void **state) {
  (void)state;
  scratch_text("cr\xEApe.yaml", "W: 15\n");
  json_t *fabric = outcome_json(command_run("fabric", "show", "cr\xEApe.yaml", "--json"));
  assert_string_equal(text_at(fabric, "name"), "cr?pe");
  json_decref(fabric);
}

static void what_is_no_fabric_is_bad_input(void **state) {
  (void)state;
  assert_status(command_run("fabric"), DRAPE_BAD_INPUT);
  assert_status(command_run("fabric", "show"), DRAPE_BAD_INPUT);
  const Outcome *outcome = command_run("fabric", "show", "wool-plian");
  assert_status(outcome, DRAPE_BAD_INPUT);
  assert_contains(outcome->err, "did you mean 'wool-plain'?");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(list_names_the_library_or_a_table),
      cmocka_unit_test(show_marks_each_value),
      cmocka_unit_test(json_is_in_si),
      cmocka_unit_test(a_file_may_have_a_name_that_is_not_utf8),
      cmocka_unit_test(what_is_no_fabric_is_bad_input),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
