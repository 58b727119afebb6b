/* A bounding box with edges along the axes. */
#pragma once

#include "base/scalar.h"
#include "base/vec.h"

typedef struct {
  Vec3 low, high;
} Box;

static inline Box box_empty(void) {
  return (Box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static inline void box_include(Box *box, Vec3 p) {
  const Vec3 low = box->low, high = box->high;
  box->low = (Vec3){MIN(p.x, low.x), MIN(p.y, low.y), MIN(p.z, low.z)};
  box->high = (Vec3){MAX(p.x, high.x), MAX(p.y, high.y), MAX(p.z, high.z)};
}

static inline Vec3 box_centre(const Box *box) {
  return vec_mix(box->low, box->high, 0.5);
}

static inline double box_diagonal(const Box *box) {
  return vec_length(vec_sub(box->high, box->low));
}
