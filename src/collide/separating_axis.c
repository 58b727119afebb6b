#include "collide/separating_axis.h"

/* The heights of a facet's corners along an axis, over `origin`: lanes for the four corners. */
static inline Point3 heights_of(const Point3 corners[CORNERS], Point3 origin, Point3 axis) {
  return point_sums((corners[0] - origin) * axis, (corners[1] - origin) * axis,
                    (corners[2] - origin) * axis, (corners[3] - origin) * axis);
}

static inline Aabb lanes_range(Point3 a) {
  const Point3 swapped = __builtin_shufflevector(a, a, 2, 3, 0, 1);
  const Aabb half = aabb_of(a, swapped);
  return aabb_join(half, (Aabb){__builtin_shufflevector(half.low, half.low, 1, 0, 3, 2),
                                __builtin_shufflevector(half.high, half.high, 1, 0, 3, 2)});
}

typedef struct {
  Point3 at[2][CORNERS]; /* at the two ends of the trajectories */
} Quad;

static Quad quad_of(const Trajectories *trajectories, const Facet *facet) {
  Quad quad;
  for (int corner = 0; corner < CORNERS; corner++) {
    const Trajectory *trajectory = &trajectories->trajectories.items[facet->corners[corner]];
    quad.at[0][corner] = trajectory->from;
    quad.at[1][corner] = trajectory->to;
  }
  return quad;
}

static bool axis_separates(const Quad *a, const Quad *b, Point3 axis, float distance) {
  float above = INFINITY, below = INFINITY;
  for (int end = 0; end < 2; end++) {
    const Aabb first = lanes_range(heights_of(a->at[end], a->at[end][0], axis));
    const Aabb second = lanes_range(heights_of(b->at[end], a->at[end][0], axis));
    above = lesser(above, second.low[0] - first.high[0]);
    below = lesser(below, first.low[0] - second.high[0]);
  }
  return greater(above, below) > distance * sqrtf(point_dot(axis, axis));
}

static Point3 quad_normal(const Quad *quad) {
  const Point3 *at = quad->at[0];
  return point_cross(at[3] - at[0], at[2] - at[1]);
}

static bool quads_may_collide(const Quad *a, const Quad *b, float distance) {
  const Point3 between = (b->at[0][0] - a->at[0][0]) + (b->at[0][3] - a->at[0][3]);
  return !axis_separates(a, b, quad_normal(b), distance) &&
         !axis_separates(a, b, between, distance) &&
         !axis_separates(a, b, quad_normal(a), distance);
}

/* Whether the second stays over the first. `omit` is infinite at corners that do not count. */
static bool axis_orders(const Quad *a, const Quad *b, Point3 omit_a, Point3 omit_b, Point3 axis,
                        float distance) {
  float clear = INFINITY;
  for (int end = 0; end < 2; end++) {
    const Point3 first = heights_of(a->at[end], a->at[end][0], axis) - omit_a;
    const Point3 second = heights_of(b->at[end], a->at[end][0], axis) + omit_b;
    clear = lesser(clear, lanes_range(second).low[0] - lanes_range(first).high[0]);
  }
  return clear > distance * sqrtf(point_dot(axis, axis));
}

static Point3 direction_of(Point3 a) {
  return a / sqrtf(point_dot(a, a) + FLT_MIN);
}

/* The direction that halves the facet's angle at one of its corners. */
static Point3 quad_bisector(const Quad *quad, const Facet *facet, int corner) {
  Point3 sum = {0};
  for (int k = 0; k < CORNERS; k++) {
    if (k != 2 || facet->square.fill != SQUARE_NONE) {
      sum += direction_of(quad->at[0][k] - quad->at[0][corner]);
    }
  }
  return direction_of(sum);
}

/* Infinite at the corners that are this vertex. */
static Point3 corners_at(const Facet *facet, uint32_t vertex) {
  Point3 omit = {0};
  for (int k = 0; k < CORNERS; k++) {
    omit[k] = facet->corners[k] == vertex ? INFINITY : 0;
  }
  return omit;
}

/* Facets that share vertices are judged by features that do not: either one has none of those that
 * the facets share, or each has one end of a shared edge. */
static bool pair_may_collide(const Quad *a, const Quad *b, const Facet *first, const Facet *second,
                             float distance) {
  const float TILT = 0.4F;
  int own[CORNERS], other = 0, shared = 0;
  for (int i = 0; i < CORNERS; i++) {
    for (int j = 0; j < CORNERS && (i != 2 || first->square.fill != SQUARE_NONE); j++) {
      if (first->corners[i] == second->corners[j]) {
        other = shared == 0 ? j : other;
        own[shared++] = i;
        break;
      }
    }
  }
  if (shared == 0 || shared > 2) { /* a cell can fold on to itself, as a triangle cannot */
    return shared == 0 ? quads_may_collide(a, b, distance)
                       : first != second || first->square.fill != SQUARE_NONE;
  }
  const uint32_t u = first->corners[own[0]], v = first->corners[own[shared - 1]];
  const Point3 a_u = corners_at(first, u), a_v = corners_at(first, v), none = {0};
  const Point3 b_u = corners_at(second, u), b_v = corners_at(second, v);
  const Point3 hinge = direction_of(a->at[0][own[shared - 1]] - a->at[0][own[0]]);
  const Point3 between = quad_bisector(b, second, other) - quad_bisector(a, first, own[0]);
  const Point3 axis = direction_of(between - point_dot(between, hinge) * hinge);
  return !axis_orders(a, b, none, b_u + b_v, axis, distance) ||
         !axis_orders(a, b, a_u + a_v, none, axis, distance) ||
         (shared == 2 && (!axis_orders(a, b, a_v, b_u, axis + TILT * hinge, distance) ||
                          !axis_orders(a, b, a_u, b_v, axis - TILT * hinge, distance)));
}

bool facets_may_collide(const Trajectories *trajectories, const Facet *first, const Facet *second,
                        float reach) {
  const Quad a = quad_of(trajectories, first), b = quad_of(trajectories, second);
  const float distance = reach + first->slack + second->slack + rounding_at(a.at[1][0]);
  return pair_may_collide(&a, &b, first, second, distance);
}

bool facets_lie_side_by_side(const Trajectories *trajectories, const Facet *first,
                             const Facet *second) {
  const Quad a = quad_of(trajectories, first), b = quad_of(trajectories, second);
  Point3 between = {0};
  for (int corner = 0; corner < CORNERS; corner++) {
    between += b.at[0][corner] - a.at[0][corner];
  }
  between = direction_of(between);
  return fabsf(point_dot(between, direction_of(quad_normal(&a)))) < 0.5F &&
         fabsf(point_dot(between, direction_of(quad_normal(&b)))) < 0.5F;
}

static Quad quad_in_step(const CollisionMesh *mesh, const Facet *facet, Point3 origin) {
  Quad quad;
  for (int corner = 0; corner < CORNERS; corner++) {
    const VertexPath *path = &mesh->vertex_paths.items[facet->corners[corner]];
    quad.at[0][corner] = (path->base - origin) + path->start;
    quad.at[1][corner] = (path->base - origin) + path->end;
  }
  return quad;
}

static TangentBounds quad_tangents(const Quad *quad, const Facet *facet) {
  const Point3 *from = quad->at[0], *to = quad->at[1];
  return tangents_between((Trajectory){from[0], to[0]}, (Trajectory){from[1], to[1]},
                          (Trajectory){from[2], to[2]}, (Trajectory){from[3], to[3]}, facet);
}

bool cloth_may_collide(const CollisionMesh *mesh, const Facet *first, const Facet *second,
                       float gaps) {
  const Point3 origin = mesh->vertex_paths.items[first->corners[0]].base;
  const Quad a = quad_in_step(mesh, first, origin), b = quad_in_step(mesh, second, origin);
  const Body *body = &mesh->bodies.items[first->body];
  if (first->body == second->body && squares_join(&first->square, &second->square)) {
    const TangentBounds own = quad_tangents(&a, first), other = quad_tangents(&b, second);
    const TangentBounds both = tangents_join(&own, &other);
    return !tangents_keep_apart(&both, lesser(gaps, 1) * body_gap_share(body));
  }
  const float distance = gaps * bodies_gap(body, &mesh->bodies.items[second->body]);
  return pair_may_collide(&a, &b, first, second, distance);
}
