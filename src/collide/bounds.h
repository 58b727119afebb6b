/* Bounding volumes for a part of the collision mesh, over an interval in which its vertices move in
 * straight lines: swept boxes, and bounds on the yarns' tangents. */
#pragma once

#include "grid/point.h"
#include "model/fabric.h"

typedef struct {
  Point3 low, high;
} Aabb;

static inline Aabb aabb_of(Point3 a, Point3 b) {
  return (Aabb){point_min(a, b), point_max(a, b)};
}

static inline Aabb aabb_join(Aabb a, Aabb b) {
  return (Aabb){point_min(a.low, b.low), point_max(a.high, b.high)};
}

static inline Aabb aabb_widen(Aabb a, float by) {
  const Point3 margin = {by, by, by};
  return (Aabb){a.low - margin, a.high + margin};
}

/* A box at each end of the interval. Parts that move together stay apart, however far they go.
 * Tighter 18-DOPs would make self-collision a fifth slower. */
typedef struct {
  Aabb from, to;
} SweptBox;

static inline SweptBox boxes_join(const SweptBox *a, const SweptBox *b) {
  return (SweptBox){aabb_join(a->from, b->from), aabb_join(a->to, b->to)};
}

static inline bool boxes_overlap(const SweptBox *a, const SweptBox *b) {
  const Point3 above = point_min(a->from.low - b->from.high, a->to.low - b->to.high);
  const Point3 below = point_min(b->from.low - a->from.high, b->to.low - a->to.high);
  return point_largest(point_max(above, below)) <= 0;
}

/* The range of the cloth's edges along each yarn, each divided by its length at rest. */
typedef struct {
  Aabb along[YARN_COUNT];
} TangentBounds;

#define EMPTY_AABB                                                                                 \
  {                                                                                                \
    {INFINITY, INFINITY, INFINITY}, {                                                              \
      -INFINITY, -INFINITY, -INFINITY                                                              \
    }                                                                                              \
  }
static const TangentBounds NO_TANGENTS = {{EMPTY_AABB, EMPTY_AABB}};

static inline TangentBounds tangents_join(const TangentBounds *a, const TangentBounds *b) {
  return (TangentBounds){
      {aabb_join(a->along[WARP], b->along[WARP]), aabb_join(a->along[WEFT], b->along[WEFT])}};
}

/* Curvature culling, as with normal cones but on the yarns' tangents. The vector between two points
 * of a rectangle of cloth is a combination of a mean warp edge and a mean weft edge. True if, for
 * any such means within the bounds, the points lie at least `share` of their rest distance apart.
 * It projects on two directions near the yarns', and bounds the least eigenvalue there. */
static inline bool tangents_keep_apart(const TangentBounds *tangents, float share) {
  const Aabb *along = tangents->along;
  const Point3 warp = 0.5F * (along[WARP].low + along[WARP].high),
               warp_radius = along[WARP].high - warp;
  const Point3 weft = 0.5F * (along[WEFT].low + along[WEFT].high),
               weft_radius = along[WEFT].high - weft;
  const float skew = 0.5F * point_dot(warp, weft);
  const Point3 a = warp - skew * weft, b = weft - skew * warp;
  const Point3 squares = point_sums(a * a, b * b, a * b, (Point3){0});
  const Point3 terms =
      point_sums(a * warp - point_abs(a) * warp_radius, b * weft - point_abs(b) * weft_radius,
                 a * weft + b * warp, point_abs(a) * weft_radius + point_abs(b) * warp_radius);
  const float needed = share * sqrtf(greater(squares[0], squares[1]) + fabsf(squares[2]));
  const float first = terms[0] - needed, second = terms[1] - needed;
  const float mixed = 0.5F * (fabsf(terms[2]) + terms[3]);
  return first > 0 && first * second > mixed * mixed;
}
