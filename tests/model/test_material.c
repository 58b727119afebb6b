/* The KES tests, made on a few cells through the real kernels, give back the fabric's data sheet.
 */
#include "base/array.h"
#include "io/fabric/library.h"
#include "physics/reference_law.h"
#include "support/internals.h"

#define SAMPLE                                                                                     \
  "{W: 15, EMT: [4, 11], LT: [0.6, 0.8], RT: [45, 70], B: [0.1, 0.04], 2HB: [0.07, 0.02], "        \
  "G: 0.8, 2HG: 1.5, 2HG5: 3.5}"

static const double CM = 0.01;       /* m */
static const double SPACING = 0.002; /* m */
enum { STROKE_STEPS = 60 };          /* a multiple of the tensile curve's pieces */

typedef enum { TENSION, SHEARING, BENDING } Deformation;

/* A sample of 3 x 3 particles in an instrument. */
typedef struct {
  Sim *sim;
  Deformation mode;
  Yarn yarn;
  double deformation; /* strain, rad or 1/m */
  double force;       /* N/m, or N m/m */
  double work;        /* J/m2, since the start */
} Instrument;

static Instrument instrument_for(const char *fabric, Deformation mode, Yarn yarn) {
  /* Uniform, since it looks at each site of the finest grid. */
  Sim *sim = sim_from(UNIFORM "cloths: [{size: [%g, %g], particles: 3, fabric: %s}]", 2 * SPACING,
                      2 * SPACING, fabric);
  return (Instrument){.sim = sim, .mode = mode, .yarn = yarn};
}

static const Fabric *fabric_in(const Instrument *instrument) {
  return &instrument->sim->model.scene->cloths[0].fabric;
}

static const Vec3 *shape_at(const Instrument *instrument, double deformation) {
  Crumple crumple = {.shear = instrument->mode == SHEARING ? deformation : 0};
  crumple.stretch[instrument->yarn] = instrument->mode == TENSION ? deformation : 0;
  crumple.pleat[instrument->yarn] = instrument->mode == BENDING ? deformation * SPACING : 0;
  return shape_crumpled(instrument->sim, crumple);
}

/* The force is found by virtual work. Edges and cells fill four cells' area, and hinges two. */
static void step_to(Instrument *instrument, double deformation) {
  Sim *sim = instrument->sim;
  const double nudge = instrument->mode == BENDING ? 1e-3 : 1e-6;
  const double area = (instrument->mode == BENDING ? 2 : 4) * SPACING * SPACING;
  const Vec3 *gradient = kernel_update_history(sim, shape_at(instrument, deformation), 0);
  const double force = (vectors_dot(sim, gradient, shape_at(instrument, deformation + nudge)) -
                        vectors_dot(sim, gradient, shape_at(instrument, deformation - nudge))) /
                       (2 * nudge * area);
  instrument->work += (force + instrument->force) / 2 * (deformation - instrument->deformation);
  instrument->deformation = deformation;
  instrument->force = force;
}

/* Returns the force at the end. */
static double stroke_to(Instrument *instrument, double deformation) {
  const double from = instrument->deformation;
  for (int step = 1; step <= STROKE_STEPS; step++) {
    step_to(instrument, from + (deformation - from) * step / STROKE_STEPS);
  }
  return instrument->force;
}

typedef struct {
  double load, work, resilience; /* N/m, J/m2, and a fraction */
} Tensile;

static Tensile tensile_test(Instrument *instrument, double strain) {
  const double load = stroke_to(instrument, strain), work = instrument->work;
  stroke_to(instrument, 0);
  return (Tensile){load, work, 1 - instrument->work / work};
}

static void the_tensile_test_gives_back_emt_lt_and_rt(void **state) {
  (void)state;
  const double EMT[] = {0.04, 0.11}, LT[] = {0.6, 0.8}, RT[] = {0.45, 0.7}, LOAD = 500 * GF_PER_CM;
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    Instrument instrument = instrument_for(SAMPLE, TENSION, yarn);
    const Tensile test = tensile_test(&instrument, EMT[yarn]);
    assert_relative(test.load, LOAD, 1e-4);
    assert_relative(test.work / (LOAD * EMT[yarn] / 2), LT[yarn], 1e-4);
    assert_relative(test.resilience, RT[yarn], 1e-4);
  }
}

static void every_library_fabric_gives_back_its_wt_and_rt(void **state) {
  (void)state;
  for (size_t f = 0; f < FABRIC_LIBRARY_COUNT; f++) {
    for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
      Instrument instrument = instrument_for(FABRIC_LIBRARY[f].name, TENSION, yarn);
      const Fabric *fabric = fabric_in(&instrument);
      const Tensile test = tensile_test(&instrument, fabric->value[FABRIC_EMT][yarn]);
      assert_relative(test.work, fabric->value[FABRIC_WT][yarn], 1e-4);
      assert_relative(test.resilience, fabric->value[FABRIC_RT][yarn], 1e-4);
    }
  }
}

/* A loop's slope and its widths at two deformations, read on a cycle to either side. */
typedef struct {
  double slope, near_width, far_width;
} Reading;

static Reading cycle_test(Instrument *instrument, double near, double far, double end) {
  stroke_to(instrument, -end);
  const double near_up = stroke_to(instrument, near), far_up = stroke_to(instrument, far);
  stroke_to(instrument, end);
  const double far_down = stroke_to(instrument, far), near_down = stroke_to(instrument, near);
  return (Reading){(far_up + far_down - near_up - near_down) / 2 / (far - near),
                   near_up - near_down, far_up - far_down};
}

static void the_shear_test_gives_back_g_2hg_and_2hg5(void **state) {
  (void)state;
  Instrument instrument = instrument_for(SAMPLE, SHEARING, WARP);
  const Reading reading = cycle_test(&instrument, 0.5 * DEGREE, 5 * DEGREE, 8 * DEGREE);
  assert_relative(reading.slope, 0.8 * GF_PER_CM / DEGREE, 1e-4);
  assert_relative(reading.near_width, 1.5 * GF_PER_CM, 1e-4);
  assert_relative(reading.far_width, 3.5 * GF_PER_CM, 1e-4);
}

static void the_bending_test_gives_back_b_and_2hb(void **state) {
  (void)state;
  const double B[] = {0.1, 0.04}, HB[] = {0.07, 0.02};
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    Instrument instrument = instrument_for(SAMPLE, BENDING, yarn);
    const Reading reading = cycle_test(&instrument, 0.5 / CM, 1.5 / CM, 2.5 / CM);
    assert_relative(reading.slope, B[yarn] * GF_PER_CM * CM * CM, 1e-4);
    assert_relative(reading.near_width, HB[yarn] * GF_PER_CM * CM, 1e-4);
    assert_relative(reading.far_width, HB[yarn] * GF_PER_CM * CM, 1e-4);
  }
}

/* The deformation at which each KES test turns back, for the sample's warp. */
static const double FULL_STROKE[] = {0.04, 8 * M_PI / 180, 250};

static Loop envelope_of(const Instrument *instrument) {
  const Fabric *fabric = fabric_in(instrument);
  const Loop loops[] = {loop_tension(fabric, WARP), loop_shear(fabric), loop_bending(fabric, WARP)};
  return loops[instrument->mode];
}

static void any_path_stays_within_the_envelope(void **state) {
  (void)state;
  enum { STEPS = 1000 };
  for (Deformation mode = TENSION; mode <= BENDING; mode++) {
    Instrument instrument = instrument_for(SAMPLE, mode, WARP);
    const Loop loop = envelope_of(&instrument);
    double excess = -INFINITY;
    for (int step = 0; step < STEPS; step++) {
      const double at =
          FULL_STROKE[mode] * (0.9 * sin(0.02 * step) + 0.3 * sin(0.001 * step * step));
      step_to(&instrument, at);
      excess = worse_of(excess, fabs(instrument.force - loop_middle(&loop, at)) -
                                    loop_half_width(&loop, at));
    }
    /* The envelope is reached, but not passed. */
    assert_near(excess / loop_middle(&loop, FULL_STROKE[mode]), 0, 1e-4);
  }
}

/* Cycles about one middle, each narrower than the last, end inside it and lose less energy. */
static void inner_cycles_close_and_nest(void **state) {
  (void)state;
  static const double AMPLITUDES[] = {0.5, 0.35, 0.25, 0.1, 0.02};
  for (Deformation mode = TENSION; mode <= BENDING; mode++) {
    Instrument instrument = instrument_for(SAMPLE, mode, WARP);
    const double full = FULL_STROKE[mode], peak = stroke_to(&instrument, full);
    const double rounding = 1e-4 * peak;
    double upper = peak, lower = -peak, loss = INFINITY;
    for (size_t a = 0; a < COUNT_OF(AMPLITUDES); a++) {
      const double low = (0.5 - AMPLITUDES[a]) * full, high = (0.5 + AMPLITUDES[a]) * full;
      stroke_to(&instrument, low);
      const double top = stroke_to(&instrument, high), work = instrument.work;
      const double falling = stroke_to(&instrument, full / 2);
      stroke_to(&instrument, low);
      const double rising = stroke_to(&instrument, full / 2);
      assert_near(stroke_to(&instrument, high), top, rounding);
      assert_between(falling, lower - rounding, rising + rounding);
      assert_between(rising, falling - rounding, upper + rounding);
      assert_between(instrument.work - work, -rounding * full, loss + rounding * full);
      upper = rising, lower = falling, loss = instrument.work - work;
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      DEFAULT_SOLVER(the_tensile_test_gives_back_emt_lt_and_rt),
      DEFAULT_SOLVER(every_library_fabric_gives_back_its_wt_and_rt),
      DEFAULT_SOLVER(the_shear_test_gives_back_g_2hg_and_2hg5),
      DEFAULT_SOLVER(the_bending_test_gives_back_b_and_2hb),
      DEFAULT_SOLVER(any_path_stays_within_the_envelope),
      DEFAULT_SOLVER(inner_cycles_close_and_nest),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
