/* BVH refit, with temporal coherence: the bounds cover the next few steps, not just one.
 *
 * Each vertex is given a straight trajectory, at its present velocity. The bounds, and the pairs
 * found from them, hold until a vertex deviates from that by more than its slack. Only such
 * vertices get new trajectories, and only the nodes above them are refitted and searched again. */
#pragma once

#include <float.h>

#include "collide/collision_mesh.h"

typedef struct {
  double time, duration; /* s */
} Interval;

typedef struct {
  Point3 from, to;
} Trajectory;

/* All that a traversal needs of a node's children, one to a lane. Lanes without one are empty. */
typedef struct {
  Aabb4 from, to;             /* as in a SweptBox */
  Aabb4 tangents[YARN_COUNT]; /* as in TangentBounds */
  BvhRef refs[BVH_WIDTH];
  Square squares[BVH_WIDTH];
  unsigned changed; /* a bit for each that the last call changed */
} ChildBounds;

typedef struct {
  bool valid;          /* for this mesh, which has been followed through every step since */
  double begins, ends; /* s */
  float horizon;       /* steps that the next trajectories are made for */
  size_t deviated;     /* since they were made */
  LIST(Trajectory) trajectories; /* one for each vertex */
  LIST(ChildBounds) bounds; /* for each body, whose one child is its root; then for each node */
  /* Whether the last call changed each vertex's trajectory, and each facet. */
  LIST(bool) new_vertices, new_facets;
  size_t first_moving; /* obstacles before this body are still, and fitted */
} Trajectories;

/* Makes the trajectories hold for the step that the mesh is at. False if memory ran out. */
bool trajectories_follow(Trajectories *trajectories, const CollisionMesh *mesh, const Team *team,
                         Interval step, bool *changed);
/* Fits the BVHs to trajectories that have been set from outside. */
void trajectories_refit(Trajectories *trajectories, const CollisionMesh *mesh, const Team *team);
void trajectories_free(Trajectories *trajectories);

/* What rounding may have done to trajectories near here, in metres. */
static inline float rounding_at(Point3 place) {
  return 4 * FLT_EPSILON * point_largest(point_abs(place));
}

static inline ChildBounds *node_children(const Trajectories *trajectories,
                                         const CollisionMesh *mesh, BvhRef node) {
  return &trajectories->bounds.items[mesh->bodies.count + node];
}

/* Of a facet whose corners have these trajectories. */
static inline TangentBounds tangents_between(Trajectory a, Trajectory b, Trajectory c, Trajectory d,
                                             const Facet *facet) {
  const Aabb warp =
      aabb_join(aabb_of(b.from - a.from, d.from - c.from), aabb_of(b.to - a.to, d.to - c.to));
  const Aabb weft =
      aabb_join(aabb_of(c.from - a.from, d.from - b.from), aabb_of(c.to - a.to, d.to - b.to));
  const float *scale = facet->per_side;
  return (TangentBounds){{{warp.low * scale[WARP], warp.high * scale[WARP]},
                          {weft.low * scale[WEFT], weft.high * scale[WEFT]}}};
}
