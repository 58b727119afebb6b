/* Four numbers side by side, one for each child of a BVH node. Three of these are four vectors. */
#pragma once

#include "grid/point.h"

typedef Point3 Lanes4;
typedef int32_t Mask4 __attribute__((vector_size(sizeof(Lanes4))));

static inline unsigned mask4_bits(Mask4 mask) {
#ifdef __SSE__
  return (unsigned)__builtin_ia32_movmskps((Lanes4)mask);
#else
  return (mask[0] & 1U) | (mask[1] & 2U) | (mask[2] & 4U) | (mask[3] & 8U);
#endif
}

static inline void points_transpose(Point3 a, Point3 b, Point3 c, Point3 d, Lanes4 axes[3]) {
  const Lanes4 ab = __builtin_shufflevector(a, b, 0, 4, 1, 5),
               cd = __builtin_shufflevector(c, d, 0, 4, 1, 5);
  axes[0] = __builtin_shufflevector(ab, cd, 0, 1, 4, 5);
  axes[1] = __builtin_shufflevector(ab, cd, 2, 3, 6, 7);
  axes[2] = __builtin_shufflevector(__builtin_shufflevector(a, b, 2, 6, 3, 7),
                                    __builtin_shufflevector(c, d, 2, 6, 3, 7), 0, 1, 4, 5);
}

/* The least of the lanes, along each axis. */
static inline Point3 lanes_least(Lanes4 x, Lanes4 y, Lanes4 z) {
  const Lanes4 xy = point_min(__builtin_shufflevector(x, y, 0, 4, 1, 5),
                              __builtin_shufflevector(x, y, 2, 6, 3, 7));
  const Lanes4 z0 = point_min(__builtin_shufflevector(z, (Lanes4){0}, 0, 4, 1, 5),
                              __builtin_shufflevector(z, (Lanes4){0}, 2, 6, 3, 7));
  return point_min(__builtin_shufflevector(xy, z0, 0, 1, 4, 5),
                   __builtin_shufflevector(xy, z0, 2, 3, 6, 7));
}

static inline Lanes4 lanes_all(float value) {
  return (Lanes4){value, value, value, value};
}

static inline Lanes4 lanes_dot(const Lanes4 a[3], const Lanes4 b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* The most that the dot product can be, if each component of `b` may take either sign. */
static inline Lanes4 lanes_dot_size(const Lanes4 a[3], const Lanes4 b[3]) {
  return point_abs(a[0]) * b[0] + point_abs(a[1]) * b[1] + point_abs(a[2]) * b[2];
}

static inline Lanes4 lanes_sqrt(Lanes4 a) {
#ifdef __SSE__
  return __builtin_ia32_sqrtps(a);
#else
  return (Lanes4){sqrtf(a[0]), sqrtf(a[1]), sqrtf(a[2]), sqrtf(a[3])};
#endif
}
