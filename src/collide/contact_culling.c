/* A vertex that lies on a triangle is also near the borders of those around it. Their slanting
 * planes would make a smooth surface feel rough, so they are dropped. */
#include "collide/narrow_phase.h"

/* Normals are on one side if they agree by more than this cosine. */
static const float SAME_SIDE = 0.7F;

static float height_of(const ProximityPair *proximity) {
  return point_dot(proximity->normal, proximity->apart_at_end) - proximity->gap;
}

/* NULL if the vertex is pressed from more than two sides. */
static const ProximityPair **side_of(const CullingBuffer *culling, const ProximityPair *proximity) {
  const ProximityPair **sides = culling->items[proximity->vertices[0]].side;
  for (int k = 0; k < 2; k++) {
    if (!sides[k] || point_dot(sides[k]->normal, proximity->normal) > SAME_SIDE) {
      return &sides[k];
    }
  }
  return NULL;
}

/* Notes each vertex's deepest pairs; or, once that is done, marks the others to be dropped. */
static inline void pairs_rank(CullingBuffer *culling, ProximityBatch *batches, size_t count,
                              bool dropping) {
  for (ProximityBatch *batch = batches; batch < batches + count; batch++) {
    for (size_t m = 0; m < batch->proximities.count; m++) {
      ProximityPair *pair = &batch->proximities.items[m];
      const bool counts = dropping ? pair->kind == VERTEX_BORDER : pair->kind != EDGE_EDGE;
      const ProximityPair **deepest = counts ? side_of(culling, pair) : NULL;
      if (deepest && dropping && *deepest && *deepest != pair) {
        pair->strength = 0;
      } else if (deepest && !dropping && (!*deepest || height_of(pair) < height_of(*deepest))) {
        *deepest = pair;
      }
    }
  }
}

/* The room is left empty. */
bool contacts_cull(CullingBuffer *culling, size_t vertex_count, ProximityBatch *batches,
                   size_t count) {
  const size_t known = culling->count;
  if (vertex_count > known) {
    if (!LIST_RESIZE(*culling, vertex_count)) {
      return false;
    }
    memset(culling->items + known, 0, (vertex_count - known) * sizeof *culling->items);
  }
  pairs_rank(culling, batches, count, false);
  pairs_rank(culling, batches, count, true);
  size_t total = 0;
  for (ProximityBatch *batch = batches; batch < batches + count; batch++) {
    ProximityPair *proximities = batch->proximities.items;
    size_t kept = 0;
    for (size_t m = 0; m < batch->proximities.count; m++) {
      culling->items[proximities[m].vertices[0]] = (DeepestPairs){0};
      proximities[kept] = proximities[m];
      kept += proximities[m].strength > 0;
    }
    batch->proximities.count = kept;
    batch->first = total;
    total += kept;
  }
  return true;
}
