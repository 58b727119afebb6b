#include "physics/contact/friction_cache.h"

static const uint64_t GOLDEN = 0x9E3779B97F4A7C15U; /* 2^64 over the golden ratio */
enum { HALF_BITS = 32 };

static uint64_t key_mix(uint64_t key, uint32_t high, uint32_t low) {
  key = (key ^ ((uint64_t)high << HALF_BITS | low)) * GOLDEN;
  return key ^ key >> HALF_BITS;
}

uint64_t proximity_key(const CollisionMesh *mesh, const ProximityPair *pair) {
  const Facet *facets = mesh->facets.items;
  uint64_t key = key_mix(GOLDEN, facets[pair->pair.first].body, facets[pair->pair.second].body);
  for (int k = 0; k < 4; k++) {
    const Site site = mesh->vertices.items[pair->vertices[k]].site;
    key = key_mix(key, (uint32_t)site.i, (uint32_t)site.j);
  }
  return key | (uint64_t)1 << (2 * HALF_BITS - 1);
}

bool friction_cache_reset(FrictionCache *frictions, size_t count) {
  size_t size = 1;
  while (size <= 2 * count) {
    size *= 2;
  }
  if (!LIST_RESIZE(*frictions, size)) {
    return false;
  }
  memset(frictions->items, 0, size * sizeof *frictions->items);
  return true;
}

static FrictionEntry *entry_for(const FrictionCache *frictions, uint64_t key) {
  size_t at = key & (frictions->count - 1);
  while (frictions->items[at].key != 0 && frictions->items[at].key != key) {
    at = (at + 1) & (frictions->count - 1);
  }
  return &frictions->items[at];
}

void friction_cache_put(FrictionCache *frictions, uint64_t key, Point3 force) {
  *entry_for(frictions, key) = (FrictionEntry){key, {force[0], force[1], force[2]}};
}

Point3 friction_cache_get(const FrictionCache *frictions, uint64_t key) {
  const float *force = entry_for(frictions, key)->force;
  return (Point3){force[0], force[1], force[2]};
}
