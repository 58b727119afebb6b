/* Cutting a mesh's faces into triangles, by clipping ears. A face may be concave, not quite flat,
 * or a ring whose hole is joined to its rim by a doubled edge. */
#ifndef DRAPE_MODEL_EAR_CLIPPING_H
#define DRAPE_MODEL_EAR_CLIPPING_H

#include "model/obstacle_mesh.h"
#include "model/polygons.h"

/* A face of n corners gives n - 2 triangles. */
static inline size_t ears_count(const Polygons *polygons) {
  return polygons->count.corners - 2 * polygons->count.faces;
}

/* Fills triangles[ears_count] with indices of `polygons->corners`, wound as their faces are. */
bool ears_clip(const Polygons *polygons, Triangle *triangles, Error *error);

#endif
