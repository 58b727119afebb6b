/* What kernels use to read and write fields: one vector in each lane, and the loop over a list. */
#pragma once

#include "grid/field.h"
#include "parallel/wide.h"

/* Steps `slot` through an ActiveList, LANES slots at a time. */
// NOLINTBEGIN(bugprone-macro-parentheses): `slot` is a name being declared
#define FOR_EACH_LANES(slot, list)                                                                 \
  for (const SlotRange *run_ = (list).runs; run_ < (list).runs + (list).count; run_++)             \
    for (int slot = run_->begin, end_ = run_->end; slot < end_; slot += LANES)
#define FOR_EACH_LANES_DOWN(slot, list)                                                            \
  for (int run_ = (list).count - 1; run_ >= 0; run_--)                                             \
    for (int end_ = (list).runs[run_].begin,                                                       \
             slot = end_ + ((list).runs[run_].end - end_ - 1) / LANES * LANES;                     \
         slot >= end_; slot -= LANES)
// NOLINTEND(bugprone-macro-parentheses)

typedef struct {
  Wide x, y, z;
} Wide3;

INLINE Wide3 load3(Field field, int slot) {
  return (Wide3){wide_load(field.x + slot), wide_load(field.y + slot), wide_load(field.z + slot)};
}

INLINE void store3(Field field, int slot, Wide3 a) {
  wide_store(field.x + slot, a.x);
  wide_store(field.y + slot, a.y);
  wide_store(field.z + slot, a.z);
}

INLINE Wide3 all3(Vec3 a) {
  return (Wide3){wide_all((float)a.x), wide_all((float)a.y), wide_all((float)a.z)};
}

INLINE Wide3 add3(Wide3 a, Wide3 b) {
  return (Wide3){a.x + b.x, a.y + b.y, a.z + b.z};
}

INLINE Wide3 sub3(Wide3 a, Wide3 b) {
  return (Wide3){a.x - b.x, a.y - b.y, a.z - b.z};
}

INLINE Wide3 scale3(Wide3 a, Wide s) {
  return (Wide3){s * a.x, s * a.y, s * a.z};
}

/* a + s b */
INLINE Wide3 add_scaled3(Wide3 a, Wide s, Wide3 b) {
  return (Wide3){a.x + s * b.x, a.y + s * b.y, a.z + s * b.z};
}

INLINE Wide dot3(Wide3 a, Wide3 b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

INLINE Wide3 cross3(Wide3 a, Wide3 b) {
  return (Wide3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

INLINE Wide length3(Wide3 a) {
  return wide_sqrt(dot3(a, a));
}

/* The zero vector stays zero. */
INLINE Wide3 unit3(Wide3 a) {
  return scale3(a, wide_rsqrt(dot3(a, a) + WIDE_TINY));
}

/* The part of `a` at right angles to a unit vector. */
INLINE Wide3 across3(Wide3 a, Wide3 unit) {
  return add_scaled3(a, -dot3(a, unit), unit);
}

INLINE Wide3 select3(Mask mask, Wide3 yes, Wide3 no) {
  return (Wide3){wide_select(mask, yes.x, no.x), wide_select(mask, yes.y, no.y),
                 wide_select(mask, yes.z, no.z)};
}

INLINE Wide3 where3(Mask mask, Wide3 a) {
  return (Wide3){wide_where(mask, a.x), wide_where(mask, a.y), wide_where(mask, a.z)};
}

INLINE Vec3 sum3(Wide3 a) {
  return (Vec3){wide_sum(a.x), wide_sum(a.y), wide_sum(a.z)};
}

INLINE Vec3 lane3(Wide3 a, int lane) {
  return (Vec3){a.x[lane], a.y[lane], a.z[lane]};
}

INLINE void accumulate(float *array, int slot, Wide a) {
  wide_store(array + slot, wide_load(array + slot) + a);
}

/* field += s a */
INLINE void accumulate3(Field field, int slot, Wide s, Wide3 a) {
  store3(field, slot, add_scaled3(load3(field, slot), s, a));
}

/* What the element one slot back along the warp passes on. `before` is the previous vector. */
INLINE Wide3 from_previous(Wide3 now, Wide3 *before) {
  const Wide3 shifted = {WIDE_FROM_BELOW(now.x, before->x, 1), WIDE_FROM_BELOW(now.y, before->y, 1),
                         WIDE_FROM_BELOW(now.z, before->z, 1)};
  *before = now;
  return shifted;
}
