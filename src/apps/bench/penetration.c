/* How deep cloth reaches into obstacles, by signed distances. */
#include "apps/bench/error_metrics.h"
#include "base/box.h"
#include "base/digest.h"
#include "base/scalar.h"

enum { BVH_LEAVES = 1024 };

/* A binary tree over equal runs of the triangles. Node n has the children 2n and 2n + 1. */
typedef struct {
  const ObstacleMesh *mesh;
  double time;
  bool closed; /* every edge has an even number of triangles */
  Box boxes[2 * BVH_LEAVES];
} MeshDistance;

enum { ROOT = 1, NO_NODE = 0 };

static size_t leaf_start(const MeshDistance *bvh, size_t node) {
  return (node - BVH_LEAVES) * bvh->mesh->triangle_count / BVH_LEAVES;
}

static void corners_get(const MeshDistance *bvh, size_t triangle, Vec3 corners[3]) {
  const ObstacleMesh *mesh = bvh->mesh;
  for (int k = 0; k < 3; k++) {
    corners[k] = obstacle_mesh_point(mesh, mesh->triangles[triangle].corner[k], bvh->time);
  }
}

/* The hashes of an edge that comes twice cancel. Others do so only by a chance of 1 in 2^64. */
static bool mesh_is_closed(const ObstacleMesh *mesh) {
  Digest hashes = 0;
  for (size_t t = 0; t < mesh->triangle_count; t++) {
    for (int k = 0; k < 3; k++) {
      const uint64_t a = mesh->triangles[t].corner[k], b = mesh->triangles[t].corner[(k + 1) % 3];
      hashes ^= digest_add(digest_add(DIGEST_START, a < b ? a : b), a < b ? b : a);
    }
  }
  return hashes == 0;
}

static void mesh_distance_init(MeshDistance *bvh, const ObstacleMesh *mesh, double time) {
  bvh->mesh = mesh;
  bvh->time = time;
  bvh->closed = mesh_is_closed(mesh);
  for (size_t node = ROOT; node < 2 * (size_t)BVH_LEAVES; node++) {
    bvh->boxes[node] = box_empty();
  }
  for (size_t leaf = BVH_LEAVES; leaf < 2 * (size_t)BVH_LEAVES; leaf++) {
    for (size_t t = leaf_start(bvh, leaf); t < leaf_start(bvh, leaf + 1); t++) {
      Vec3 corners[3];
      corners_get(bvh, t, corners);
      for (size_t node = leaf; node >= ROOT; node /= 2) {
        for (int k = 0; k < 3; k++) {
          box_include(&bvh->boxes[node], corners[k]);
        }
      }
    }
  }
}

static double triangle_distance(const Vec3 corners[3], Vec3 point) {
  const Vec3 normal = vec_cross(vec_sub(corners[1], corners[0]), vec_sub(corners[2], corners[0]));
  double to_rim = INFINITY;
  bool over_face = true;
  for (int k = 0; k < 3; k++) {
    const Vec3 edge = vec_sub(corners[(k + 1) % 3], corners[k]), out = vec_sub(point, corners[k]);
    const double along = clamp(vec_dot(out, edge) / vec_dot(edge, edge), 0, 1);
    to_rim = fmin(to_rim, vec_length(vec_add_scaled(out, -along, edge)));
    over_face = over_face && vec_dot(vec_cross(edge, out), normal) > 0;
  }
  return over_face ? fabs(vec_dot(vec_unit(normal), vec_sub(point, corners[0]))) : to_rim;
}

/* Whether a ray up from the point hits it. Two triangles compute their shared edge alike, so a ray
 * through that edge hits just one. */
static bool triangle_is_overhead(const Vec3 corners[3], Vec3 point) {
  Vec3 cuts[2];
  int count = 0;
  for (int k = 0; k < 3 && count < 2; k++) {
    const Vec3 a = corners[k], b = corners[(k + 1) % 3];
    const Vec3 low = a.y < b.y ? a : b, high = a.y < b.y ? b : a;
    if (low.y <= point.y && point.y < high.y) {
      cuts[count++] = vec_mix(low, high, (point.y - low.y) / (high.y - low.y));
    }
  }
  return count == 2 && (cuts[0].x <= point.x) != (cuts[1].x <= point.x) &&
         vec_mix(cuts[0], cuts[1], (point.x - cuts[0].x) / (cuts[1].x - cuts[0].x)).z > point.z;
}

/* How far the point lies outside the box along each axis. */
static Vec3 box_excess(const Box *box, Vec3 point) {
  const Vec3 below = vec_sub(box->low, point), above = vec_sub(point, box->high);
  return (Vec3){fmax(fmax(below.x, above.x), 0), fmax(fmax(below.y, above.y), 0),
                fmax(fmax(below.z, above.z), 0)};
}

/* The next node, depth first, that does not descend from this one. */
static size_t node_skip(size_t node) {
  while (node % 2 == 1) {
    node /= 2;
  }
  return node == NO_NODE ? NO_NODE : node + 1;
}

/* Negative inside a closed mesh; an open one has no inside. The point is in the mesh's frame. */
static double mesh_distance_at(const MeshDistance *bvh, Vec3 point) {
  double nearest = INFINITY;
  bool inside = false;
  for (size_t node = ROOT; node != NO_NODE;) {
    const Vec3 excess = box_excess(&bvh->boxes[node], point);
    const bool wanted = vec_length(excess) < nearest || (excess.x == 0 && excess.y == 0);
    if (wanted && node >= BVH_LEAVES) {
      for (size_t t = leaf_start(bvh, node); t < leaf_start(bvh, node + 1); t++) {
        Vec3 corners[3];
        corners_get(bvh, t, corners);
        nearest = fmin(nearest, triangle_distance(corners, point));
        inside ^= triangle_is_overhead(corners, point);
      }
    }
    node = wanted && node < BVH_LEAVES ? 2 * node : node_skip(node);
  }
  return bvh->closed && inside ? -nearest : nearest;
}

/* The signed distance from a solid, given how far a point is beyond each pair of its faces. */
static double faces_distance(Vec3 beyond) {
  const Vec3 outside = {fmax(beyond.x, 0), fmax(beyond.y, 0), fmax(beyond.z, 0)};
  return vec_length(outside) + fmin(fmax(beyond.x, fmax(beyond.y, beyond.z)), 0);
}

/* Negative inside. The point is in the obstacle's own frame. */
static double obstacle_distance(const Obstacle *obstacle, const MeshDistance *mesh, Vec3 point) {
  const Vec3 folded = {fabs(point.x), fabs(point.y), fabs(point.z)};
  const double past_end = folded.z - obstacle->length / 2;
  switch (obstacle->shape) {
  case SHAPE_SPHERE:
    return vec_length(point) - obstacle->radius;
  case SHAPE_BOX:
    return faces_distance(vec_add_scaled(folded, -0.5, obstacle->size));
  case SHAPE_CYLINDER:
    return faces_distance((Vec3){hypot(point.x, point.y) - obstacle->radius, -INFINITY, past_end});
  case SHAPE_CAPSULE:
    return vec_length((Vec3){point.x, point.y, fmax(past_end, 0)}) - obstacle->radius;
  case SHAPE_MESH:
    return mesh_distance_at(mesh, point);
  case SHAPE_PLANE:
    break;
  }
  return point.z;
}

/* The least distance of a triangle's samples from an obstacle, if that is under `nearest`. */
static double triangle_least_distance(const Vec3 corners[3], const Obstacle *obstacle,
                                      const MeshDistance *mesh, double spacing, double nearest) {
  double longest = 0;
  for (int k = 0; k < 3; k++) {
    longest = fmax(longest, vec_length(vec_sub(corners[k], corners[(k + 1) % 3])));
  }
  if (obstacle_distance(obstacle, mesh, corners[0]) - longest >= nearest) {
    return nearest;
  }
  const int parts = (int)(longest / spacing) + 1;
  for (int i = 0; i <= parts; i++) {
    for (int j = 0; i + j <= parts; j++) {
      const Vec3 sample = triangle_point(corners, (double)i / parts, (double)j / parts);
      nearest = fmin(nearest, obstacle_distance(obstacle, mesh, sample));
    }
  }
  return nearest;
}

static double sheet_penetration(const Sheet *sheet, const Obstacle *obstacle, double time,
                                double spacing) {
  const Pose pose = motion_pose(&obstacle->motion, &obstacle->pose, time);
  MeshDistance mesh;
  mesh_distance_init(&mesh, &obstacle->mesh, time);
  double nearest = sheet->thickness / 2;
  for (size_t t = 0; t < sheet->triangle_count; t++) {
    Vec3 corners[3];
    for (int k = 0; k < 3; k++) {
      corners[k] = pose_to_local(&pose, sheet->vertices[sheet->triangles[t].corner[k]].position);
    }
    nearest = triangle_least_distance(corners, obstacle, &mesh, spacing, nearest);
  }
  return sheet->thickness / 2 - nearest;
}

double surface_penetration(const Surface *surface, const Obstacle *obstacles, size_t obstacle_count,
                           double spacing) {
  double deepest = 0;
  for (size_t s = 0; s < surface->sheet_count; s++) {
    for (size_t o = 0; o < obstacle_count; o++) {
      deepest = fmax(deepest,
                     sheet_penetration(&surface->sheets[s], &obstacles[o], surface->time, spacing));
    }
  }
  return deepest;
}
