#include "io/fabric/trace.h"

#include <math.h>

#include "base/array.h"
#include "base/number.h"
#include "io/fabric/parameter.h"
#include "model/kes_standard.h"

enum { LAST_KNOT = TRACE_KNOTS - 1 };

static const double DISAGREEMENT = 0.1;
static const double LEAST_RISE = 1e-3; /* of the last knot's force, from one knot to the next */
static const double ROUNDING = 0.7;    /* of the range: past it, a loop narrows to its turn */

/* Where KES reads a loop that swings both ways. */
typedef struct {
  FabricParameter rigidity;
  double slope_from, slope_to;
  struct {
    FabricParameter parameter;
    double at;
  } widths[2];
} Standard;

static const Standard BENDING = {
    FABRIC_BEND, KES_B_FROM, KES_B_TO, {{FABRIC_2HB, KES_2HB_AT}, {FABRIC_2HB, KES_2HB_AT}}};
static const Standard SHEAR = {
    FABRIC_SHEAR, KES_G_FROM, KES_G_TO, {{FABRIC_2HG, KES_2HG_AT}, {FABRIC_2HG5, KES_2HG5_AT}}};

/* Where values are read from, and go to. */
typedef struct {
  Sheet *sheet;
  Yarn yarn;
  const Origin *origin;
  Diagnostics *diagnostics;
} Clerk;

static bool clerk_enter(Clerk *clerk, FabricParameter parameter, double value) {
  Sheet *sheet = clerk->sheet;
  const Quantity quantity = fabric_parameter_quantity(parameter);
  const NumberText text = number_text(quantity_from_si(&quantity, value));
  const char *space = quantity.unit[0] ? " " : "";
  if (!range_holds(quantity.range, value)) {
    return error_input(
        clerk->diagnostics->error, clerk->origin,
        "this curve gives %s = %s%s%s, which no cloth has; check its units and signs",
        fabric_parameter_name(parameter), text.text, space, quantity.unit);
  }
  if (sheet->fabric.provenance[parameter][clerk->yarn] == VALUE_GIVEN &&
      fabs(sheet->fabric.value[parameter][clerk->yarn] - value) > DISAGREEMENT * value) {
    diagnostics_warn(clerk->diagnostics, sheet_origin(sheet, parameter, clerk->yarn),
                     "disagrees with the measured curve, which gives %s%s%s and is used", text.text,
                     space, quantity.unit);
  }
  fabric_set(&sheet->fabric, parameter, clerk->yarn, value, VALUE_DERIVED);
  sheet->origins[parameter][clerk->yarn] = *clerk->origin;
  return true;
}

static bool cycle_returns(const Cycle *cycle) {
  return cycle->branches[BRANCH_UNLOADING].count > 0;
}

/* The solver needs a force that always rises, which noise and slack would spoil. */
static void knots_make_rising(double knots[TRACE_KNOTS]) {
  const double rise = LEAST_RISE * knots[LAST_KNOT];
  knots[0] = 0;
  for (int knot = 1; knot < LAST_KNOT; knot++) {
    knots[knot] = fmin(fmax(knots[knot], knots[knot - 1] + rise),
                       knots[LAST_KNOT] - (LAST_KNOT - knot) * rise);
  }
}

static double knots_mean(const double knots[TRACE_KNOTS]) {
  double sum = 0;
  for (int knot = 0; knot < LAST_KNOT; knot++) {
    sum += (knots[knot] + knots[knot + 1]) / 2;
  }
  return sum / LAST_KNOT;
}

static Trace tension_trace(const Cycle *cycle) {
  const Polyline *loading = &cycle->branches[BRANCH_LOADING];
  Trace trace = {.range = polyline_reach(loading), .returns = cycle_returns(cycle)};
  for (int knot = 0; knot < TRACE_KNOTS; knot++) {
    trace.loading[knot] = polyline_at(loading, trace.range * knot / LAST_KNOT);
  }
  knots_make_rising(trace.loading);
  for (int knot = 1; trace.returns && knot < LAST_KNOT; knot++) {
    const double force =
        polyline_at(&cycle->branches[BRANCH_UNLOADING], trace.range * knot / LAST_KNOT);
    trace.unloading[knot] = fmin(fmax(force, trace.unloading[knot - 1]), trace.loading[knot]);
  }
  trace.unloading[LAST_KNOT] = trace.loading[LAST_KNOT];
  return trace;
}

/* Cloth cannot return more work than was done on it. */
static bool tension_check(const Cycle *cycle, const Trace *trace, Error *error) {
  double returned[TRACE_KNOTS];
  for (int knot = 0; knot < TRACE_KNOTS; knot++) {
    returned[knot] =
        polyline_at(&cycle->branches[BRANCH_UNLOADING], trace->range * knot / LAST_KNOT);
  }
  return !trace->returns ||
         knots_mean(returned) <= (1 + DISAGREEMENT) * knots_mean(trace->loading) ||
         error_input(error, &cycle->origin,
                     "this curve unloads above its loading; are the two the wrong way round?");
}

bool trace_enter_tension(Sheet *sheet, Yarn yarn, const Cycle *cycle, Diagnostics *diagnostics) {
  Clerk clerk = {sheet, yarn, &cycle->origin, diagnostics};
  const Trace trace = sheet->fabric.tension[yarn] = tension_trace(cycle);
  const double load = trace.loading[LAST_KNOT], mean = knots_mean(trace.loading);
  return clerk_enter(&clerk, FABRIC_LOAD, load) &&
         tension_check(cycle, &trace, diagnostics->error) &&
         clerk_enter(&clerk, FABRIC_EMT, trace.range) &&
         clerk_enter(&clerk, FABRIC_LT, 2 * mean / load) &&
         clerk_enter(&clerk, FABRIC_WT, mean * trace.range) &&
         (!trace.returns || clerk_enter(&clerk, FABRIC_RT, knots_mean(trace.unloading) / mean));
}

/* A cut across a loop. */
typedef struct {
  double middle, half_width;
} Section;

static Section cycle_cut(const Cycle *cycle, double deformation) {
  const double out = polyline_at(&cycle->branches[BRANCH_LOADING], deformation);
  const double back =
      cycle_returns(cycle) ? polyline_at(&cycle->branches[BRANCH_UNLOADING], deformation) : out;
  return (Section){(out + back) / 2, fabs(out - back) / 2};
}

static Section section_mean(Section a, Section b) {
  return (Section){(a.middle + b.middle) / 2, (a.half_width + b.half_width) / 2};
}

/* The laws are odd, so the negative half of a loop is turned over and averaged with the other. */
static Section cycle_section(const Cycle *cycle, double deformation) {
  const Section section = cycle_cut(cycle, deformation);
  for (Branch branch = BRANCH_LOADING; branch < BRANCH_CYCLE; branch++) {
    const Polyline *line = &cycle->branches[branch];
    if (line->count > 0 && line->items[0].deformation > -deformation) {
      return section;
    }
  }
  const Section mirrored = cycle_cut(cycle, -deformation);
  return section_mean(section, (Section){-mirrored.middle, mirrored.half_width});
}

typedef struct {
  const Cycle *first, *second;
} CyclePair;

static Section pair_section(CyclePair pair, double deformation) {
  return section_mean(cycle_section(pair.first, deformation),
                      cycle_section(pair.second, deformation));
}

static double pair_range(CyclePair pair) {
  return fmin(polyline_reach(&pair.first->branches[BRANCH_LOADING]),
              polyline_reach(&pair.second->branches[BRANCH_LOADING]));
}

/* The width is that at which friction slips. Where the test turns back it is still sticking, so
 * there the loading branch is kept and the width is held. */
static Trace swing_trace(CyclePair pair) {
  Trace trace = {.range = pair_range(pair), .returns = true};
  double middle[TRACE_KNOTS] = {0}, half_width[TRACE_KNOTS] = {0};
  for (int knot = 1; knot < TRACE_KNOTS; knot++) {
    const Section section = pair_section(pair, trace.range * knot / LAST_KNOT);
    half_width[knot] = knot > ROUNDING * LAST_KNOT ? fmax(section.half_width, half_width[knot - 1])
                                                   : section.half_width;
    middle[knot] = section.middle + section.half_width - half_width[knot];
  }
  half_width[0] = half_width[1];
  knots_make_rising(middle);
  for (int knot = 0; knot < TRACE_KNOTS; knot++) {
    trace.loading[knot] = middle[knot] + half_width[knot];
    trace.unloading[knot] = middle[knot] - half_width[knot];
  }
  return trace;
}

/* A test that stops short of the standard's points is read at points scaled down to fit it. */
static bool swing_enter(Clerk *clerk, const Standard *standard, CyclePair pair, Trace *trace) {
  const double farthest = fmax(standard->slope_to, standard->widths[1].at);
  const double scale = pair_range(pair) < farthest ? ROUNDING * pair_range(pair) / farthest : 1;
  if (scale < 1) {
    diagnostics_warn(clerk->diagnostics, clerk->origin,
                     "this curve stops short of where KES reads it; check its units");
  }
  const double from = scale * standard->slope_from, to = scale * standard->slope_to;
  const double rise = pair_section(pair, to).middle - pair_section(pair, from).middle;
  bool ok = clerk_enter(clerk, standard->rigidity, rise / (to - from));
  if (ok && cycle_returns(pair.first) && cycle_returns(pair.second)) {
    *trace = swing_trace(pair);
    for (size_t i = 0; ok && i < COUNT_OF(standard->widths); i++) {
      const Section section = pair_section(pair, scale * standard->widths[i].at);
      ok = clerk_enter(clerk, standard->widths[i].parameter, 2 * section.half_width);
    }
    return ok && (trace->loading[LAST_KNOT] + trace->unloading[LAST_KNOT] > 0 ||
                  error_input(clerk->diagnostics->error, clerk->origin,
                              "this curve falls to nothing at its end"));
  }
  return ok;
}

bool trace_enter_bending(Sheet *sheet, Yarn yarn, const Cycle *cycle, Diagnostics *diagnostics) {
  Clerk clerk = {sheet, yarn, &cycle->origin, diagnostics};
  return swing_enter(&clerk, &BENDING, (CyclePair){cycle, cycle}, &sheet->fabric.bending[yarn]);
}

bool trace_enter_shear(Sheet *sheet, const Cycle *warp, const Cycle *weft,
                       Diagnostics *diagnostics) {
  bool ok = true;
  for (Yarn yarn = WARP; ok && yarn < YARN_COUNT; yarn++) {
    Clerk clerk = {sheet, yarn, &warp->origin, diagnostics};
    ok = swing_enter(&clerk, &SHEAR, (CyclePair){warp, weft}, &sheet->fabric.shear);
  }
  return ok;
}
