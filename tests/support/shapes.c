#include "support/shapes.h"

#include <stdio.h>
#include <stdlib.h>

const Outline *outline_of(const Sim *sim) {
  return &sim->model.scene->cloths[0].outline;
}

size_t site_count(const Sim *sim) {
  assert_int_equal(sim->state.grid.pieces->level_count, 1);
  return (size_t)outline_of(sim)->particles[WARP] * (size_t)outline_of(sim)->particles[WEFT];
}

Vec3 *vectors_random(const Sim *sim, unsigned seed) {
  unsigned short stream[3] = {1, (unsigned short)seed, 1}; /* POSIX fixes erand48's sequence */
  Vec3 *vectors = run_array(site_count(sim), sizeof *vectors);
  for (size_t s = 0; s < site_count(sim); s++) {
    vectors[s].x = 2 * erand48(stream) - 1;
    vectors[s].y = 2 * erand48(stream) - 1;
    vectors[s].z = 2 * erand48(stream) - 1;
  }
  return vectors;
}

/* From a yarn's first particle to its `index`th. */
static Vec3 yarn_path(const Outline *outline, const Crumple *crumple, Yarn yarn, size_t index) {
  const Vec3 along =
      yarn == WARP ? (Vec3){1, 0, 0} : (Vec3){sin(crumple->shear), cos(crumple->shear), 0};
  const double edge = outline_spacing(outline, yarn) * (1 + crumple->stretch[yarn]);
  const double slope = crumple->pleat[yarn] / 2;
  const Vec3 rise = {0, 0, index % 2 ? edge * sin(slope) : 0};
  return vec_add_scaled(rise, (double)index * edge * cos(slope), along);
}

Vec3 *shape_crumpled(const Sim *sim, Crumple crumple) {
  const Outline *outline = outline_of(sim);
  const size_t columns = (size_t)outline->particles[WARP];
  const double noise =
      crumple.noise * fmin(outline_spacing(outline, WARP), outline_spacing(outline, WEFT));
  Vec3 *shape = vectors_random(sim, crumple.seed);
  for (size_t s = 0; s < site_count(sim); s++) {
    const Vec3 regular = vec_add(yarn_path(outline, &crumple, WARP, s % columns),
                                 yarn_path(outline, &crumple, WEFT, s / columns));
    shape[s] = vec_add_scaled(regular, noise, shape[s]);
  }
  return shape;
}

Vec3 *shape_displaced(const Sim *sim, const Vec3 *shape) {
  const Pose pose = {rotation_from_angles((Vec3){0.7, -2.1, 1.3}), {3, -5, 2}};
  Vec3 *displaced = run_array(site_count(sim), sizeof *displaced);
  for (size_t s = 0; s < site_count(sim); s++) {
    displaced[s] = pose_to_world(&pose, shape[s]);
  }
  return displaced;
}

double vectors_dot(const Sim *sim, const Vec3 *a, const Vec3 *b) {
  double sum = 0;
  for (size_t s = 0; s < site_count(sim); s++) {
    sum += vec_dot(a[s], b[s]);
  }
  return sum;
}

double vectors_longest(const Sim *sim, const Vec3 *vectors) {
  double longest = 0;
  for (size_t s = 0; s < site_count(sim); s++) {
    longest = worse_of(longest, vec_length(vectors[s]));
  }
  return longest;
}

double vectors_error(const Sim *sim, const Vec3 *actual, const Vec3 *expected) {
  double error = 0;
  for (size_t s = 0; s < site_count(sim); s++) {
    error = worse_of(error, vec_length(vec_sub(actual[s], expected[s])));
  }
  return error / vectors_longest(sim, expected);
}

const char *isa_setting(Isa isa) {
  enum { SETTING_SIZE = 32 };
  char *setting = run_array(SETTING_SIZE, 1);
  snprintf(setting, SETTING_SIZE, "solver.simd=%s", isa_name(isa));
  return setting;
}
