/* A vertex that lies on a triangle is also near the borders of those around it. Their slanting
 * planes would make a smooth surface feel rough, so they are dropped. */
#ifndef DRAPE_COLLIDE_CONTACT_CULLING_H
#define DRAPE_COLLIDE_CONTACT_CULLING_H

#include "collide/narrow_phase.h"

/* A vertex's deepest proximity pair on each side of it. */
typedef struct {
  const ProximityPair *side[2];
} DeepestPairs;

typedef LIST(DeepestPairs) CullingBuffer;

/* Drops each proximity pair of a vertex with a triangle's border, unless it is the vertex's deepest
 * on that side. Numbers those that are left. False if memory ran out. */
bool contacts_cull(CullingBuffer *culling, size_t vertex_count, ProximityBatch *batches,
                   size_t count);

#endif
