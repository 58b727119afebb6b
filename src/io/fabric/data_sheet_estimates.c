/* Estimates what a data sheet lacks. Each figure is a median over published fabrics, whose count
 * stands beside it; none was fitted to a drape. docs/fabrics.md lists the data. */
#include <math.h>

#include "base/array.h"
#include "base/unit_factors.h"
#include "io/fabric/data_sheet.h"
#include "io/fabric/parameter.h"
#include "io/fabric/tensile.h"

static const double REFERENCE_WEIGHT = 0.1;                  /* kg/m2 */
static const double REFERENCE_THICKNESS = 0.415e-3;          /* m; 15 */
static const double REFERENCE_BEND = 0.0272 * GF_CM2_PER_CM; /* 18 */
static const double BEND_POWER = 1.25;   /* of weight; a log-log fit to those 18 */
static const double TYPICAL_EMT = 0.060; /* 18 */
static const double TYPICAL_LT = 0.667;  /* 7 */
static const double TYPICAL_RT = 0.516;  /* 7 */
static const double TYPICAL_SHEAR = 0.684 * GF_PER_CM / DEGREE; /* 20 */
static const double TYPICAL_MIU = 0.196;                        /* 4 */

/* Ratios of the hysteresis widths to the rigidities, and to each other. */
typedef struct {
  double bend_to_shear_loop; /* (2HB / B) / (2HG / G), 1/m */
  double near_to_rigidity;   /* 2HG / G */
  double far_to_near;        /* 2HG5 / 2HG */
} LoopRatios;

static const LoopRatios WOVEN_LOOPS = {54 / DEGREE, 0.978 * DEGREE, 1.82};  /* 2, 7 and 2 */
static const LoopRatios KNIT_LOOPS = {33.2 / DEGREE, 4.31 * DEGREE, 0.943}; /* 4, 4 and 2 jerseys */

/* KES does not measure viscosity. This much calms the fastest vibrations, and little else. */
static const double DEFAULT_DAMPING = 1e-4; /* s */

/* The directional parameters, less EMT, LT and WT, which have to be completed together. */
static const FabricParameter MIRRORED[] = {FABRIC_RT, FABRIC_STRETCH, FABRIC_BEND, FABRIC_2HB};

static void gap_fill(Fabric *fabric, FabricParameter parameter, Yarn yarn, double value) {
  if (!fabric_knows(fabric, parameter, yarn)) {
    fabric_set(fabric, parameter, yarn, value, VALUE_ESTIMATED);
  }
}

/* Does nothing if `from` is unknown too. */
static void gap_scale(Fabric *fabric, FabricParameter parameter, Yarn yarn, double ratio,
                      FabricParameter from) {
  if (fabric_knows(fabric, from, yarn)) {
    gap_fill(fabric, parameter, yarn, ratio * fabric->value[from][yarn]);
  }
}

/* The other yarn of the same fabric is a better guide than any other fabric. */
static void gap_mirror(Fabric *fabric, FabricParameter parameter, Yarn yarn) {
  const Yarn other = yarn_other(yarn);
  if (fabric_knows(fabric, parameter, other)) {
    gap_fill(fabric, parameter, yarn, fabric->value[parameter][other]);
  }
}

static void curve_complete(Fabric *fabric, Yarn yarn) {
  gap_fill(fabric, FABRIC_RT, yarn, TYPICAL_RT);
  if (tensile_known_count(fabric, yarn) < 2) {
    gap_mirror(fabric, FABRIC_LT, yarn);
    gap_fill(fabric, FABRIC_LT, yarn, TYPICAL_LT);
    if (tensile_known_count(fabric, yarn) < 2) {
      gap_mirror(fabric, FABRIC_EMT, yarn);
      gap_fill(fabric, FABRIC_EMT, yarn, TYPICAL_EMT);
    }
    tensile_derive(fabric, yarn);
  }
}

/* A yarn of which nothing is known takes the other's measured loop, and so the load of its test. */
static void traces_mirror(Fabric *fabric, Yarn yarn) {
  const Yarn other = yarn_other(yarn);
  if (fabric->tension[other].range > 0 && !tensile_any_known(fabric, yarn)) {
    fabric->tension[yarn] = fabric->tension[other];
    gap_mirror(fabric, FABRIC_LOAD, yarn);
  }
  if (!fabric_knows(fabric, FABRIC_BEND, yarn) && !fabric_knows(fabric, FABRIC_2HB, yarn)) {
    fabric->bending[yarn] = fabric->bending[other];
  }
}

static void tension_complete(Fabric *fabric) {
  tensile_derive(fabric, WARP);
  tensile_derive(fabric, WEFT);
  /* The better known yarn goes first, so that the other can take after it. */
  const bool weft_first = tensile_known_count(fabric, WEFT) > tensile_known_count(fabric, WARP);
  curve_complete(fabric, weft_first ? WEFT : WARP);
  curve_complete(fabric, weft_first ? WARP : WEFT);
}

static void rigidity_complete(Fabric *fabric, Yarn yarn) {
  const double heaviness = fabric->value[FABRIC_WEIGHT][yarn] / REFERENCE_WEIGHT;
  gap_fill(fabric, FABRIC_THICKNESS, yarn, REFERENCE_THICKNESS * heaviness);
  gap_fill(fabric, FABRIC_BEND, yarn, REFERENCE_BEND * pow(heaviness, BEND_POWER));
  gap_fill(fabric, FABRIC_SHEAR, yarn, TYPICAL_SHEAR);
}

/* A linear fabric has only the loops that it was given, though it has those whole. So has one
 * whose rigidities include its friction, which a loop would count twice. */
static void hysteresis_complete(Fabric *fabric, Yarn yarn, bool estimate_loops) {
  const LoopRatios *ratios = fabric->knitted ? &KNIT_LOOPS : &WOVEN_LOOPS;
  gap_scale(fabric, FABRIC_2HG, yarn, 1 / ratios->far_to_near, FABRIC_2HG5);
  if (estimate_loops) {
    gap_scale(fabric, FABRIC_2HG, yarn, ratios->near_to_rigidity, FABRIC_SHEAR);
    /* Both loops come from friction between fibres, so the one is a guide to the other. */
    const double loop = fabric->value[FABRIC_2HG][yarn] / fabric->value[FABRIC_SHEAR][yarn];
    gap_scale(fabric, FABRIC_2HB, yarn, ratios->bend_to_shear_loop * loop, FABRIC_BEND);
  }
  gap_scale(fabric, FABRIC_2HG5, yarn, ratios->far_to_near, FABRIC_2HG);
}

static bool sheet_check(const DataSheet *sheet, Error *error) {
  const Fabric *fabric = &sheet->fabric;
  if (!fabric_has(fabric, FABRIC_WEIGHT)) {
    return error_input(error, &sheet->origin, "the fabric needs a weight: 'W' or 'weight'");
  }
  for (FabricParameter parameter = 0; parameter < FABRIC_PARAMETER_COUNT; parameter++) {
    if (tensile_includes(parameter) && fabric_has(fabric, parameter) &&
        fabric_has(fabric, FABRIC_STRETCH)) {
      return error_input(error, sheet_origin(sheet, parameter, WARP),
                         "belongs to the KES tensile curve, which 'stretch' replaces; give one or "
                         "the other");
    }
  }
  return true;
}

bool fabric_complete(Fabric *fabric, const DataSheet *sheet, Diagnostics *diagnostics) {
  if (!sheet_check(sheet, diagnostics->error)) {
    return false;
  }
  *fabric = sheet->fabric;
  const bool linear = fabric_has(fabric, FABRIC_STRETCH);
  traces_mirror(fabric, WARP);
  traces_mirror(fabric, WEFT);
  for (size_t i = 0; i < COUNT_OF(MIRRORED); i++) {
    gap_mirror(fabric, MIRRORED[i], WARP);
    gap_mirror(fabric, MIRRORED[i], WEFT);
  }
  if (!linear) {
    tension_complete(fabric);
  }
  rigidity_complete(fabric, WARP);
  rigidity_complete(fabric, WEFT);
  /* With this twist rigidity, a fabric with equal B bends alike in every direction. */
  const double twist = sqrt(fabric->value[FABRIC_BEND][WARP] * fabric->value[FABRIC_BEND][WEFT]);
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    hysteresis_complete(fabric, yarn, !linear && !sheet->rigidities_include_friction);
    gap_fill(fabric, FABRIC_TWIST, yarn, twist);
    gap_fill(fabric, FABRIC_MIU, yarn, TYPICAL_MIU);
    gap_fill(fabric, FABRIC_DAMPING, yarn, DEFAULT_DAMPING);
  }
  return linear || tensile_check(fabric, sheet, diagnostics);
}
