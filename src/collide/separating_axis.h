/* The separating axis test on two moving facets, since boxes fit slanting ones loosely. */
#pragma once

#include "base/scalar.h"
#include "collide/bvh_refit.h"

/* False only if they stay over `reach` metres apart while on their trajectories. Where they share a
 * vertex, features that both have it do not count. */
bool facets_may_collide(const Trajectories *trajectories, const Facet *first, const Facet *second,
                        float reach);

/* The same for two facets of cloth within the present step, and `gaps` times their gap. */
bool cloth_may_collide(const CollisionMesh *mesh, const Facet *first, const Facet *second,
                       float gaps);

/* Whether each has its middle within 30 degrees of the other's plane, as neighbours have. */
bool facets_lie_side_by_side(const Trajectories *trajectories, const Facet *first,
                             const Facet *second);

/* A cell's corner is at least this many of its shorter sides from its diagonal. */
static const float NEAREST_FEATURES = 0.7F;

/* In metres: how near the features of a cloth's cells lie when it is flat. */
static inline float body_nearest(const Body *body) {
  return NEAREST_FEATURES * level_slack(body->piece->levels) / SLACK_SHARE;
}

/* For tangents_keep_apart: with this share, no two parts of a cloth are within their gap. */
static inline float body_gap_share(const Body *body) {
  return lesser(KEPT_SHARE, 2 * body->layer_clearance / body_nearest(body));
}

/* Whether any point of one square can be reached from any of the other, within the two and without
 * turning back along either yarn. That holds in a convex part of a rectangle of squares. */
static inline bool squares_join(const Square *a, const Square *b) {
  const int side_a = 1 << a->level, side_b = 1 << b->level;
  const int i = b->first.i - a->first.i, j = b->first.j - a->first.j;
  const bool adjoin = i <= side_a && -i <= side_b && j <= side_a && -j <= side_b;
  const SquareFill fill = MIN(a->fill, b->fill);
  return adjoin && (fill == SQUARE_WHOLE ||
                    (fill == SQUARE_CONVEX && side_a == side_b && (i == 0 || j == 0)));
}
