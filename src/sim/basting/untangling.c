#include "sim/basting/untangling.h"

#include <float.h>
#include <string.h>

#include "base/disjoint_sets.h"

/* Points within this many cells of their weld's middle are taken to be there. */
static const float WELDED = 0.5F;
/* An edge that grazes a triangle would have a gradient without bound. */
static const float MOST_GRADIENT = 4;

bool untangling_init(Untangling *untangling, const BastedMesh *mesh) {
  const size_t count = mesh->points.count + 1;
  *untangling = (Untangling){.ways = calloc(count, sizeof(Point3)),
                             .sums = calloc(count, sizeof(Point3)),
                             .sides = sets_create(count),
                             .marked = calloc(count, sizeof(bool))};
  bool ok = untangling->ways && untangling->sums && untangling->sides && untangling->marked &&
            LIST_RESIZE(untangling->tree.points, count);
  for (size_t t = 0; ok && t < mesh->triangles.count; t++) {
    ok = LIST_ADD(untangling->tree.triangles, mesh->triangles.items[t]);
  }
  return ok;
}

/* The fourth lane of a sum counts its points. */
static void surface_weld(Untangling *untangling, const BastedMesh *mesh) {
  const BastedPoint *points = mesh->points.items;
  memset(untangling->sums, 0, mesh->points.count * sizeof(Point3));
  for (size_t p = 0; p < mesh->points.count; p++) {
    untangling->sums[points[p].weld] += mesh->positions.items[p] + (Point3){0, 0, 0, 1};
  }
  for (size_t p = 0; p < mesh->points.count; p++) {
    const Point3 sum = untangling->sums[points[p].weld], own = mesh->positions.items[p],
                 middle = sum / sum[3] - (Point3){0, 0, 0, 1};
    untangling->tree.points.items[p] =
        point_length(middle - own) < WELDED * points[p].spacing ? middle : own;
  }
}

typedef struct {
  PairVisitor visitor;
  Untangling *untangling;
  const BastedMesh *mesh;
  const TriangleTree *other; /* the cloth's own, or the body's */
} TangleSearch;

/* The body's has no welds. */
typedef struct {
  Point3 corners[3];
  uint32_t welds[3];
} TangledTriangle;

static bool triangle_has(const TangledTriangle *triangle, uint32_t weld) {
  return weld != NO_POINT &&
         (triangle->welds[0] == weld || triangle->welds[1] == weld || triangle->welds[2] == weld);
}

static void way_add(Untangling *untangling, uint32_t weld, Point3 way) {
  if (weld != NO_POINT) {
    untangling->ways[weld] += way;
  }
}

/* Whether an edge of the first passes through the second. Moving it along `way` draws its end of
 * the curve in along the first triangle. */
static bool edges_pierce(Untangling *untangling, const TangledTriangle *own,
                         const TangledTriangle *face) {
  bool found = false;
  for (int k = 0; k < 3; k++) {
    const int next = (k + 1) % 3;
    if (triangle_has(face, own->welds[k]) || triangle_has(face, own->welds[next])) {
      continue;
    }
    const Piercing piercing = segment_pierce(own->corners[k], own->corners[next], face->corners);
    if (piercing.side == 0) {
      continue;
    }
    const Point3 edge = own->corners[next] - own->corners[k],
                 normal = corners_normal(face->corners), own_normal = corners_normal(own->corners);
    Point3 curve = point_unit(point_cross(normal, own_normal));
    curve = point_dot(curve, point_cross(own_normal, edge)) < 0 ? -curve : curve;
    const float through = fabsf(point_dot(edge, normal)), along = point_dot(edge, curve);
    Point3 way = through * curve - (float)piercing.side * along * normal;
    way /= greater(greater(through, point_length(way) / MOST_GRADIENT), FLT_MIN);
    way_add(untangling, own->welds[k], (1 - piercing.along) * way);
    way_add(untangling, own->welds[next], piercing.along * way);
    for (int c = 0; c < 3; c++) {
      way_add(untangling, face->welds[c], -piercing.weights[c] * way);
    }
    found = true;
  }
  return found;
}

static TangledTriangle triangle_load(const TangleSearch *search, const TriangleTree *tree,
                                     const Triangle *triangle) {
  TangledTriangle loaded;
  tree_corners(tree, triangle, loaded.corners);
  for (int k = 0; k < 3; k++) {
    loaded.welds[k] = tree == &search->untangling->tree
                          ? search->mesh->points.items[triangle->corner[k]].weld
                          : NO_POINT;
  }
  return loaded;
}

static bool pair_visit(PairVisitor *visitor, const Triangle *first, const Triangle *second) {
  const TangleSearch *search = (const TangleSearch *)visitor;
  Untangling *untangling = search->untangling;
  const TangledTriangle both[] = {triangle_load(search, &untangling->tree, first),
                                  triangle_load(search, search->other, second)};
  const bool one_way = edges_pierce(untangling, &both[0], &both[1]);
  if (!edges_pierce(untangling, &both[1], &both[0]) && !one_way) {
    return true;
  }
  const bool is_cloth = search->other == &untangling->tree;
  for (int k = 0; k < (is_cloth ? 2 * 3 : 3); k++) {
    untangling->marked[both[k / 3].welds[k % 3]] = true;
    sets_join(untangling->sides, both[k / 3].welds[0], both[k / 3].welds[k % 3]);
  }
  return LIST_ADD(untangling->crossings,
                  (Crossing){{first->corner[0], is_cloth ? second->corner[0] : NO_POINT}});
}

/* Each vertex goes its own way, and that of its whole side of the curve. */
static bool ways_combine(Untangling *untangling, const BastedMesh *mesh) {
  bool ok = true;
  memset(untangling->sums, 0, mesh->points.count * sizeof(Point3));
  for (uint32_t p = 0; p < mesh->points.count; p++) {
    untangling->sums[sets_find(untangling->sides, p)] += untangling->ways[p];
  }
  for (uint32_t p = 0; ok && p < mesh->points.count; p++) {
    if (untangling->marked[p]) {
      const Point3 own = untangling->ways[p],
                   side = untangling->sums[sets_find(untangling->sides, p)];
      untangling->ways[p] =
          own / greater(point_length(own), 1) + side / greater(point_length(side), 1);
    }
    ok = !untangling->marked[mesh->points.items[p].weld] || LIST_ADD(untangling->tangled, p);
  }
  return ok;
}

bool untangling_find(Untangling *untangling, const BastedMesh *mesh, const TriangleTree *body) {
  TriangleTree *tree = &untangling->tree;
  surface_weld(untangling, mesh);
  untangling->crossings.count = untangling->tangled.count = 0;
  memset(untangling->ways, 0, mesh->points.count * sizeof(Point3));
  memset(untangling->marked, 0, mesh->points.count * sizeof(bool));
  sets_reset(untangling->sides, mesh->points.count);
  return triangle_tree_build(tree) &&
         (!mesh->scene->self_collision.enabled ||
          triangle_tree_pairs(tree, tree,
                              &(TangleSearch){{pair_visit}, untangling, mesh, tree}.visitor)) &&
         triangle_tree_pairs(tree, body,
                             &(TangleSearch){{pair_visit}, untangling, mesh, body}.visitor) &&
         ways_combine(untangling, mesh);
}

void untangling_push(const Untangling *untangling, BastedMesh *mesh, float cells) {
  for (size_t t = 0; t < untangling->tangled.count; t++) {
    const uint32_t point = untangling->tangled.items[t];
    const BastedPoint *own = &mesh->points.items[point];
    point_move(mesh, point, cells * own->spacing * untangling->ways[own->weld]);
  }
}

void untangling_free(Untangling *untangling) {
  triangle_tree_free(&untangling->tree);
  free(untangling->crossings.items);
  free(untangling->tangled.items);
  free(untangling->ways);
  free(untangling->sums);
  free(untangling->sides);
  free(untangling->marked);
}
