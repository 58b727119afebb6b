/* The distance from a point to a mesh obstacle. */
#ifndef DRAPE_APPS_BENCH_SOUNDING_H
#define DRAPE_APPS_BENCH_SOUNDING_H

#include <stdbool.h>

#include "base/box.h"
#include "model/obstacle_mesh.h"

enum { SOUNDING_LEAVES = 1024 };

/* A binary tree over equal runs of the triangles. Node n has the children 2n and 2n + 1. */
typedef struct {
  const ObstacleMesh *mesh;
  double time;
  bool closed; /* every edge has an even number of triangles */
  Box boxes[2 * SOUNDING_LEAVES];
} Sounding;

void sounding_prepare(Sounding *sounding, const ObstacleMesh *mesh, double time);
/* Negative inside a closed mesh; an open one has no inside. The point is in the mesh's frame. */
double sounding_distance(const Sounding *sounding, Vec3 point);

#endif
