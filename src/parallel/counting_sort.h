/* A parallel counting sort of items into buckets, so that threads can then take a bucket each. The
 * items of a bucket keep their order, whatever the number of threads. */
#pragma once

#include "parallel/team.h"

#define NO_BUCKET UINT32_MAX

/* All zeros is a valid start. */
typedef struct {
  LIST(uint32_t) buckets; /* by item, for the caller to set; NO_BUCKET leaves one out */
  LIST(uint32_t) order;   /* the items, bucket after bucket... */
  LIST(uint32_t) starts;  /* ...each from here; and the end */
  LIST(uint32_t) places;  /* of each batch of items in each bucket */
} CountingSort;

/* Sets the order and the starts from the buckets. False if memory ran out. */
bool counting_sort(CountingSort *sort, const Team *team, size_t bucket_count);
void counting_sort_free(CountingSort *sort);

/* How many buckets are worth having for so many items. */
size_t bucket_count_for(size_t items);

static inline size_t bucket_size(const CountingSort *sort, size_t bucket) {
  return sort->starts.items[bucket + 1] - sort->starts.items[bucket];
}

// NOLINTBEGIN(bugprone-macro-parentheses): `item` is a name being declared
#define FOR_EACH_IN_BUCKET(item, sort, bucket)                                                     \
  for (const uint32_t *item = (sort)->order.items + (sort)->starts.items[bucket],                  \
                      *last_ = item + bucket_size(sort, bucket);                                   \
       item < last_; item++)
// NOLINTEND(bugprone-macro-parentheses)
