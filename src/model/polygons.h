/* A mesh as its file gives it: nothing is welded, cut into triangles or left out. */
#pragma once

#include <stdint.h>

#include "base/error.h"
#include "base/vec.h"

enum { FACE_MIN_CORNERS = 3, FACE_MAX_CORNERS = 10000, NO_UV = -1 };

/* Texture coordinates. */
typedef struct {
  double u, v;
} Uv;

typedef struct {
  uint32_t point;
  int32_t uv; /* or NO_UV */
} Corner;

typedef struct {
  size_t first, count; /* its run of `corners` */
  int line;            /* 0 if unknown */
} Face;

typedef struct {
  size_t points, uvs, corners, faces;
} PolygonCounts;

typedef struct {
  Vec3 *points; /* finite, in the file's units */
  Uv *uvs;
  Corner *corners;
  Face *faces;
  PolygonCounts count;
} Polygons;

/* Makes room, and leaves the counts at zero. Call polygons_free even after a failure. */
bool polygons_reserve(Polygons *polygons, PolygonCounts room, Error *error);
void polygons_free(Polygons *polygons);
