#include "render/draw/colour.h"
#include "render/picture/scalar_field.h"
#include "support/check.h"
#include "support/sample_surfaces.h"

static FieldScale sheet_scale(Sheet *sheet, Colouring colouring) {
  FieldRange range = {0};
  field_include(&range, &(Surface){0, sheet, 1}, colouring);
  return field_scale(&range, colouring);
}

static void a_spike_at_a_pin_opens_the_bar_without_stretching_it(void **state) {
  (void)state;
  Sheet sheet = sheet_square((Vec3){0, 0, 0}, 1, 128);
  for (size_t i = 0; i < sheet.vertex_count; i++) {
    sheet.vertices[i].tension[WEFT] = 28 * sheet.vertices[i].flat[WARP];
  }
  assert_false(sheet_scale(&sheet, COLOUR_BY_TENSION).open_high);
  for (size_t i = 0; i < 20; i++) {
    sheet.vertices[i].tension[WARP] = 5000;
  }
  const FieldScale scale = sheet_scale(&sheet, COLOUR_BY_TENSION);
  assert_string_equal(scale.unit, "N/m");
  assert_near(scale.low, 0, 0);
  assert_near(scale.step, 5, 1e-12);
  assert_int_equal(scale.steps, 6);
  assert_true(scale.open_high);
  assert_false(scale.open_low);
  sheet_free(&sheet);
}

static void slack_cloth_still_has_a_scale(void **state) {
  (void)state;
  Sheet sheet = sheet_square((Vec3){0, 0, 0}, 1, 3);
  sheet.vertices[0].strain[WARP] = INFINITY;
  const FieldScale scale = sheet_scale(&sheet, COLOUR_BY_STRAIN);
  assert_near(field_fraction(&scale, 0), 0, 0);
  sheet_free(&sheet);
}

static void ticks_are_round_and_span_any_range(void **state) {
  (void)state;
  for (int i = 0; i < 200; i++) {
    const double high = 1e-4 * pow(1.07, i), low = -(i % 3) * high;
    const FieldScale scale = field_scale(&(FieldRange){low, high, low, high}, COLOUR_BY_STRAIN);
    const double lead = scale.step / pow(10, floor(log10(1.001 * scale.step)));
    assert_near(fmin(fabs(lead - 1), fmin(fabs(lead - 2), fabs(lead - 5))), 0, 1e-9);
    assert_near(remainder(scale.low / scale.step, 1), 0, 1e-9);
    assert_in_range(scale.steps, 3, 9);
    assert_between(field_fraction(&scale, low), -0.04, 0.3);
    assert_between(field_fraction(&scale, high), 0.7, 1.04);
  }
}

static void a_moment_counts_by_its_size(void **state) {
  (void)state;
  assert_near(field_value(&(Vertex){.moment = {1, -2}}, COLOUR_BY_MOMENT), 2, 0);
}

/* CIE L*. */
static double lightness(Colour colour) {
  return 116 * cbrt(vec_dot(colour_to_linear(colour), (Vec3){0.2126, 0.7152, 0.0722})) - 16;
}

static void the_colour_map_lightens_evenly(void **state) {
  (void)state;
  for (int i = 0; i < 20; i++) {
    assert_between(lightness(colour_ramp((i + 1) / 20.0)) - lightness(colour_ramp(i / 20.0)), 2, 4);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_spike_at_a_pin_opens_the_bar_without_stretching_it),
      cmocka_unit_test(slack_cloth_still_has_a_scale),
      cmocka_unit_test(ticks_are_round_and_span_any_range),
      cmocka_unit_test(a_moment_counts_by_its_size),
      cmocka_unit_test(the_colour_map_lightens_evenly),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
