/* The force kernels of every instruction set that this CPU has. The reference knows only uniform
 * meshes. */
#include "base/array.h"
#include "physics/reference.h"
#include "physics/samples.h"
#include "support/internals.h"

/* Of the largest force. Floats resolve a fold of 170 degrees to about a third of this. */
static const double TOLERANCE = 2e-4;

/* Takes the cloth through all the shapes, so that each but the first has a history. */
static double worst_error(Sim *sim) {
  Reference *reference = reference_for(sim);
  double worst = 0;
  for (size_t c = 0; c < COUNT_OF(CRUMPLES); c++) {
    const Vec3 *shape = shape_displaced(sim, shape_crumpled(sim, CRUMPLES[c]));
    reference_begin_step(reference, shape, STEP_RATE);
    const Vec3 *expected = reference_gradient(reference, shape);
    worst = worse_of(worst, vectors_error(sim, kernel_gradient(sim, shape, STEP_RATE), expected));
    worst =
        worse_of(worst, vectors_error(sim, kernel_update_history(sim, shape, STEP_RATE), expected));
    reference_remember(reference, shape);
  }
  return worst;
}

static void assert_kernels_match(const char *cut, int block) {
  for (size_t f = 0; f < COUNT_OF(FABRICS); f++) {
    const char *path = scene_write(UNIFORM "solver: {block: %d}\ncloths: [{%s, fabric: %s}]", block,
                                   cut, FABRICS[f]);
    for (Isa isa = ISA_BASELINE; isa < ISA_COUNT; isa++) {
      const double error =
          isa_available(isa) ? worst_error(sim_open(path, isa_setting(isa), 1)) : 0;
      if (!(error <= TOLERANCE)) {
        print_error("with %s, on %s of %s:\n", isa_name(isa), cut, FABRICS[f]);
      }
      assert_between(error, 0, TOLERANCE);
    }
  }
}

static void forces_match_the_reference_with_unequal_spacings(void **state) {
  (void)state;
  assert_kernels_match("size: [0.2, 0.06], particles: [21, 13]", 50);
}

static void forces_match_the_reference_across_blocks_of_odd_sizes(void **state) {
  (void)state;
  assert_kernels_match("size: [0.2, 0.2], particles: [29, 23]", 9);
  assert_kernels_match("size: [0.3, 0.15], particles: [53, 19]", 17);
}

static void forces_match_the_reference_on_a_disc(void **state) {
  (void)state;
  assert_kernels_match("disc: 0.3, particles: [37, 31]", 8);
}

static void forces_match_the_reference_on_tiny_grids(void **state) {
  (void)state;
  assert_kernels_match("size: [0.01, 0.3], particles: [2, 40]", 16);
  assert_kernels_match("size: [0.3, 0.01], particles: [40, 2]", 16);
  assert_kernels_match("size: [0.01, 0.008], particles: [2, 2]", 50);
}

#define SQUARE UNIFORM "cloths: [{size: [0.2, 0.2], particles: [21, 26], fabric: %s}]"

static void a_rigid_motion_gives_no_force(void **state) {
  (void)state;
  Sim *sim = sim_from(SQUARE, "cotton-suiting");
  const Vec3 *moved = shape_displaced(sim, shape_crumpled(sim, (Crumple){0}));
  const Vec3 *strained = shape_crumpled(sim, (Crumple){.stretch = {1e-6, 0}});
  assert_between(vectors_longest(sim, kernel_gradient(sim, moved, 0)), 0,
                 vectors_longest(sim, kernel_gradient(sim, strained, 0)));
}

static void internal_forces_have_no_resultant_and_no_torque(void **state) {
  (void)state;
  Sim *sim = sim_from(SQUARE, "{" LIMP "shear: 40, bend: [8.0e-4, 1.0e-4], damping: 0}");
  const Vec3 *shape = shape_crumpled(sim, (Crumple){.noise = 0.3});
  const Vec3 *gradient = kernel_gradient(sim, shape, 0);
  Vec3 resultant = {0}, torque = {0};
  for (size_t s = 0; s < site_count(sim); s++) {
    resultant = vec_add(resultant, gradient[s]);
    torque = vec_add(torque, vec_cross(shape[s], gradient[s]));
  }
  const double force = vectors_longest(sim, gradient), arm = 0.2;
  assert_near(vec_length(resultant) / force, 0, 1e-5);
  assert_near(vec_length(torque) / (force * arm), 0, 1e-5);
}

/* The yarns stay straight and square while their particles slide unevenly along them. None is
 * compressed, since the limp ones would buckle. */
static void stretch_gives_no_moment(void **state) {
  (void)state;
  Sim *rigid = sim_from(SQUARE, "{weight: 0.15, stretch: 1, shear: 40, bend: 0.01}");
  Sim *limp = sim_from(SQUARE, "{weight: 0.15, stretch: 1, shear: 1.0e-4, bend: 1.0e-12}");
  Vec3 *shape = shape_crumpled(rigid, (Crumple){0});
  for (size_t s = 0; s < site_count(rigid); s++) {
    shape[s].x += shape[s].x + 0.003 * sin(200 * shape[s].x);
    shape[s].y += shape[s].y + 2 * shape[s].y * shape[s].y;
  }
  assert_near(
      vectors_error(rigid, kernel_gradient(rigid, shape, 0), kernel_gradient(limp, shape, 0)), 0,
      1e-6);
}

/* The fold runs from corner to corner, through a diagonal of each cell on its way. A shear of the
 * same mean angle, 14.5 degrees, would bear 10 N/m. */
static void a_fold_on_the_bias_is_not_charged_as_shear(void **state) {
  (void)state;
  const double SPACING = 0.01;
  Sim *sim = sim_from(UNIFORM "cloths: [{size: [0.1, 0.1], particles: 11,\n"
                              "  fabric: {" LIMP "shear: 40, bend: 1.0e-12, damping: 0}}]");
  Vec3 *shape = shape_crumpled(sim, (Crumple){0});
  for (size_t s = 0; s < site_count(sim); s++) {
    const double beyond = fmax(shape[s].x - shape[s].y, 0) / M_SQRT2;
    shape[s] = vec_add_scaled(shape[s], beyond, (Vec3){-M_SQRT1_2, M_SQRT1_2, 1});
  }
  assert_near(vectors_longest(sim, kernel_gradient(sim, shape, 0)) / SPACING, 0, 0.01);
}

/* The energy is quadratic in the curvature k, so the work of the forces along the lift is twice it:
 * B k^2 for each square metre. Only cells reach the very edge; hinges stop half a cell short. */
static void equal_rigidities_bend_alike_in_every_direction(void **state) {
  (void)state;
  const double CURVATURE = 0.02, SIDE = 0.2, RIGIDITY = 1e-2;
  Sim *sim = sim_from(SQUARE, "{" LIMP "shear: 1.0e-4, bend: 1.0e-2, damping: 0}");
  for (int degrees = 0; degrees < 180; degrees += 15) {
    const double c = cos(degrees * DEGREE), s = sin(degrees * DEGREE);
    Vec3 *shape = shape_crumpled(sim, (Crumple){0});
    Vec3 *lift = run_array(site_count(sim), sizeof *lift);
    for (size_t k = 0; k < site_count(sim); k++) {
      const double along = c * (shape[k].x - SIDE / 2) + s * (shape[k].y - SIDE / 2);
      shape[k].z = lift[k].z = CURVATURE * along * along / 2;
    }
    const double area = SIDE * SIDE * (1 - pow(c, 4) / 20 - pow(s, 4) / 25);
    assert_relative(vectors_dot(sim, kernel_gradient(sim, shape, 0), lift),
                    RIGIDITY * CURVATURE * CURVATURE * area, 1e-4);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      DEFAULT_SOLVER(forces_match_the_reference_with_unequal_spacings),
      DEFAULT_SOLVER(forces_match_the_reference_across_blocks_of_odd_sizes),
      DEFAULT_SOLVER(forces_match_the_reference_on_a_disc),
      DEFAULT_SOLVER(forces_match_the_reference_on_tiny_grids),
      DEFAULT_SOLVER(a_rigid_motion_gives_no_force),
      DEFAULT_SOLVER(internal_forces_have_no_resultant_and_no_torque),
      DEFAULT_SOLVER(stretch_gives_no_moment),
      DEFAULT_SOLVER(a_fold_on_the_bias_is_not_charged_as_shear),
      DEFAULT_SOLVER(equal_rigidities_bend_alike_in_every_direction),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
