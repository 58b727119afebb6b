/* A uniform 2D grid of buckets, for finding the items whose boxes are near a given box. */
#pragma once

#include "model/trim.h"

typedef struct {
  uint32_t item, next; /* `next` is 1 + an index into the list, or 0 at the end */
} BucketEntry;

typedef struct {
  Flat low;
  double side; /* m */
  Site size;
  uint32_t *heads; /* [size], as BucketEntry.next */
  LIST(BucketEntry) entries;
  LIST(uint32_t) found; /* by the last search; an item that spans buckets may be repeated */
} BucketGrid;

/* Covers a box with buckets no narrower than `side`, and not many more than `count`. These are
 * false if memory ran out. Free the buckets even then. */
bool buckets_init(BucketGrid *buckets, FlatBox box, double side, size_t count);
bool buckets_add(BucketGrid *buckets, FlatBox box, size_t item);
/* Finds at least all whose boxes meet this one. */
bool buckets_find(BucketGrid *buckets, FlatBox box);
void buckets_free(BucketGrid *buckets);
