#include "render/chart/axis.h"

#include <math.h>
#include <stdio.h>

#include "base/scalar.h"

enum { TARGET_STEPS = 8, THOUSAND = 1000, MILLION = THOUSAND * THOUSAND };
/* A value this share of a step beyond a tick would not show there, and earns no further tick. */
static const double ROUNDING = 2e-3;
/* Ticks at 2 and 5 are given to a range of up to this ratio. */
static const double MOST_SUBDIVIDED = 1e3;

double tick_step(double least) {
  const double power = pow(10, floor(log10(least)));
  const double lead = least / power;
  return power * (lead <= 1 ? 1 : lead <= 2 ? 2 : lead <= 5 ? 5 : 10);
}

NumberText tick_text(double value) {
  if (!(value >= THOUSAND && value < (double)THOUSAND * MILLION)) {
    return number_text(value);
  }
  const int whole = (int)lround(value);
  NumberText label;
  if (whole < MILLION) {
    snprintf(label.text, sizeof label.text, "%d %03d", whole / THOUSAND, whole % THOUSAND);
  } else {
    snprintf(label.text, sizeof label.text, "%d %03d %03d", whole / MILLION,
             whole / THOUSAND % THOUSAND, whole % THOUSAND);
  }
  return label;
}

bool axis_can_show(AxisKind kind, double value) {
  return isfinite(value) && (kind == AXIS_LINEAR || value > 0);
}

static void ticks_space_evenly(Axis *axis, double low, double high, double step) {
  const int first = (int)floor(low / step + ROUNDING), last = (int)ceil(high / step - ROUNDING);
  for (int k = first; k <= last || axis->tick_count < 2; k++) {
    axis->ticks[axis->tick_count++] = k * step;
  }
}

static void ticks_at_powers(Axis *axis, double low, double high, double base) {
  const double least = log(low) / log(base), most = log(high) / log(base);
  ticks_space_evenly(axis, least, most, fmax(1, ceil((most - least) / (AXIS_MAX_TICKS - 3))));
  for (int k = 0; k < axis->tick_count; k++) {
    axis->ticks[k] = pow(base, axis->ticks[k]);
  }
}

static double tick_after(double tick) {
  return tick_step(1.5 * tick);
}

static void ticks_at_round_numbers(Axis *axis, double low, double high) {
  double tick = pow(10, floor(log10(low)));
  while (tick_after(tick) <= low * (1 + ROUNDING)) {
    tick = tick_after(tick);
  }
  axis->ticks[axis->tick_count++] = tick;
  do {
    tick = tick_after(tick);
    axis->ticks[axis->tick_count++] = tick;
  } while (tick * (1 + ROUNDING) < high);
}

Axis axis_fit(AxisKind kind, double low, double high) {
  Axis axis = {.kind = kind};
  if (low > high) {
    low = high = 1;
  }
  if (kind == AXIS_LINEAR) {
    low = fmin(low, 0);
    high = fmax(high, 0);
    ticks_space_evenly(&axis, low, high, high > low ? tick_step((high - low) / TARGET_STEPS) : 1);
  } else if (kind == AXIS_LOG && high / low <= MOST_SUBDIVIDED) {
    ticks_at_round_numbers(&axis, low, high);
  } else {
    ticks_at_powers(&axis, low, high, kind == AXIS_LOG ? 10 : 2);
  }
  return axis;
}

double axis_fraction(const Axis *axis, double value) {
  const double first = axis->ticks[0], last = axis->ticks[axis->tick_count - 1];
  return clamp(axis->kind == AXIS_LINEAR ? (value - first) / (last - first)
                                         : log(value / first) / log(last / first),
               0, 1);
}
