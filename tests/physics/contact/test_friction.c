/* Coulomb's friction, static and sliding, on still and moving obstacles. */
#include "support/run.h"

static const double FRICTION = 0.5; /* its angle is 26.57 degrees */

/* A patch that just touches a plane, which falls toward +x. */
static Sim *slope_at(double degrees, const char *mesh) {
  const double angle = degrees * DEGREE;
  return sim_from(VACUUM "%scloths: [{" COTTON ", size: [0.1, 0.1], particles: 6,\n"
                         "  rotate: [0, %g, 0], position: [%.9g, 0, %.9g]}]\n"
                         "obstacles: [{shape: plane, rotate: [0, %g, 0], friction: %g}]",
                  mesh, degrees, COTTON_CLEARANCE * sin(angle), COTTON_CLEARANCE * cos(angle),
                  degrees, FRICTION);
}

static void a_patch_below_its_friction_angle_does_not_creep(void **state) {
  (void)state;
  Sim *sim = slope_at(25, "");
  const Vec3 *start = positions_of(sim);
  advance_to(sim, 0.5);
  assert_near(furthest_move(sim, start), 0, 1e-3);
  const Vec3 *stuck = positions_of(sim);
  advance_to(sim, 2.5);
  assert_near(furthest_move(sim, stuck), 0, 2e-6); /* a tenth of the elastic give */
}

static void a_patch_above_its_friction_angle_slides_by_coulombs_law(void **state) {
  (void)state;
  const double interval = 0.2;
  for (int degrees = 28; degrees < 70; degrees += 16) {
    const double angle = degrees * DEGREE;
    /* Uniform: the coarsest mesh takes longer steps, and is 0.7 % out. */
    Sim *sim = slope_at(degrees, UNIFORM);
    const double first = advance_to(sim, interval).centre.x;
    const double second = advance_to(sim, 2 * interval).centre.x;
    const double third = advance_to(sim, 3 * interval).centre.x;
    const double acceleration = (third - 2 * second + first) / (interval * interval) / cos(angle);
    assert_relative(acceleration, GRAVITY * (sin(angle) - FRICTION * cos(angle)), 0.005);
  }
}

/* The tension over the weight per area, in metres, at the top of a roller, where a tail hangs from
 * its side. It solves T' = R cos a + mu (T + R sin a): the capstan law with the strip's weight. */
static double capstan_tension(double tail, double radius, double mu) {
  const double share = radius / (1 + mu * mu);
  return (tail + 2 * mu * share) * exp(mu * M_PI / 2) + (1 - mu * mu) * share;
}

/* In N, over the next quarter of a second, which evens out vibration. */
static double mean_pull(Sim *sim) {
  enum { SAMPLES = 100 };
  double sum = 0;
  for (int k = 0; k < SAMPLES; k++) {
    sum -= advance_to(sim, drape_sim_time(sim) + 0.25 / SAMPLES).pin_force.x;
  }
  return sum / SAMPLES;
}

/* A pin lays a hanging strip over a roller, which then turns under it one way and the other. */
static void tension_round_a_roller_follows_the_capstan_law(void **state) {
  (void)state;
  const double LENGTH = 0.4, WIDTH = 0.02, LEAD = 0.005, RADIUS = 0.05; /* to the mid-surface */
  Sim *sim = sim_from(
      "air: {drag: 10}\n"
      "cloths: [{size: [0.4, 0.02], particles: [81, 2], rotate: [0, 90, 0],\n"
      "  fabric: {weight: 0.15, thickness: 0.5 mm, stretch: 500, bend: 1.0e-8, damping: 1.0e-4},\n"
      "  position: [0.05, 0, -0.15],\n"
      "  pins: [{edge: left, motion: [{time: 0.5, move: [-0.055, 0, 0]}]}]}]\n"
      "obstacles: [{shape: cylinder, radius: 0.04975, length: 0.1, rotate: [90, 0, 0],\n"
      "  friction: %g, motion: [{time: 1.5, turn: [0, 30, 0]}, {time: 2}]}]",
      FRICTION);
  const double tail = LENGTH - LEAD - RADIUS * M_PI / 2, weight = COTTON_WEIGHT * GRAVITY * WIDTH;
  advance_to(sim, 1.25);
  assert_relative(mean_pull(sim) / weight, capstan_tension(tail, RADIUS, FRICTION), 0.02);
  advance_to(sim, 1.75);
  assert_relative(mean_pull(sim) / weight, capstan_tension(tail, RADIUS, -FRICTION), 0.02);
}

/* The cloth gains speed at mu g, and so falls behind by v^2 / (2 mu g) before it is carried. */
static void a_moving_table_drags_cloth_up_to_its_speed(void **state) {
  (void)state;
  const double SPEED = 1, START = 0.1;
  /* Uniform: the coarsest mesh takes longer steps, and lags 5 % too little. */
  Sim *sim = sim_from(UNIFORM VACUUM
                      "cloths: [{" COTTON ", size: [0.1, 0.1], particles: 6,\n"
                      "  position: [0, 0, 0.25 mm]}]\n"
                      "obstacles: [{shape: box, size: [1, 1, 0.1], position: [0, 0, -0.05],\n"
                      "  friction: %g, motion: [{time: 0.1}, {time: 1.1, move: [0, 1, 0]}]}]",
                      FRICTION);
  const Summary slipping = advance_to(sim, START + 0.1), carried = advance_to(sim, START + 0.4);
  assert_relative(slipping.obstacle_force.y, FRICTION * slipping.mass * GRAVITY, 0.005);
  assert_relative(SPEED * 0.4 - carried.centre.y, SPEED * SPEED / (2 * FRICTION * GRAVITY), 0.01);
  assert_relative(carried.kinetic_energy, carried.mass * SPEED * SPEED / 2, 0.015);
}

/* Friction's torque over the disc's inertia gives an angular acceleration of 4 mu g / (3 R). */
static void a_turntable_spins_a_disc_up_to_its_rate(void **state) {
  (void)state;
  const double RADIUS = 0.1, RATE = 2 * M_PI, START = 0.1, TIME = 0.25;
  /* Uniform: on the coarsest mesh the disc lags 12 % too far. */
  Sim *sim =
      sim_from(UNIFORM VACUUM
               "cloths: [{" COTTON ", disc: 0.2, particles: 41,\n"
               "  position: [0, 0, 0.25 mm]}]\n"
               "obstacles: [{shape: cylinder, radius: 0.2, length: 0.1, position: [0, 0, -0.05],\n"
               "  friction: %g, motion: [{time: 0.1}, {time: 1.1, turn: [0, 0, 360]}]}]",
               FRICTION);
  const Summary end = advance_to(sim, START + TIME);
  const Vec3 mark = vertex_near(sheet_of(sim, 0), 1.5 * RADIUS, RADIUS)->position;
  const double spin_up = 4 * FRICTION * GRAVITY / (3 * RADIUS);
  assert_relative(RATE * TIME - atan2(mark.y, mark.x), RATE * RATE / (2 * spin_up), 0.03);
  assert_relative(end.kinetic_energy, end.mass * pow(RADIUS * RATE, 2) / 4, 0.04);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      MAIN_SOLVERS(a_patch_below_its_friction_angle_does_not_creep),
      MAIN_SOLVERS(a_patch_above_its_friction_angle_slides_by_coulombs_law),
      DEFAULT_SOLVER(tension_round_a_roller_follows_the_capstan_law),
      MAIN_SOLVERS(a_moving_table_drags_cloth_up_to_its_speed),
      MAIN_SOLVERS(a_turntable_spins_a_disc_up_to_its_rate),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
