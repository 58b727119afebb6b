#include <math.h>

#include "base/array.h"
#include "base/quantity.h"
#include "support/check.h"

static const Origin HERE = {"a:1"};

static QuantitySpec any_amount_of(const char *unit) {
  return (QuantitySpec){"the thing", unit, {-1e30, 1e30}};
}

static double parsed(QuantitySpec quantity, const char *text) {
  Error error;
  double si = NAN;
  assert_ok(quantity_parse(&quantity, text, &si, &HERE, &error), &error);
  return si;
}

static void assert_refused(QuantitySpec quantity, const char *text, const char *cause) {
  Error error;
  double si = NAN;
  assert_false(quantity_parse(&quantity, text, &si, &HERE, &error));
  assert_int_equal(error.status, DRAPE_BAD_INPUT);
  assert_contains(error.message, "a:1: ");
  assert_contains(error.message, cause);
}

static void units_convert_to_si(void **state) {
  (void)state;
  static const struct {
    const char *unit, *text;
    double si;
  } CASES[] = {
      {"m", "1.5", 1.5},
      {"m", "+.5e1", 5},
      {"m", "-30cm", -0.3},
      {"m", "2 in", 0.0508},
      {"m", "7 µm", 7e-6},
      {"m", "7 μm", 7e-6},
      {"mm", "2", 0.002},
      {"s", "250 ms", 0.25},
      {"s", "2 min", 120},
      {"Hz", "60 /s", 60},
      {"m/s", "36 km/h", 10},
      {"m/s2", "981 cm s-2", 9.81},
      {"m/s2", "2 m/s/s", 2},
      {"kg/m2", "150 g/m2", 0.15},
      {"kg/m2", "150 g / m^2", 0.15},
      {"kg/m2", "150 g/m²", 0.15},
      {"kg/m2", "150 g·m⁻²", 0.15},
      {"kg/m2", "150 gsm", 0.15},
      {"kg/m2", "15 mg/cm2", 0.15},
      {"kg/m2", "1 oz/yd2", 0.03390575},
      {"N", "100 gf", 0.980665},
      {"N", "1 kgf", 9.80665},
      {"N", "3 daN", 30},
      {"N/m", "1 cN/cm", 1},
      {"N/m", "1 gf.cm/cm2", 0.980665},
      {"N/m", "2 J/m2", 2},
      {"N.m", "1 gf.cm2/cm", 9.80665e-5},
      {"N.m", "4.5 uN.m", 4.5e-6},
      {"N.m", "4.5 µNm", 4.5e-6},
      {"N.m", "1e-5 N m", 1e-5},
      {"N.m", "2 mN*mm", 2e-6},
      {"N.m", "0.5 x 10^-4 N.m", 5e-5},
      {"N.m", "0.5×10⁻⁴ N·m²/m", 5e-5},
      {"10^-4 N.m", "0.5", 5e-5},
      {"N.m", "3 microjoule", 3e-6},
      {"N/(m.rad)", "1 gf/(cm.deg)", 56.18797},
      {"N/(m.rad)", "1 gf/cm.deg", 56.18797},
      {"N/(m.rad)", "1 (gf/cm)/°", 56.18797},
      {"gf/(cm.deg)", "40 N/m", 40},
      {"%", "5", 0.05},
      {"", "5 %", 0.05},
      {"deg", "180", M_PI},
      {"deg", "2 rad", 2},
  };
  for (size_t i = 0; i < COUNT_OF(CASES); i++) {
    const double si = parsed(any_amount_of(CASES[i].unit), CASES[i].text);
    assert_near(si, CASES[i].si, 1e-6 * fabs(CASES[i].si));
  }
}

static void whole_centimetres_give_the_same_double_as_metres(void **state) {
  (void)state;
  assert_near(parsed(any_amount_of("m"), "35 cm"), 0.35, 0);
  assert_near(parsed(any_amount_of("m"), "57 cm"), 0.57, 0);
}

static void a_wrong_dimension_says_what_was_expected(void **state) {
  (void)state;
  assert_refused(any_amount_of("m"), "3 kg", "expected the thing (in m, or with a unit like it)");
  assert_refused(any_amount_of("deg"), "3 %", "not '3 %'");
  assert_refused(any_amount_of(""), "3 deg", "expected the thing, not '3 deg'");
  assert_refused(any_amount_of("gf/(cm.deg)"), "0.7 gf/cm", "in gf/(cm.deg)");
  assert_refused(any_amount_of("gf/cm"), "0.7 gf/(cm.deg)", "in gf/cm");
}

static void a_misspelt_unit_gets_the_nearest(void **state) {
  (void)state;
  assert_refused(any_amount_of("m"), "3 CM", "unknown unit 'CM'; did you mean 'cm'?");
  assert_refused(any_amount_of("deg"), "3 dge", "did you mean 'deg'?");
  assert_refused(any_amount_of("m"), "3 furlongs", "unknown unit 'furlongs'");
}

static void a_malformed_unit_is_refused(void **state) {
  (void)state;
  static const char *const TEXTS[] = {"1 m/", "1 (m",  "1 m)", "1 ((m))", "1 m^", "1 m//s",
                                      "1 ()", "1 m22", "1 *",  "1/2",     "1-2",  "1:30"};
  for (size_t i = 0; i < COUNT_OF(TEXTS); i++) {
    assert_refused(any_amount_of("m"), TEXTS[i], "cannot read the unit");
  }
}

static void only_finite_decimal_numbers_are_read(void **state) {
  (void)state;
  static const char *const TEXTS[] = {"", "cm", "nan", ".nan", "inf", "-.inf", "0x10", ".", "--1"};
  for (size_t i = 0; i < COUNT_OF(TEXTS); i++) {
    assert_refused(any_amount_of("m"), TEXTS[i], "expected the thing");
  }
  assert_refused(any_amount_of("m"), "1e999", "must be from");
}

static void commas_and_grouped_digits_are_never_guessed_at(void **state) {
  (void)state;
  static const char *const TEXTS[] = {"0,5", "1,000 mm", "1 000", "1.000.000", "1_000", "1'000"};
  for (size_t i = 0; i < COUNT_OF(TEXTS); i++) {
    assert_refused(any_amount_of("m"), TEXTS[i], "write a decimal point, not a comma");
  }
}

static void limits_are_stated_in_the_unit_of_a_bare_number(void **state) {
  (void)state;
  const QuantitySpec thickness = {"a length", "mm", {1e-4, 0.1}};
  assert_refused(thickness, "0", "must be above 0, not 0");
  assert_refused(thickness, "2 m", "must be from 0.1 to 100 mm, not 2 m");
  assert_refused(thickness, "200", "a number without a unit is in mm");
  assert_refused((QuantitySpec){"a time", "s", {0, 1}}, "-1", "must be 0 or more, not -1");
  assert_near(parsed(thickness, "0.1"), 1e-4, 1e-18);
  assert_between(parsed(thickness, "100"), 0.1 - 1e-15, 0.1);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(units_convert_to_si),
      cmocka_unit_test(whole_centimetres_give_the_same_double_as_metres),
      cmocka_unit_test(a_wrong_dimension_says_what_was_expected),
      cmocka_unit_test(a_misspelt_unit_gets_the_nearest),
      cmocka_unit_test(a_malformed_unit_is_refused),
      cmocka_unit_test(only_finite_decimal_numbers_are_read),
      cmocka_unit_test(commas_and_grouped_digits_are_never_guessed_at),
      cmocka_unit_test(limits_are_stated_in_the_unit_of_a_bare_number),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
