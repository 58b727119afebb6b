#include "collide/spatial_hash.h"

#include <stdlib.h>

enum { BATCH = 512 }; /* particles for a thread at a time */
#define NO_PARTICLE UINT32_MAX

/* In spacings. No particle fits between four others. */
static const float RADIUS = 0.75F;
/* In diameters. Particles that lie nearer than the first in the flat cloth never collide. */
static const float LEAST_FLAT_DISTANCE = 1.05F, MARGIN = 0.6F, REACH = 1.1F;

typedef struct {
  Job job;
  SpatialHash *hash;
  const CollisionMesh *mesh;
  ProximityBatch *batches;
  bool listing;
} HashSearch;

static Point3 particle_place(const CollisionMesh *mesh, size_t particle) {
  const VertexPath *path = &mesh->vertex_paths.items[mesh->obstacle_size.vertices + particle];
  return path->base + path->end;
}

bool spatial_hash_build(SpatialHash *hash, const CollisionMesh *mesh) {
  const size_t first = mesh->obstacle_size.vertices, count = mesh->vertices.count - first;
  size_t buckets = 1;
  while (buckets < 2 * count) {
    buckets *= 2;
  }
  if (!LIST_RESIZE(hash->hash, count) || !LIST_RESIZE(hash->buckets, buckets)) {
    return false;
  }
  while (hash->neighbours.count < batch_count(BATCH, count)) {
    if (!LIST_ADD(hash->neighbours, (Neighbours){0})) {
      return false;
    }
  }
  float diameter = 0;
  for (size_t f = mesh->obstacle_size.facets; f < mesh->facets.count; f++) {
    const Facet *facet = &mesh->facets.items[f];
    const float radius = greater(RADIUS / lesser(facet->per_side[WARP], facet->per_side[WEFT]),
                                 mesh->bodies.items[facet->body].layer_clearance);
    for (int corner = 0; corner < CORNERS; corner++) {
      hash->hash.items[facet->corners[corner] - first] =
          (HashedParticle){{INFINITY}, radius, (uint32_t)f, NO_PARTICLE};
    }
    diameter = greater(diameter, 2 * radius);
  }
  hash->margin = MARGIN * diameter;
  hash->cell = 2 * (REACH + MARGIN) * diameter;
  return true;
}

static uint32_t *bucket_at(const SpatialHash *hash, Point3 place) {
  static const uint32_t PRIMES[3] = {73856093, 19349663, 83492791};
  uint32_t key = 0;
  for (int axis = 0; axis < 3; axis++) {
    key ^= PRIMES[axis] * (uint32_t)lrintf(place[axis] / hash->cell);
  }
  return &hash->buckets.items[key & (hash->buckets.count - 1)];
}

static bool are_adjacent(const HashSearch *search, uint32_t a, uint32_t b) {
  const CollisionMesh *mesh = search->mesh;
  const HashedParticle *all = search->hash->hash.items;
  const uint32_t body = mesh->facets.items[all[a].facet].body;
  if (body != mesh->facets.items[all[b].facet].body) {
    return false;
  }
  const CollisionVertex *vertices = mesh->vertices.items + mesh->obstacle_size.vertices;
  const double *spacing = mesh->bodies.items[body].piece->levels[0].spacing;
  const Vec3 way = {spacing[WARP] * (vertices[a].site.i - vertices[b].site.i),
                    spacing[WEFT] * (vertices[a].site.j - vertices[b].site.j), 0};
  return vec_length(way) < LEAST_FLAT_DISTANCE * 2 * all[a].radius;
}

/* A cell is twice as wide as the search, so eight hold all of it. */
static void particle_list(const HashSearch *search, uint32_t particle, Neighbours *neighbours) {
  const SpatialHash *hash = search->hash;
  const HashedParticle *all = hash->hash.items;
  const uint32_t *seen[8];
  for (int corner = 0; corner < 8; corner++) {
    const Point3 side = {corner & 1 ? 1.0F : -1.0F, corner & 2 ? 1.0F : -1.0F,
                         corner & 4 ? 1.0F : -1.0F};
    seen[corner] = bucket_at(hash, all[particle].listed + 0.5F * hash->cell * side);
    bool again = false;
    for (int k = 0; k < corner; k++) {
      again |= seen[k] == seen[corner];
    }
    for (uint32_t other = *seen[corner]; !again && other != NO_PARTICLE && other > particle;
         other = all[other].next) {
      const Point3 way = all[other].listed - all[particle].listed;
      const float reach = REACH * (all[particle].radius + all[other].radius) + hash->margin;
      if (point_dot(way, way) < reach * reach && !are_adjacent(search, particle, other)) {
        neighbours->out_of_memory |= !LIST_ADD(neighbours->pairs, (FacetPair){particle, other});
      }
    }
  }
}

/* The plane of the start is taken if they would have passed each other by the end. */
static void pair_test(const HashSearch *search, FacetPair pair, ProximityBatch *found) {
  const uint32_t first = (uint32_t)search->mesh->obstacle_size.vertices;
  const HashedParticle *a = &search->hash->hash.items[pair.first],
                       *b = &search->hash->hash.items[pair.second];
  const VertexPath *p = &search->mesh->vertex_paths.items[first + pair.first],
                   *q = &search->mesh->vertex_paths.items[first + pair.second];
  const Point3 start = (p->base - q->base) + (p->start - q->start),
               end = (p->base - q->base) + (p->end - q->end);
  const float gap = a->radius + b->radius;
  if (point_dot(end, end) > REACH * REACH * gap * gap) {
    return;
  }
  const Point3 apart = point_dot(start, end) > 0 ? end : start;
  const float length = sqrtf(point_dot(apart, apart)), distance = sqrtf(point_dot(start, start));
  found->out_of_memory |= !LIST_ADD(
      found->pairs, (ProximityPair){.normal = length > 0 ? apart / length : (Point3){0, 0, -1},
                                    .separation_at_start = start,
                                    .separation_at_end = end,
                                    .weights = {1, -1},
                                    .vertices = {first + pair.first, first + pair.second,
                                                 first + pair.first, first + pair.second},
                                    .pair = {a->facet, b->facet},
                                    .gap = gap,
                                    .distance_at_start = distance,
                                    .friction_distance = distance,
                                    .strength = 1});
}

static void batch_test(const Job *job, size_t item, int thread) {
  (void)thread;
  const HashSearch *search = (const HashSearch *)job;
  Neighbours *neighbours = &search->hash->neighbours.items[item];
  ProximityBatch *found = &search->batches[item];
  if (search->listing) {
    const IndexRange batch = batch_of(item, BATCH, search->hash->hash.count);
    neighbours->pairs.count = 0;
    for (size_t particle = batch.begin; particle < batch.end; particle++) {
      particle_list(search, (uint32_t)particle, neighbours);
    }
  }
  found->pairs.count = 0;
  found->out_of_memory |= neighbours->out_of_memory;
  for (size_t p = 0; p < neighbours->pairs.count; p++) {
    pair_test(search, neighbours->pairs.items[p], found);
  }
}

static bool lists_hold(const SpatialHash *hash, const CollisionMesh *mesh) {
  for (size_t particle = 0; particle < hash->hash.count; particle++) {
    const Point3 move = particle_place(mesh, particle) - hash->hash.items[particle].listed;
    if (!(4 * point_dot(move, move) < hash->margin * hash->margin)) {
      return false;
    }
  }
  return true;
}

void spatial_hash_find(SpatialHash *hash, const CollisionMesh *mesh, const Team *team,
                       ProximityBatch *batches) {
  const bool listing = !lists_hold(hash, mesh);
  if (listing) {
    memset(hash->buckets.items, UINT8_MAX, hash->buckets.count * sizeof(uint32_t));
    for (uint32_t number = 0; number < hash->hash.count; number++) {
      HashedParticle *particle = &hash->hash.items[number];
      particle->listed = particle_place(mesh, number);
      uint32_t *bucket = bucket_at(hash, particle->listed);
      particle->next = *bucket;
      *bucket = number;
    }
  }
  team_parallel_for(team, hash->neighbours.count,
                    &(HashSearch){{batch_test}, hash, mesh, batches, listing}.job);
}

void spatial_hash_free(SpatialHash *hash) {
  for (size_t n = 0; n < hash->neighbours.count; n++) {
    free(hash->neighbours.items[n].pairs.items);
  }
  free(hash->neighbours.items);
  free(hash->buckets.items);
  free(hash->hash.items);
}
