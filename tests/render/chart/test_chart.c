/* Axes, and charts read back from their files. Data are drawn in pure red or blue. */
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/array.h"
#include "render/chart/chart.h"
#include "support/check.h"
#include "support/sample_surfaces.h"

static const Colour RED = {1, 0, 0}, BLUE = {0, 0, 1};

static void assert_ticks(Axis axis, int count, double first, double last) {
  assert_int_equal(axis.tick_count, count);
  assert_near(axis.ticks[0], first, 1e-9 * last);
  assert_near(axis.ticks[count - 1], last, 1e-9 * last);
}

static void ticks_are_round_and_span_the_data(void **state) {
  (void)state;
  assert_ticks(axis_fit(AXIS_LINEAR, 0.1, 0.3), 7, 0, 0.3);
  assert_ticks(axis_fit(AXIS_LINEAR, -12, 37), 7, -20, 40);
  assert_ticks(axis_fit(AXIS_LOG, 0.3, 12), 7, 0.2, 20);
  assert_ticks(axis_fit(AXIS_LOG, 3, 1e6), 7, 1, 1e6);
  assert_ticks(axis_fit(AXIS_DOUBLING, 1, 96), 8, 1, 128);
  const Axis axis = axis_fit(AXIS_LOG, 1, 100);
  assert_near(axis_fraction(&axis, 10), 0.5, 1e-12);
  assert_string_equal(tick_text(1e6).text, "1 000 000");
  assert_string_equal(tick_text(3 * 0.1).text, "0.3");
}

static void any_range_gets_an_axis(void **state) {
  (void)state;
  const double ranges[][2] = {{1, 1}, {1e-100, 1e100}, {0.0011, 1.1}, {INFINITY, -INFINITY}};
  for (AxisKind kind = AXIS_LINEAR; kind <= AXIS_DOUBLING; kind++) {
    for (size_t r = 0; r < COUNT_OF(ranges); r++) {
      const Axis axis = axis_fit(kind, ranges[r][0], ranges[r][1]);
      assert_in_range(axis.tick_count, 2, AXIS_MAX_TICKS);
      assert_true(axis.ticks[0] <= ranges[r][0] && axis.ticks[axis.tick_count - 1] >= ranges[r][1]);
    }
  }
  assert_ticks(axis_fit(AXIS_LINEAR, 0, 0), 2, 0, 1);
}

typedef struct {
  int red, blue;
} Ink;

static Ink chart_ink_above(Chart *chart, int contrast) {
  Error error;
  assert_ok(chart_write(chart, scratch_path("chart.png"), &error), &error);
  Canvas canvas = canvas_read(scratch_path("chart.png"));
  Ink ink = {0};
  for (int y = 0; y < canvas.height; y++) {
    for (int x = 0; x < canvas.width; x++) {
      const Pixel pixel = canvas_pixel(&canvas, x, y);
      ink.red += pixel.red - pixel.blue > contrast;
      ink.blue += pixel.blue - pixel.red > contrast;
    }
  }
  canvas_destroy(&canvas);
  return ink;
}

static Ink chart_ink(Chart *chart) {
  return chart_ink_above(chart, UINT8_MAX / 2);
}

static void bars_are_as_high_as_their_values(void **state) {
  (void)state;
  Chart chart = {.x_label = "x", .y_label = "y"};
  chart_add_group(&chart, label_of("group"));
  chart_add_series(&chart, (Label){""}, STROKE_BARS, RED);
  chart_add(&chart, (Datum){.y = 3});
  chart_add_series(&chart, (Label){""}, STROKE_BARS, BLUE);
  chart_add(&chart, (Datum){.y = 1});
  const Ink ink = chart_ink(&chart);
  assert_near((double)ink.red / ink.blue, 3, 0.05);
}

static void dashes_have_gaps_and_impossible_points_are_left_out(void **state) {
  (void)state;
  Chart chart = {.x_label = "x", .y_label = "y", .y_kind = AXIS_LOG};
  chart_add_series(&chart, (Label){""}, STROKE_PLAIN, RED);
  chart_add(&chart, (Datum){.x = 0, .y = 1});
  chart_add(&chart, (Datum){.x = 0.3, .y = 0});
  chart_add(&chart, (Datum){.x = 0.6, .y = NAN});
  chart_add(&chart, (Datum){.x = 1, .y = 10});
  assert_int_equal(chart.series[0].data.count, 2);
  chart_add_series(&chart, (Label){""}, STROKE_DASHED, BLUE);
  for (int k = 0; k <= 500; k++) {
    chart_add(&chart, (Datum){.x = k / 500.0, .y = pow(10, 1 - k / 500.0)});
  }
  const Ink ink = chart_ink(&chart);
  assert_between((double)ink.blue / ink.red, 0.3, 0.7);
}

static void a_chart_with_too_many_series_is_not_written(void **state) {
  (void)state;
  Chart chart = {.x_label = "x", .y_label = "y"};
  for (int s = 0; s <= CHART_MAX_SERIES; s++) {
    chart_add_series(&chart, label_of("%d", s), STROKE_MARKED, RED);
    chart_add(&chart, (Datum){.y = s});
  }
  Error error;
  assert_false(chart_write(&chart, scratch_path("full.png"), &error));
  assert_contains(error.message, "no room");
  assert_int_not_equal(access(scratch_path("full.png"), F_OK), 0);
}

/* A square, and a triangle of half its area, on axes of unequal range. */
static void shading_fills_figures_that_are_drawn_to_scale(void **state) {
  (void)state;
  Chart chart = {.x_label = "x", .y_label = "y", .to_scale = true};
  const Datum square[] = {{.x = 0}, {.x = 1}, {.x = 1, .y = 1}, {.y = 1}};
  const Datum triangle[] = {{.x = 2}, {.x = 3}, {.x = 3, .y = 1}};
  chart_add_series(&chart, (Label){""}, STROKE_SHADED, RED);
  for (size_t k = 0; k < COUNT_OF(square); k++) {
    chart_add(&chart, square[k]);
  }
  chart_add_series(&chart, (Label){""}, STROKE_SHADED, BLUE);
  for (size_t k = 0; k < COUNT_OF(triangle); k++) {
    chart_add(&chart, triangle[k]);
  }
  const Ink ink = chart_ink_above(&chart, UINT8_MAX / 10);
  assert_near((double)ink.red / ink.blue, 2, 0.03);
  assert_between(sqrt(ink.red), 1100 / 3.0, 1200 / 3.0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(ticks_are_round_and_span_the_data),
      cmocka_unit_test(any_range_gets_an_axis),
      cmocka_unit_test(bars_are_as_high_as_their_values),
      cmocka_unit_test(dashes_have_gaps_and_impossible_points_are_left_out),
      cmocka_unit_test(shading_fills_figures_that_are_drawn_to_scale),
      cmocka_unit_test(a_chart_with_too_many_series_is_not_written),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
