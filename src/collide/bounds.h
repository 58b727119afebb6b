/* What is known of a part of the skin over a span of time, in which its vertices move straight. */
#ifndef DRAPE_COLLIDE_BOUNDS_H
#define DRAPE_COLLIDE_BOUNDS_H

#include "collide/point.h"
#include "model/fabric.h"

typedef struct {
  Point3 low, high;
} Spread;

static inline Spread spread_of(Point3 a, Point3 b) {
  return (Spread){point_min(a, b), point_max(a, b)};
}

static inline Spread spread_join(Spread a, Spread b) {
  return (Spread){point_min(a.low, b.low), point_max(a.high, b.high)};
}

static inline Spread spread_widen(Spread a, float by) {
  const Point3 margin = {by, by, by};
  return (Spread){a.low - margin, a.high + margin};
}

/* A box at each end of the span. Parts that move together stay apart, however far they go. */
typedef struct {
  Spread from, to;
} Bounds;

static inline Bounds bounds_join(const Bounds *a, const Bounds *b) {
  return (Bounds){spread_join(a->from, b->from), spread_join(a->to, b->to)};
}

static inline bool bounds_meet(const Bounds *a, const Bounds *b) {
  const Point3 above = point_min(a->from.low - b->from.high, a->to.low - b->to.high);
  const Point3 below = point_min(b->from.low - a->from.high, b->to.low - a->to.high);
  return point_largest(point_max(above, below)) <= 0;
}

/* The range of the cloth's edges along each yarn, each divided by its length at rest. */
typedef struct {
  Spread along[YARN_COUNT];
} Slopes;

#define EMPTY_SPREAD                                                                               \
  {                                                                                                \
    {INFINITY, INFINITY, INFINITY}, {                                                              \
      -INFINITY, -INFINITY, -INFINITY                                                              \
    }                                                                                              \
  }
static const Slopes NO_SLOPES = {{EMPTY_SPREAD, EMPTY_SPREAD}};

static inline Slopes slopes_join(const Slopes *a, const Slopes *b) {
  return (Slopes){
      {spread_join(a->along[WARP], b->along[WARP]), spread_join(a->along[WEFT], b->along[WEFT])}};
}

/* Curvature culling. The way between two points of a rectangle of cloth is so much of a mean warp
 * edge and so much of a mean weft edge. This is true if, whatever those means are, the points lie
 * at least `share` of their distance in the flat cloth apart. It projects on two directions near
 * the yarns', and bounds the least eigenvalue of what results. */
static inline bool slopes_keep_apart(const Slopes *slopes, float share) {
  const Spread *along = slopes->along;
  const Point3 warp = 0.5F * (along[WARP].low + along[WARP].high),
               warp_spread = along[WARP].high - warp;
  const Point3 weft = 0.5F * (along[WEFT].low + along[WEFT].high),
               weft_spread = along[WEFT].high - weft;
  const float skew = 0.5F * point_dot(warp, weft);
  const Point3 a = warp - skew * weft, b = weft - skew * warp;
  const Point3 squares = point_sums(a * a, b * b, a * b, (Point3){0});
  const Point3 terms =
      point_sums(a * warp - point_abs(a) * warp_spread, b * weft - point_abs(b) * weft_spread,
                 a * weft + b * warp, point_abs(a) * weft_spread + point_abs(b) * warp_spread);
  const float needed = share * sqrtf(greater(squares[0], squares[1]) + fabsf(squares[2]));
  const float first = terms[0] - needed, second = terms[1] - needed;
  const float mixed = 0.5F * (fabsf(terms[2]) + terms[3]);
  return first > 0 && first * second > mixed * mixed;
}

#endif
