/* Filling a flat region with triangles, by an advancing front. Each edge takes the corner that sees
 * it widest, which makes the constrained Delaunay triangulation. */
#ifndef DRAPE_MODEL_PATTERN_FRONT_H
#define DRAPE_MODEL_PATTERN_FRONT_H

#include "model/pattern/buckets.h"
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
  Buckets near_points, near_edges;
} Front;

/* Begin, add the region's borders, and fill. These two are false if memory ran out. */
bool front_begin(Front *front, Trimming *trimming, double reach);
bool front_add(Front *front, uint32_t from, uint32_t to);
TrimResult front_fill(Front *front);
void front_free(Front *front);

#endif
