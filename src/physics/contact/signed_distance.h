/* Signed distances to the solids, and the support planes that stand for them during a step. */
#pragma once

#include "physics/contact/contact_lanes.h"

INLINE Wide3 rotate3(const Rotation *r, Wide3 a) {
  return add_scaled3(add_scaled3(scale3(all3(r->x), a.x), a.y, all3(r->y)), a.z, all3(r->z));
}

INLINE Wide3 unrotate3(const Rotation *r, Wide3 a) {
  return (Wide3){dot3(all3(r->x), a), dot3(all3(r->y), a), dot3(all3(r->z), a)};
}

/* The point base + offset in a pose's frame. The large terms cancel before the small are added. */
INLINE Wide3 to_local3(const Pose *pose, Wide3 base, Wide3 offset) {
  const Vec3 centre = pose->position;
  const Vec3 rounded = {(float)centre.x, (float)centre.y, (float)centre.z};
  const Wide3 a = add3(sub3(base, all3(rounded)), sub3(offset, all3(vec_sub(centre, rounded))));
  return unrotate3(&pose->rotation, a);
}

/* How far the obstacle's own point `local` moves in the world during the step. */
INLINE Wide3 path_shift(const ObstaclePath *path, Wide3 local) {
  if (!path->moving) {
    return (Wide3){0};
  }
  const Rotation *to = &path->to.rotation, *from = &path->from.rotation;
  const Rotation change = {vec_sub(to->x, from->x), vec_sub(to->y, from->y),
                           vec_sub(to->z, from->z)};
  return add3(all3(vec_sub(path->to.position, path->from.position)), rotate3(&change, local));
}

/* A plane that touches the obstacle and has all of it behind, and a point's height above it. */
typedef struct {
  Wide3 normal;
  Wide distance;
} SupportPlane;

INLINE SupportPlane nearest_on_ball(Wide3 from_centre, double radius) {
  const Wide squared = dot3(from_centre, from_centre), inverse = wide_rsqrt(squared + WIDE_TINY);
  return (SupportPlane){select3(squared > 0, scale3(from_centre, inverse), all3((Vec3){0, 0, 1})),
                        squared * inverse - (float)radius};
}

/* `beyond` is how far a point lies outside each of the three pairs of faces. */
INLINE SupportPlane nearest_on_corner(Wide3 beyond) {
  const Wide3 outside = {wide_at_least(beyond.x, 0), wide_at_least(beyond.y, 0),
                         wide_at_least(beyond.z, 0)};
  const SupportPlane outer = nearest_on_ball(outside, 0);
  const Wide shallowest = wide_max(wide_max(beyond.x, beyond.y), beyond.z);
  const Mask by_z = beyond.z == shallowest, by_y = ~by_z & (beyond.y == shallowest);
  const Wide one = wide_all(1);
  const Wide3 face = {wide_where(~(by_y | by_z), one), wide_where(by_y, one),
                      wide_where(by_z, one)};
  const Mask is_outside = outer.distance > 0;
  return (SupportPlane){select3(is_outside, outer.normal, face),
                        wide_select(is_outside, outer.distance, shallowest)};
}

INLINE Wide3 times_sign3(Wide3 a, Wide3 sign) {
  return (Wide3){wide_times_sign(a.x, sign.x), wide_times_sign(a.y, sign.y),
                 wide_times_sign(a.z, sign.z)};
}

/* The unit vector away from the z axis. */
INLINE Wide3 radial3(Wide3 a) {
  return select3(a.x * a.x + a.y * a.y > 0, unit3((Wide3){a.x, a.y, {0}}), all3((Vec3){1, 0, 0}));
}

INLINE SupportPlane nearest_on_cylinder(const Obstacle *cylinder, Wide3 p) {
  const Wide3 radial = radial3(p);
  const SupportPlane section =
      nearest_on_corner((Wide3){dot3(p, radial) - (float)cylinder->radius, wide_all(-INFINITY),
                                wide_abs(p.z) - (float)cylinder->length / 2});
  return (SupportPlane){{radial.x * section.normal.x, radial.y * section.normal.x,
                         wide_times_sign(section.normal.z, p.z)},
                        section.distance};
}

/* The signed distance from a point in the obstacle's frame. */
INLINE SupportPlane obstacle_nearest(const Obstacle *obstacle, Wide3 p) {
  const Wide half_length = wide_all((float)obstacle->length / 2);
  switch (obstacle->shape) {
  case SHAPE_SPHERE:
    return nearest_on_ball(p, obstacle->radius);
  case SHAPE_CAPSULE:
    p.z -= wide_clamp(p.z, -half_length, half_length);
    return nearest_on_ball(p, obstacle->radius);
  case SHAPE_CYLINDER:
    return nearest_on_cylinder(obstacle, p);
  case SHAPE_BOX: {
    const SupportPlane octant =
        nearest_on_corner(sub3(times_sign3(p, p), all3(vec_scale(obstacle->size, 0.5))));
    return (SupportPlane){times_sign3(octant.normal, p), octant.distance};
  }
  case SHAPE_PLANE:
  case SHAPE_MESH:
    break;
  }
  return (SupportPlane){all3((Vec3){0, 0, 1}), p.z};
}

/* A contact in world terms, at the predicted end of the step. */
typedef struct {
  Wide3 normal;
  Wide depth, depth_at_start, approach, travel; /* see ParticleContact */
  Mask crossing;                                /* where the path may lead through the obstacle */
} ContactPlane;

/* The plane nearest the end of a point's `move` is the more exact. But if the point starts behind
 * it, its path may lead through the obstacle, and the plane of the start must be taken: that is
 * what prevents tunnelling. */
INLINE Mask end_plane_is_clear(const SolidLaw *law, Wide3 move, SupportPlane at_start,
                               SupportPlane at_end) {
  return at_end.distance - dot3(at_end.normal, move) >
         0.5F * wide_at_most(wide_at_least(at_start.distance, 0), law->clearance);
}

/* The contact of a point that goes from `start` to `end` in the obstacle's frame: with the end's
 * plane where that is `clear`, and elsewhere with the start's. */
INLINE ContactPlane plane_chosen(const ObstaclePath *path, const SolidLaw *law, Wide3 start,
                                 Wide3 end, SupportPlane at_start, SupportPlane at_end,
                                 Mask clear) {
  const Wide3 move = sub3(end, start);
  const Wide3 local_normal = select3(clear, at_end.normal, at_start.normal);
  const Wide rise = dot3(local_normal, move);
  const Wide distance = wide_select(clear, at_end.distance, at_start.distance + rise);
  const Wide slant = wide_at_least(at_start.distance + rise - distance, 0);
  const Wide3 normal = rotate3(&path->to.rotation, local_normal);
  const Wide approach = dot3(normal, path_shift(path, start));
  /* A point that starts too deep is eased out over several steps. It is taken to be a little past
   * the limit, so that it must come out at least that much in each. */
  const float PAST_LIMIT = 1.1F;
  const Wide depth_at_start = law->clearance - at_start.distance;
  const Wide excess = wide_at_least(depth_at_start - PAST_LIMIT * law->limit, 0);
  return (ContactPlane){normal,
                        law->clearance - distance - excess,
                        depth_at_start - excess,
                        approach,
                        approach + slant,
                        ~clear};
}

INLINE ContactPlane plane_between(const ObstaclePath *path, const SolidLaw *law, Wide3 start,
                                  Wide3 end, SupportPlane at_start, SupportPlane at_end) {
  return plane_chosen(path, law, start, end, at_start, at_end,
                      end_plane_is_clear(law, sub3(end, start), at_start, at_end));
}

INLINE void deepest_update(DeepestContact *deepest, Wide depth, int slot, int obstacle) {
  if (mask_any(depth > deepest->depth)) {
    for (int lane = 0; lane < LANES; lane++) {
      if (depth[lane] > deepest->depth) {
        *deepest = (DeepestContact){depth[lane], slot + lane, obstacle};
      }
    }
  }
}
