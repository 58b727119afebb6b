/* Solids that touch or overlap act as their union. A solid that lies wholly behind another's
 * contact plane cannot be reached while that contact holds, so its own contact is dropped. That
 * removes the edges at a flush joint (the internal edge problem), and doubled faces. */
#pragma once

#include "physics/contact/signed_distance.h"

/* Faces that are level to within this many metres count as flush. */
static const float FLUSH = 2e-5F;

/* The support function: how far a solid reaches from its centre along a unit vector. */
INLINE Wide solid_support(const ObstaclePath *path, Wide3 direction) {
  const float PARALLEL = 1e-5F; /* rad */
  const Obstacle *solid = path->obstacle;
  const Wide3 d = unrotate3(&path->to.rotation, direction);
  const Wide axial = wide_abs(d.z) * ((float)solid->length / 2);
  const Wide radial = wide_sqrt(d.x * d.x + d.y * d.y);
  switch (solid->shape) {
  case SHAPE_SPHERE:
    return wide_all((float)solid->radius);
  case SHAPE_CAPSULE:
    return axial + (float)solid->radius;
  case SHAPE_CYLINDER:
    return axial + (float)solid->radius * radial;
  case SHAPE_BOX:
    return dot3(times_sign3(d, d), all3(vec_scale(solid->size, 0.5)));
  case SHAPE_PLANE:
  case SHAPE_MESH:
    break;
  }
  return wide_where((radial > PARALLEL) | (d.z < 0), wide_all(INFINITY));
}

/* Whether a solid ends the step behind the support plane of `other` that has this normal. */
INLINE Mask solid_is_hidden(const ObstaclePath *solid, const ObstaclePath *other, Wide3 normal) {
  const Wide between = dot3(normal, all3(vec_sub(solid->to.position, other->to.position)));
  return between + solid_support(solid, normal) <= solid_support(other, normal) + FLUSH;
}

/* Whether a point ends the step on or in any solid. */
static inline bool solids_hold(const ObstaclePaths *obstacles, Vec3 point) {
  bool held = false;
  for (const ObstaclePath *path = obstacles->paths; path < obstacles->paths + obstacles->count;
       path++) {
    held = held ||
           (obstacle_is_solid(path->obstacle) &&
            obstacle_nearest(path->obstacle, all3(pose_to_local(&path->to, point))).distance[0] <=
                FLUSH);
  }
  return held;
}
