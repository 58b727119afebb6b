/* A four-way BVH over single triangles, built top down by median splits on the longest axis. */
#include "base/scalar.h"
#include "collide/collision_mesh.h"

#include <stdlib.h>

/* A triangle or an edge, to be sorted. */
typedef struct {
  double key;
  uint32_t number;
} SortKey;

static int keys_compare(const void *left, const void *right) {
  const SortKey *a = left, *b = right;
  return a->key != b->key ? COMPARE(a->key, b->key) : COMPARE(a->number, b->number);
}

static void sort_lengthwise(const Point3 *centroids, SortKey *triangles, size_t count) {
  const Point3 first = centroids[triangles[0].number];
  Aabb range = {first, first};
  for (size_t t = 1; t < count; t++) {
    range = aabb_join(range, aabb_of(first, centroids[triangles[t].number]));
  }
  const Point3 size = range.high - range.low;
  const int axis = size[0] == point_largest(size) ? 0 : size[1] == point_largest(size) ? 1 : 2;
  for (size_t t = 0; t < count; t++) {
    triangles[t].key = centroids[triangles[t].number][axis];
  }
  qsort(triangles, count, sizeof *triangles, keys_compare);
}

/* There is room for every node. */
// NOLINTNEXTLINE(misc-no-recursion): a quarter as many each time
static BvhRef bvh_grow(CollisionMesh *mesh, size_t first, const Point3 *centroids,
                       SortKey *triangles, size_t count) {
  if (count == 1) {
    return BVH_LEAF | (BvhRef)(first + triangles[0].number);
  }
  const size_t half = count / 2, cuts[5] = {0, half / 2, half, (half + count) / 2, count};
  sort_lengthwise(centroids, triangles, count);
  sort_lengthwise(centroids, triangles, half);
  sort_lengthwise(centroids, triangles + half, count - half);
  BvhNode node = {.facet_count = (uint32_t)count};
  for (int k = 0; k < 4; k++) {
    if (cuts[k] < cuts[k + 1]) {
      node.children[node.child_count++] =
          bvh_grow(mesh, first, centroids, triangles + cuts[k], cuts[k + 1] - cuts[k]);
    }
  }
  mesh->nodes.items[mesh->nodes.count] = node;
  return (BvhRef)mesh->nodes.count++;
}

/* Gives each edge to the first triangle that has it. `sides` has room for three to a triangle. */
static void edges_assign(CollisionMesh *mesh, size_t first, SortKey *sides) {
  static const int SIDE_EDGES[3] = {EDGE_BOTTOM, EDGE_RIGHT, EDGE_DIAGONAL};
  Facet *facets = mesh->facets.items + first;
  const size_t count = 3 * (mesh->facets.count - first);
  for (size_t s = 0; s < count; s++) {
    const int *ends = EDGE_CORNERS[SIDE_EDGES[s % 3]];
    const uint32_t *corners = facets[s / 3].corners;
    const double a = corners[ends[0]], b = corners[ends[1]];
    sides[s] = (SortKey){fmin(a, b) * (double)mesh->vertices.count + fmax(a, b), (uint32_t)s};
  }
  qsort(sides, count, sizeof *sides, keys_compare);
  for (size_t s = 0; s < count; s++) {
    if (s == 0 || sides[s].key != sides[s - 1].key) {
      facets[sides[s].number / 3].features |= 1U
                                              << (FIRST_EDGE_BIT + SIDE_EDGES[sides[s].number % 3]);
    }
  }
}

bool bvh_build_triangles(CollisionMesh *mesh, size_t first, const Point3 *centroids, BvhRef *root) {
  const size_t count = mesh->facets.count - first;
  SortKey *ranking = calloc(3 * count, sizeof *ranking);
  const bool ok = ranking && LIST_RESERVE(mesh->nodes, mesh->nodes.count + count);
  if (ok) {
    edges_assign(mesh, first, ranking);
    for (size_t t = 0; t < count; t++) {
      ranking[t].number = (uint32_t)t;
    }
    *root = bvh_grow(mesh, first, centroids, ranking, count);
  }
  free(ranking);
  return ok;
}
