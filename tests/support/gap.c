#include "support/gap.h"

/* Each keeps two thirds of the interval, so these leave 4e-5 of an edge. */
enum { TRISECTIONS = 25 };

/* From how far a point lies beyond each of three pairs of faces. */
static double corner_distance(double a, double b, double c) {
  return vec_length((Vec3){fmax(a, 0), fmax(b, 0), fmax(c, 0)}) + fmin(fmax(a, fmax(b, c)), 0);
}

/* The point is in the solid's own frame. */
static double solid_distance(const Obstacle *solid, Vec3 p) {
  const double beyond_end = fabs(p.z) - solid->length / 2;
  switch (solid->shape) {
  case SHAPE_SPHERE:
    return vec_length(p) - solid->radius;
  case SHAPE_BOX:
    return corner_distance(fabs(p.x) - solid->size.x / 2, fabs(p.y) - solid->size.y / 2,
                           fabs(p.z) - solid->size.z / 2);
  case SHAPE_CYLINDER:
    return corner_distance(hypot(p.x, p.y) - solid->radius, beyond_end, -INFINITY);
  case SHAPE_CAPSULE:
    return vec_length((Vec3){p.x, p.y, fmax(beyond_end, 0)}) - solid->radius;
  default:
    return p.z;
  }
}

/* Distance from a convex solid is a convex function, so trisection finds its least value. */
static double segment_distance(const Obstacle *solid, Vec3 from, Vec3 to) {
  for (int k = 0; k < TRISECTIONS; k++) {
    const Vec3 near = vec_mix(from, to, 1.0 / 3), far = vec_mix(from, to, 2.0 / 3);
    if (solid_distance(solid, near) < solid_distance(solid, far)) {
      to = far;
    } else {
      from = near;
    }
  }
  return solid_distance(solid, from);
}

/* A triangle is swept by segments from its base, at height 0, to its apex, at 1. */
static double slice_distance(const Obstacle *solid, const Vec3 corners[3], double height) {
  return segment_distance(solid, vec_mix(corners[0], corners[2], height),
                          vec_mix(corners[1], corners[2], height));
}

static double triangle_distance(const Obstacle *solid, const Vec3 corners[3]) {
  double low = 0, high = 1;
  for (int k = 0; k < TRISECTIONS; k++) {
    const double third = (high - low) / 3;
    if (slice_distance(solid, corners, low + third) <
        slice_distance(solid, corners, high - third)) {
      high -= third;
    } else {
      low += third;
    }
  }
  return slice_distance(solid, corners, low);
}

double gap_to(const Sim *sim, size_t obstacle) {
  const Obstacle *solid = &sim->model.scene->obstacles[obstacle];
  const Pose pose = motion_pose(&solid->motion, &solid->pose, drape_sim_time(sim));
  const Sheet *sheet = sheet_of(sim, 0);
  double gap = INFINITY;
  for (size_t t = 0; t < sheet->triangle_count; t++) {
    Vec3 corners[3];
    double reach = 0;
    for (int k = 0; k < 3; k++) {
      corners[k] = pose_to_local(&pose, sheet->vertices[sheet->triangles[t].corner[k]].position);
      reach = worse_of(reach, vec_length(vec_sub(corners[k], corners[0])));
    }
    assert_true(isfinite(reach));
    if (solid_distance(solid, corners[0]) - reach < gap) {
      gap = fmin(gap, triangle_distance(solid, corners));
    }
  }
  return gap;
}
