/* The raw stretch tests of a FAB file (Browzwear, "Raw Measurement Data from FAB", version 1.2).
 *
 * A test is a list of sweeps, out and back in turn, each wider than the last. A sweep is a flat
 * list of pairs: the distance between the clamps in cm, and the force in gf. */
#include <math.h>

#include "io/fabric/fast.h"
#include "io/fabric/parameter.h"
#include "io/fabric/trace.h"
#include "io/fabric/u3m_value.h"

typedef struct {
  double length, width; /* cm */
  double tare;          /* gf */
  const json_t *sweeps;
  Origin origin;
} Strip;

static bool strip_fail(const Strip *strip, Error *error) {
  return error_input(error, &strip->origin,
                     "needs a 'length' and a 'width' above 0, and in 'samplesTree' an even number "
                     "of lists of distance and force in pairs");
}

static bool pair_read(const json_t *sweep, size_t index, double *distance, double *force) {
  return u3m_number(json_array_get(sweep, 2 * index), distance) &&
         u3m_number(json_array_get(sweep, 2 * index + 1), force);
}

/* The load cell is not zeroed, but each sweep starts with the strip slack. */
static double sweep_tare(const json_t *sweep, double length) {
  double sum = 0, distance, force;
  size_t count = 0;
  for (; pair_read(sweep, count, &distance, &force) && (count == 0 || distance < length); count++) {
    sum += force;
  }
  return count > 0 ? sum / (double)count : 0;
}

static bool sweep_read(const Strip *strip, size_t index, Branch branch, Cycle *cycle,
                       Error *error) {
  const json_t *sweep = json_array_get(strip->sweeps, index);
  for (size_t i = 0; i == 0 || 2 * i < json_array_size(sweep); i++) {
    double distance, force;
    if (!pair_read(sweep, i, &distance, &force)) {
      return strip_fail(strip, error);
    }
    const CyclePoint point = {distance / strip->length - 1,
                              (force - strip->tare) / strip->width * GF_PER_CM};
    if (!cycle_add(cycle, branch, point, &strip->origin, error)) {
      return false;
    }
  }
  return true;
}

/* Of the longer strip, on which the clamps have less effect. Leaves the cycle empty if there is no
 * such test. */
static bool cycle_read(const U3mValue *raw, const char *grain, bool widest, Cycle *cycle,
                       Error *error) {
  const U3mValue tests = u3m_member(raw, grain), test = u3m_member(&tests, "S2");
  Strip strip = {.sweeps = u3m_member(&test, "samplesTree").json, .origin = test.origin};
  const size_t count = json_array_size(strip.sweeps);
  if (!test.json || (json_is_array(strip.sweeps) && count == 0)) {
    return true;
  }
  if (!u3m_number(u3m_member(&test, "length").json, &strip.length) || strip.length <= 0 ||
      !u3m_number(u3m_member(&test, "width").json, &strip.width) || strip.width <= 0 ||
      count == 0 || count % 2 != 0) {
    return strip_fail(&strip, error);
  }
  const size_t out = widest ? count - 2 : 0;
  strip.tare = sweep_tare(json_array_get(strip.sweeps, out), strip.length);
  return sweep_read(&strip, out, BRANCH_LOADING, cycle, error) &&
         sweep_read(&strip, out + 1, BRANCH_UNLOADING, cycle, error) && cycle_sort(cycle, error);
}

/* NAN if the line never gets there. */
static double polyline_reaching(const Polyline *line, double force) {
  for (size_t i = 1; i < line->count; i++) {
    const CyclePoint a = line->items[i - 1], b = line->items[i];
    if (a.force < force && force <= b.force) {
      return a.deformation +
             (b.deformation - a.deformation) * (force - a.force) / (b.force - a.force);
    }
  }
  return NAN;
}

/* The first pull on the bias is FAST's shear test, if it is read at FAST's load. */
static bool bias_enter(const U3mValue *raw, Sheet *sheet, Diagnostics *diagnostics) {
  Cycle cycle = {0};
  const bool ok = cycle_read(raw, "B", false, &cycle, diagnostics->error);
  const double shear =
      fast_shear(polyline_reaching(&cycle.branches[BRANCH_LOADING], FAST_BIAS_LOAD));
  if (ok && range_holds(fabric_parameter_quantity(FABRIC_SHEAR).range, shear)) {
    const Reading reading = {{shear, shear}, {cycle.origin, cycle.origin}};
    sheet_enter_reading(sheet, FABRIC_SHEAR, &reading, VALUE_DERIVED);
  }
  cycle_free(&cycle);
  return ok;
}

bool u3m_enter_cycles(const U3mValue *raw, Sheet *sheet, Diagnostics *diagnostics) {
  static const char *const GRAINS[YARN_COUNT] = {[WARP] = "L", [WEFT] = "W"};
  bool ok = true;
  for (Yarn yarn = WARP; ok && yarn < YARN_COUNT; yarn++) {
    Cycle cycle = {0};
    ok = cycle_read(raw, GRAINS[yarn], true, &cycle, diagnostics->error) &&
         (!cycle_exists(&cycle) || trace_enter_tension(sheet, yarn, &cycle, diagnostics));
    cycle_free(&cycle);
  }
  return ok && (fabric_has(&sheet->fabric, FABRIC_SHEAR) || bias_enter(raw, sheet, diagnostics));
}
