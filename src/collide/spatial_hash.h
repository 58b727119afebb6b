/* Particle self-collision by spatial hashing (Cheng, 2023, section 3.4), with Verlet lists. It is a
 * preview, which never tests the cloth between the particles. It needs a uniform grid. */
#pragma once

#include "collide/narrow_phase.h"

typedef struct {
  Point3 listed;  /* m: where it was when its neighbours were listed */
  float radius;   /* m */
  uint32_t facet; /* one that it is a corner of */
  uint32_t next;  /* in its bucket */
} HashedParticle;

typedef struct {
  LIST(FacetPair) pairs; /* of vertices */
  bool out_of_memory;
} Neighbours;

typedef struct {
  LIST(HashedParticle) hash;   /* one for each vertex of cloth */
  LIST(uint32_t) buckets;      /* the first particle in each */
  LIST(Neighbours) neighbours; /* one for each batch of particles */
  float margin; /* m: the lists hold until two particles have closed in by this much */
  float cell;   /* m: of the hash */
} SpatialHash;

/* Sizes the particles and the table, once the collision mesh is built. False if memory ran out. */
bool spatial_hash_build(SpatialHash *hash, const CollisionMesh *mesh);
/* Lists their proximity pairs, in one ProximityBatch for each of hash->neighbours. */
void spatial_hash_find(SpatialHash *hash, const CollisionMesh *mesh, const Team *team,
                       ProximityBatch *batches);
void spatial_hash_free(SpatialHash *hash);
