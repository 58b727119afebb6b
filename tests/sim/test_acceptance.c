/* scenes/swing.yaml and scenes/sphere.yaml give what their comments say. */
#include "base/array.h"
#include "support/gap.h"

#define COARSE "cloths.0.particles=[65, 65]"
#define FINE "cloths.0.particles=[129, 129]"

static void assert_swing_is_faithful(const char *grid) {
  static const struct {
    double time;
    Vec3 centre;
  } PATH[] = {{0.2, {-0.0563, 0, 0.0936}},
              {0.3, {-0.1599, 0, -0.0623}},
              {0.4, {-0.3257, 0, -0.1999}},
              {0.5, {-0.5451, 0, -0.2262}}};
  Sim *sim = sim_open(SOURCE_DIR "/scenes/swing.yaml", grid, 1);
  const Summary start = sim_summary(sim);
  for (size_t k = 0; k < COUNT_OF(PATH); k++) {
    assert_close(advance_to(sim, PATH[k].time).centre, PATH[k].centre, CENTIMETRE);
  }
  const Summary end = sim_summary(sim);
  const double released = end.mass * GRAVITY * (start.centre.z - end.centre.z);
  assert_between(end.kinetic_energy, 0.9 * 0.715, 1.005 * released);
}

static void assert_drape_is_faithful(const char *grid) {
  Sim *sim = sim_open(SOURCE_DIR "/scenes/sphere.yaml", grid, 1);
  assert_near(advance_to(sim, 0.3).centre.z, 0.013, CENTIMETRE);
  assert_near(advance_to(sim, 0.5).centre.z, 0.017, CENTIMETRE);
  advance_to(sim, 1);
  assert_between(sim->state.clock.strain_max, 0, 0.01);
  assert_between(gap_to(sim, 0), -0.5e-3, COTTON_CLEARANCE);
}

static void a_hinged_sheet_swings_on_its_path_and_keeps_its_energy(void **state) {
  (void)state;
  assert_swing_is_faithful(COARSE);
}

static void a_fine_hinged_sheet_swings_alike(void **state) {
  (void)state;
  skip_if_quick();
  assert_swing_is_faithful(FINE);
}

static void a_sheet_drapes_on_a_sphere_without_stretching_or_sinking(void **state) {
  (void)state;
  assert_drape_is_faithful(COARSE);
}

static void a_fine_sheet_drapes_alike(void **state) {
  (void)state;
  skip_if_quick();
  assert_drape_is_faithful(FINE);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      MAIN_SOLVERS(a_hinged_sheet_swings_on_its_path_and_keeps_its_energy),
      MAIN_SOLVERS(a_fine_hinged_sheet_swings_alike),
      MAIN_SOLVERS(a_sheet_drapes_on_a_sphere_without_stretching_or_sinking),
      MAIN_SOLVERS(a_fine_sheet_drapes_alike),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
