/* A bounding volume hierarchy over triangles that stand still, for queries outside a step. */
#pragma once

#include "grid/point.h"
#include "model/obstacle.h"

typedef struct {
  Point3 low, high;
  uint32_t first; /* of its two children, or of its triangles */
  uint32_t count; /* of those; 0 unless it is a leaf */
} TreeNode;

/* It starts as zeros. The caller fills the first two lists. */
typedef struct {
  LIST(Point3) points;
  LIST(Triangle) triangles; /* building sorts them */
  LIST(TreeNode) nodes;
} TriangleTree;

/* These two are false if memory ran out. */
bool triangle_tree_build(TriangleTree *tree);
/* Fills and builds it, with obstacles as they are at a time, in metres from `origin`. */
bool triangle_tree_of_obstacles(TriangleTree *tree, const Obstacle *obstacles, size_t count,
                                double time, Vec3 origin);
void triangle_tree_free(TriangleTree *tree);

typedef struct {
  Point3 place;
  float distance;
  const Triangle *triangle; /* NULL if there is none within reach; the distance is then that */
} NearestPoint;

NearestPoint triangle_tree_nearest(const TriangleTree *tree, Point3 point, float reach);
/* Along a segment. */
NearestPoint triangle_tree_first_hit(const TriangleTree *tree, Point3 from, Point3 to);

static inline bool triangle_tree_blocks(const TriangleTree *tree, Point3 from, Point3 to) {
  return triangle_tree_first_hit(tree, from, to).triangle != NULL;
}

/* 1 inside a closed surface that faces outward, -1 in one that faces inward, and 0 outside. The
 * surface may cross itself, and have a few holes. */
int triangle_tree_winding(const TriangleTree *tree, Point3 point);

/* Its owner embeds this first. */
typedef struct PairVisitor PairVisitor;
struct PairVisitor {
  /* False ends the search. */
  bool (*visit)(PairVisitor *visitor, const Triangle *first, const Triangle *second);
};

/* Visits each two triangles whose boxes overlap, once. The trees may be the same. False if the
 * search was ended. */
bool triangle_tree_pairs(const TriangleTree *first, const TriangleTree *second,
                         PairVisitor *visitor);

/* Where a segment passes through a triangle. */
typedef struct {
  float along;      /* the share of the segment */
  float weights[3]; /* of the corners */
  int side;         /* 1 from back to front, -1 from front to back, and 0 if it does not */
} Piercing;

Piercing segment_pierce(Point3 from, Point3 to, const Point3 corners[3]);

static inline void tree_corners(const TriangleTree *tree, const Triangle *triangle,
                                Point3 corners[3]) {
  for (int k = 0; k < 3; k++) {
    corners[k] = tree->points.items[triangle->corner[k]];
  }
}

static inline Point3 corners_normal(const Point3 corners[3]) {
  return point_unit(point_cross(corners[1] - corners[0], corners[2] - corners[0]));
}
