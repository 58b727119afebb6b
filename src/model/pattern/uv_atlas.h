/* Half-edge connectivity of a triangle mesh, in space and in UV coordinates, and its UV islands. */
#pragma once

#include "base/flat.h"
#include "model/polygons.h"

#define NO_HALF_EDGE UINT32_MAX

/* Triangle t has half-edges 3 t to 3 t + 2, anticlockwise in UV. Each holds its first vertex. */
typedef struct {
  Vec3 point;
  Flat uv;
  uint32_t twin; /* the half-edge that coincides with it in space, or NO_HALF_EDGE */
  uint32_t island;
  int line;
  bool joined;  /* to its twin in UV too */
  bool flipped; /* the file has the triangle the other way round */
} HalfEdge;

typedef struct {
  HalfEdge *edges; /* [count] */
  size_t count, island_count;
} UvAtlas;

/* It is bad input if the UV coordinates are not a flat pattern. Free the edges even then. */
bool atlas_make(UvAtlas *atlas, const Polygons *polygons, const char *path, Error *error);

static inline uint32_t half_edge_next(uint32_t edge) {
  return edge % 3 == 2 ? edge - 2 : edge + 1;
}
