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

typedef struct {
  SweptBox bounds;
  TangentBounds tangents;
} BvhBounds;

typedef struct {
  bool valid;          /* for this mesh, which has been followed through every step since */
  double begins, ends; /* s */
  float horizon;       /* steps that the next trajectories are made for */
  size_t deviated;     /* since they were made */
  LIST(Trajectory) trajectories; /* one for each vertex */
  LIST(BvhBounds) node_bounds;   /* one for each node */
  /* Whether the last call changed each vertex's trajectory, each facet and each node. */
  LIST(bool) new_vertices, new_facets, new_nodes;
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

static inline bool bvh_is_new(const Trajectories *trajectories, BvhRef ref) {
  return ref & BVH_LEAF ? trajectories->new_facets.items[ref & ~BVH_LEAF]
                        : trajectories->new_nodes.items[ref];
}

/* Bounds overlap wherever two facets may come within reach of each other. */
static inline SweptBox facet_bounds(const Trajectories *trajectories, const Facet *facet) {
  const Trajectory *all = trajectories->trajectories.items;
  const Trajectory a = all[facet->corners[0]], b = all[facet->corners[1]];
  const Trajectory c = all[facet->corners[2]], d = all[facet->corners[3]];
  const float margin = facet->slack + facet->reach + rounding_at(a.to);
  return (SweptBox){aabb_widen(aabb_join(aabb_of(a.from, b.from), aabb_of(c.from, d.from)), margin),
                    aabb_widen(aabb_join(aabb_of(a.to, b.to), aabb_of(c.to, d.to)), margin)};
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

static inline TangentBounds facet_tangents(const Trajectories *trajectories, const Facet *facet) {
  const Trajectory *all = trajectories->trajectories.items;
  const uint32_t *corners = facet->corners;
  return tangents_between(all[corners[0]], all[corners[1]], all[corners[2]], all[corners[3]],
                          facet);
}

static inline BvhBounds bvh_bounds(const Trajectories *trajectories, const CollisionMesh *mesh,
                                   BvhRef ref) {
  if (ref & BVH_LEAF) {
    const Facet *facet = &mesh->facets.items[ref & ~BVH_LEAF];
    return (BvhBounds){facet_bounds(trajectories, facet), facet_tangents(trajectories, facet)};
  }
  return trajectories->node_bounds.items[ref];
}
