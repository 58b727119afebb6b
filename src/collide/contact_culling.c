/* A vertex on a triangle is also near the borders of those around it. Their slanting normals would
 * make a smooth surface feel rough (the internal edge problem), so those pairs are dropped. */
#include <stdlib.h>

#include "collide/narrow_phase.h"

/* Normals are on one side if they agree by more than this cosine. */
static const float SAME_SIDE = 0.7F;

static float height_of(const ProximityPair *pair) {
  return point_dot(pair->normal, pair->separation_at_end) - pair->gap;
}

/* NULL if the vertex is pressed from more than two sides. */
static const ProximityPair **side_of(const CullingBuffer *culling, const ProximityPair *pair) {
  const ProximityPair **sides = culling->deepest.items[pair->vertices[0]].side;
  for (int k = 0; k < 2; k++) {
    if (!sides[k] || point_dot(sides[k]->normal, pair->normal) > SAME_SIDE) {
      return &sides[k];
    }
  }
  return NULL;
}

typedef struct {
  Job job;
  CullingBuffer *culling;
  ProximityBatch *batches;
  uint32_t bucket_count;
} CullingJob;

static void batch_list(const Job *job, size_t item, int thread) {
  (void)thread;
  enum { RUN = 64 }; /* consecutive vertices share a bucket, and so their cache lines a thread */
  const CullingJob *own = (const CullingJob *)job;
  ProximityBatch *batch = &own->batches[item];
  for (size_t m = 0; m < batch->pairs.count; m++) {
    ProximityPair *pair = own->culling->pairs.items[batch->first + m] = &batch->pairs.items[m];
    own->culling->by_vertex.buckets.items[batch->first + m] =
        pair->kind == EDGE_EDGE ? NO_BUCKET : pair->vertices[0] / RUN % own->bucket_count;
  }
}

/* Notes each vertex's deepest pairs, and then marks the others to be dropped. */
static void bucket_rank(const Job *job, size_t bucket, int thread) {
  (void)thread;
  CullingBuffer *culling = ((const CullingJob *)job)->culling;
  ProximityPair **pairs = culling->pairs.items;
  FOR_EACH_IN_BUCKET (item, &culling->by_vertex, bucket) {
    culling->deepest.items[pairs[*item]->vertices[0]] = (DeepestPairs){0};
  }
  FOR_EACH_IN_BUCKET (item, &culling->by_vertex, bucket) {
    const ProximityPair *pair = pairs[*item], **deepest = side_of(culling, pair);
    if (deepest && (!*deepest || height_of(pair) < height_of(*deepest))) {
      *deepest = pair;
    }
  }
  FOR_EACH_IN_BUCKET (item, &culling->by_vertex, bucket) {
    ProximityPair *pair = pairs[*item];
    const ProximityPair **deepest = pair->kind == VERTEX_BORDER ? side_of(culling, pair) : NULL;
    if (deepest && *deepest && *deepest != pair) {
      pair->strength = 0;
    }
  }
}

static void batch_thin(const Job *job, size_t item, int thread) {
  (void)thread;
  ProximityBatch *batch = &((const CullingJob *)job)->batches[item];
  ProximityPair *pairs = batch->pairs.items;
  size_t kept = 0;
  for (size_t m = 0; m < batch->pairs.count; m++) {
    pairs[kept] = pairs[m];
    kept += pairs[m].strength > 0;
  }
  batch->pairs.count = kept;
}

static size_t batches_number(ProximityBatch *batches, size_t count) {
  size_t total = 0;
  for (ProximityBatch *batch = batches; batch < batches + count; batch++) {
    batch->first = total;
    total += batch->pairs.count;
  }
  return total;
}

bool contacts_cull(CullingBuffer *culling, const Team *team, size_t vertex_count,
                   ProximityBatch *batches, size_t count) {
  const size_t total = batches_number(batches, count);
  if (total == 0) {
    return true;
  }
  CullingJob job = {{batch_list}, culling, batches, (uint32_t)bucket_count_for(total)};
  if (!LIST_RENEW(culling->deepest, 0, vertex_count) || !LIST_RENEW(culling->pairs, 0, total) ||
      !LIST_RENEW(culling->by_vertex.buckets, 0, total)) {
    return false;
  }
  team_parallel_for(team, count, &job.job);
  if (!counting_sort(&culling->by_vertex, team, job.bucket_count)) {
    return false;
  }
  job.job.run = bucket_rank;
  team_parallel_for(team, job.bucket_count, &job.job);
  job.job.run = batch_thin;
  team_parallel_for(team, count, &job.job);
  batches_number(batches, count);
  return true;
}

void culling_free(CullingBuffer *culling) {
  free(culling->deepest.items);
  free(culling->pairs.items);
  counting_sort_free(&culling->by_vertex);
}
