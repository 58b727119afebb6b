#include "parallel/counting_sort.h"

#include <stdlib.h>
#include <string.h>

#include "base/scalar.h"

enum { BATCH = 4096, BUCKET_ITEMS = 512, MOST_BUCKETS = 256 };

typedef struct {
  Job job;
  CountingSort *sort;
  size_t bucket_count;
} SortJob;

static void batch_tally(const Job *job, size_t number, int thread) {
  (void)thread;
  const SortJob *own = (const SortJob *)job;
  const uint32_t *buckets = own->sort->buckets.items;
  uint32_t *counts = own->sort->places.items + number * own->bucket_count;
  const IndexRange batch = batch_of(number, BATCH, own->sort->buckets.count);
  memset(counts, 0, own->bucket_count * sizeof *counts);
  for (size_t item = batch.begin; item < batch.end; item++) {
    if (buckets[item] != NO_BUCKET) {
      counts[buckets[item]]++;
    }
  }
}

static void batch_scatter(const Job *job, size_t number, int thread) {
  (void)thread;
  const SortJob *own = (const SortJob *)job;
  CountingSort *sort = own->sort;
  uint32_t *places = sort->places.items + number * own->bucket_count;
  const IndexRange batch = batch_of(number, BATCH, sort->buckets.count);
  for (size_t item = batch.begin; item < batch.end; item++) {
    const uint32_t bucket = sort->buckets.items[item];
    if (bucket != NO_BUCKET) {
      sort->order.items[sort->starts.items[bucket] + places[bucket]++] = (uint32_t)item;
    }
  }
}

bool counting_sort(CountingSort *sort, const Team *team, size_t bucket_count) {
  const size_t batches = batch_count(BATCH, sort->buckets.count);
  if (!LIST_RENEW(sort->order, 0, sort->buckets.count + 1) ||
      !LIST_RENEW(sort->starts, 0, bucket_count + 1) ||
      !LIST_RENEW(sort->places, 0, batches * bucket_count)) {
    return false;
  }
  team_parallel_for(team, batches, &(SortJob){{batch_tally}, sort, bucket_count}.job);
  uint32_t *starts = sort->starts.items;
  memset(starts, 0, (bucket_count + 1) * sizeof *starts);
  for (size_t batch = 0; batch < batches; batch++) {
    uint32_t *places = sort->places.items + batch * bucket_count;
    for (size_t bucket = 0; bucket < bucket_count; bucket++) {
      const uint32_t count = places[bucket];
      places[bucket] = starts[bucket + 1];
      starts[bucket + 1] += count;
    }
  }
  for (size_t bucket = 0; bucket < bucket_count; bucket++) {
    starts[bucket + 1] += starts[bucket];
  }
  team_parallel_for(team, batches, &(SortJob){{batch_scatter}, sort, bucket_count}.job);
  return true;
}

void counting_sort_free(CountingSort *sort) {
  free(sort->buckets.items);
  free(sort->order.items);
  free(sort->starts.items);
  free(sort->places.items);
}

size_t bucket_count_for(size_t items) {
  return MIN(items / BUCKET_ITEMS + 1, MOST_BUCKETS);
}
