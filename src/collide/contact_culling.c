#include "collide/contact_culling.h"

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

static void proximity_enter(CullingBuffer *culling, ProximityPair *proximity) {
  const ProximityPair **deepest = side_of(culling, proximity);
  if (deepest && (!*deepest || height_of(proximity) < height_of(*deepest))) {
    *deepest = proximity;
  }
}

static void proximity_judge(CullingBuffer *culling, ProximityPair *proximity) {
  const ProximityPair **deepest =
      proximity->kind == VERTEX_BORDER ? side_of(culling, proximity) : NULL;
  if (deepest && *deepest && *deepest != proximity) {
    proximity->strength = 0;
  }
}

typedef void ProximityAction(CullingBuffer *culling, ProximityPair *proximity);

static inline void vertex_proximities_visit(CullingBuffer *culling, ProximityBatch *batches,
                                            size_t count, ProximityAction *action) {
  for (ProximityBatch *batch = batches; batch < batches + count; batch++) {
    for (size_t m = 0; m < batch->proximities.count; m++) {
      if (batch->proximities.items[m].kind != EDGE_EDGE) {
        action(culling, &batch->proximities.items[m]);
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
  vertex_proximities_visit(culling, batches, count, proximity_enter);
  vertex_proximities_visit(culling, batches, count, proximity_judge);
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
