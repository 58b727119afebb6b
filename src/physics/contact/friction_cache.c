#include "physics/contact/friction_cache.h"

#include <stdlib.h>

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

static uint32_t table_of(const FrictionCache *frictions, uint64_t key) {
  return (uint32_t)(key >> HALF_BITS) % (uint32_t)frictions->table_count;
}

/* Each table has twice the entries that were given for it, and one more. */
static IndexRange table_entries(const FrictionCache *frictions, size_t table) {
  const uint32_t *starts = frictions->by_table.starts.items;
  return (IndexRange){2 * (size_t)starts[table] + table, 2 * (size_t)starts[table + 1] + table + 1};
}

static FrictionEntry *entry_for(const FrictionCache *frictions, uint64_t key) {
  const IndexRange table = table_entries(frictions, table_of(frictions, key));
  FrictionEntry *entries = frictions->entries.items;
  size_t at = table.begin + ((uint32_t)key * (uint64_t)(table.end - table.begin) >> HALF_BITS);
  while (entries[at].key != 0 && entries[at].key != key) {
    at = at + 1 < table.end ? at + 1 : table.begin;
  }
  return &entries[at];
}

bool friction_cache_begin(FrictionCache *frictions, size_t count) {
  frictions->entries.count = 0;
  frictions->table_count = bucket_count_for(count);
  return LIST_RENEW(frictions->given, 0, count) &&
         LIST_RENEW(frictions->by_table.buckets, 0, count);
}

void friction_cache_put(FrictionCache *frictions, size_t number, uint64_t key, Point3 force) {
  frictions->given.items[number] = (FrictionEntry){key, {force[0], force[1], force[2]}};
  frictions->by_table.buckets.items[number] = key != 0 ? table_of(frictions, key) : NO_BUCKET;
}

typedef struct {
  Job job;
  FrictionCache *frictions;
} FillJob;

static void table_fill(const Job *job, size_t table, int thread) {
  (void)thread;
  FrictionCache *frictions = ((const FillJob *)job)->frictions;
  const IndexRange own = table_entries(frictions, table);
  memset(frictions->entries.items + own.begin, 0, (own.end - own.begin) * sizeof(FrictionEntry));
  FOR_EACH_IN_BUCKET (number, &frictions->by_table, table) {
    const FrictionEntry *given = &frictions->given.items[*number];
    *entry_for(frictions, given->key) = *given;
  }
}

bool friction_cache_finish(FrictionCache *frictions, const Team *team) {
  const size_t tables = frictions->table_count;
  if (frictions->given.count == 0) {
    return true;
  }
  if (!counting_sort(&frictions->by_table, team, tables) ||
      !LIST_RENEW(frictions->entries, 0, table_entries(frictions, tables - 1).end)) {
    return false;
  }
  team_parallel_for(team, tables, &(FillJob){{table_fill}, frictions}.job);
  return true;
}

void friction_cache_free(FrictionCache *frictions) {
  free(frictions->entries.items);
  free(frictions->given.items);
  counting_sort_free(&frictions->by_table);
}

Point3 friction_cache_get(const FrictionCache *frictions, uint64_t key) {
  if (frictions->entries.count == 0) {
    return (Point3){0};
  }
  const float *force = entry_for(frictions, key)->force;
  return (Point3){force[0], force[1], force[2]};
}
