/* Triangulating a mesh's faces by ear clipping. A face may be concave, not quite planar, or have a
 * hole that is joined to its boundary by a doubled edge. */
#pragma once

#include "model/obstacle_mesh.h"
#include "model/polygons.h"

/* A face of n corners gives n - 2 triangles. */
static inline size_t ears_count(const Polygons *polygons) {
  return polygons->count.corners - 2 * polygons->count.faces;
}

/* Fills triangles[ears_count] with indices of `polygons->corners`, wound as their faces are. */
bool ears_clip(const Polygons *polygons, Triangle *triangles, Error *error);
