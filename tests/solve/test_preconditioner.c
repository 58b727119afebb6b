/* The yarn-line preconditioner, as a matrix that takes loads to moves. */
#include "base/array.h"
#include "physics/samples.h"
#include "support/internals.h"

static const double STEP = 2e-3; /* s */
enum { ONE_BLOCK = 256 };

static const char *const CLOTHS[] = {
    "size: [0.3, 0.2], particles: [37, 21], fabric: wool-plain",
    "size: [0.3, 0.2], particles: [19, 35], " COTTON ", pins: [{edge: left}, {at: [0.05, 0]}]",
    "disc: 0.3, particles: [41, 41], " COTTON,
};

/* Calls `check` for every cloth, shape and instruction set. */
typedef void Check(const char *cloth, Isa isa, Crumple crumple);

static void for_all_cases(Check *check) {
  for (size_t c = 0; c < COUNT_OF(CLOTHS); c++) {
    for (size_t s = 0; s < COUNT_OF(CRUMPLES); s++) {
      for (Isa isa = ISA_BASELINE; isa < ISA_COUNT; isa++) {
        if (isa_available(isa)) {
          check(CLOTHS[c], isa, CRUMPLES[s]);
        }
      }
    }
  }
}

static Sim *sim_in_blocks(const char *cloth, Isa isa, int block) {
  /* Uniform, since it looks at each site of the finest grid. */
  return sim_open(scene_write(UNIFORM "solver: {block: %d}\ncloths: [{%s}]", block, cloth),
                  isa_setting(isa), 1);
}

static void check_symmetry(const char *cloth, Isa isa, Crumple crumple) {
  Sim *sim = sim_in_blocks(cloth, isa, 13);
  const Vec3 *shape = shape_crumpled(sim, crumple);
  const Vec3 *a = vectors_random(sim, 11), *b = vectors_random(sim, 12);
  const Vec3 *from_a = kernel_precondition(sim, shape, STEP, a);
  const Vec3 *from_b = kernel_precondition(sim, shape, STEP, b);
  const double scale = sqrt(vectors_dot(sim, a, from_a) * vectors_dot(sim, b, from_b));
  assert_near((vectors_dot(sim, a, from_b) - vectors_dot(sim, b, from_a)) / scale, 0, 1e-6);
}

static void loads_and_moves_are_reciprocal(void **state) {
  (void)state;
  for_all_cases(check_symmetry);
}

/* A random load does much work. Descending on work over size seeks out the load that does least. */
static void check_positivity(const char *cloth, Isa isa, Crumple crumple) {
  enum { DESCENTS = 12 };
  Sim *sim = sim_in_blocks(cloth, isa, 13);
  const Vec3 *shape = shape_crumpled(sim, crumple);
  Vec3 *load = vectors_random(sim, 13);
  for (int k = 0; k < DESCENTS; k++) {
    const Vec3 *move = kernel_precondition(sim, shape, STEP, load);
    const double work = vectors_dot(sim, load, move), stride = work / vectors_dot(sim, move, move);
    assert_true(work > 0);
    for (size_t s = 0; s < site_count(sim); s++) {
      load[s] = vec_add_scaled(load[s], -stride, move[s]);
    }
  }
}

static void every_load_does_positive_work(void **state) {
  (void)state;
  for_all_cases(check_positivity);
}

static void check_block_sizes(const char *cloth, Isa isa, Crumple crumple) {
  static const int BLOCKS[] = {8, 13, 20};
  Sim *whole = sim_in_blocks(cloth, ISA_BASELINE, ONE_BLOCK);
  const Vec3 *shape = shape_crumpled(whole, crumple), *load = vectors_random(whole, 14);
  const Vec3 *expected = kernel_precondition(whole, shape, STEP, load);
  for (size_t b = 0; b < COUNT_OF(BLOCKS); b++) {
    Sim *sim = sim_in_blocks(cloth, isa, BLOCKS[b]);
    assert_near(vectors_error(sim, kernel_precondition(sim, shape, STEP, load), expected), 0, 2e-5);
  }
}

static void moves_do_not_depend_on_block_size_or_instruction_set(void **state) {
  (void)state;
  for_all_cases(check_block_sizes);
}

/* A bare yarn has only inertia and stretch, both of which are kept exactly. So the stretch forces
 * of the move and its inertia add up to the load. */
static void a_straight_yarn_is_solved_exactly(void **state) {
  (void)state;
  enum { COLUMNS = 41 };
  const double SPACING = 0.01, STRETCH = 2000;
  Sim *sim = sim_in_blocks("size: [0.4, 0.01], particles: [41, 2], fabric: {weight: 0.15, "
                           "stretch: 2000, shear: 1.0e-4, bend: 1.0e-12, damping: 0}",
                           ISA_AUTO, 9);
  const Vec3 *load = vectors_random(sim, 15);
  const Vec3 *move = kernel_precondition(sim, shape_crumpled(sim, (Crumple){0}), STEP, load);
  const double spring = STRETCH / 2, mass = COTTON_WEIGHT * SPACING * SPACING / 2; /* half cells */
  for (int i = 1; i + 1 < COLUMNS; i++) {
    const double stretch = spring * (2 * move[i].x - move[i - 1].x - move[i + 1].x);
    assert_near(stretch + mass * move[i].x / (STEP * STEP), load[i].x, 5e-3);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      DEFAULT_SOLVER(loads_and_moves_are_reciprocal),
      DEFAULT_SOLVER(every_load_does_positive_work),
      DEFAULT_SOLVER(moves_do_not_depend_on_block_size_or_instruction_set),
      DEFAULT_SOLVER(a_straight_yarn_is_solved_exactly),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
