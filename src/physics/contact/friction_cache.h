/* The static friction force of each proximity pair, kept from one step to the next. */
#pragma once

#include "collide/narrow_phase.h"

typedef struct {
  uint64_t key; /* 0 for none */
  float force[3];
} FrictionEntry;

/* A hash table, whose size is a power of two. */
typedef LIST(FrictionEntry) FrictionCache;

/* Identifies two features, whatever the mesh. Checkpoints store it, so it must not change. */
uint64_t proximity_key(const CollisionMesh *mesh, const ProximityPair *pair);

/* Empties the table, and makes room for this many. False if memory ran out. */
bool friction_cache_reset(FrictionCache *frictions, size_t count);
void friction_cache_put(FrictionCache *frictions, uint64_t key, Point3 force);
/* Zero for features that it does not know. */
Point3 friction_cache_get(const FrictionCache *frictions, uint64_t key);
