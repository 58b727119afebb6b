/* The static friction force of each proximity pair, kept from one step to the next. */
#pragma once

#include "collide/narrow_phase.h"

typedef struct {
  uint64_t key; /* 0 for none */
  float force[3];
} FrictionEntry;

/* Hash tables, each for a share of the keys, so that threads can fill them side by side. */
typedef struct {
  LIST(FrictionEntry) entries; /* table after table */
  size_t table_count;
  LIST(FrictionEntry) given;
  CountingSort by_table; /* of those */
} FrictionCache;

/* Identifies two features, whatever the mesh. Checkpoints store it, so it must not change. */
uint64_t proximity_key(const CollisionMesh *mesh, const ProximityPair *pair);

/* To fill it anew: begin, put each of `count` entries from any thread, and finish. A key of 0 is
 * left out. The two are false if memory ran out. */
bool friction_cache_begin(FrictionCache *frictions, size_t count);
void friction_cache_put(FrictionCache *frictions, size_t number, uint64_t key, Point3 force);
bool friction_cache_finish(FrictionCache *frictions, const Team *team);
void friction_cache_free(FrictionCache *frictions);

/* Zero for features that it does not know. */
Point3 friction_cache_get(const FrictionCache *frictions, uint64_t key);
