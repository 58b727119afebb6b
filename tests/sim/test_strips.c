/* Strips that hang, bend and are pulled: shape and force against the theory of rods. */
#include "physics/reference_law.h"
#include "support/run.h"

static void a_hanging_strip_bears_and_stretches_by_the_weight_below(void **state) {
  (void)state;
  const double STRETCH = 100, load = COTTON_WEIGHT * GRAVITY; /* N/m, and N/m2 */
  Sim *sim = sim_from("cloths: [{size: [1, 0.1], particles: [21, 3], rotate: [0, 90, 0],\n"
                      "  fabric: {weight: 0.15, stretch: %g}, pins: [{edge: left}]}]",
                      STRETCH);
  assert_relative(settle(sim).pin_force.z, load * 0.1, 0.002);
  const Sheet *sheet = sheet_of(sim, 0);
  for (int tenth = 1; tenth < 10; tenth++) {
    const double below = 1 - tenth / 10.0;
    const Vertex *vertex = vertex_near(sheet, 1 - below, 0.05);
    assert_relative(vertex->tension[WARP], load * below, 0.003);
    assert_relative(vertex->strain[WARP], load * below / STRETCH, 0.003);
    assert_near(vertex->tension[WEFT], 0, 1e-3 * load);
  }
  assert_relative(-vertex_near(sheet, 1, 0.05)->position.z - 0.5, load / (2 * STRETCH), 0.003);
}

/* The part of a heavy elastica from its free tip back to some point. */
typedef struct {
  double slope;       /* rad below the horizontal, at that point */
  double moment;      /* N m/m, there */
  double reach, drop; /* m, from there to the tip */
} Elastica;

/* B slope' = moment and moment' = -load (length beyond) cos slope, by the leapfrog rule. */
static Elastica elastica_from_tip(double tip_slope, double length, double rigidity) {
  enum { STEPS = 2000 };
  const double step = length / STEPS;
  Elastica rod = {.slope = tip_slope};
  for (int k = 0; k < STEPS; k++) {
    rod.slope -= step / 2 * rod.moment / rigidity;
    rod.moment += step * COTTON_WEIGHT * GRAVITY * (k + 0.5) * step * cos(rod.slope);
    rod.reach += step * cos(rod.slope);
    rod.drop += step * sin(rod.slope);
    rod.slope -= step / 2 * rod.moment / rigidity;
  }
  return rod;
}

/* The tip's slope at which the root is level. */
static double cantilever_tip_slope(double length, double rigidity) {
  enum { BISECTIONS = 40 };
  double low = 0, high = M_PI / 2;
  for (int k = 0; k < BISECTIONS; k++) {
    const double middle = (low + high) / 2;
    *(elastica_from_tip(middle, length, rigidity).slope < 0 ? &low : &high) = middle;
  }
  return low;
}

/* Two pinned rows clamp the strip, in effect half way between them. */
static void a_cantilever_follows_the_elastica(void **state) {
  (void)state;
  const double LENGTH = 0.2, SPACING = 0.005, RIGIDITY = 1e-3, free = LENGTH - SPACING / 2;
  Sim *sim = sim_from("cloths: [{size: [0.2, 0.02], particles: [41, 2], position: [0.1, 0, 0],\n"
                      "  fabric: {weight: 0.15, stretch: 2000, bend: [%g, 1.0e-4], damping: 0},\n"
                      "  pins: [{edge: left}, {at: [-0.095, -0.01]}, {at: [-0.095, 0.01]}]}]",
                      RIGIDITY);
  settle(sim);
  const double tip_slope = cantilever_tip_slope(free, RIGIDITY);
  const Elastica whole = elastica_from_tip(tip_slope, free, RIGIDITY);
  const Vec3 tip = {SPACING / 2 + whole.reach, -0.01, -whole.drop};
  const Sheet *sheet = sheet_of(sim, 0);
  assert_close(vertex_near(sheet, LENGTH, 0)->position, tip, 0.002 * LENGTH);
  assert_relative(vertex_near(sheet, SPACING, 0)->moment[WARP],
                  -elastica_from_tip(tip_slope, LENGTH - SPACING, RIGIDITY).moment, 0.003);
}

static void a_moving_pin_feels_the_tensile_curve_out_and_back(void **state) {
  (void)state;
  enum { SAMPLES = 10 };
  const double WIDTH = 0.2, EMT = 0.06, FULL_LOAD = 490.3; /* m, strain, N/m */
  Sim *sim =
      sim_from(WEIGHTLESS VACUUM
               "cloths: [{size: [0.05, 0.2], particles: [4, 5],\n"
               "  fabric: {W: 15, EMT: 6, LT: 0.65, RT: 55, damping: 2.0e-5},\n"
               "  pins: [{edge: left},\n"
               "         {edge: right, motion: [{time: 0.5, move: [3 mm, 0, 0]}, {time: 1}]}]}]");
  const Loop loop = loop_tension(&sim->model.scene->cloths[0].fabric, WARP);
  for (int k = 1; k < 2 * SAMPLES; k++) {
    const double time = 0.5 * k / SAMPLES, strain = EMT * (1 - fabs(2 * time - 1));
    const double side = k <= SAMPLES ? 1 : -1;
    const double expected = loop_middle(&loop, strain) + side * loop_half_width(&loop, strain);
    advance_to(sim, time);
    assert_near((pin_force(sim, 1).x / WIDTH - expected) / FULL_LOAD, 0, 0.001);
    assert_near((pin_force(sim, 0).x / WIDTH + expected) / FULL_LOAD, 0, 0.001);
  }
}

/* A block comes down beside a clamp, folds the strip sharply, and slowly lets it go. Returns the
 * greatest curvature that is left, in 1/m. */
static double curvature_after_folding(double hysteresis) {
  const double SPACING = 0.002;
  Sim *sim = sim_from(WEIGHTLESS
                      "cloths: [{size: [0.02, 0.01], particles: [11, 2], position: [0.01, 0, 0],\n"
                      "  fabric: {weight: 0.15, stretch: 200, B: 0.1, 2HB: %g, damping: 1.0e-5},\n"
                      "  pins: [{edge: left}, {at: [-0.008, -0.005]}, {at: [-0.008, 0.005]}]}]\n"
                      "obstacles: [{shape: sphere, radius: 0.01, position: [0.014, 0, 0.011],\n"
                      "  friction: 0, motion: [{time: 0.2, move: [0, 0, -0.014]}, {time: 4}]}]",
                      hysteresis);
  settle(sim);
  advance_to(sim, drape_sim_time(sim) + 0.2);
  const Vec3 *row = positions_of(sim);
  double sharpest = 0;
  for (int i = 1; i < 10; i++) {
    const Vec3 in = vec_unit(vec_sub(row[i], row[i - 1])),
               out = vec_unit(vec_sub(row[i + 1], row[i]));
    sharpest = worse_of(sharpest, asin(vec_length(vec_cross(in, out))) / SPACING);
  }
  return sharpest;
}

/* The fold opens until friction balances the backbone, at a curvature of 2HB / 2B. */
static void a_crease_stays_where_friction_holds_it(void **state) {
  (void)state;
  assert_relative(curvature_after_folding(0.05), 25, 0.02);
  assert_near(curvature_after_folding(0), 0, 0.1);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      BOTH_SOLVERS(a_hanging_strip_bears_and_stretches_by_the_weight_below),
      BOTH_SOLVERS(a_cantilever_follows_the_elastica),
      BOTH_SOLVERS(a_moving_pin_feels_the_tensile_curve_out_and_back),
      BOTH_SOLVERS(a_crease_stays_where_friction_holds_it),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
