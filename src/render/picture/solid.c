#include "render/picture/solid.h"

#include "base/scalar.h"

static const double SHRINK_MAX = 0.5; /* of any half-size */
static const double BEVEL = 0.03;     /* of the least half-size */

/* The part of a ray that lies inside something. Empty if it ends before it starts. */
typedef struct {
  double enter, leave;
} RaySpan;

static const RaySpan EMPTY = {INFINITY, -INFINITY}, ENDLESS = {-INFINITY, INFINITY};

Solid solid_place(const Obstacle *obstacle, double time, Vec3 origin, double unit) {
  Solid solid = {.shape = obstacle->shape,
                 .pose = motion_pose(&obstacle->motion, &obstacle->pose, time),
                 .radius = obstacle->radius / unit,
                 .mesh = &obstacle->mesh,
                 .time = time,
                 .unit = unit};
  solid.pose.position = vec_scale(vec_sub(solid.pose.position, origin), 1 / unit);
  switch (obstacle->shape) {
  case SHAPE_SPHERE:
    solid.bounding_radius = solid.radius;
    break;
  case SHAPE_BOX:
    solid.half = vec_scale(obstacle->size, 0.5 / unit);
    solid.bounding_radius = vec_length(solid.half);
    break;
  case SHAPE_PLANE:
    solid.bounding_radius = INFINITY;
    break;
  case SHAPE_CYLINDER:
    solid.half.z = obstacle->length / 2 / unit;
    solid.bounding_radius = hypot(solid.radius, solid.half.z);
    break;
  case SHAPE_CAPSULE:
    solid.half.z = obstacle->length / 2 / unit;
    solid.bounding_radius = solid.radius + solid.half.z;
    break;
  case SHAPE_MESH:
    break;
  }
  return solid;
}

static double size_shrink(double size, double depth) {
  return size - fmin(depth, SHRINK_MAX * size);
}

Solid solid_shrink(const Solid *solid, double depth) {
  Solid shrunk = *solid;
  shrunk.radius = size_shrink(solid->radius, depth);
  if (solid->shape == SHAPE_PLANE) {
    shrunk.pose.position = pose_to_world(&solid->pose, (Vec3){0, 0, -depth});
  } else if (solid->shape != SHAPE_CAPSULE) {
    shrunk.half = (Vec3){size_shrink(solid->half.x, depth), size_shrink(solid->half.y, depth),
                         size_shrink(solid->half.z, depth)};
  }
  return shrunk;
}

static RaySpan span_intersect(RaySpan a, RaySpan b) {
  const RaySpan both = {MAX(a.enter, b.enter), MIN(a.leave, b.leave)};
  return both.enter <= both.leave ? both : EMPTY;
}

/* For parts of one convex solid. */
static RaySpan span_union(RaySpan a, RaySpan b) {
  return (RaySpan){MIN(a.enter, b.enter), MAX(a.leave, b.leave)};
}

/* Where start + t direction is within `half` of zero. */
static RaySpan slab_span(double start, double direction, double half) {
  if (direction == 0) {
    return fabs(start) <= half ? ENDLESS : EMPTY;
  }
  const double inverse = 1 / direction, middle = -start * inverse, spread = half * fabs(inverse);
  return (RaySpan){middle - spread, middle + spread};
}

/* Where start + t direction is within `radius` of the origin. */
static RaySpan sphere_span(Vec3 start, Vec3 direction, double radius) {
  const double a = vec_dot(direction, direction), b = vec_dot(start, direction);
  const double c = vec_dot(start, start) - radius * radius;
  if (a == 0) {
    return c <= 0 ? ENDLESS : EMPTY;
  }
  const double discriminant = b * b - a * c;
  if (discriminant < 0) {
    return EMPTY;
  }
  const double root = sqrt(discriminant), inverse = 1 / a;
  return (RaySpan){(-b - root) * inverse, (-b + root) * inverse};
}

static RaySpan cylinder_span(const Solid *solid, Vec3 start, Vec3 direction) {
  return span_intersect(
      sphere_span((Vec3){start.x, start.y, 0}, (Vec3){direction.x, direction.y, 0}, solid->radius),
      slab_span(start.z, direction.z, solid->half.z));
}

/* The ray is in the solid's own frame. */
static RaySpan solid_span(const Solid *solid, Vec3 start, Vec3 direction) {
  switch (solid->shape) {
  case SHAPE_SPHERE:
    return sphere_span(start, direction, solid->radius);
  case SHAPE_BOX:
    return span_intersect(span_intersect(slab_span(start.x, direction.x, solid->half.x),
                                         slab_span(start.y, direction.y, solid->half.y)),
                          slab_span(start.z, direction.z, solid->half.z));
  case SHAPE_PLANE:
    return direction.z < 0 ? (RaySpan){-start.z / direction.z, INFINITY} : EMPTY;
  case SHAPE_CYLINDER:
    return cylinder_span(solid, start, direction);
  case SHAPE_CAPSULE:
    return span_union(
        span_union(sphere_span(vec_sub(start, solid->half), direction, solid->radius),
                   sphere_span(vec_add(start, solid->half), direction, solid->radius)),
        cylinder_span(solid, start, direction));
  case SHAPE_MESH:
    break;
  }
  return EMPTY;
}

double solid_ray_distance(const Solid *solid, const Ray *ray) {
  const RaySpan span = solid_span(solid, pose_to_local(&solid->pose, ray->origin),
                                  rotation_undo(&solid->pose.rotation, ray->direction));
  return span.enter > 0 ? span.enter : INFINITY;
}

/* How far `value` lies outside -limit to limit, with its sign. */
static double excess(double value, double limit) {
  return value > limit ? value - limit : value < -limit ? value + limit : 0;
}

/* Each shape is an offset surface of a smaller core, from which the normal points away. */
static Vec3 core_offset(const Solid *solid, Vec3 p) {
  const Vec3 half = solid->half;
  switch (solid->shape) {
  case SHAPE_SPHERE:
  case SHAPE_CAPSULE:
    return (Vec3){p.x, p.y, excess(p.z, half.z)};
  case SHAPE_BOX: {
    const double bevel = BEVEL * fmin(half.x, fmin(half.y, half.z));
    return (Vec3){excess(p.x, half.x - bevel), excess(p.y, half.y - bevel),
                  excess(p.z, half.z - bevel)};
  }
  case SHAPE_CYLINDER: {
    const double bevel = BEVEL * fmin(solid->radius, half.z);
    const Vec3 radial = {p.x, p.y, 0};
    return vec_add_scaled((Vec3){0, 0, excess(p.z, half.z - bevel)},
                          excess(vec_length(radial), solid->radius - bevel), vec_unit(radial));
  }
  case SHAPE_PLANE:
  case SHAPE_MESH:
    break;
  }
  return (Vec3){0, 0, 1};
}

Vec3 solid_normal(const Solid *solid, Vec3 point) {
  const Vec3 offset = core_offset(solid, pose_to_local(&solid->pose, point));
  return rotation_apply(&solid->pose.rotation, vec_unit(offset));
}

Vec3 solid_point(const Solid *solid, size_t point) {
  const Vec3 local = obstacle_mesh_point(solid->mesh, point, solid->time);
  return pose_to_world(&solid->pose, vec_scale(local, 1 / solid->unit));
}

Vec3 solid_support_point(const Solid *solid, Vec3 direction) {
  const Vec3 d = rotation_undo(&solid->pose.rotation, direction);
  if (solid->shape == SHAPE_MESH) {
    size_t farthest = 0;
    double most = -INFINITY;
    for (size_t i = 0; i < solid->mesh->point_count; i++) {
      const double distance = vec_dot(obstacle_mesh_point(solid->mesh, i, solid->time), d);
      if (distance > most) {
        most = distance;
        farthest = i;
      }
    }
    return solid_point(solid, farthest);
  }
  const Vec3 corner = {copysign(solid->half.x, d.x), copysign(solid->half.y, d.y),
                       copysign(solid->half.z, d.z)};
  const Vec3 outward = vec_unit((Vec3){d.x, d.y, solid->shape == SHAPE_CYLINDER ? 0 : d.z});
  const double radius = solid->shape == SHAPE_BOX ? 0 : solid->radius;
  return pose_to_world(&solid->pose, vec_add_scaled(corner, radius, outward));
}
