/* The parts that messages are made of. */
#include <string.h>

#include "base/array.h"
#include "base/diagnostics.h"
#include "base/nearest_name.h"
#include "base/utf8.h"
#include "support/check.h"

static Nearest nearest_to(const char *word) {
  static const char *const NAMES[] = {"radius", "rotate", "size", "W", "WT", "B", "cotton-denim"};
  Nearest nearest = {.word = word};
  for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
    nearest_offer(&nearest, NAMES[i]);
  }
  return nearest;
}

static void a_misspelling_finds_its_name(void **state) {
  (void)state;
  static const char *const CASES[][2] = {
      {"raduis", "radius"}, {"radus", "radius"}, {"sizes", "size"},         {"SIZE", "size"},
      {"w", "W"},           {"wt", "WT"},        {"denim", "cotton-denim"}, {"rotation", "rotate"},
  };
  for (size_t i = 0; i < COUNT_OF(CASES); i++) {
    assert_string_equal(nearest_to(CASES[i][0]).name, CASES[i][1]);
  }
  const Nearest nearest = nearest_to("raduis");
  assert_string_equal(nearest_hint(&nearest).text, "; did you mean 'radius'?");
}

static void an_unrelated_word_gets_no_hint(void **state) {
  (void)state;
  char long_word[200] = "";
  memset(long_word, 'x', sizeof long_word - 1);
  const char *const words[] = {"colour", "x", "", long_word};
  for (size_t i = 0; i < COUNT_OF(words); i++) {
    const Nearest nearest = nearest_to(words[i]);
    assert_string_equal(nearest_hint(&nearest).text, "");
  }
}

static void an_excerpt_is_one_line_of_whole_characters(void **state) {
  (void)state;
  assert_string_equal(utf8_excerpt("two\nlines").text, "two lines");
  const Excerpt cut = utf8_excerpt("x€€€€€€€€€€€€€€€€€€€€€€€€x€€€€€€");
  assert_string_equal(cut.text, "x€€€€€€€€€€€€€€€€€€€€€€€€x...");
}

static void only_what_is_not_utf8_is_mended(void **state) {
  (void)state;
  /* Latin-1, an overlong form, a surrogate, a code beyond Unicode, and a character cut short. */
  char text[] = "é€\U0001F9F5 \xE9 \xC0\xAF \xED\xA0\x80 \xF4\x90\x80\x80 \xE2\x82";
  utf8_repair(text);
  assert_string_equal(text, "é€\U0001F9F5 ? ?? ??? ???? ??");
}

static void a_long_path_keeps_its_end_and_its_line(void **state) {
  (void)state;
  char path[2000] = "";
  memset(path, 'd', sizeof path - 1);
  memcpy(path + sizeof path - sizeof "/a.yaml", "/a.yaml", sizeof "/a.yaml");
  assert_contains(origin_at(path, 12).text, "ddd/a.yaml:12");
  assert_string_equal(origin_at("--set fps", 0).text, "--set fps");
}

static void warnings_are_kept_once_and_bounded(void **state) {
  (void)state;
  Diagnostics diagnostics = {0};
  for (int i = 0; i < 1000; i++) {
    diagnostics_warn(&diagnostics, &(Origin){"a:1"}, "number %d", i / 2);
  }
  assert_int_equal(diagnostics.warning_count, DIAGNOSTICS_MAX_WARNINGS);
  assert_string_equal(diagnostics.warnings[1].text, "a:1: number 1");
  assert_contains(diagnostics.warnings[DIAGNOSTICS_MAX_WARNINGS - 1].text, "left out");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_misspelling_finds_its_name),
      cmocka_unit_test(an_unrelated_word_gets_no_hint),
      cmocka_unit_test(an_excerpt_is_one_line_of_whole_characters),
      cmocka_unit_test(only_what_is_not_utf8_is_mended),
      cmocka_unit_test(a_long_path_keeps_its_end_and_its_line),
      cmocka_unit_test(warnings_are_kept_once_and_bounded),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
