#include "collide/triangle_tree.h"

#include "base/array.h"
#include "model/tessellation.h"

/* From this depth on nodes are halved by count, so that the stacks hold any tree. */
enum { LEAF_SIZE = 4, HALVING_DEPTH = 40, STACK_SIZE = 4 * (HALVING_DEPTH + 32) };
static const double PLANE_REACH = 10; /* m */

static TreeNode triangle_bounds(const TriangleTree *tree, const Triangle *triangle) {
  Point3 at[3];
  tree_corners(tree, triangle, at);
  return (TreeNode){.low = point_min(point_min(at[0], at[1]), at[2]),
                    .high = point_max(point_max(at[0], at[1]), at[2])};
}

static TreeNode leaf_make(const TriangleTree *tree, uint32_t first, uint32_t count) {
  TreeNode leaf = triangle_bounds(tree, &tree->triangles.items[first]);
  for (uint32_t t = first + 1; t < first + count; t++) {
    const TreeNode box = triangle_bounds(tree, &tree->triangles.items[t]);
    leaf.low = point_min(leaf.low, box.low);
    leaf.high = point_max(leaf.high, box.high);
  }
  return (TreeNode){leaf.low, leaf.high, first, count};
}

/* Puts first the triangles that lie in the lower half of its longest side. Returns their number. */
static uint32_t leaf_partition(TriangleTree *tree, TreeNode leaf) {
  const Point3 size = leaf.high - leaf.low;
  const int axis = size[0] > greater(size[1], size[2]) ? 0 : size[1] > size[2] ? 1 : 2;
  Triangle *triangles = tree->triangles.items + leaf.first;
  uint32_t lower = 0;
  for (uint32_t t = 0; t < leaf.count; t++) {
    const Triangle triangle = triangles[t];
    const TreeNode box = triangle_bounds(tree, &triangle);
    if (box.low[axis] + box.high[axis] < leaf.low[axis] + leaf.high[axis]) {
      triangles[t] = triangles[lower];
      triangles[lower++] = triangle;
    }
  }
  return lower;
}

bool triangle_tree_build(TriangleTree *tree) {
  tree->nodes.count = 0;
  bool ok = tree->triangles.count == 0 ||
            LIST_ADD(tree->nodes, leaf_make(tree, 0, (uint32_t)tree->triangles.count));
  for (size_t n = 0, depth = 0, depth_end = 1; ok && n < tree->nodes.count; n++) {
    if (n == depth_end) {
      depth++;
      depth_end = tree->nodes.count;
    }
    const TreeNode leaf = tree->nodes.items[n];
    if (leaf.count > LEAF_SIZE) {
      uint32_t lower = depth < HALVING_DEPTH ? leaf_partition(tree, leaf) : 0;
      lower = lower == 0 || lower == leaf.count ? leaf.count / 2 : lower;
      tree->nodes.items[n] = (TreeNode){leaf.low, leaf.high, (uint32_t)tree->nodes.count, 0};
      ok = LIST_ADD(tree->nodes, leaf_make(tree, leaf.first, lower)) &&
           LIST_ADD(tree->nodes, leaf_make(tree, leaf.first + lower, leaf.count - lower));
    }
  }
  return ok;
}

bool triangle_tree_of_obstacles(TriangleTree *tree, const Obstacle *obstacles, size_t count,
                                double time, Vec3 origin) {
  Tessellation mesh = {0};
  bool ok = obstacles_tessellate(&mesh, obstacles, count, time, PLANE_REACH);
  for (size_t p = 0; ok && p < mesh.points.count; p++) {
    ok = LIST_ADD(tree->points, point_from(vec_sub(mesh.points.items[p], origin)));
  }
  for (size_t t = 0; ok && t < mesh.triangles.count; t++) {
    ok = LIST_ADD(tree->triangles, mesh.triangles.items[t]);
  }
  tessellation_free(&mesh);
  return ok && triangle_tree_build(tree);
}

void triangle_tree_free(TriangleTree *tree) {
  free(tree->points.items);
  free(tree->triangles.items);
  free(tree->nodes.items);
  *tree = (TriangleTree){0};
}

static float box_distance_squared(const TreeNode *box, Point3 point) {
  const Point3 gap = point_max(point_max(box->low - point, point - box->high), (Point3){0});
  return point_dot(gap, gap);
}

static Point3 triangle_nearest(const Point3 corners[3], Point3 point) {
  const Point3 normal = point_cross(corners[1] - corners[0], corners[2] - corners[0]);
  const float square = point_dot(normal, normal);
  Point3 nearest = corners[0];
  float least = INFINITY;
  for (int k = 0; k < 3; k++) {
    const Point3 edge = corners[(k + 1) % 3] - corners[k], arm = point - corners[k];
    if (point_dot(point_cross(edge, arm), normal) <= 0) {
      const Point3 gap =
          arm - (float)clamp(point_dot(arm, edge) / point_dot(edge, edge), 0, 1) * edge;
      nearest = point_dot(gap, gap) < least ? point - gap : nearest;
      least = lesser(least, point_dot(gap, gap));
    }
  }
  return isinf(least) && square > 0
             ? point - point_dot(point - corners[0], normal) / square * normal
             : nearest;
}

NearestPoint triangle_tree_nearest(const TriangleTree *tree, Point3 point, float reach) {
  NearestPoint nearest = {point, reach, NULL};
  float least = reach * reach;
  const TreeNode *stack[STACK_SIZE];
  stack[0] = tree->nodes.items;
  for (size_t height = tree->nodes.count > 0; height > 0;) {
    const TreeNode *node = stack[--height];
    if (!(box_distance_squared(node, point) < least)) {
      continue;
    }
    if (node->count == 0) {
      const TreeNode *children = &tree->nodes.items[node->first];
      const bool second =
          box_distance_squared(children + 1, point) < box_distance_squared(children, point);
      stack[height++] = children + !second;
      stack[height++] = children + second;
    }
    for (uint32_t t = node->first; t < node->first + node->count; t++) {
      Point3 corners[3];
      tree_corners(tree, &tree->triangles.items[t], corners);
      const Point3 place = triangle_nearest(corners, point);
      if (point_dot(point - place, point - place) < least) {
        least = point_dot(point - place, point - place);
        nearest = (NearestPoint){place, sqrtf(least), &tree->triangles.items[t]};
      }
    }
  }
  return nearest;
}

Piercing segment_pierce(Point3 from, Point3 to, const Point3 corners[3]) {
  const Point3 normal = point_cross(corners[1] - corners[0], corners[2] - corners[0]);
  const float before = point_dot(normal, from - corners[0]),
              after = point_dot(normal, to - corners[0]);
  if ((before < 0) == (after < 0)) {
    return (Piercing){0};
  }
  Piercing piercing = {.along = before / (before - after), .side = before < 0 ? 1 : -1};
  const Point3 place = from + piercing.along * (to - from);
  for (int k = 0; k < 3; k++) {
    const Point3 area = point_cross(corners[(k + 1) % 3] - place, corners[(k + 2) % 3] - place);
    piercing.weights[k] = point_dot(area, normal) / point_dot(normal, normal);
    if (!(piercing.weights[k] >= 0)) {
      return (Piercing){0};
    }
  }
  return piercing;
}

typedef struct {
  int signed_count;
  float along;           /* the share of the segment up to the first... */
  const Triangle *first; /* ...if there is one */
} SegmentHits;

static SegmentHits segment_hits(const TriangleTree *tree, Point3 from, Point3 to) {
  const float TINY = 1e-20F;
  SegmentHits hits = {.along = INFINITY};
  const Point3 slowness = 1 / (to - from + TINY);
  const TreeNode *stack[STACK_SIZE];
  stack[0] = tree->nodes.items;
  for (size_t height = tree->nodes.count > 0; height > 0;) {
    const TreeNode *node = stack[--height];
    const Point3 low = (node->low - from) * slowness, high = (node->high - from) * slowness;
    if (greater(point_largest(point_min(low, high)), 0) >
        lesser(-point_largest(-point_max(low, high)), 1)) {
      continue;
    }
    if (node->count == 0) {
      stack[height++] = &tree->nodes.items[node->first];
      stack[height++] = &tree->nodes.items[node->first + 1];
    }
    for (uint32_t t = node->first; t < node->first + node->count; t++) {
      Point3 corners[3];
      tree_corners(tree, &tree->triangles.items[t], corners);
      const Piercing piercing = segment_pierce(from, to, corners);
      hits.signed_count += piercing.side;
      if (piercing.side != 0 && piercing.along < hits.along) {
        hits = (SegmentHits){hits.signed_count, piercing.along, &tree->triangles.items[t]};
      }
    }
  }
  return hits;
}

NearestPoint triangle_tree_first_hit(const TriangleTree *tree, Point3 from, Point3 to) {
  const SegmentHits hits = segment_hits(tree, from, to);
  const float along = lesser(hits.along, 1);
  return (NearestPoint){from + along * (to - from), along * point_length(to - from), hits.first};
}

/* The rays lie askew, so as not to run along a mesh's edges. One of them may miss. */
int triangle_tree_winding(const TriangleTree *tree, Point3 point) {
  static const Point3 RAYS[] = {{1, 0.13F, 0.07F},  {-1, 0.05F, -0.17F}, {0.11F, 1, -0.03F},
                                {-0.19F, -1, 0.1F}, {0.02F, -0.15F, 1},  {-0.09F, 0.21F, -1}};
  if (tree->nodes.count == 0 || box_distance_squared(tree->nodes.items, point) > 0) {
    return 0;
  }
  const float length = point_length(tree->nodes.items->high - tree->nodes.items->low);
  int misses = 0, sum = 0;
  for (size_t r = 0; r < COUNT_OF(RAYS) && misses <= 1; r++) {
    const int winding = segment_hits(tree, point, point + length * RAYS[r]).signed_count;
    misses += winding == 0;
    sum += winding;
  }
  return misses <= 1 ? COMPARE(sum, 0) : 0;
}

static bool boxes_overlap(const TreeNode *a, const TreeNode *b) {
  return point_largest(point_max(a->low - b->high, b->low - a->high)) <= 0;
}

static bool leaves_visit(const TriangleTree *const trees[2], const TreeNode *a, const TreeNode *b,
                         PairVisitor *visitor) {
  const Triangle *firsts = trees[0]->triangles.items + a->first,
                 *seconds = trees[1]->triangles.items + b->first;
  for (uint32_t j = 0; j < b->count; j++) {
    const TreeNode second = triangle_bounds(trees[1], &seconds[j]);
    for (uint32_t i = 0; i < (a == b ? j : a->count) && boxes_overlap(a, &second); i++) {
      const TreeNode first = triangle_bounds(trees[0], &firsts[i]);
      if (boxes_overlap(&first, &second) && !visitor->visit(visitor, &firsts[i], &seconds[j])) {
        return false;
      }
    }
  }
  return true;
}

typedef struct {
  const TreeNode *a, *b;
} NodePair;

bool triangle_tree_pairs(const TriangleTree *first, const TriangleTree *second,
                         PairVisitor *visitor) {
  NodePair stack[STACK_SIZE];
  stack[0] = (NodePair){first->nodes.items, second->nodes.items};
  for (size_t height = first->nodes.count > 0 && second->nodes.count > 0; height > 0;) {
    const NodePair pair = stack[--height];
    const TreeNode *a = pair.a, *b = pair.b;
    if (!boxes_overlap(a, b)) {
      continue;
    }
    if (a->count > 0 && b->count > 0) {
      if (!leaves_visit((const TriangleTree *const[]){first, second}, a, b, visitor)) {
        return false;
      }
    } else if (a == b) {
      const TreeNode *children = &first->nodes.items[a->first];
      stack[height++] = (NodePair){children, children};
      stack[height++] = (NodePair){children, children + 1};
      stack[height++] = (NodePair){children + 1, children + 1};
    } else if (b->count > 0 || (a->count == 0 && point_largest(a->high - a->low) >
                                                     point_largest(b->high - b->low))) {
      stack[height++] = (NodePair){&first->nodes.items[a->first], b};
      stack[height++] = (NodePair){&first->nodes.items[a->first + 1], b};
    } else {
      stack[height++] = (NodePair){a, &second->nodes.items[b->first]};
      stack[height++] = (NodePair){a, &second->nodes.items[b->first + 1]};
    }
  }
  return true;
}
