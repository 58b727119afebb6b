/* Cloth comes to rest, stays there, and is borne by what holds it. */
#include "base/array.h"
#include "support/run.h"

#define ON_A_BALL                                                                                  \
  "cloths: [{" COTTON ", size: [0.3, 0.3], particles: 41, position: [0, 0, 0.081]}]\n"             \
  "obstacles: [{shape: sphere, radius: 0.08, friction: 0.5}]"

static void assert_bears_weight(Vec3 support, double mass) {
  const Vec3 up = {0, 0, 1};
  assert_close(vec_scale(support, 1 / (mass * GRAVITY)), up, 0.01);
}

static void a_ball_bears_the_weight_of_its_drape(void **state) {
  (void)state;
  const Summary rest = settle(sim_from(ON_A_BALL));
  assert_bears_weight(rest.obstacle_force, COTTON_WEIGHT * 0.3 * 0.3);
}

/* Such cloth is borne between its particles, on points that roll as it rocks. */
static void coarse_cloth_comes_to_rest_on_any_solid(void **state) {
  (void)state;
  const char *const solids[] = {"sphere, radius: 0.08",
                                "box, size: [0.14, 0.14, 0.16], rotate: [0, 0, 30]",
                                "cylinder, radius: 0.08, length: 0.16",
                                "capsule, radius: 0.08, length: 0.1, rotate: [90, 0, 20]"};
  for (size_t s = 0; s < COUNT_OF(solids); s++) {
    for (int particles = 9; particles <= 21; particles += 6) {
      const Summary rest = settle(sim_from(
          "cloths: [{" COTTON ", size: [0.3, 0.3], particles: %d, position: [0, 0, 0.081]}]\n"
          "obstacles: [{shape: %s, friction: 0.5}]",
          particles, solids[s]));
      assert_bears_weight(rest.obstacle_force, rest.mass);
    }
  }
}

static void a_pin_a_box_and_the_floor_share_the_weight(void **state) {
  (void)state;
  Sim *sim = sim_from("cloths: [{" COTTON ", size: [0.5, 0.1], particles: [26, 6],\n"
                      "  position: [0, 0, 0.051], pins: [{edge: left}]}]\n"
                      "obstacles: [{shape: box, size: [0.1, 0.2, 0.1], position: [-0.05, 0, 0]},\n"
                      "            {shape: plane}]");
  settle(sim);
  const Vec3 pin = pin_force(sim, 0), box = obstacle_force(sim, 0), floor = obstacle_force(sim, 1);
  assert_true(pin.z > 0 && box.z > 0 && floor.z > 0);
  assert_bears_weight(vec_add(pin, vec_add(box, floor)), COTTON_WEIGHT * 0.5 * 0.1);
}

static void a_settled_drape_stays_settled(void **state) {
  (void)state;
  skip_if_quick();
  Sim *sim = sim_from(ON_A_BALL);
  settle(sim);
  const Vec3 *settled = positions_of(sim);
  const Summary later = advance_to(sim, drape_sim_time(sim) + 1);
  assert_near(furthest_move(sim, settled), 0, 2e-4);
  assert_bears_weight(later.obstacle_force, later.mass);
}

/* In real time, with only the air and the fabric's own friction to stop it. Its folds
 * touch, and friction across the gap between them is a couple: see docs/collisions.md. */
static void a_sheet_hung_by_a_corner_stops_and_does_not_spin_or_drift(void **state) {
  (void)state;
  skip_if_quick();
  Sim *sim =
      sim_from(NO_SELF_COLLISION
               "cloths: [{fabric: wool-plain, size: [0.3, 0.2],\n"
               "  particles: [13, 9], position: [0.15, 0.1, 0], pins: [{at: [-0.15, -0.1]}]}]");
  advance_to(sim, 40);
  const Vec3 *before = positions_of(sim);
  const Summary end = advance_to(sim, 45);
  assert_near(furthest_move(sim, before), 0, 1e-4);
  assert_near(sqrt(2 * end.kinetic_energy / end.mass), 0, 1e-4);
  assert_near(hypot(end.centre.x, end.centre.y), 0, 1e-4);
  assert_bears_weight(end.pin_force, end.mass);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      BOTH_SOLVERS(a_ball_bears_the_weight_of_its_drape),
      DEFAULT_SOLVER(coarse_cloth_comes_to_rest_on_any_solid),
      BOTH_SOLVERS(a_pin_a_box_and_the_floor_share_the_weight),
      BOTH_SOLVERS(a_settled_drape_stays_settled),
      BOTH_SOLVERS(a_sheet_hung_by_a_corner_stops_and_does_not_spin_or_drift),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
