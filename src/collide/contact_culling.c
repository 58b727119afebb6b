/* A vertex on a triangle is also near the borders of those around it. Their slanting normals would
 * make a smooth surface feel rough (the internal edge problem), so those pairs are dropped. */
#include "collide/narrow_phase.h"

/* Normals are on one side if they agree by more than this cosine. */
static const float SAME_SIDE = 0.7F;

static float height_of(const ProximityPair *pair) {
  return point_dot(pair->normal, pair->separation_at_end) - pair->gap;
}

/* NULL if the vertex is pressed from more than two sides. */
static const ProximityPair **side_of(const CullingBuffer *culling, const ProximityPair *pair) {
  const ProximityPair **sides = culling->items[pair->vertices[0]].side;
  for (int k = 0; k < 2; k++) {
    if (!sides[k] || point_dot(sides[k]->normal, pair->normal) > SAME_SIDE) {
      return &sides[k];
    }
  }
  return NULL;
}

/* Notes each vertex's deepest pairs; or, once that is done, marks the others to be dropped. */
static inline void pairs_rank(CullingBuffer *culling, ProximityBatch *batches, size_t count,
                              bool dropping) {
  for (ProximityBatch *batch = batches; batch < batches + count; batch++) {
    for (size_t m = 0; m < batch->pairs.count; m++) {
      ProximityPair *pair = &batch->pairs.items[m];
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

/* The buffer is left all zeros. */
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
    ProximityPair *pairs = batch->pairs.items;
    size_t kept = 0;
    for (size_t m = 0; m < batch->pairs.count; m++) {
      culling->items[pairs[m].vertices[0]] = (DeepestPairs){0};
      pairs[kept] = pairs[m];
      kept += pairs[m].strength > 0;
    }
    batch->pairs.count = kept;
    batch->first = total;
    total += kept;
  }
  return true;
}
