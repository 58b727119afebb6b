#include "render/picture/solid.h"

static const double PARE_MAX = 0.5; /* of any half-size */
static const double BEVEL = 0.03;   /* of the least half-size */

/* The stretch of a ray that lies inside something. Empty if it ends before it starts. */
typedef struct {
  double enter, leave;
} Span;

static const Span EMPTY = {INFINITY, -INFINITY}, ENDLESS = {-INFINITY, INFINITY};

Solid solid_place(const Obstacle *obstacle, double time, Vec3 origin, double unit) {
  Solid solid = {.shape = obstacle->shape,
                 .pose = motion_pose(&obstacle->motion, &obstacle->pose, time),
                 .radius = obstacle->radius / unit};
  solid.pose.position = vec_scale(vec_sub(solid.pose.position, origin), 1 / unit);
  switch (obstacle->shape) {
  case SHAPE_SPHERE:
    solid.reach = solid.radius;
    break;
  case SHAPE_BOX:
    solid.half = vec_scale(obstacle->size, 0.5 / unit);
    solid.reach = vec_length(solid.half);
    break;
  case SHAPE_PLANE:
    solid.reach = INFINITY;
    break;
  case SHAPE_CYLINDER:
    solid.half.z = obstacle->length / 2 / unit;
    solid.reach = hypot(solid.radius, solid.half.z);
    break;
  case SHAPE_CAPSULE:
    solid.half.z = obstacle->length / 2 / unit;
    solid.reach = solid.radius + solid.half.z;
    break;
  case SHAPE_MESH:
    solid.shell = &obstacle->shell;
    solid.time = time;
    solid.unit = unit;
    break;
  }
  return solid;
}

static double size_pare(double size, double depth) {
  return size - fmin(depth, PARE_MAX * size);
}

Solid solid_pare(const Solid *solid, double depth) {
  Solid pared = *solid;
  pared.radius = size_pare(solid->radius, depth);
  if (solid->shape == SHAPE_PLANE) {
    pared.pose.position = pose_to_world(&solid->pose, (Vec3){0, 0, -depth});
  } else if (solid->shape != SHAPE_CAPSULE) {
    pared.half = (Vec3){size_pare(solid->half.x, depth), size_pare(solid->half.y, depth),
                        size_pare(solid->half.z, depth)};
  }
  return pared;
}

static Span span_common(Span a, Span b) {
  const Span both = {a.enter > b.enter ? a.enter : b.enter, a.leave < b.leave ? a.leave : b.leave};
  return both.enter <= both.leave ? both : EMPTY;
}

/* For parts of one convex solid. */
static Span span_joined(Span a, Span b) {
  return (Span){a.enter < b.enter ? a.enter : b.enter, a.leave > b.leave ? a.leave : b.leave};
}

/* Where start + t rate is within `half` of zero. */
static Span slab_span(double start, double rate, double half) {
  if (rate == 0) {
    return fabs(start) <= half ? ENDLESS : EMPTY;
  }
  const double inverse = 1 / rate, middle = -start * inverse, spread = half * fabs(inverse);
  return (Span){middle - spread, middle + spread};
}

/* Where start + t rate is within `radius` of the origin. */
static Span ball_span(Vec3 start, Vec3 rate, double radius) {
  const double a = vec_dot(rate, rate), b = vec_dot(start, rate);
  const double c = vec_dot(start, start) - radius * radius;
  if (a == 0) {
    return c <= 0 ? ENDLESS : EMPTY;
  }
  const double discriminant = b * b - a * c;
  if (discriminant < 0) {
    return EMPTY;
  }
  const double root = sqrt(discriminant), inverse = 1 / a;
  return (Span){(-b - root) * inverse, (-b + root) * inverse};
}

static Span cylinder_span(const Solid *solid, Vec3 start, Vec3 rate) {
  return span_common(
      ball_span((Vec3){start.x, start.y, 0}, (Vec3){rate.x, rate.y, 0}, solid->radius),
      slab_span(start.z, rate.z, solid->half.z));
}

/* The ray is in the solid's own frame. */
static Span solid_span(const Solid *solid, Vec3 start, Vec3 rate) {
  switch (solid->shape) {
  case SHAPE_SPHERE:
    return ball_span(start, rate, solid->radius);
  case SHAPE_BOX:
    return span_common(span_common(slab_span(start.x, rate.x, solid->half.x),
                                   slab_span(start.y, rate.y, solid->half.y)),
                       slab_span(start.z, rate.z, solid->half.z));
  case SHAPE_PLANE:
    return rate.z < 0 ? (Span){-start.z / rate.z, INFINITY} : EMPTY;
  case SHAPE_CYLINDER:
    return cylinder_span(solid, start, rate);
  case SHAPE_CAPSULE:
    return span_joined(span_joined(ball_span(vec_sub(start, solid->half), rate, solid->radius),
                                   ball_span(vec_add(start, solid->half), rate, solid->radius)),
                       cylinder_span(solid, start, rate));
  case SHAPE_MESH:
    break;
  }
  return EMPTY;
}

double solid_entry(const Solid *solid, const Ray *ray) {
  const Span span = solid_span(solid, pose_to_local(&solid->pose, ray->origin),
                               rotation_undo(&solid->pose.rotation, ray->direction));
  return span.enter > 0 ? span.enter : INFINITY;
}

/* How far `value` lies outside -limit to limit, with its sign. */
static double excess(double value, double limit) {
  return value > limit ? value - limit : value < -limit ? value + limit : 0;
}

/* Each shape is treated as a core with a rounded skin; the normal points away from the core. */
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
  const Vec3 local = obstacle_mesh_point(solid->shell, point, solid->time);
  return pose_to_world(&solid->pose, vec_scale(local, 1 / solid->unit));
}

/* The direction is in the shell's own frame. */
static size_t shell_farthest(const ObstacleMesh *shell, double time, Vec3 direction) {
  size_t farthest = 0;
  double most = -INFINITY;
  for (size_t i = 0; i < shell->point_count; i++) {
    const double reach = vec_dot(obstacle_mesh_point(shell, i, time), direction);
    if (reach > most) {
      most = reach;
      farthest = i;
    }
  }
  return farthest;
}

Vec3 solid_extreme(const Solid *solid, Vec3 direction) {
  const Vec3 d = rotation_undo(&solid->pose.rotation, direction);
  if (solid->shape == SHAPE_MESH) {
    return solid_point(solid, shell_farthest(solid->shell, solid->time, d));
  }
  const Vec3 corner = {copysign(solid->half.x, d.x), copysign(solid->half.y, d.y),
                       copysign(solid->half.z, d.z)};
  const Vec3 outward = vec_unit((Vec3){d.x, d.y, solid->shape == SHAPE_CYLINDER ? 0 : d.z});
  const double radius = solid->shape == SHAPE_BOX ? 0 : solid->radius;
  return pose_to_world(&solid->pose, vec_add_scaled(corner, radius, outward));
}
