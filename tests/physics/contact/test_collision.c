/* Obstacles stay out of the cloth: between its particles, at speed, and from a bad start. */
#include "support/gap.h"

/* What a run's first obstacle and the cloth's energy came to, at their worst. */
typedef struct {
  double gap;  /* m */
  double gain; /* of kinetic and potential energy, J */
} Extremes;

static double energy_of(Summary summary) {
  return summary.kinetic_energy + summary.mass * GRAVITY * summary.centre.z;
}

static Extremes watch(Sim *sim, double duration) {
  enum { LOOKS = 25 };
  const double start = energy_of(sim_summary(sim));
  Extremes extremes = {INFINITY, -INFINITY};
  for (int look = 1; look <= LOOKS; look++) {
    const double energy = energy_of(advance_to(sim, duration * look / LOOKS));
    extremes.gain = worse_of(extremes.gain, energy - start);
    extremes.gap = fmin(extremes.gap, gap_to(sim, 0));
  }
  return extremes;
}

/* The solid's top is at z = 0, and the cells are 12.5 cm across. It must touch the sheet, and
 * nowhere reach the sheet's far side, half a thickness beyond the mid-surface. */
static void assert_nothing_pokes_through(const char *solid) {
  Sim *sim = sim_from("cloths: [{" COTTON ", size: [1, 1], particles: 9, position: [0, 0, 0.01]}]\n"
                      "obstacles: [{%s, friction: 0.5}]",
                      solid);
  assert_between(watch(sim, 1).gap, -COTTON_CLEARANCE, COTTON_CLEARANCE);
}

static void no_corner_of_a_turned_cube_pokes_through_a_coarse_sheet(void **state) {
  (void)state;
  assert_nothing_pokes_through(
      "shape: box, size: [0.4, 0.4, 0.4], position: [0, 0, -0.2], rotate: [0, 0, 30]");
  assert_nothing_pokes_through(
      "shape: box, size: [0.3, 0.3, 0.3], position: [0.03, 0.05, -0.26], rotate: [45, 35, 30]");
}

static void no_sphere_bulges_through_a_coarse_sheet(void **state) {
  (void)state;
  assert_nothing_pokes_through("shape: sphere, radius: 0.2, position: [0.02, 0.01, -0.2]");
  assert_nothing_pokes_through("shape: sphere, radius: 0.03, position: [0.04, 0.07, -0.03]");
}

static void no_capsule_bulges_through_a_coarse_sheet(void **state) {
  (void)state;
  assert_nothing_pokes_through(
      "shape: capsule, radius: 0.04, length: 0.4, position: [0, 0.02, -0.04], rotate: [90, 0, 30]");
}

static void no_rim_of_a_cylinder_pokes_through_a_coarse_sheet(void **state) {
  (void)state;
  assert_nothing_pokes_through(
      "shape: cylinder, radius: 0.22, length: 0.4, position: [0.01, 0, -0.2]");
  assert_nothing_pokes_through(
      "shape: cylinder, radius: 0.1, length: 0.4, position: [0, 0.02, -0.1], rotate: [90, 0, 30]");
}

/* The solid's top is at about z = 0. A usual step would take the cloth far past a thin one. */
static void assert_lands_on(const char *solid, double speed) {
  Sim *sim = sim_from(VACUUM "cloths: [{" COTTON ", size: [0.3, 0.3], particles: 13,\n"
                             "  position: [0, 0, 0.05], rotate: [5, 0, 0], velocity: [0, 0, %g]}]\n"
                             "obstacles: [{%s, friction: 0.3}]",
                      -speed, solid);
  const double thrown = sim_summary(sim).kinetic_energy;
  const Extremes extremes = watch(sim, 0.15 / speed);
  assert_between(extremes.gap, -1e-5, COTTON_CLEARANCE);
  assert_between(extremes.gain / thrown, -1, 1e-4);
  assert_between(sim_summary(sim).kinetic_energy / thrown, 0, 0.01);
  const Vec3 *positions = positions_of(sim);
  for (size_t p = 0; p < drape_sim_particle_count(sim); p++) {
    assert_between(positions[p].z, 0, 0.01);
  }
}

#define THIN_PLATE "shape: box, size: [1, 1, 0.2 mm]"

static void a_fall_ends_on_a_plane_or_a_thin_plate_with_no_energy_gained(void **state) {
  (void)state;
  assert_lands_on("shape: plane", 3);
  assert_lands_on(THIN_PLATE, 3);
}

static void a_very_fast_fall_does_not_tunnel_either(void **state) {
  (void)state;
  assert_lands_on("shape: plane", 30);
  assert_lands_on(THIN_PLATE, 30);
}

/* The rod lies between two rows of particles. Free flight would end 0.08 m below it. */
static void a_fall_is_caught_by_a_rod_thinner_than_the_cells(void **state) {
  (void)state;
  Sim *sim = sim_from(VACUUM "cloths: [{" COTTON ", size: [0.3, 0.3], particles: 13,\n"
                             "  position: [0, 0, 0.05], rotate: [5, 0, 0], velocity: [0, 0, -3]}]\n"
                             "obstacles: [{shape: capsule, radius: 5 mm, length: 1,\n"
                             "  position: [0.01, 0, 0], rotate: [90, 0, 0]}]");
  assert_between(watch(sim, 0.04).gap, -0.5e-3, COTTON_CLEARANCE);
  assert_between(sim_summary(sim).centre.z, -0.06, 0);
}

/* A step would take the cloth forty times the wire's radius. */
static void a_fast_fall_does_not_cut_through_a_wire(void **state) {
  (void)state;
  Sim *sim = sim_from(VACUUM "cloths: [{" COTTON ", size: [0.3, 0.3], particles: 13,\n"
                             "  position: [0, 0, 0.05], rotate: [5, 0, 0], velocity: [0, 0, -8]}]\n"
                             "obstacles: [{shape: capsule, radius: 0.5 mm, length: 1,\n"
                             "  position: [0.01, 0, 0], rotate: [90, 0, 0]}]");
  assert_between(watch(sim, 0.025).gap, -COTTON_CLEARANCE, COTTON_CLEARANCE);
  assert_between(sim_summary(sim).centre.z, -0.08, 0);
}

static Sim *sim_sunk_by(int millimetres) {
  return sim_from(VACUUM "cloths: [{" COTTON ", size: [0.2, 0.2], particles: 9,\n"
                         "  position: [0, 0, %d mm]}]\n"
                         "obstacles: [{shape: plane}]",
                  -millimetres);
}

static void cloth_that_starts_on_a_surface_rises_to_its_clearance(void **state) {
  (void)state;
  Sim *sim = sim_sunk_by(0);
  advance_to(sim, 0.2);
  assert_near(gap_to(sim, 0), COTTON_CLEARANCE, 1e-5);
}

static void cloth_that_starts_slightly_inside_is_eased_out_and_not_thrown(void **state) {
  (void)state;
  Sim *sim = sim_sunk_by(4);
  const double lift = sim_summary(sim).mass * GRAVITY * (4e-3 + COTTON_CLEARANCE);
  assert_between(watch(sim, 0.25).gain / lift, 0.99, 1.5);
  assert_near(gap_to(sim, 0), COTTON_CLEARANCE, 1e-5);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      MAIN_SOLVERS(no_corner_of_a_turned_cube_pokes_through_a_coarse_sheet),
      MAIN_SOLVERS(no_sphere_bulges_through_a_coarse_sheet),
      MAIN_SOLVERS(no_capsule_bulges_through_a_coarse_sheet),
      MAIN_SOLVERS(no_rim_of_a_cylinder_pokes_through_a_coarse_sheet),
      MAIN_SOLVERS(a_fall_ends_on_a_plane_or_a_thin_plate_with_no_energy_gained),
      BOTH_SOLVERS(a_very_fast_fall_does_not_tunnel_either),
      MAIN_SOLVERS(a_fall_is_caught_by_a_rod_thinner_than_the_cells),
      MAIN_SOLVERS(a_fast_fall_does_not_cut_through_a_wire),
      BOTH_SOLVERS(cloth_that_starts_on_a_surface_rises_to_its_clearance),
      BOTH_SOLVERS(cloth_that_starts_slightly_inside_is_eased_out_and_not_thrown),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
