/* The reference itself: its gradient against its energy, and its energy against closed forms. */
#include "base/array.h"
#include "physics/reference.h"
#include "physics/samples.h"

/* The reference knows only uniform meshes. */
#define PATCH UNIFORM "cloths: [{size: [0.05, 0.028], particles: [6, 5], fabric: %s}]"
static const double PATCH_AREA = 0.05 * 0.028; /* m2 */

static double energy_slope(const Sim *sim, const Reference *reference, const Vec3 *shape,
                           size_t site, Vec3 direction) {
  const double NUDGE = 1e-9; /* m */
  Vec3 *ahead = run_array(site_count(sim), sizeof *ahead);
  Vec3 *behind = run_array(site_count(sim), sizeof *behind);
  for (size_t s = 0; s < site_count(sim); s++) {
    ahead[s] = vec_add_scaled(shape[s], s == site ? NUDGE : 0, direction);
    behind[s] = vec_add_scaled(shape[s], s == site ? -NUDGE : 0, direction);
  }
  return reference_energy(reference, ahead, behind) / (2 * NUDGE);
}

static Vec3 *finite_differences(const Sim *sim, const Reference *reference, const Vec3 *shape) {
  Vec3 *gradient = run_array(site_count(sim), sizeof *gradient);
  for (size_t s = 0; s < site_count(sim); s++) {
    gradient[s] = (Vec3){energy_slope(sim, reference, shape, s, (Vec3){1, 0, 0}),
                         energy_slope(sim, reference, shape, s, (Vec3){0, 1, 0}),
                         energy_slope(sim, reference, shape, s, (Vec3){0, 0, 1})};
  }
  return gradient;
}

static void the_gradient_is_the_slope_of_the_energy(void **state) {
  (void)state;
  for (size_t f = 0; f < COUNT_OF(FABRICS); f++) {
    const Sim *sim = sim_from(PATCH, FABRICS[f]);
    Reference *reference = reference_for(sim);
    for (size_t c = 0; c < COUNT_OF(CRUMPLES); c++) {
      const Vec3 *shape = shape_crumpled(sim, CRUMPLES[c]);
      reference_begin_step(reference, shape, STEP_RATE);
      const Vec3 *expected = finite_differences(sim, reference, shape);
      assert_near(vectors_error(sim, reference_gradient(reference, shape), expected), 0, 1e-6);
      reference_remember(reference, shape);
    }
  }
}

static double energy_of(const Sim *sim, const Vec3 *shape) {
  return reference_energy(reference_for(sim), shape, shape_crumpled(sim, (Crumple){0}));
}

static void uniform_deformations_store_half_modulus_times_square(void **state) {
  (void)state;
  const Sim *sim =
      sim_from(PATCH, "{weight: 0.15, stretch: [2000, 700], shear: 40, bend: 1.0e-5, damping: 0}");
  const Vec3 *stretched = shape_crumpled(sim, (Crumple){.stretch = {0.1, -0.2}});
  const Vec3 *sheared = shape_crumpled(sim, (Crumple){.shear = 1});
  const Vec3 *pleated = shape_crumpled(sim, (Crumple){.pleat = {3, 0}});
  const double curvature = 3 / 0.01, bent_share = 4.0 / 5; /* four hinges along five edges */
  assert_relative(energy_of(sim, stretched), PATCH_AREA * (2000 * 0.01 + 700 * 0.04) / 2, 1e-12);
  assert_relative(energy_of(sim, sheared), PATCH_AREA * 40 / 2, 1e-12);
  assert_relative(energy_of(sim, pleated),
                  bent_share * PATCH_AREA * 1e-5 * curvature * curvature / 2, 1e-12);
}

static void rigid_motion_costs_no_energy(void **state) {
  (void)state;
  for (size_t f = 0; f < COUNT_OF(FABRICS); f++) {
    const Sim *sim = sim_from(PATCH, FABRICS[f]);
    const Vec3 *shape = shape_crumpled(sim, (Crumple){.noise = 0.3});
    assert_relative(energy_of(sim, shape_displaced(sim, shape)), energy_of(sim, shape), 1e-11);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      DEFAULT_SOLVER(the_gradient_is_the_slope_of_the_energy),
      DEFAULT_SOLVER(uniform_deformations_store_half_modulus_times_square),
      DEFAULT_SOLVER(rigid_motion_costs_no_energy),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
