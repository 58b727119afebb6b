/* Bounding volumes for a part of the collision mesh, over an interval in which its vertices move in
 * straight lines: swept boxes, and bounds on the yarns' tangents. */
#pragma once

#include "collide/four_lanes.h"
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

/* The boxes of a BVH node's children, one to a lane. */
enum { BVH_WIDTH = 4 };

typedef struct {
  Lanes4 low[3], high[3]; /* along each axis */
} Aabb4;

static inline void aabb4_set(Aabb4 *boxes, Aabb a, Aabb b, Aabb c, Aabb d) {
  points_transpose(a.low, b.low, c.low, d.low, boxes->low);
  points_transpose(a.high, b.high, c.high, d.high, boxes->high);
}

static inline Aabb aabb4_join(const Aabb4 *boxes) {
  return (Aabb){lanes_least(boxes->low[0], boxes->low[1], boxes->low[2]),
                -lanes_least(-boxes->high[0], -boxes->high[1], -boxes->high[2])};
}

/* Curvature culling, as with normal cones but on the yarns' tangents. The vector between two points
 * of a rectangle of cloth is a combination of a mean warp edge and a mean weft edge. A lane's bit
 * is set if, for any such means within its bounds, the points lie at least `share` of their rest
 * distance apart. It projects on two directions near the yarns', and bounds the least eigenvalue
 * there. */
static inline unsigned tangents4_keep_apart(const Aabb4 along[YARN_COUNT], float share) {
  Lanes4 warp[3], weft[3], warp_radius[3], weft_radius[3], a[3], b[3];
#pragma GCC unroll 3
  for (int k = 0; k < 3; k++) {
    warp[k] = 0.5F * (along[WARP].low[k] + along[WARP].high[k]);
    weft[k] = 0.5F * (along[WEFT].low[k] + along[WEFT].high[k]);
    warp_radius[k] = along[WARP].high[k] - warp[k];
    weft_radius[k] = along[WEFT].high[k] - weft[k];
  }
  const Lanes4 skew = 0.5F * lanes_dot(warp, weft);
#pragma GCC unroll 3
  for (int k = 0; k < 3; k++) {
    a[k] = warp[k] - skew * weft[k];
    b[k] = weft[k] - skew * warp[k];
  }
  const Lanes4 needed =
      share * lanes_sqrt(point_max(lanes_dot(a, a), lanes_dot(b, b)) + point_abs(lanes_dot(a, b)));
  const Lanes4 first = lanes_dot(a, warp) - lanes_dot_size(a, warp_radius) - needed;
  const Lanes4 second = lanes_dot(b, weft) - lanes_dot_size(b, weft_radius) - needed;
  const Lanes4 mixed = 0.5F * (point_abs(lanes_dot(a, weft) + lanes_dot(b, warp)) +
                               lanes_dot_size(a, weft_radius) + lanes_dot_size(b, warp_radius));
  return mask4_bits((first > 0) & (first * second > mixed * mixed));
}

static inline bool tangents_keep_apart(const TangentBounds *tangents, float share) {
  Aabb4 along[YARN_COUNT];
  for (Yarn yarn = WARP; yarn < YARN_COUNT; yarn++) {
    const Aabb box = tangents->along[yarn];
    aabb4_set(&along[yarn], box, box, box, box);
  }
  return tangents4_keep_apart(along, share) != 0;
}
