/* Cloth in motion, in vacuum and in air, against closed forms. */
#include <gsl/gsl_sf_bessel.h>

#include "base/array.h"
#include "support/run.h"

static void the_centre_of_mass_falls_at_g_whatever_the_damping(void **state) {
  (void)state;
  static const double DAMPINGS[] = {0, 1e-4, 1e-2};
  for (size_t d = 0; d < COUNT_OF(DAMPINGS); d++) {
    Sim *sim = sim_from(VACUUM "cloths: [{fabric: {from: wool-plain, damping: %g}, disc: 1,\n"
                               "  particles: 9, rotate: [20, 30, 0], velocity: [1, 0, 2]}]",
                        DAMPINGS[d]);
    const double time = 0.5, rise = 2 - GRAVITY * time;
    const Summary end = advance_to(sim, time);
    const Vec3 expected = {time, 0, 2 * time - GRAVITY * time * time / 2};
    assert_close(end.centre, expected, 5e-5);
    assert_relative(end.kinetic_energy, end.mass * (1 + rise * rise) / 2, 2e-4);
  }
}

/* A blow sets the cloth rippling, and it then flies free. */
static void internal_forces_do_not_move_the_centre_of_mass(void **state) {
  (void)state;
  Sim *sim =
      sim_from(VACUUM "cloths: [{" COTTON ", size: [0.3, 0.3], particles: 13}]\n"
                      "obstacles: [{shape: sphere, radius: 0.05, position: [0.1, 0.05, -0.051],\n"
                      "  motion: [{time: 0.03, move: [0, 0, 0.02]},\n"
                      "           {time: 0.1, move: [0, 0, -5]}]}]");
  const double interval = 0.15;
  const Vec3 first = advance_to(sim, interval).centre,
             second = advance_to(sim, 2 * interval).centre;
  const Vec3 change =
      vec_add_scaled(vec_add(first, advance_to(sim, 3 * interval).centre), -2, second);
  const Vec3 gravity = {0, 0, -GRAVITY};
  assert_close(vec_scale(change, 1 / (interval * interval)), gravity, 1e-3);
}

/* The sideways place of the centre of mass of a limp chain, 1 m long, let go straight at a small
 * angle, as a share of where it began. Its modes are Bessel functions. */
static double chain_swing(double time) {
  enum { MODES = 20 };
  double sum = 0;
  for (unsigned mode = 1; mode <= MODES; mode++) {
    const double root = gsl_sf_bessel_zero_J0(mode);
    sum += 32 / pow(root, 4) * cos(root / 2 * sqrt(GRAVITY) * time);
  }
  return sum;
}

/* A solve that stops too soon makes this slow and damped, as if under water. */
static void a_small_swing_has_the_period_of_a_hanging_chain_and_does_not_fade(void **state) {
  (void)state;
  Sim *sim =
      sim_from(VACUUM "cloths: [{size: [1, 0.1], particles: [65, 3], rotate: [0, 89, 0],\n"
                      "  fabric: {weight: 0.15, stretch: 5000, bend: 1.0e-7, damping: 1.0e-4},\n"
                      "  pins: [{edge: left}]}]");
  const double amplitude = sin(DEGREE) / 2, under_pin = -amplitude;
  const double frequency = gsl_sf_bessel_zero_J0(1) / 2 * sqrt(GRAVITY); /* rad/s */
  /* As the chain passes the vertical, an error in its place is one in its phase. */
  const double passing = 5.5 * M_PI / frequency, turning = 6 * M_PI / frequency;
  const double lead = (advance_to(sim, passing).centre.x - under_pin) / amplitude;
  const double period_error = (chain_swing(passing) - lead) / (frequency * passing);
  assert_near(period_error, 0, 0.002);
  assert_relative(advance_to(sim, turning).centre.x - under_pin, amplitude * chain_swing(turning),
                  0.02);
}

/* In N/m2, on cloth that faces up, by the law of docs/model.md. */
static Vec3 air_pressure(Vec3 flow, double drag) {
  const double speed = vec_length(flow);
  const Vec3 normal_part = {0, 0, speed * flow.z};
  return vec_scale(vec_add_scaled(normal_part, 0.02 * speed + 0.15, flow), 0.5 * 1.2 * drag);
}

static void a_flat_sheet_falls_at_the_speed_where_drag_equals_weight(void **state) {
  (void)state;
  Sim *sim = sim_from("air: {drag: 1.5}\ncloths: [{" COTTON ", size: [0.5, 0.5], particles: 9}]");
  const double before = advance_to(sim, 1).centre.z;
  const Summary end = advance_to(sim, 1.25);
  const Vec3 flow = {0, 0, (before - end.centre.z) / 0.25};
  assert_relative(air_pressure(flow, 1.5).z, COTTON_WEIGHT * GRAVITY, 1e-4);
  assert_relative(end.air_force.z, end.mass * GRAVITY, 1e-4);
}

static void a_frame_bears_the_force_of_the_wind_on_its_cloth(void **state) {
  (void)state;
  Sim *sim =
      sim_from(WEIGHTLESS "air: {wind: [1.5, 0, 2]}\n"
                          "cloths: [{size: [0.2, 0.2], particles: 9,\n"
                          "  fabric: {weight: 0.15, stretch: 20000, damping: 1.0e-4},\n"
                          "  pins: [{edge: left}, {edge: right}, {edge: top}, {edge: bottom}]}]");
  const Vec3 expected = vec_scale(air_pressure((Vec3){1.5, 0, 2}, 1.2), 0.2 * 0.2);
  const Summary end = advance_to(sim, 0.6);
  assert_close(end.air_force, expected, 0.005 * vec_length(expected));
  assert_close(vec_scale(end.pin_force, -1), expected, 0.005 * vec_length(expected));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      BOTH_SOLVERS(the_centre_of_mass_falls_at_g_whatever_the_damping),
      BOTH_SOLVERS(internal_forces_do_not_move_the_centre_of_mass),
      BOTH_SOLVERS(a_small_swing_has_the_period_of_a_hanging_chain_and_does_not_fade),
      BOTH_SOLVERS(a_flat_sheet_falls_at_the_speed_where_drag_equals_weight),
      BOTH_SOLVERS(a_frame_bears_the_force_of_the_wind_on_its_cloth),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
