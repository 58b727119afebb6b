/* Advancing-front triangulation of a planar region. Each edge takes the vertex at which it subtends
 * the largest angle, which gives the constrained Delaunay triangulation. */
#pragma once

#include "model/pattern/bucket_grid.h"
#include "model/pattern/trimming.h"

/* It has the region on its left. */
typedef struct {
  uint32_t from, to;
  bool filled;
} FrontEdge;

typedef struct {
  Trimming *trimming; /* its trim has all the points, and gets the triangles */
  double reach;       /* m: no triangle need reach further than this from an edge */
  LIST(FrontEdge) edges;
  BucketGrid near_points, near_edges;
} AdvancingFront;

/* Begin, add the region's borders, and fill. These two are false if memory ran out. */
bool front_begin(AdvancingFront *front, Trimming *trimming, double reach);
bool front_add(AdvancingFront *front, uint32_t from, uint32_t to);
TrimResult front_fill(AdvancingFront *front);
void front_free(AdvancingFront *front);
