/* A point or a vector in single precision, as one short vector. Its fourth lane is zero. */
#pragma once

#include "base/scalar.h"
#include "grid/field.h"

typedef float Point3 __attribute__((vector_size(4 * sizeof(float))));

static inline Point3 point_from(Vec3 a) {
  return (Point3){(float)a.x, (float)a.y, (float)a.z};
}

static inline Vec3 point_vec(Point3 a) {
  return (Vec3){a[0], a[1], a[2]};
}

static inline Point3 point_at(Field field, int slot) {
  return (Point3){field.x[slot], field.y[slot], field.z[slot]};
}

static inline void point_add_at(Field field, int slot, Point3 a) {
  field.x[slot] += a[0];
  field.y[slot] += a[1];
  field.z[slot] += a[2];
}

static inline float point_dot(Point3 a, Point3 b) {
  const Point3 product = a * b;
  return product[0] + product[1] + product[2];
}

static inline float point_length(Point3 a) {
  return sqrtf(point_dot(a, a));
}

/* The zero vector stays zero. */
static inline Point3 point_unit(Point3 a) {
  const float length = point_length(a);
  return length > 0 ? a / length : a;
}

/* The sums of four points' coordinates, one to a lane; so four dot products for the cost of two. */
static inline Point3 point_sums(Point3 a, Point3 b, Point3 c, Point3 d) {
  const Point3 ab =
      __builtin_shufflevector(a, b, 0, 4, 1, 5) + __builtin_shufflevector(a, b, 2, 6, 3, 7);
  const Point3 cd =
      __builtin_shufflevector(c, d, 0, 4, 1, 5) + __builtin_shufflevector(c, d, 2, 6, 3, 7);
  return __builtin_shufflevector(ab, cd, 0, 1, 4, 5) + __builtin_shufflevector(ab, cd, 2, 3, 6, 7);
}

static inline Point3 point_cross(Point3 a, Point3 b) {
  const Point3 turned =
      a * __builtin_shufflevector(b, b, 1, 2, 0, 3) - __builtin_shufflevector(a, a, 1, 2, 0, 3) * b;
  return __builtin_shufflevector(turned, turned, 1, 2, 0, 3);
}

static inline Point3 point_min(Point3 a, Point3 b) {
#ifdef __SSE__
  return __builtin_ia32_minps(a, b);
#else
  return (Point3){lesser(a[0], b[0]), lesser(a[1], b[1]), lesser(a[2], b[2]), lesser(a[3], b[3])};
#endif
}

static inline Point3 point_max(Point3 a, Point3 b) {
#ifdef __SSE__
  return __builtin_ia32_maxps(a, b);
#else
  return -point_min(-a, -b);
#endif
}

static inline Point3 point_abs(Point3 a) {
  return point_max(a, -a);
}

static inline float point_largest(Point3 a) {
  return greater(greater(a[0], a[1]), a[2]);
}
