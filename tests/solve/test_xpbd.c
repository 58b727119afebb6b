/* The position-based solvers: against the minimiser, closed forms, and themselves. */
#include <limits.h>
#include <stdio.h>

#include "base/array.h"
#include "solve/xpbd/substep_plan.h"
#include "solve/xpbd/workspace.h"
#include "support/gap.h"

static const char *const METHODS[] = {"xpbd", "xpbd-jacobi", "xpbd-chebyshev", "pbd"};

typedef struct {
  char text[256];
} Settings;

static Settings settings_for(const char *method, const char *more) {
  Settings settings;
  snprintf(settings.text, sizeof settings.text, "solver.method=%s;%s", method, more);
  return settings;
}

static double sag_by(const char *method, int iterations) {
  char more[128];
  snprintf(more, sizeof more,
           "cloths.0.particles=13;solver.iterations=%d;solver.substeps=1;solver.max_step=0.01",
           iterations);
  Sim *sim = sim_open(SOURCE_DIR "/scenes/hanging.yaml",
                      iterations ? settings_for(method, more).text : "cloths.0.particles=13", 1);
  return -settle(sim).centre.z;
}

static void xpbd_converges_on_the_minimisers_sag(void **state) {
  (void)state;
  skip_if_quick();
  const double exact = sag_by("minimize", 0);
  assert_true(fabs(sag_by("xpbd", 3) - exact) > 0.05 * exact);
  assert_relative(sag_by("xpbd", 80), exact, 0.02);
  assert_relative(sag_by("xpbd", 160), exact, 0.02);
  assert_relative(sag_by("xpbd-jacobi", 160), exact, 0.02);
  assert_relative(sag_by("xpbd-chebyshev", 40), exact, 0.02);
}

static void pbd_keeps_stiffening_with_iterations(void **state) {
  (void)state;
  skip_if_quick();
  double last = INFINITY;
  for (int iterations = 20; iterations <= 160; iterations *= 2) {
    const double sag = sag_by("pbd", iterations);
    assert_between(sag, 0, 0.8 * last);
    last = sag;
  }
}

static void assert_runs_alike(const char *scene, const char *method, double time) {
  const Settings settings = settings_for(
      method,
      "cloths.0.particles=18;solver.block=9;adapt={levels: 2, interval: 3};self_collision=true");
  const Vec3 *alone = NULL;
  for (int threads = 1; threads <= 2; threads++) {
    Sim *sim = sim_open(scene, settings.text, threads);
    advance_to(sim, time);
    assert_between(sim->state.clock.strain_max, 0, 0.3);
    alone = alone ? alone : positions_of(sim);
    assert_true(furthest_move(sim, alone) == 0);
  }
}

static void each_runs_each_scene_alike_on_any_number_of_threads(void **state) {
  (void)state;
  skip_if_quick();
  static const char *const SCENES[] = {"attach", "curtain", "drop", "swirl", "spin", "sheets"};
  for (size_t s = 0; s < COUNT_OF(SCENES); s++) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, SOURCE_DIR "/scenes/realtime/%s.yaml", SCENES[s]);
    for (size_t m = 0; m < COUNT_OF(METHODS); m++) {
      assert_runs_alike(path, METHODS[m], 0.16);
    }
  }
}

static const char *hinge_scene(void) {
  return scene_write(VACUUM "cloths: [{" COTTON
                            ", size: [0.4, 0.4], particles: 25, pins: [{edge: left}]}]");
}

/* Colours go by the place in the cloth, and halos are just wide enough for them. */
static void blocks_leave_no_trace(void **state) {
  (void)state;
  for (size_t m = 0; m < COUNT_OF(METHODS); m++) {
    Sim *whole = sim_open(hinge_scene(), settings_for(METHODS[m], "solver.block=50").text, 1);
    Sim *cut = sim_open(hinge_scene(), settings_for(METHODS[m], "solver.block=9").text, 1);
    advance_to(whole, 0.03);
    advance_to(cut, 0.03);
    assert_near(furthest_move(cut, positions_of(whole)), 0, 1e-7);
  }
}

static void an_adapted_mesh_moves_as_the_minimisers_does(void **state) {
  (void)state;
  const Vec3 exact = advance_to(sim_open(hinge_scene(), "adapt=true", 1), 0.12).centre;
  for (size_t m = 0; m < COUNT_OF(METHODS); m++) {
    Sim *sim = sim_open(hinge_scene(), settings_for(METHODS[m], "adapt=true").text, 1);
    assert_true(sim->state.grid.has_hanging_nodes);
    assert_close(advance_to(sim, 0.12).centre, exact, 2e-3);
  }
}

#define STRIP                                                                                      \
  "cloths: [{" COTTON                                                                              \
  ", size: [1, 0.1], particles: [41, 5], rotate: [0, 90, 0], pins: [{edge: left}]}]"
#define HASTY "solver.substeps=1;solver.max_step=0.005;solver.iterations=2"

/* Uniform: on an adapted mesh, so few iterations leave the strip trembling for ever. */
static void pins_bear_the_weight_however_unconverged_the_stretch(void **state) {
  (void)state;
  Sim *sim = sim_open(scene_write(UNIFORM STRIP), settings_for("xpbd", HASTY).text, 1);
  const Summary summary = settle(sim);
  assert_true(peaks_of(sim).strain > 0.01);
  assert_relative(summary.pin_force.z, summary.mass * GRAVITY, 0.002);
}

static void long_range_attachments_bound_the_stretch(void **state) {
  (void)state;
  Sim *loose = sim_open(scene_write(STRIP), settings_for("xpbd", HASTY).text, 1);
  Sim *tied =
      sim_open(scene_write(STRIP), settings_for("xpbd", HASTY ";solver.long_range=true").text, 1);
  assert_true(advance_to(loose, 0.3).centre.z < -0.02);
  assert_between(advance_to(tied, 0.3).centre.z, -0.00501, 0);
}

/* Its centre sinks by W g L^2 / 3 k. A plain iteration would double that. */
static void one_iteration_leaves_a_yarn_as_stiff_as_it_should_be(void **state) {
  (void)state;
  const Summary summary = settle(sim_open(scene_write(STRIP), "solver.method=xpbd", 1));
  assert_relative(-summary.centre.z, COTTON_WEIGHT * GRAVITY / (3 * 2000), 0.1);
  assert_relative(summary.pin_force.z, summary.mass * GRAVITY, 0.002);
}

/* Hung by a side, it shears until the yarns pull on each other. The fabric has no damping. */
static void held_forces_let_a_sheared_sheet_rest_where_the_minimiser_does(void **state) {
  (void)state;
  skip_if_quick();
  /* With the defaults, XPBD leaves this sheet trembling at about 3 mm/s. */
  const char *scene = scene_write(
      UNIFORM NO_SELF_COLLISION
      "cloths: [{size: [0.4, 0.4], particles: 25, rotate: [90, 0, 0], pins: [{edge: left}],\n"
      "  fabric: {weight: 0.15, stretch: 20000, shear: 0.5, bend: 1.0e-6, damping: 0}}]");
  Sim *sim = sim_open(scene, "solver.method=xpbd", 1);
  const Summary summary = settle(sim);
  const XpbdPass *pass = &((const XpbdSolver *)sim->solver)->pass;
  assert_true(pass->lag > pass->duration);
  assert_relative(summary.centre.z, settle(sim_open(scene, NULL, 1)).centre.z, 0.02);
}

static void chebyshev_backs_off_when_changes_grow(void **state) {
  (void)state;
  Chebyshev chebyshev = chebyshev_begin(0.99);
  for (int k = 0; k < 200; k++) {
    chebyshev_advance(&chebyshev, 1);
  }
  assert_near(chebyshev.weight, 2 / (1 + sqrt(1 - 0.99 * 0.99)), 1e-5);
  chebyshev_advance(&chebyshev, 100);
  assert_near(chebyshev.radius, 0.98, 1e-12);
  assert_near(chebyshev.weight, 1, 0);
}

static void divergence_is_a_failure_and_not_a_result(void **state) {
  (void)state;
  Sim *sim = sim_open(hinge_scene(), "solver.method=xpbd", 1);
  advance_to(sim, 0.01);
  const Vec3 *sound = positions_of(sim);
  sim->state.grid.blocks[0].state.velocity.z[40] = 1e30F;
  Error error;
  assert_false(drape_sim_advance(sim, 0.01, &error));
  assert_contains(error.message, "the solver \"xpbd\" became unstable");
  assert_true(furthest_move(sim, sound) == 0);
}

static void a_preview_keeps_sheets_apart_and_says_that_it_may_not(void **state) {
  (void)state;
  Sim *sim = sim_open(
      scene_write(
          "cloths: [{" COTTON ", size: [0.2, 0.2], particles: 21, position: [0, 0, 0.001]},\n"
          "  {" COTTON
          ", size: [0.1, 0.1], particles: 11, position: [0, 0, 0.04], rotate: [0, 0, 25]}]\n"
          "obstacles: [{shape: plane}]"),
      "solver.method=xpbd;self_collision={preview: true}", 1);
  assert_contains(sim->model.scene->warnings[0].text, "no guarantee");
  const Summary end = advance_to(sim, 0.3);
  assert_relative(obstacle_force(sim, 0).z, end.mass * GRAVITY, 0.02);
  const Sheet *upper = sheet_of(sim, 1);
  for (size_t v = 0; v < upper->vertex_count; v++) {
    assert_between(upper->vertices[v].position.z, 0.008, 0.017); /* beads are 15 mm across */
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      DEFAULT_SOLVER(xpbd_converges_on_the_minimisers_sag),
      DEFAULT_SOLVER(pbd_keeps_stiffening_with_iterations),
      DEFAULT_SOLVER(each_runs_each_scene_alike_on_any_number_of_threads),
      DEFAULT_SOLVER(blocks_leave_no_trace),
      DEFAULT_SOLVER(an_adapted_mesh_moves_as_the_minimisers_does),
      DEFAULT_SOLVER(pins_bear_the_weight_however_unconverged_the_stretch),
      DEFAULT_SOLVER(long_range_attachments_bound_the_stretch),
      DEFAULT_SOLVER(one_iteration_leaves_a_yarn_as_stiff_as_it_should_be),
      DEFAULT_SOLVER(held_forces_let_a_sheared_sheet_rest_where_the_minimiser_does),
      DEFAULT_SOLVER(chebyshev_backs_off_when_changes_grow),
      DEFAULT_SOLVER(divergence_is_a_failure_and_not_a_result),
      DEFAULT_SOLVER(a_preview_keeps_sheets_apart_and_says_that_it_may_not),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
