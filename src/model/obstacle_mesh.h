/* Triangles that are not cloth: the surface of an obstacle, rigid or deforming. */
#ifndef DRAPE_MODEL_OBSTACLE_MESH_H
#define DRAPE_MODEL_OBSTACLE_MESH_H

#include <stddef.h>
#include <stdint.h>

#include "base/box.h"

typedef struct {
  uint32_t corner[3];
} Triangle;

/* It may be open, non-manifold, wound either way and cross itself. Every point is a corner, and no
 * triangle has one twice. A deforming shell runs linearly from shape to shape, and keeps its last.
 */
typedef struct {
  Vec3 *points; /* [shape_count][point_count], m in the obstacle's own frame */
  size_t point_count, shape_count;
  double rate;         /* shapes a second; the first is at time 0 */
  Triangle *triangles; /* [triangle_count] */
  size_t triangle_count;
} ObstacleMesh;

/* The time from which the shape no longer changes. */
static inline double obstacle_mesh_end(const ObstacleMesh *shell) {
  return shell->shape_count > 1 ? (double)(shell->shape_count - 1) / shell->rate : 0;
}

/* The time of the first shape after `time`, or infinity. */
static inline double obstacle_mesh_next_shape(const ObstacleMesh *shell, double time) {
  return time < obstacle_mesh_end(shell) ? (floor(time * shell->rate) + 1) / shell->rate : INFINITY;
}

static inline Vec3 obstacle_mesh_point(const ObstacleMesh *shell, size_t point, double time) {
  if (time >= obstacle_mesh_end(shell)) {
    return shell->points[(shell->shape_count - 1) * shell->point_count + point];
  }
  const double shape = fmin(floor(time * shell->rate), (double)shell->shape_count - 2);
  const Vec3 *before = &shell->points[(size_t)shape * shell->point_count + point];
  return vec_mix(*before, before[shell->point_count], time * shell->rate - shape);
}

/* In the shell's own frame. */
static inline Box obstacle_mesh_bounds(const ObstacleMesh *shell, double time) {
  Box box = box_empty();
  for (size_t i = 0; i < shell->point_count; i++) {
    box_include(&box, obstacle_mesh_point(shell, i, time));
  }
  return box;
}

#endif
