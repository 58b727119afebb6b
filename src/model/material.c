#include "model/material.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_roots.h>
#include <gsl/gsl_sf_exp.h>
#include <math.h>
#include <stdlib.h>

#include "model/kes_standard.h"

/* KES reads shear hysteresis at 0.5 and 5 degrees, and turns back at 8. The knots of the shear
 * curves lie half a degree apart, so that both readings fall on one. */
static const double SHEAR_KNOT = KES_2HG_AT;

/* KES takes its slopes from 0.5 degrees and 0.5 /cm upward, where the loop's sides are straight.
 * Friction is therefore taken to have just begun to slip there. */
static const double BEND_SLIP_CURVATURE = KES_B_FROM;

/* The half width of a tensile loop is never steeper than its backbone, so at any ratio above 1 the
 * force can follow both sides of the loop. */
static const float TENSION_STICK = 2;
/* Keeps a noisy measurement from making the cloth rigid. */
static const double GREATEST_STICK = 20;

_Static_assert((int)TRACE_KNOTS == (int)CURVE_SEGMENTS, "a trace fills all segments but the last");

enum { TENSILE_SEGMENTS = CURVE_SEGMENTS - 1, ROOT_ITERATIONS = 100 };
static const double STEEPEST_GROWTH = 25;
static const double ROOT_TOLERANCE = 1e-9;

static void curve_through(Curve *curve, const double knots[CURVE_SEGMENTS + 1], double interval) {
  for (int k = 0; k < CURVE_SEGMENTS; k++) {
    const double rise = knots[k + 1] - knots[k];
    curve->slope[k] = (float)(rise / interval);
    curve->intercept[k] = (float)(knots[k] - k * rise);
  }
}

/* Either side of the tensile loop, scaled to end at (1, 1): (e^(growth x) - 1) / (e^growth - 1). */
static double tensile_shape(double growth, int knot) {
  const double x = (double)knot / TENSILE_SEGMENTS;
  return x * gsl_sf_exprel(growth * x) / gsl_sf_exprel(growth);
}

/* `wanted` is untyped because this is a gsl_function. */
static double tensile_area_excess(double growth, void *wanted) {
  double area = 0;
  for (int knot = 0; knot < TENSILE_SEGMENTS; knot++) {
    area += (tensile_shape(growth, knot) + tensile_shape(growth, knot + 1)) / 2;
  }
  return area / TENSILE_SEGMENTS - *(const double *)wanted;
}

/* The growth at which the shape, as the straight pieces that the kernels use, has this area. */
static double tensile_growth(gsl_root_fsolver *solver, double area) {
  gsl_function excess = {tensile_area_excess, &area};
  /* GSL aborts on a root that is not bracketed. */
  if (tensile_area_excess(STEEPEST_GROWTH, &area) >= 0) {
    return STEEPEST_GROWTH;
  }
  if (tensile_area_excess(-STEEPEST_GROWTH, &area) <= 0) {
    return -STEEPEST_GROWTH;
  }
  gsl_root_fsolver_set(solver, &excess, -STEEPEST_GROWTH, STEEPEST_GROWTH);
  for (int i = 0; i < ROOT_ITERATIONS; i++) {
    gsl_root_fsolver_iterate(solver);
    if (gsl_root_test_interval(gsl_root_fsolver_x_lower(solver), gsl_root_fsolver_x_upper(solver),
                               ROOT_TOLERANCE, 0) == GSL_SUCCESS) {
      break;
    }
  }
  return gsl_root_fsolver_root(solver);
}

/* Beyond the trace, the loop keeps its width and the slope with which loading ended. */
static Law trace_law(const Trace *trace) {
  enum { LAST = TRACE_KNOTS - 1 };
  double middle[CURVE_SEGMENTS + 1], half_width[CURVE_SEGMENTS + 1];
  for (int knot = 0; knot < TRACE_KNOTS; knot++) {
    middle[knot] = (trace->loading[knot] + trace->unloading[knot]) / 2;
    half_width[knot] = (trace->loading[knot] - trace->unloading[knot]) / 2;
  }
  middle[CURVE_SEGMENTS] = middle[LAST] + trace->loading[LAST] - trace->loading[LAST - 1];
  half_width[CURVE_SEGMENTS] = half_width[LAST];

  const double interval = trace->range / LAST;
  Law law = {.segments_per_unit = (float)(1 / interval)};
  curve_through(&law.backbone, middle, interval);
  curve_through(&law.half_width, half_width, interval);
  return law;
}

/* Loading encloses WT and unloading RT of it. The loop closes at full load. */
static Trace tension_rebuild(gsl_root_fsolver *solver, const Fabric *fabric, Yarn yarn) {
  const double load = fabric->value[FABRIC_LOAD][yarn];
  const double area = fabric->value[FABRIC_LT][yarn] / 2;
  const double loading = tensile_growth(solver, area);
  const double unloading = tensile_growth(solver, area * fabric->value[FABRIC_RT][yarn]);
  Trace trace = {.range = fabric->value[FABRIC_EMT][yarn], .returns = true};
  for (int knot = 0; knot < TRACE_KNOTS; knot++) {
    trace.loading[knot] = load * tensile_shape(loading, knot);
    trace.unloading[knot] = load * tensile_shape(unloading, knot);
  }
  return trace;
}

/* Where only loading was measured, unloading is the same curve scaled down to return RT. */
static void tension_add_return(Trace *trace, double resilience) {
  const double end = trace->loading[TENSILE_SEGMENTS] / 2;
  double within = 0;
  for (int knot = 1; knot < TENSILE_SEGMENTS; knot++) {
    within += trace->loading[knot];
  }
  const double share = fmax(0, (resilience * (within + end) - end) / within);
  for (int knot = 1; knot < TENSILE_SEGMENTS; knot++) {
    trace->unloading[knot] = share * trace->loading[knot];
  }
}

static Law tension_law(gsl_root_fsolver *solver, const Fabric *fabric, Yarn yarn) {
  if (fabric->value[FABRIC_STRETCH][yarn] > 0) {
    return (Law){.backbone.slope = {(float)fabric->value[FABRIC_STRETCH][yarn]}};
  }
  const double resilience = fabric->value[FABRIC_RT][yarn];
  Trace trace = fabric->tension[yarn].range > 0 ? fabric->tension[yarn]
                                                : tension_rebuild(solver, fabric, yarn);
  if (!trace.returns) {
    tension_add_return(&trace, resilience);
  }
  Law law = trace_law(&trace);
  law.stick = resilience < 1 ? TENSION_STICK : 0;
  return law;
}

/* The kernels need a straight backbone, so a measured loop gives only the width. */
static Law bending_law(const Fabric *fabric, Yarn yarn) {
  const double rigidity = fabric->value[FABRIC_BEND][yarn];
  Law law = {.backbone.slope = {(float)rigidity},
             .half_width.intercept = {(float)(fabric->value[FABRIC_2HB][yarn] / 2)}};
  double slipping = fabric->value[FABRIC_2HB][yarn] / 2;
  if (fabric->bending[yarn].range > 0) {
    law = trace_law(&fabric->bending[yarn]);
    for (int k = 0; k < CURVE_SEGMENTS; k++) {
      law.backbone.intercept[k] = 0;
      law.backbone.slope[k] = (float)rigidity;
    }
    slipping = law_half_width(&law, BEND_SLIP_CURVATURE);
  }
  law.stick = rigidity > 0 ? (float)(slipping / BEND_SLIP_CURVATURE / rigidity) : 0;
  return law;
}

/* Friction slips by the first reading, and keeps up with a loop that widens after it. */
static Law shear_law_measured(const Trace *trace) {
  Law law = trace_law(trace);
  law.backbone.slope[CURVE_SEGMENTS - 1] = law.backbone.slope[CURVE_SEGMENTS - 2];
  law.backbone.intercept[CURVE_SEGMENTS - 1] = law.backbone.intercept[CURVE_SEGMENTS - 2];
  for (int knot = 1; knot < CURVE_SEGMENTS; knot++) {
    const double angle = knot * SHEAR_KNOT;
    const double needed = law_half_width(&law, angle) / law_backbone(&law, angle);
    law.stick = (float)fmin(fmax(law.stick, needed), GREATEST_STICK);
  }
  const double turn = CURVE_SEGMENTS * SHEAR_KNOT, reading = KES_2HG5_AT;
  const double crossing = (law_half_width(&law, turn) + law_half_width(&law, reading)) /
                          (law_backbone(&law, turn) - law_backbone(&law, reading));
  law.stick = (float)fmin(fmax(law.stick, crossing), GREATEST_STICK);
  return law;
}

/* The loop's width runs straight through 2HG and 2HG5, and is constant outside the test's range. */
static Law shear_law(const Fabric *fabric) {
  if (fabric->shear.range > 0) {
    return shear_law_measured(&fabric->shear);
  }
  const double rigidity = fabric->value[FABRIC_SHEAR][WARP];
  const double near = fabric->value[FABRIC_2HG][WARP] / 2;
  const double far = fabric->value[FABRIC_2HG5][WARP] / 2;
  if (rigidity <= 0 || (near <= 0 && far <= 0)) {
    return (Law){.backbone.slope = {(float)rigidity}};
  }
  const double widening = (far - near) / (KES_2HG5_AT - SHEAR_KNOT);
  double middle[CURVE_SEGMENTS + 1], half_width[CURVE_SEGMENTS + 1];
  for (int knot = 0; knot <= CURVE_SEGMENTS; knot++) {
    const double beyond_first = (fmin(fmax(knot, 1), CURVE_SEGMENTS - 1) - 1) * SHEAR_KNOT;
    middle[knot] = rigidity * knot * SHEAR_KNOT;
    half_width[knot] = fmax(0, near + widening * beyond_first);
  }
  /* Friction slips by the first reading, and after the turn has crossed the loop by the second. */
  const double crossing =
      (half_width[CURVE_SEGMENTS] + far) / (CURVE_SEGMENTS * SHEAR_KNOT - KES_2HG5_AT);
  Law law = {.segments_per_unit = (float)(1 / SHEAR_KNOT),
             .stick = (float)(fmax(fmax(near / SHEAR_KNOT, crossing), fabs(widening)) / rigidity)};
  curve_through(&law.backbone, middle, SHEAR_KNOT);
  curve_through(&law.half_width, half_width, SHEAR_KNOT);
  return law;
}

bool material_build(Material *material, const Fabric *fabric, Error *error) {
  /* GSL's own allocator aborts if memory runs out. */
  gsl_root_fsolver *solver = &(gsl_root_fsolver){.type = gsl_root_fsolver_brent,
                                                 .state = malloc(gsl_root_fsolver_brent->size)};
  if (!solver->state) {
    return error_memory(error);
  }
  *material = (Material){
      .shear = shear_law(fabric),
      .twist = (float)fabric->value[FABRIC_TWIST][WARP],
      .damping = (float)fabric->value[FABRIC_DAMPING][WARP],
      .weight = fabric->value[FABRIC_WEIGHT][WARP],
      .thickness = fabric->value[FABRIC_THICKNESS][WARP],
      .friction = (fabric->value[FABRIC_MIU][WARP] + fabric->value[FABRIC_MIU][WEFT]) / 2};
  material->inelastic = material->damping > 0 || material->shear.stick > 0;
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    material->tension[yarn] = tension_law(solver, fabric, yarn);
    material->bending[yarn] = bending_law(fabric, yarn);
    material->inelastic |= material->tension[yarn].stick > 0 || material->bending[yarn].stick > 0;
  }
  free(solver->state);
  return true;
}

double material_bending_length(const Material *material) {
  return cbrt(material_mean_rigidity(material) / (material->weight * EARTH_GRAVITY));
}

/* The chord of an arc falls short by a 24th of its squared angle. The slack is that of a fold whose
 * radius is the bending length, less what a grid that resolves it does without. The load doubles
 * over it, since a solver needs half as many iterations again for one that does not rise. */
void material_allow_buckling(Material *material, const double spacing[YARN_COUNT]) {
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    const double load = pow(M_PI / spacing[yarn], 2) * material->bending[yarn].backbone.slope[0];
    const double onset = load / material->tension[yarn].backbone.slope[0];
    const double turn = spacing[yarn] / material_bending_length(material);
    const double slack = fmin(turn * turn - RESOLVING_SPACING * RESOLVING_SPACING, 1) / 24;
    material->buckling[yarn] =
        slack > onset ? (EdgeBuckling){(float)onset, (float)slack, (float)(1 - onset / slack)}
                      : (EdgeBuckling){0};
  }
}

static int law_segment(const Law *law, double deformation) {
  return (int)fmin(fabs(deformation) * law->segments_per_unit, CURVE_SEGMENTS - 1);
}

double law_backbone(const Law *law, double deformation) {
  const int k = law_segment(law, deformation);
  return copysign(1, deformation) * law->backbone.intercept[k] +
         law->backbone.slope[k] * deformation;
}

double law_half_width(const Law *law, double deformation) {
  const int k = law_segment(law, deformation);
  return law->half_width.intercept[k] + law->half_width.slope[k] * fabs(deformation);
}

double law_stiffness_bound(const Law *law, double deformation) {
  double slope = 0;
  for (int k = 0; k <= law_segment(law, deformation); k++) {
    slope = fmax(slope, law->backbone.slope[k]);
  }
  return slope * (1 + law->stick);
}
