#include "render/picture/fillet.h"

#include "base/scalar.h"

/* In radii. */
static const double LEAST_OVERLAP = 0.02; /* solids that only touch stay apart */
static const double FILLET_WIDTH = 0.45, FILLET_HEIGHT = 0.12;
/* Cosines between normals. Surfaces that face each other, as two legs do, are not blended. */
static const double FACING = -0.85, BESIDE = -0.3;
enum { SEARCH_ITERATIONS = 24 };

static Vec3 axis_nearest(const Solid *solid, Vec3 point) {
  const Pose *pose = &solid->pose;
  const double along = vec_dot(vec_sub(point, pose->position), pose->rotation.z);
  return vec_add_scaled(pose->position, clamp(along, -solid->half.z, solid->half.z),
                        pose->rotation.z);
}

/* Distance from one axis is convex along the other, so a ternary search finds its least. */
static double axes_distance(const Solid *a, const Solid *b) {
  double low = -a->half.z, high = a->half.z, gaps[2];
  for (int iteration = 0; iteration < SEARCH_ITERATIONS; iteration++) {
    const double thirds[] = {(2 * low + high) / 3, (low + 2 * high) / 3};
    for (int k = 0; k < 2; k++) {
      const Vec3 point = vec_add_scaled(a->pose.position, thirds[k], a->pose.rotation.z);
      gaps[k] = vec_length(vec_sub(point, axis_nearest(b, point)));
    }
    if (gaps[0] < gaps[1]) {
      high = thirds[1];
    } else {
      low = thirds[0];
    }
  }
  return gaps[0];
}

bool solids_overlap(const Solid *a, const Solid *b) {
  return solid_is_round(a) && solid_is_round(b) &&
         vec_length(vec_sub(a->pose.position, b->pose.position)) <
             a->bounding_radius + b->bounding_radius &&
         axes_distance(a, b) < a->radius + b->radius - LEAST_OVERLAP * fmin(a->radius, b->radius);
}

/* Swapping two links joins two circular lists into one. */
static void groups_merge(Solid *solids, int a, int b) {
  const int kept = solids[a].group < solids[b].group ? a : b, other = a + b - kept;
  for (int k = other; solids[k].group != solids[kept].group; k = solids[k].group_next) {
    solids[k].group = solids[kept].group;
  }
  const int next = solids[a].group_next;
  solids[a].group_next = solids[b].group_next;
  solids[b].group_next = next;
}

void solids_group(Solid *solids, int count) {
  for (int a = 0; a < count; a++) {
    solids[a].group = solids[a].group_next = a;
    for (int b = 0; b < a; b++) {
      if (solids[a].group != solids[b].group && solids_overlap(&solids[a], &solids[b])) {
        groups_merge(solids, a, b);
      }
    }
  }
}

/* Each solid has weight 1 on its own surface, so the blend is the same on both sides of a joint. */
Fillet group_fillet(const Solid *solids, int solid, Vec3 point) {
  const Vec3 own = solid_normal(&solids[solid], point);
  Vec3 sum = own;
  double height = 0;
  for (int k = solids[solid].group_next; k != solid; k = solids[k].group_next) {
    const Vec3 offset = vec_sub(point, axis_nearest(&solids[k], point));
    const double radius = solids[k].radius, outer = (1 + FILLET_WIDTH) * radius;
    if (vec_dot(offset, offset) < outer * outer) {
      const Vec3 normal = vec_unit(offset);
      const double closeness = clamp((outer - vec_length(offset)) / (outer - radius), 0, 1);
      const double weight =
          closeness * closeness * smoothstep(FACING, BESIDE, vec_dot(normal, own));
      sum = vec_add_scaled(sum, weight, normal);
      height = fmax(height, FILLET_HEIGHT * weight * fmin(radius, solids[solid].radius));
    }
  }
  return (Fillet){vec_unit(sum), height};
}
